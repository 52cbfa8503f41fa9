package table

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// tool is a program whose text output is read with no flags.
type tool struct {
	format     string
	events     bool // whether its lines are packets or requests
	recognises func(head []string) bool

	// open describes the columns in t, and returns the parser of the lines.
	open func(t *Table, head []string) lineParser
}

// tools are tried in order. Text that none recognises is a plain table.
var tools = []tool{
	{"web access log", true, matches(mostLines, accessLine), openAccessLog},
	{"tcpdump text", true, matches(anyLine, tcpdumpLine), openTcpdump},
	{"tshark text", true, matches(mostLines, tsharkLine), openPattern(tsharkLine)},
	{"tshark statistics", false, matches(anyLine, tsharkInterval), openTsharkStatistics},
	{"iperf text", false, matches(anyLine, iperfLine), openIperf},
	{"iperf CSV", false, matches(mostLines, iperfCSVLine), openIperfCSV},
	{"sar report", false, isSar, openSar},
	{"ifstat report", false, matches(anyLine, ifstatHeader), openIfstat},
	{"MRTG log", false, isMRTG, openMRTG},
	{"ns-2 trace", true, matches(mostLines, ns2Line), openPattern(ns2Line)},
	{"ns-2 wireless trace", true, matches(anyLine, ns2WirelessLine), openPattern(ns2WirelessLine)},
	{"ns-2 tagged trace", true, matches(anyLine, ns2TaggedLine), openPattern(ns2TaggedLine)},
	{"ns-3 trace", true, matches(anyLine, ns3Line), openNS3},
}

// toolRoles are those of the columns that tools declare by name. Any other is a label.
var toolRoles = map[string]Role{
	"time": Times, "interval": Times, "length": Values, "size": Values, "bytes": Values, "bitrate": Values,
	"stream": Key, "role": Key, "test": Key,
	"event": Key, "from": Key, "to": Key, "node": Key, "layer": Key, "device": Key, "interface": Key, // these pick one event at one place
}

var toolUnits = map[string]string{"length": "B", "size": "B"}

func (t *Table) declare(names ...string) {
	for _, name := range names {
		t.addColumn(name, toolUnits[name], cmp.Or(toolRoles[name], Label))
	}
}

// lineParser says what a line is and, if it is data, appends its cells to cells.
type lineParser func(text string, cells []string) ([]string, lineKind)

type lineKind int

const (
	dataLine    lineKind = iota
	layoutLine           // a heading, a rule or a continuation: no measurement is in it
	summaryLine          // a total or an average of other lines
	omittedLine          // one that the tool itself leaves out of its results
	otherLine            // anything else
	lineKinds
)

// readTool makes t the table in the output of a known tool, if the text is that.
func (t *Table) readTool(text *lines) bool {
	head := undecoratedHead(text)
	i := slices.IndexFunc(tools, func(t tool) bool { return t.recognises(head) })
	if i < 0 {
		return false
	}
	if isSar(head) {
		head = t.keepSarReport(text)
	}
	t.Format, t.Events, t.Declared, t.markIsKnown = tools[i].format, tools[i].events, true, true
	parse := tools[i].open(t, head)
	t.Scan = func(yield func(Row) error) error {
		var counts, firsts [lineKinds]int64
		var buffer []string
		for l, ok := text.next(); ok; l, ok = text.next() {
			cells, kind := parse(undecorated(l.text), buffer[:0])
			counts[kind], firsts[kind] = counts[kind]+1, cmp.Or(firsts[kind], l.number)
			if kind == dataLine {
				buffer, text.err = cells, yield(Row{Number: l.number, Cells: cells})
			}
		}
		t.Notes.Count("Left out %s.", counts[summaryLine], "summary line")
		t.Notes.Count("Left out %s that the tool omits from its results.", counts[omittedLine], "line")
		t.Notes.Count("Skipped %s of other kinds, from line %d on.", counts[otherLine], "line", firsts[otherLine])
		return text.err
	}
	return true
}

func undecoratedHead(text *lines) (head []string) {
	for _, l := range text.head[:min(headRows, len(text.head))] {
		head = append(head, undecorated(l.text))
	}
	return head
}

var decoration = regexp.MustCompile("\x1b\\[[0-9;]*m")

// undecorated removes what a terminal or a web page adds to a tool's output: colours,
// and spaces that do not break.
func undecorated(text string) string {
	if strings.IndexByte(text, '\x1b') >= 0 {
		text = decoration.ReplaceAllString(text, "")
	}
	return strings.ReplaceAll(text, "\u00a0", " ")
}

// The shares of the first lines that a format's signature must exceed.
const anyLine, mostLines = 0, 0.5

func matches(share float64, signature *regexp.Regexp) func([]string) bool {
	const searched = 160 // leaves room for the preamble of iperf with its most streams, 128
	return func(head []string) bool {
		head = head[:min(searched, len(head))]
		others := slices.DeleteFunc(slices.Clone(head), signature.MatchString)
		return float64(len(head)-len(others)) > share*float64(len(head))
	}
}

func occurrences(text string, head []string) int {
	return strings.Count(strings.Join(head, "\n"), text)
}

// cutField takes the first word off text.
func cutField(text string) (field, rest string) {
	field, rest, _ = strings.Cut(strings.TrimLeft(text, " "), " ")
	return field, rest
}

// numberAfter returns the digits after the first label in text that has any, or "".
func numberAfter(text, label string) (digits string) {
	for found := true; found && digits == ""; digits, _ = input.CutDigits(text) {
		_, text, found = strings.Cut(text, label)
	}
	return digits
}

func isDigits(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

// openPattern reads lines that a pattern describes. Its named groups are the columns.
func openPattern(pattern *regexp.Regexp) func(*Table, []string) lineParser {
	return func(t *Table, _ []string) lineParser {
		t.declare(pattern.SubexpNames()[1:]...)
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
