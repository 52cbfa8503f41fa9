package trace

import (
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/source"
)

// intervalMarks part the ends of an interval. Those that also occur inside dates come last.
var intervalMarks = []string{"<>", " - ", "–", " to ", "..", "~", ", ", "-", "/"}

// cutInterval splits a cell such as 0.0-1.0 sec, [0, 5) or 10:00 - 10:05.
func cutInterval(cell string) (start, end string, ok bool) {
	const maxBytes = 100 // two of the longest stamps
	if len(cell) > maxBytes {
		return "", "", false
	}
	cell = strings.Trim(cell, "[]()")
	for _, mark := range intervalMarks {
		for at := 1; at < len(cell); at++ {
			next := strings.Index(cell[at:], mark)
			if next < 0 {
				break
			}
			at += next
			start, end = strings.TrimSpace(cell[:at]), strings.TrimSpace(cell[at+len(mark):])
			if unit, ok := areNumbers(start, end); ok && mark != "/" {
				return start + unit, end, true
			}
			if areStamps(start, end) {
				return start, end, true
			}
		}
	}
	return "", "", false
}

// areNumbers reports whether start and end are numbers in order, and returns any
// unit of time that is written after the end alone.
func areNumbers(start, end string) (unit string, ok bool) {
	if start == "" || end == "" || !isDigit(start[0]) || !isDigit(end[0]) || strings.ContainsAny(start+end, ":/") {
		return "", false
	}
	if isDigit(start[len(start)-1]) {
		unit = strings.TrimLeft(end, "0123456789.,")
	}
	for _, mark := range []input.Decimal{input.Point, input.Comma} {
		from, fromErr := parseNumber(start+unit, mark)
		to, toErr := parseNumber(end, mark)
		if fromErr == nil && toErr == nil {
			return unit, to.Value >= from.Value && to.Dimension == from.Dimension && (unit == "" || to.Dimension == input.Duration)
		}
	}
	return "", false
}

func areStamps(start, end string) bool {
	from, ok := parseStamp(start)
	if !ok {
		return false
	}
	to, ok := parseStamp(end)
	return ok && from.clocked == to.clocked && (from.dated || !to.dated)
}

// findIntervals sees whether the column's cells are intervals of time, and if so
// lets their starts stand for them. One cell cannot show it: 10:00-10:05 may be a
// time and its zone, and 1-5 may be ports. Ends that vary, and starts that rise, do.
func (c *column) findIntervals() {
	if c.kind < dateCell {
		return
	}
	isInterval := c.kind == intervalCell
	if isInterval {
		c.kind = textCell
	}
	if start, _, ok := cutInterval(c.example()); !ok || hasClock(c.example()) && !hasClock(start) {
		return // as for 2024-03-13-10-12-40, which is one time and not two dates
	}
	starts, ends := slices.Clone(c.cells), []string{}
	for i, cell := range c.cells {
		if start, end, ok := cutInterval(cell); ok {
			starts[i], ends = start, append(ends, end)
		}
	}
	const maxZones = 2 // winter's and summer's
	kind, cut := classify(starts[len(starts)/2]), len(ends)
	slices.Sort(ends)
	if !kind.isData() || !isMost(cut, len(c.cells)) || !isInterval && len(slices.Compact(ends)) <= maxZones {
		return
	}
	if kind != numberCell || c.role == source.Times || c.hasWord(stepWords) || c.namesTime() || mostlyRises(numbersIn(starts, input.Point)) {
		c.ranged, c.kind, c.cells = true, kind, starts
	}
}

func hasClock(text string) bool {
	st, ok := parseStamp(text)
	return ok && st.clocked
}

// mostlyRises allows for a summary, and for series that follow one another.
func mostlyRises(numbers []float64) bool {
	rises, falls := countSteps(numbers)
	return rises > 2*falls
}

// intervals picks out the rows of a table of intervals that are no slots: a total
// over the whole time, and the fraction of an interval at which a test ended.
type intervals struct {
	column *column
	times  *timeReader
	step   float64 // the usual length, in nanoseconds

	first              int64 // the earliest start so far
	started            bool
	summaries, partial int64
}

// Outside these multiples of the usual length, an interval is no slot.
const minIntervalRatio, maxIntervalRatio = 0.6, 1.6

// newIntervals returns nil if the times are not intervals with a length.
func newIntervals(t *table, times *timeReader) *intervals {
	in := &intervals{column: times.column, times: times}
	if times.clock != nil {
		in.column = times.clock
	}
	if !in.column.ranged {
		return nil
	}
	var lengths []float64
	for _, row := range t.rows {
		if length, ok := in.length(row.Cells); ok && length > 0 {
			lengths = append(lengths, length)
		}
	}
	if len(lengths) == 0 {
		return nil
	}
	// The mean of the usual ones undoes the rounding of ends such as 0.2, 0.5, 0.8.
	slices.Sort(lengths)
	median := lengths[(len(lengths)-1)/2]
	lengths = slices.DeleteFunc(lengths, func(length float64) bool { return length < minIntervalRatio*median || length > maxIntervalRatio*median })
	for _, length := range lengths {
		in.step += length / float64(len(lengths))
	}
	in.step = roundStep(in.step)
	return in
}

func (in *intervals) length(cells []string) (float64, bool) {
	start, end, isInterval := cutInterval(in.column.whole(cells))
	length, ok := in.times.between(start, end)
	return float64(length), isInterval && ok
}

// keeps reports whether the row, which starts at the given time, is a slot.
func (in *intervals) keeps(cells []string, start int64) bool {
	if !in.started || start < in.first {
		in.first, in.started = start, true
	}
	switch length, ok := in.length(cells); {
	case ok && length < minIntervalRatio*in.step:
		in.partial++
		return false
	case ok && length > maxIntervalRatio*in.step && start == in.first:
		in.summaries++
		return false
	}
	return true
}

func (in *intervals) describe(s *Series) {
	s.noteCount("Left out %s, each over many intervals.", in.summaries, "summary row")
	s.noteCount("Left out %s much shorter than the others.", in.partial, "interval")
}
