package source

import (
	"regexp"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// tool is a program whose text output is read with no flags.
type tool struct {
	format     string
	recognises func(head []Line) bool

	// open describes the columns in t, and returns the parser of the lines.
	open func(t *Table, head []Line) lineParser
}

// tools are tried in order. Text that none recognises is a plain table.
var tools = []tool{
	{"web access log", mostLines(accessLine), openAccessLog},
	{"tcpdump text", anyLine(tcpdumpLine), openTcpdump},
	{"tshark text", mostLines(tsharkLine), openPattern(tsharkLine)},
	{"tshark statistics", anyLine(tsharkInterval), openTsharkStatistics},
	{"iperf text", anyLine(iperfLine), openIperf},
	{"iperf CSV", mostLines(iperfCSVLine), openIperfCSV},
	{"sar report", isSar, openSar},
	{"ifstat report", anyLine(ifstatHeader), openIfstat},
	{"MRTG log", isMRTG, openMRTG},
	{"ns-2 trace", mostLines(ns2Line), openPattern(ns2Line)},
	{"ns-2 wireless trace", anyLine(ns2WirelessLine), openPattern(ns2WirelessLine)},
	{"ns-2 tagged trace", anyLine(ns2TaggedLine), openPattern(ns2TaggedLine)},
	{"ns-3 trace", anyLine(ns3Line), openNS3},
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

// Tool returns the table in the output of a known tool, or nil if the text is not that.
// column is the name that --column gives, if any.
func Tool(lines *Lines, column string) *Table {
	head := undecoratedHead(lines)
	i := slices.IndexFunc(tools, func(t tool) bool { return t.recognises(head) })
	if i < 0 {
		return nil
	}
	t := &Table{Format: tools[i].format, Place: "line", DecimalPoint: true}
	if isSar(head) { // which may have many reports, of which the head is to start with the wanted one
		column = sarColumn(column)
		lines.KeepTableWith(column, &t.Notes)
		head = undecoratedHead(lines)
		head = head[max(0, slices.IndexFunc(head, func(l Line) bool { return hasName(headerNames(l.Text), column) })):]
	}
	parse := tools[i].open(t, head)
	t.Scan = func(yield func(Row) error) error { return t.scanLines(lines, parse, yield) }
	return t
}

func undecoratedHead(lines *Lines) []Line {
	head := slices.Clone(lines.Head[:min(HeadRows, len(lines.Head))])
	for i := range head {
		head[i].Text = undecorated(head[i].Text)
	}
	return head
}

func (t *Table) scanLines(lines *Lines, parse lineParser, yield func(Row) error) error {
	var counts [lineKinds]int64
	var firstOther int64
	var buffer []string
	for l, ok := lines.Next(); ok; l, ok = lines.Next() {
		cells, kind := parse(undecorated(l.Text), buffer[:0])
		counts[kind]++
		if kind == otherLine && firstOther == 0 {
			firstOther = l.Number
		}
		if kind != dataLine {
			continue
		}
		buffer = cells
		if err := yield(Row{Number: l.Number, Cells: cells}); err != nil {
			return err
		}
	}
	t.Notes.Count("Left out %s.", counts[summaryLine], "summary line")
	t.Notes.Count("Left out %s that the tool omits from its results.", counts[omittedLine], "line")
	if n := counts[otherLine]; n > 0 {
		t.Notes.Add("Skipped %s of other kinds, from line %d on.", input.Count(n, "line"), firstOther)
	}
	return lines.Err()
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

// signatureLines is how many lines are searched for a format's signature. It
// leaves room for the preamble of iperf with its most streams, 128.
const signatureLines = 160

func countMatches(pattern *regexp.Regexp, head []Line) (matches, lines int) {
	head = head[:min(signatureLines, len(head))]
	for _, l := range head {
		if pattern.MatchString(l.Text) {
			matches++
		}
	}
	return matches, len(head)
}

func anyLine(pattern *regexp.Regexp) func([]Line) bool {
	return func(head []Line) bool {
		matches, _ := countMatches(pattern, head)
		return matches > 0
	}
}

func mostLines(pattern *regexp.Regexp) func([]Line) bool {
	return func(head []Line) bool {
		matches, lines := countMatches(pattern, head)
		return 2*matches > lines
	}
}

func headHas(head []Line, text string) bool {
	return slices.ContainsFunc(head, func(l Line) bool { return strings.Contains(l.Text, text) })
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
func numberAfter(text, label string) string {
	for {
		var found bool
		_, text, found = strings.Cut(text, label)
		if !found {
			return ""
		}
		if digits := leadingDigits(text); digits != "" {
			return digits
		}
	}
}

func leadingDigits(text string) string {
	n := 0
	for n < len(text) && '0' <= text[n] && text[n] <= '9' {
		n++
	}
	return text[:n]
}

func startsWithDigit(text string) bool { return leadingDigits(text) != "" }

func isDigits(text string) bool { return text != "" && leadingDigits(text) == text }
