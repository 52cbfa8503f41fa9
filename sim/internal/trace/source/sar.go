package source

import (
	"regexp"
	"slices"
	"strings"
)

var (
	sarBanner = regexp.MustCompile(`^Linux \S+ \(.*\)`)

	// sarRow starts with a time of day, which follows the locale.
	sarRow = regexp.MustCompile(`^(\d\d?)[:.](\d\d)[:.](\d\d)( [AaPp][Mm])? `)

	// sarHumanSize is a rate under sar -h, such as 261.6k.
	sarHumanSize = regexp.MustCompile(`^([\d.,]+)(?:B|([kMGT]))$`)
)

func isSar(head []Line) bool {
	return sarHeader(head) != nil && (sarBanner.MatchString(head[0].Text) || headHas(head, " IFACE "))
}

// sarColumn returns a name in the wanted report, which by default is that on network traffic.
func sarColumn(given string) string {
	if given == "" || isDigits(given) {
		return "rxkB/s"
	}
	return given
}

// sarHeader returns the names in the first report, or nil.
func sarHeader(head []Line) []string {
	for _, l := range head {
		if cells, ok := appendSarCells(nil, l.Text); ok && isSarHeader(cells) {
			return cells[1:]
		}
	}
	return nil
}

func appendSarCells(cells []string, text string) ([]string, bool) {
	m := sarRow.FindStringSubmatch(text)
	if m == nil {
		return nil, false
	}
	return appendFields(append(cells, m[1]+":"+m[2]+":"+m[3]+m[4]), text[len(m[0]):]), true
}

func isSarHeader(cells []string) bool {
	return len(cells) > 1 && cells[1] != "LINUX" && !slices.ContainsFunc(cells[1:], startsWithDigit)
}

func openSar(t *Table, head []Line) lineParser {
	names := sarHeader(head)
	t.DecimalPoint = false // it follows the locale
	t.Declared = []Column{{Name: "time", Role: Times}}
	for _, name := range names {
		c := Column{Name: name}
		if name == strings.ToUpper(name) { // IFACE, DEV, CPU
			c.Role = Key
		}
		t.Declared = append(t.Declared, c)
	}
	inReport := false // whether the latest heading is that of the chosen report
	return func(text string, cells []string) ([]string, lineKind) {
		cells, timed := appendSarCells(cells, text)
		switch {
		case sarBanner.MatchString(text):
			return nil, layoutLine
		case !timed:
			return nil, summaryLine // "Average:", in the locale's language
		case isSarHeader(cells):
			inReport = slices.Equal(cells[1:], names)
			return nil, layoutLine
		case !inReport || len(cells) != len(t.Declared) || cells[1] == "LINUX":
			return nil, otherLine // another report, or a restart
		}
		for i, cell := range cells {
			if strings.HasSuffix(t.Declared[i].Name, "kB/s") && !isDigits(cell[len(cell)-1:]) {
				if m := sarHumanSize.FindStringSubmatch(cell); m != nil {
					cells[i] = binaryBytes(m[1], m[2]) + "/s"
				}
			}
		}
		return cells, dataLine
	}
}
