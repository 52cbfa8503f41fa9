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
	header := sarHeader(head)
	return header != nil && (sarBanner.MatchString(head[0].Text) || slices.Contains(header, "IFACE"))
}

// sarHeader returns the names in the report on network traffic, or else in the
// first report, or nil.
func sarHeader(head []Line) (names []string) {
	for _, l := range head {
		cells, ok := appendSarCells(nil, l.Text)
		if !ok || !isSarHeader(cells) {
			continue
		}
		if slices.Contains(cells, "rxkB/s") {
			return cells[1:]
		}
		if names == nil {
			names = cells[1:]
		}
	}
	return names
}

func appendSarCells(cells []string, text string) ([]string, bool) {
	m := sarRow.FindStringSubmatch(text)
	if m == nil {
		return nil, false
	}
	return appendFields(append(cells, m[1]+":"+m[2]+":"+m[3]+m[4]), text[len(m[0]):]), true
}

func isSarHeader(cells []string) bool {
	return len(cells) > 1 && cells[1] != "LINUX" && !slices.ContainsFunc(cells[1:], func(cell string) bool { return leadingDigits(cell) != "" })
}

func openSar(t *Table, head []Line) lineParser {
	names := sarHeader(head)
	t.DecimalPoint = false // it follows the locale
	t.Columns = []Column{{Name: "time", Role: Times}}
	for _, name := range names {
		c := Column{Name: name}
		if name == strings.ToUpper(name) { // IFACE, DEV, CPU
			c.Role = Key
		}
		t.Columns = append(t.Columns, c)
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
		case !inReport || len(cells) != len(t.Columns) || cells[1] == "LINUX":
			return nil, otherLine // another report, or a restart
		}
		for i, cell := range cells {
			if strings.HasSuffix(t.Columns[i].Name, "kB/s") && !isDigits(cell[len(cell)-1:]) {
				if m := sarHumanSize.FindStringSubmatch(cell); m != nil {
					cells[i] = binaryBytes(m[1], m[2]) + "/s"
				}
			}
		}
		return cells, dataLine
	}
}
