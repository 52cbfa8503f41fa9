package source

import (
	"regexp"
	"slices"
	"strings"
)

// tsharkInterval is a row of tshark -z io,stat: | 0.0 <> 0.5 | 41 | 138810 |.
var tsharkInterval = regexp.MustCompile(`^\| *[\d.,]+ +<> +(\S+) *\|`)

func openTsharkStatistics(t *Table, head []line) lineParser {
	t.DecimalPoint = false // it follows the locale
	t.Declared = []Column{{Name: "Interval", Role: Times}}
	if i := slices.IndexFunc(head, func(l line) bool { return strings.HasPrefix(l.text, "| Interval ") }); i >= 0 {
		for _, name := range appendBoxed(nil, head[i].text)[1:] {
			t.Declared = append(t.Declared, Column{Name: name})
		}
	}
	return func(text string, cells []string) ([]string, lineKind) {
		switch match := tsharkInterval.FindStringSubmatch(text); {
		case match == nil:
			return nil, layoutLine
		case match[1] == "Dur":
			t.Notes.Add("The last interval is not whole, so it was left out.")
			return nil, layoutLine
		}
		return appendBoxed(cells, text), dataLine
	}
}

func appendBoxed(cells []string, text string) []string {
	for cell := range strings.SplitSeq(strings.Trim(text, "| "), "|") {
		cells = append(cells, strings.TrimSpace(cell))
	}
	return cells
}
