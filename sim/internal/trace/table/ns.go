package table

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/trace/cell"
)

var (
	// In the simulators a packet is queued (+), sent (- or s), received (r), forwarded (f) or dropped (d).
	ns2Line = regexp.MustCompile(`^ *(?<event>[-+rd])\s+(?<time>[\d.e+-]+)\s+(?<from>\d+)\s+(?<to>\d+)\s+(?<type>\S+)\s+` +
		`(?<size>\d+)\s+(?<flags>[-A-Z]{6,})\s+(?<flow>\S+)\s+(?<source>\S+)\s+(?<destination>\S+)\s+(?<sequence>\S+)\s+(?<id>\S+)`)
	ns2WirelessLine = regexp.MustCompile(`^(?<event>[srfdD]) +(?<time>[\d.]+) +_(?<node>\d+)_ +(?<layer>[A-Z]{3}) +` +
		`(?<reason>\S+) +(?<id>\d+) +(?<type>\S+) +(?<size>\d+)`)
	ns2TaggedLine = regexp.MustCompile(`^(?<event>[srfd]) -t (?<time>[\d.]+) .*?-Ni (?<node>\S+) .*?-Nl (?<layer>\S+) ` +
		`.*?-It (?<type>\S+) -Il (?<size>\d+)`)
	ns3Line = regexp.MustCompile(`^[-+rdt] [\d.e+-]+ (/NodeList/|ns3::)`)
)

func openNS3(t *Table, _ []string) lineParser {
	t.declare("event", "time", "node", "device", "size")
	t.Notes.Add("The sizes are those of IP packets, without the link's headers, or of payloads where there is no IP header.")
	return func(text string, cells []string) ([]string, lineKind) {
		event, rest := cutField(text)
		at, rest := cutField(rest)
		if len(event) != 1 || !strings.ContainsAny(event, "+-rdt") || !cell.StartsWithDigit(at) {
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
