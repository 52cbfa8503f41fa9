package source

import (
	"regexp"
	"slices"
	"strings"
)

// tsharkLine is tshark's summary of a packet: number, time, source → destination,
// protocol and length.
var tsharkLine = regexp.MustCompile(`^ *\d+ +((?:[\d/-]{10} )?[\d:]+[.,]\d+) +(\S*) +(?:→|->) +(\S*) +(\D\S*(?: \D\S*)?|802\.11) (\d+)(?: |$)`)

func openTshark(t *Table, _ []Line) lineParser {
	t.Events = true
	t.Columns = []Column{
		{Name: "time", Role: Times}, {Name: "source", Role: Label}, {Name: "destination", Role: Label}, {Name: "protocol", Role: Label},
		{Name: "length", Unit: "B", Role: Values},
	}
	return func(text string, cells []string) ([]string, lineKind) {
		match := tsharkLine.FindStringSubmatch(text)
		if match == nil {
			return nil, otherLine
		}
		match[1] = strings.Replace(match[1], ",", ".", 1)
		return append(cells, match[1:]...), dataLine
	}
}

// tsharkInterval is a row of tshark -z io,stat: | 0.0 <> 0.5 | 41 | 138810 |.
var tsharkInterval = regexp.MustCompile(`^\| *[\d.,]+ +<> +(\S+) *\|`)

func openTsharkStatistics(t *Table, head []Line) lineParser {
	t.DecimalPoint = false // it follows the locale
	t.Columns = []Column{{Name: "Interval", Role: Times}}
	if i := slices.IndexFunc(head, func(l Line) bool { return strings.HasPrefix(l.Text, "| Interval ") }); i >= 0 {
		for _, name := range appendBoxed(nil, head[i].Text)[1:] {
			t.Columns = append(t.Columns, Column{Name: name})
		}
	}
	return func(text string, cells []string) ([]string, lineKind) {
		switch match := tsharkInterval.FindStringSubmatch(text); {
		case match == nil:
			return nil, layoutLine
		case match[1] == "Dur":
			t.note("The last interval is not whole, so it was left out.")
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
