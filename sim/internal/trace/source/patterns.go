package source

import (
	"regexp"
	"slices"
	"strings"
)

// These tools write a line for each packet, or for each event in a packet's life. A pattern
// describes the line, and its named groups are the columns.
var (
	tsharkLine = regexp.MustCompile(`^ *\d+ +(?<time>(?:[\d/-]{10} )?[\d:]+[.,]\d+) +(?<source>\S*) +(?:→|->) +` +
		`(?<destination>\S*) +(?<protocol>\D\S*(?: \D\S*)?|802\.11) (?<length>\d+)(?: |$)`)

	// In the simulators a packet is queued (+), sent (- or s), received (r), forwarded (f) or dropped (d).
	ns2Line = regexp.MustCompile(`^ *(?<event>[-+rd])\s+(?<time>[\d.e+-]+)\s+(?<from>\d+)\s+(?<to>\d+)\s+(?<type>\S+)\s+` +
		`(?<size>\d+)\s+(?<flags>[-A-Z]{6,})\s+(?<flow>\S+)\s+(?<source>\S+)\s+(?<destination>\S+)\s+(?<sequence>\S+)\s+(?<id>\S+)`)
	ns2WirelessLine = regexp.MustCompile(`^(?<event>[srfdD]) +(?<time>[\d.]+) +_(?<node>\d+)_ +(?<layer>[A-Z]{3}) +` +
		`(?<reason>\S+) +(?<id>\d+) +(?<type>\S+) +(?<size>\d+)`)
	ns2TaggedLine = regexp.MustCompile(`^(?<event>[srfd]) -t (?<time>[\d.]+) .*?-Ni (?<node>\S+) .*?-Nl (?<layer>\S+) ` +
		`.*?-It (?<type>\S+) -Il (?<size>\d+)`)
)

// patternColumns have a role. The keys among them pick one event at one place.
var patternColumns = []Column{
	{Name: "time", Role: Times}, {Name: "length", Unit: "B", Role: Values}, {Name: "size", Unit: "B", Role: Values},
	{Name: "event", Role: Key}, {Name: "from", Role: Key}, {Name: "to", Role: Key},
	{Name: "node", Role: Key}, {Name: "layer", Role: Key}, {Name: "device", Role: Key}, {Name: "interface", Role: Key},
}

// declarePackets says that the rows are packets. Columns not in patternColumns are labels.
func (t *Table) declarePackets(names ...string) {
	t.Events = true
	for _, name := range names {
		c := Column{Name: name, Role: Label}
		if i := slices.IndexFunc(patternColumns, func(c Column) bool { return c.Name == name }); i >= 0 {
			c = patternColumns[i]
		}
		t.Declared = append(t.Declared, c)
	}
}

func openPattern(pattern *regexp.Regexp) func(*Table, []line) lineParser {
	return func(t *Table, _ []line) lineParser {
		t.declarePackets(pattern.SubexpNames()[1:]...)
		times := pattern.SubexpIndex("time")
		return func(text string, _ []string) ([]string, lineKind) {
			match := pattern.FindStringSubmatch(text)
			if match == nil {
				return nil, otherLine
			}
			match[times] = strings.Replace(match[times], ",", ".", 1) // tshark follows the locale
			return match[1:], dataLine
		}
	}
}
