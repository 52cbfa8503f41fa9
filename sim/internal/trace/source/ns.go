package source

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// The simulators write a line for each event: a packet is queued (+), sent (- or s),
// received (r), forwarded (f) or dropped (d). One packet thus has many lines, and the
// columns that pick one event at one place are keys.
var (
	ns2Line         = regexp.MustCompile(`^[-+rd] [\d.e+-]+ \d+ \d+ \S+ \d+ [-A-Z]{6,} `)
	ns2WirelessLine = regexp.MustCompile(`^[srfdD] [\d.]+ _\d+_ +[A-Z]{3} +\S+ \d+ \S+ \d+ `)
	ns2TaggedLine   = regexp.MustCompile(`^[srfd] -t [\d.]+ -Hs .* -Il \d+`)
	ns3Line         = regexp.MustCompile(`^[-+rdt] [\d.e+-]+ (/NodeList/|ns3::)`)
)

func openNS2(t *Table, _ []Line) lineParser {
	t.Events = true
	t.Columns = []Column{
		{Name: "event", Role: Key}, {Name: "time", Role: Times}, {Name: "from", Role: Key}, {Name: "to", Role: Key},
		{Name: "type", Role: Label}, {Name: "size", Unit: "B", Role: Values}, {Name: "flags", Role: Label}, {Name: "flow", Role: Label},
		{Name: "source", Role: Label}, {Name: "destination", Role: Label}, {Name: "sequence", Role: Label}, {Name: "id", Role: Label},
	}
	return func(text string, cells []string) ([]string, lineKind) {
		cells = appendFields(cells, text)
		if len(cells) < len(t.Columns) || !isEvent(cells[0], "+-rd") {
			return nil, otherLine
		}
		return cells, dataLine
	}
}

func isEvent(field, events string) bool { return len(field) == 1 && strings.Contains(events, field) }

func openNS2Wireless(t *Table, _ []Line) lineParser {
	t.Events = true
	t.Columns = []Column{
		{Name: "event", Role: Key}, {Name: "time", Role: Times}, {Name: "node", Role: Key}, {Name: "layer", Role: Key},
		{Name: "reason", Role: Label}, {Name: "id", Role: Label}, {Name: "type", Role: Label}, {Name: "size", Unit: "B", Role: Values},
	}
	return func(text string, cells []string) ([]string, lineKind) {
		cells = appendFields(cells, text)
		if len(cells) < len(t.Columns) || !isEvent(cells[0], "srfdD") || cells[2][0] != '_' {
			return nil, otherLine
		}
		cells[2] = strings.Trim(cells[2], "_")
		return cells[:len(t.Columns)], dataLine
	}
}

// openNS2Tagged reads the wireless format of use-newtrace, where a tag precedes each field.
func openNS2Tagged(t *Table, _ []Line) lineParser {
	t.Events = true
	t.Columns = []Column{
		{Name: "event", Role: Key}, {Name: "time", Role: Times}, {Name: "node", Role: Key}, {Name: "layer", Role: Key},
		{Name: "type", Role: Label}, {Name: "size", Unit: "B", Role: Values},
	}
	var fields []string
	return func(text string, cells []string) ([]string, lineKind) {
		fields = appendFields(fields[:0], text)
		if len(fields) == 0 || !isEvent(fields[0], "srfd") {
			return nil, otherLine
		}
		cells = append(cells, fields[0])
		for _, tag := range []string{"-t", "-Ni", "-Nl", "-It", "-Il"} {
			i := slices.Index(fields[:len(fields)-1], tag)
			if i < 0 {
				return nil, otherLine
			}
			cells = append(cells, fields[i+1])
		}
		return cells, dataLine
	}
}

func openNS3(t *Table, _ []Line) lineParser {
	t.Events = true
	t.Columns = []Column{
		{Name: "event", Role: Key}, {Name: "time", Role: Times}, {Name: "node", Role: Key}, {Name: "device", Role: Key},
		{Name: "size", Unit: "B", Role: Values},
	}
	t.note("The sizes are those of IP packets, without the link's headers, or of payloads where there is no IP header.")
	return func(text string, cells []string) ([]string, lineKind) {
		event, rest := cutField(text)
		at, rest := cutField(rest)
		if !isEvent(event, "+-rdt") || leadingDigits(at) == "" {
			return nil, otherLine
		}
		path, _ := cutField(rest)
		// A trace of the IP layer numbers the interface in brackets instead.
		device := cmp.Or(numberAfter(path, "/DeviceList/"), numberAfter(path, "("))
		return append(cells, event, at, numberAfter(path, "/NodeList/"), device, ns3Size(rest)), dataLine
	}
}

// ns3Size returns the size in a packet's printed headers, or "".
func ns3Size(headers string) string {
	const ipv6HeaderBytes = 40
	if _, ipv4, found := strings.Cut(headers, "Ipv4Header"); found {
		return numberAfter(ipv4, "length: ")
	}
	if payload, err := strconv.Atoi(numberAfter(headers, "Payload Length ")); err == nil {
		return strconv.Itoa(payload + ipv6HeaderBytes)
	}
	return numberAfter(headers, "size=")
}
