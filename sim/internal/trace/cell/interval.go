package cell

import (
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// intervalMarks part the ends of an interval. Those that also occur inside dates come last.
var intervalMarks = []string{"<>", " - ", "–", " to ", "..", "~", ", ", "-", "/"}

// CutInterval splits a cell such as 0.0-1.0 sec, [0, 5) or 10:00 - 10:05.
func CutInterval(cell string) (start, end string, ok bool) {
	const maxBytes = 100 // two of the longest stamps
	if len(cell) > maxBytes {
		return "", "", false
	}
	cell = strings.Trim(cell, "[]()")
	for _, mark := range intervalMarks {
		for at := 1; at < len(cell); at++ {
			if !strings.HasPrefix(cell[at:], mark) {
				continue
			}
			start, end = strings.TrimSpace(cell[:at]), strings.TrimSpace(cell[at+len(mark):])
			if unit, ok := areNumbers(start, end); ok && mark != "/" {
				return start + unit, end, true
			} else if areStamps(start, end) {
				return start, end, true
			}
		}
	}
	return "", "", false
}

// areNumbers reports whether start and end are numbers in order, and returns any
// unit of time that is written after the end alone.
func areNumbers(start, end string) (unit string, ok bool) {
	if !StartsWithDigit(start) || !StartsWithDigit(end) || strings.ContainsAny(start+end, ":/") {
		return "", false
	}
	if input.IsDigit(start[len(start)-1]) {
		unit = strings.TrimLeft(end, "0123456789.,")
	}
	for _, mark := range []input.Decimal{input.Point, input.Comma} {
		from, fromErr := mark.Parse(start + unit)
		to, toErr := mark.Parse(end)
		if fromErr == nil && toErr == nil {
			return unit, to.Value >= from.Value && to.Dimension == from.Dimension && (unit == "" || to.Dimension == input.Duration)
		}
	}
	return "", false
}

func areStamps(start, end string) bool {
	from, fromOK := ParseStamp(start)
	to, toOK := ParseStamp(end)
	return fromOK && toOK && from.Clocked == to.Clocked && (from.Dated || !to.Dated)
}
