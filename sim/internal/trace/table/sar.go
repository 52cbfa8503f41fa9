package table

import (
	"regexp"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/trace/cell"
)

var (
	sarBanner = regexp.MustCompile(`^Linux \S+ \(.*\)`)

	// sarRow starts with a time of day, which follows the locale.
	sarRow = regexp.MustCompile(`^(\d\d?)[:.](\d\d)[:.](\d\d)( [AaPp][Mm])? `)
)

func isSar(head []string) bool {
	return sarHeader(head) != nil && (sarBanner.MatchString(head[0]) || occurrences(" IFACE ", head) > 0)
}

// keepSarReport keeps the report that has the wanted column, by default that on network traffic, and
// returns the head from its header on.
func (t *Table) keepSarReport(text *lines) []string {
	column := t.hints.Column
	if column == "" || isDigits(column) {
		column = "rxkB/s"
	}
	text.keepTableWith(column, &t.Notes)
	head := undecoratedHead(text)
	return head[max(0, slices.IndexFunc(head, func(text string) bool { return hasName(headerNames(text), column) })):]
}

// sarHeader returns the names in the first report, or nil.
func sarHeader(head []string) []string {
	for _, text := range head {
		if cells := splitSar(text); isSarHeader(cells) {
			return cells[1:]
		}
	}
	return nil
}

// splitSar returns nil for a line with no time.
func splitSar(text string) []string {
	if m := sarRow.FindStringSubmatch(text); m != nil {
		return append([]string{m[1] + ":" + m[2] + ":" + m[3] + m[4]}, strings.Fields(text[len(m[0]):])...)
	}
	return nil
}

func isSarHeader(cells []string) bool {
	return len(cells) > 1 && cells[1] != "LINUX" && !slices.ContainsFunc(cells[1:], cell.StartsWithDigit)
}

func openSar(t *Table, head []string) lineParser {
	names := sarHeader(head)
	t.markIsKnown = false // it follows the locale
	t.declare("time")
	for _, name := range names {
		role := Unknown
		if name == strings.ToUpper(name) { // IFACE, DEV, CPU
			role = Key
		}
		t.addColumn(name, "", role)
	}
	inReport := false // whether the latest heading is that of the chosen report
	return func(text string, _ []string) ([]string, lineKind) {
		cells := splitSar(text)
		switch {
		case sarBanner.MatchString(text):
			return nil, layoutLine
		case cells == nil:
			return nil, summaryLine // "Average:", in the locale's language
		case isSarHeader(cells):
			inReport = slices.Equal(cells[1:], names)
			return nil, layoutLine
		case !inReport || len(cells) != len(t.Columns) || cells[1] == "LINUX":
			return nil, otherLine // another report, or a restart
		}
		for i, text := range cells {
			if prefix := strings.IndexAny(text, "BkMGT"); prefix == len(text)-1 && strings.HasSuffix(t.Columns[i].Name, "kB/s") {
				cells[i] = binaryBytes(text[:prefix], strings.Trim(text[prefix:], "B")) + "/s" // sar -h writes 261.6k
			}
		}
		return cells, dataLine
	}
}
