package table

import (
	"regexp"
	"slices"
	"strings"
)

var tsharkLine = regexp.MustCompile(`^ *\d+ +(?<time>(?:[\d/-]{10} )?[\d:]+[.,]\d+) +(?<source>\S*) +(?:→|->) +` +
	`(?<destination>\S*) +(?<protocol>\D\S*(?: \D\S*)?|802\.11) (?<length>\d+)(?: |$)`)

// tsharkInterval is a row of tshark -z io,stat: | 0.0 <> 0.5 | 41 | 138810 |.
var tsharkInterval = regexp.MustCompile(`^\| *[\d.,]+ +<> +(\S+) *\|`)

func openTsharkStatistics(t *Table, head []string) lineParser {
	t.markIsKnown = false // it follows the locale
	t.addColumn("Interval", "", Times)
	if i := slices.IndexFunc(head, func(text string) bool { return strings.HasPrefix(text, "| Interval ") }); i >= 0 {
		for _, name := range splitBox(head[i])[1:] {
			t.addColumn(name, "", Unknown)
		}
	}
	return func(text string, _ []string) ([]string, lineKind) {
		switch match := tsharkInterval.FindStringSubmatch(text); {
		case match == nil:
			return nil, layoutLine
		case match[1] == "Dur":
			t.Notes.Add("The last interval is not whole, so it was left out.")
			return nil, layoutLine
		}
		return splitBox(text), dataLine
	}
}

func splitBox(text string) []string { return separator('|').split(strings.Trim(text, "| "), nil) }
