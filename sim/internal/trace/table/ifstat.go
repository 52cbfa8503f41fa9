package table

import (
	"regexp"
	"slices"
	"strings"
)

// ifstatHeader is the second line of ifstat's heading. The first names the interfaces.
var ifstatHeader = regexp.MustCompile(`^(HH:MM:SS)? *(KB/s|Kbps) in +(KB/s|Kbps) out`)

func openIfstat(t *Table, head []string) lineParser {
	second := slices.IndexFunc(head, ifstatHeader.MatchString)
	heading := head[max(0, second-1)]
	interfaces := strings.Fields(heading)
	if strings.HasPrefix(head[second], "HH:MM:SS") {
		t.declare("time")
		interfaces = interfaces[min(1, len(interfaces)):]
	}
	unit := "KiB/s" // ifstat's K is 1024, for bits as well
	if strings.Contains(head[second], "Kbps") {
		unit = "Kibit/s"
	}
	for _, name := range interfaces {
		t.addColumn(name+" in", unit, Unknown)
		t.addColumn(name+" out", unit, Unknown)
	}
	return func(text string, _ []string) ([]string, lineKind) {
		if text == heading || ifstatHeader.MatchString(text) {
			return nil, layoutLine
		}
		cells := strings.Fields(text)
		if len(cells) == 0 || len(cells) != len(t.Columns) {
			return nil, otherLine
		}
		return cells, dataLine
	}
}
