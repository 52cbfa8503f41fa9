package source

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/trace/cell"
)

// tool is a program whose text output is read with no flags.
type tool struct {
	format     string
	recognises func(head []line) bool

	// open describes the columns in t, and returns the parser of the lines.
	open func(t *Table, head []line) lineParser
}

// tools are tried in order. Text that none recognises is a plain table.
var tools = []tool{
	{"web access log", matches(mostLines, accessLine), openAccessLog},
	{"tcpdump text", matches(anyLine, tcpdumpLine), openTcpdump},
	{"tshark text", matches(mostLines, tsharkLine), openPattern(tsharkLine)},
	{"tshark statistics", matches(anyLine, tsharkInterval), openTsharkStatistics},
	{"iperf text", matches(anyLine, iperfLine), openIperf},
	{"iperf CSV", matches(mostLines, iperfCSVLine), openIperfCSV},
	{"sar report", isSar, openSar},
	{"ifstat report", matches(anyLine, ifstatHeader), openIfstat},
	{"MRTG log", isMRTG, openMRTG},
	{"ns-2 trace", matches(mostLines, ns2Line), openPattern(ns2Line)},
	{"ns-2 wireless trace", matches(anyLine, ns2WirelessLine), openPattern(ns2WirelessLine)},
	{"ns-2 tagged trace", matches(anyLine, ns2TaggedLine), openPattern(ns2TaggedLine)},
	{"ns-3 trace", matches(anyLine, ns3Line), openNS3},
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

// readTool makes t the table in the output of a known tool, if the text is that. column is
// the name that --column gives, if any.
func (t *Table) readTool(text *lines, column string) bool {
	head := undecoratedHead(text)
	i := slices.IndexFunc(tools, func(t tool) bool { return t.recognises(head) })
	if i < 0 {
		return false
	}
	if isSar(head) {
		head = t.keepSarReport(text, column)
	}
	t.Format, t.DecimalPoint = tools[i].format, true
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

func undecoratedHead(text *lines) []line {
	head := slices.Clone(text.head[:min(HeadRows, len(text.head))])
	for i := range head {
		head[i].text = undecorated(head[i].text)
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

func matches(share float64, signature *regexp.Regexp) func([]line) bool {
	const searched = 160 // leaves room for the preamble of iperf with its most streams, 128
	return func(head []line) bool {
		head = head[:min(searched, len(head))]
		matching := slices.DeleteFunc(slices.Clone(head), func(l line) bool { return !signature.MatchString(l.text) })
		return float64(len(matching)) > share*float64(len(head))
	}
}

func headHas(head []line, text string) bool {
	return slices.ContainsFunc(head, func(l line) bool { return strings.Contains(l.text, text) })
}

// appendFields is strings.Fields into a slice that can be used again.
func appendFields(cells []string, text string) []string {
	return slices.AppendSeq(cells, strings.FieldsSeq(text))
}

// cutField takes the first word off text.
func cutField(text string) (field, rest string) {
	field, rest, _ = strings.Cut(strings.TrimLeft(text, " "), " ")
	return field, rest
}

// numberAfter returns the digits after the first label in text that has any, or "".
func numberAfter(text, label string) (digits string) {
	for found := true; found && digits == ""; digits = leadingDigits(text) {
		_, text, found = strings.Cut(text, label)
	}
	return digits
}

func leadingDigits(text string) string {
	return text[:len(text)-len(strings.TrimLeft(text, cell.Digits))]
}

func isDigits(text string) bool { return text != "" && leadingDigits(text) == text }
