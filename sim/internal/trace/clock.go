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
	case st.eitherOrder && (c.order == "mdy" || st.month > 12):
		st.day, st.month = st.month, st.day
	}
	at, ok := st.instant()
	return at, ok && c.kind == calendarClock
}

func (c clock) parseNumber(text string) (int64, bool) {
	number, err := strconv.ParseFloat(text, 64)
	unit := c.unit
	if c.kind == calendarClock && unit != day {
		unit = epochUnit(number)
	}
	at := number * unit
	if c.kind == calendarClock {
		at -= float64(epochOffset(number, unit))
	}
	return int64(math.Round(at)), err == nil && c.kind != dayClock && math.Abs(at) < maxTime
}

// format writes a time so that parse reads it back.
func (c clock) format(at int64) string {
	t := time.Unix(0, at+c.zone).UTC()
	switch c.kind {
	case calendarClock:
		return t.Format("2006-01-02 15:04:05.999")
	case dayClock:
		return t.Format("15:04:05.999")
	}
	return input.FormatDuration(float64(at) / second)
}

// epochUnit is the unit, in nanoseconds, of a time since 1970. Seconds stay
// below 1e11 for a few thousand years, so larger numbers count finer units.
func epochUnit(number float64) float64 {
	unit := second
	for ; number >= 1e11 && unit > 1; number /= 1000 {
		unit /= 1000
	}
	return unit
}

// epochOffset is how long before 1970 a count of time starts, in nanoseconds:
// a spreadsheet counts days from the end of 1899.
func epochOffset(number, unit float64) int64 {
	const serialOf1970 = 25569
	if unit == day && isSerialDate(number) {
		return serialOf1970 * day
	}
	return 0
}

// isSerialDate reports whether a number, as a spreadsheet's count of days, is
// in the years 2000 to 2099.
func isSerialDate(number float64) bool { return number > 36526 && number < 73051 }
