package table

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/cell"
	"github.com/burstlab/burstlab/sim/internal/trace/heading"
)

// tcpdumpLine starts with any of tcpdump's times, after the packet's number under -#.
var tcpdumpLine = regexp.MustCompile(`^ *(\d+ +)?(\d{4}-\d\d-\d\d )?(\d\d:\d\d:\d\d|\d+)\.\d{6,9} (\S+ +(In|Out|B|M|P) +)?` +
	`(IP6? \S+ > |IP6? \(|ARP, |ifindex |\S+( \(oui [^)]*\))? > \S+[:,] |\S+ \(oui )`)

func openTcpdump(t *Table, head []string) lineParser {
	t.declare("time", "length", "source", "destination", "interface")
	if showsGaps(head) {
		t.Columns[0].Heading = heading.New("time since previous", "")
	}
	measured := "payloads, without headers"
	if occurrences("IP (tos ", head) > 0 {
		measured = "IP packets, without the link's headers"
	}
	if occurrences("ethertype ", head) == 0 {
		t.Notes.Add("The lengths are those of %s; tcpdump -e, or the capture itself, has those on the wire.", measured)
	}
	return func(text string, cells []string) ([]string, lineKind) {
		if at, rest, ok := cutTcpdumpTime(text); ok {
			return appendTcpdumpEnds(append(cells, at, tcpdumpLength(rest)), rest), dataLine
		}
		if n, report := cutField(text); isDigits(n) && strings.HasPrefix(report, "packet") {
			if n != "0" && strings.Contains(report, "dropped") {
				t.Notes.Add("tcpdump says %s, so the trace understates the traffic.", text)
			}
			return nil, summaryLine
		}
		if strings.HasPrefix(text, " ") || strings.HasPrefix(text, "\t") {
			return nil, layoutLine // the rest of a packet, under -v or -x
		}
		return nil, otherLine
	}
}

// cutTcpdumpTime takes the time off a line that starts a packet.
func cutTcpdumpTime(text string) (at, rest string, ok bool) {
	at, rest = cutField(text)
	if isDigits(at) {
		at, rest = cutField(rest)
	}
	if len(at) == len("2006-01-02") && at[4] == '-' {
		var clock string
		clock, rest = cutField(rest)
		at += " " + clock
	}
	whole, fraction, _ := strings.Cut(at, ".")
	return at, rest, cell.StartsWithDigit(whole) && len(fraction) >= 6 && isDigits(fraction)
}

// showsGaps tells the times since the previous packet (-ttt) from those since the
// first (-ttttt). Both start at 0, but only gaps often fall.
func showsGaps(head []string) bool {
	var times []string
	falls := 0
	for _, text := range head {
		if at, _, ok := cutTcpdumpTime(text); ok {
			if len(times) > 0 && at <= times[len(times)-1] {
				falls++
			}
			times = append(times, at)
		}
	}
	return len(times) > 0 && strings.HasPrefix(times[0], "00:00:0") && strings.HasPrefix(slices.Max(times), "00:") && 4*falls > len(times)
}

// tcpdumpLength returns the first length on a line, which is the outermost, or "".
func tcpdumpLength(text string) string {
	length := cmp.Or(numberAfter(text, "length "), numberAfter(text, "length: "), numberAfter(text, ": tcp "), numberAfter(text, ": udp "))
	if i := strings.LastIndexByte(text, '('); length == "" && i >= 0 {
		// DNS, and TCP in old versions, give it in brackets.
		if digits, rest := input.CutDigits(text[i+1:]); strings.HasPrefix(rest, ")") {
			return digits
		}
	}
	return length
}

// appendTcpdumpEnds appends a packet's source, its destination, and the interface that -i any
// puts before its direction.
func appendTcpdumpEnds(cells []string, text string) []string {
	before, after, found := strings.Cut(text, " > ")
	if !found {
		before = ""
	}
	destination, _ := cutField(after)
	device, rest := cutField(text)
	if direction, _ := cutField(rest); !slices.Contains([]string{"In", "Out", "B", "M", "P"}, direction) {
		device = ""
	}
	return append(cells, before[strings.LastIndexByte(before, ' ')+1:], strings.TrimRight(destination, ":,"), device)
}
