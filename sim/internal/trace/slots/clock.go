package slots

import (
	"math"
	"strconv"
	"time"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/cell"
)

// ClockKind is how a trace's file tells the time.
type ClockKind int

// The kinds of clock.
const (
	NoClock   ClockKind = iota
	Elapsed             // numbers counted from some start
	TimeOfDay           // with no date
	Calendar            // dates, or times since 1970
)

// Clock ties a series' slots to the times in its file.
type Clock struct {
	Kind     ClockKind
	Zone     int64   // the offset from UTC of the file's first time, in nanoseconds
	Unit     float64 // of a bare number, in nanoseconds; 0 if the file has none
	Order    string  // of the day and the month in the file: "dmy", "mdy" or ""
	Yearless bool    // whether the file's dates have no year

	start int64 // when the first slot begins, in nanoseconds
}

// parse reads a time as the file might have written it. A time of day with no
// date is the first such time from notBefore on.
func (c Clock) parse(text string, notBefore int64) (int64, bool) {
	for _, form := range cell.LongCompacts {
		if form.Fits(text) {
			text = form.Expand(text)
		}
	}
	st, ok := cell.ParseStamp(text)
	if !st.Zoned {
		st.Offset = c.Zone
	}
	switch {
	case c.Kind == NoClock:
		return 0, false
	case !ok:
		scale := cell.Scale{Unit: c.Unit}
		if number, err := strconv.ParseFloat(text, 64); err == nil && c.Kind == Calendar {
			scale = cell.ScaleOf(number, math.Floor(c.Unit/cell.Day)*cell.Day) // any scale, but days only if the file counts them
		}
		at, ok := scale.Parse(text, input.Point)
		return at, ok && c.Kind != TimeOfDay
	case !st.Dated && c.Kind != Elapsed:
		at := st.Clock - st.Offset
		return at + int64(math.Ceil(float64(notBefore-at)/cell.Day))*cell.Day, true
	case !st.Dated:
		return st.Clock, true
	case st.Month > 12:
		st = st.InOrder("mdy")
	default:
		st = st.InOrder(c.Order)
	}
	if st.Yearless() || c.Yearless {
		// It is in the year of the start, unless that would put it long before.
		start := time.Unix(0, c.start+c.Zone).UTC()
		st.Year = start.Year()
		if st.Month < int(start.Month())-6 {
			st.Year++
		}
	}
	at, ok := st.Instant()
	return at, ok && c.Kind == Calendar
}

// format writes a date or a time of day so that parse reads it back.
func (c Clock) format(at int64) string {
	layout := map[ClockKind]string{Calendar: time.DateTime, TimeOfDay: time.TimeOnly}[c.Kind]
	if c.Yearless {
		layout = "Jan 2 15:04:05"
	}
	return time.Unix(0, at+c.Zone).UTC().Format(layout + ".999")
}
