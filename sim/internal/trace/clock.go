package trace

import (
	"math"
	"strconv"
	"time"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// clockKind is how a trace's file tells the time.
type clockKind int

const (
	noClock       clockKind = iota
	elapsedClock            // numbers counted from some start
	dayClock                // times of day, with no date
	calendarClock           // dates, or times since 1970
)

// clock ties a series' slots to the times in its file.
type clock struct {
	kind  clockKind
	start int64   // when the first slot begins, in nanoseconds
	zone  int64   // the offset from UTC of the file's first time, in nanoseconds
	unit  float64 // of a bare number, in nanoseconds; 0 if the file has none
	order string  // of the day and the month in the file: "dmy", "mdy" or ""

	yearless bool // whether the file's dates have no year
}

// parse reads a time as the file might have written it. A time of day with no
// date is the first such time from notBefore on.
func (c clock) parse(text string, notBefore int64) (int64, bool) {
	st, ok := parseCompact(text)
	if !ok {
		st, ok = parseStamp(text)
	}
	if !st.zoned {
		st.offset = c.zone
	}
	switch {
	case c.kind == noClock:
		return 0, false
	case !ok:
		return c.parseNumber(text)
	case !st.dated && c.kind != elapsedClock:
		at := st.clock - st.offset
		return at + int64(math.Ceil(float64(notBefore-at)/day))*day, true
	case !st.dated:
		return st.clock, true
	case st.month > 12:
		st = st.inOrder("mdy")
	default:
		st = st.inOrder(c.order)
	}
	if st.yearless() || c.yearless {
		// It is in the year of the start, unless that would put it long before.
		start := time.Unix(0, c.start+c.zone).UTC()
		st.year = start.Year()
		if st.month < int(start.Month())-6 {
			st.year++
		}
	}
	at, ok := st.instant()
	return at, ok && c.kind == calendarClock
}

func (c clock) parseNumber(text string) (int64, bool) {
	number, err := strconv.ParseFloat(text, 64)
	at := number * c.unit
	if c.kind == calendarClock && c.unit == day {
		at = scaleOf(number, day).nanoseconds(number)
	} else if c.kind == calendarClock {
		at = scaleOf(number, 0).nanoseconds(number)
	}
	return int64(math.Round(at)), err == nil && c.kind != dayClock && math.Abs(at) < maxTime
}

// format writes a time so that parse reads it back.
func (c clock) format(at int64) string {
	t := time.Unix(0, at+c.zone).UTC()
	switch {
	case c.yearless:
		return t.Format("Jan 2 15:04:05.999")
	case c.kind == calendarClock:
		return t.Format("2006-01-02 15:04:05.999")
	case c.kind == dayClock:
		return t.Format("15:04:05.999")
	}
	return input.FormatDuration(float64(at) / second)
}
