package trace

import (
	"math"
	"strings"
	"time"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// commonYear stands in where dates have no year, until a 29 February shows a leap year.
const commonYear = 2001

const january, december = int(time.January), int(time.December)

// stampTimes reads times that are written as dates or times of day.
type stampTimes struct {
	expand  func(string) string // rewrites a compact or dotted time; nil if there is no need
	earlier *records
	example string

	dated, datesOnly, yearless bool
	zone                       int64 // of the first row, in nanoseconds

	order     string // "dmy", "mdy", or "" until a date shows it
	ambiguous string // the first date read while the order was unknown
	offset    int64  // the zone of the latest such date

	year, month int // of the previous row, where dates have no year

	previous, days int64 // a time of day alone starts again at midnight
	started        bool
}

func newStampTimes(c *column, expand func(string) string, earlier *records, opts Options) *stampTimes {
	r := &stampTimes{expand: expand, earlier: earlier, example: c.example(), order: opts.Dates, year: commonYear}
	first, _ := r.stamp(c.cells[0])
	usual, _ := r.stamp(r.example)
	r.dated, r.datesOnly, r.yearless, r.zone = usual.dated, usual.dated && !usual.clocked, usual.yearless(), first.offset
	// A spreadsheet leaves the time off at midnight.
	for _, cell := range c.cells {
		if !r.datesOnly {
			break
		}
		st, _ := r.stamp(cell)
		r.datesOnly = !st.clocked
	}
	return r
}

func (r *stampTimes) stamp(text string) (stamp, bool) {
	if r.expand != nil {
		// A time of day from another column may follow a compact date.
		compact, rest, _ := strings.Cut(text, " ")
		text = strings.TrimSpace(r.expand(compact) + " " + rest)
	}
	return parseStamp(text)
}

// parse also mends the earlier records, if this time shows that they were misread.
func (r *stampTimes) parse(text string) (int64, bool) {
	st, ok := r.stamp(text)
	if !ok || st.dated != r.dated || st.yearless() != r.yearless {
		return 0, false
	}
	if !st.dated {
		return r.unwrap(st.clock - st.offset)
	}
	if st.eitherOrder && r.order == "" {
		r.learnOrder(st, text)
	}
	st = st.inOrder(r.order)
	if r.yearless {
		st.year = r.yearOf(st)
	}
	return st.instant()
}

func (r *stampTimes) learnOrder(st stamp, text string) {
	switch {
	case st.day > 12:
		r.order = "dmy"
	case st.month > 12:
		r.order = "mdy"
		r.redate(r.offset, func(t time.Time) time.Time { return t.AddDate(0, t.Day()-int(t.Month()), int(t.Month())-t.Day()) })
	case r.ambiguous == "":
		r.ambiguous = text
		fallthrough
	default:
		r.offset = st.offset
	}
}

// yearOf follows dates that have no year across New Year, in either direction.
func (r *stampTimes) yearOf(st stamp) int {
	if st.eitherOrder && r.order == "" {
		return r.year
	}
	switch {
	case r.month == december && st.month == january:
		r.year++
	case r.month == january && st.month == december:
		r.year--
	}
	r.month = st.month
	if st.month == 2 && st.day == 29 && r.year%4 != 0 {
		ahead := 4 - r.year%4
		r.year += ahead
		r.redate(st.offset, func(t time.Time) time.Time { return t.AddDate(ahead, 0, 0) })
	}
	return r.year
}

// redate changes the date of each earlier record, as it is in a zone.
func (r *stampTimes) redate(zone int64, change func(time.Time) time.Time) {
	r.earlier.retime(func(at int64) int64 {
		if changed, ok := nanoseconds(change(time.Unix(0, at+zone).UTC())); ok {
			return changed - zone
		}
		return at
	})
}

// unwrap puts a time of day on the day that is nearest to the previous row.
func (r *stampTimes) unwrap(clock int64) (int64, bool) {
	if r.started {
		r.days += int64(math.Round(float64(r.previous-clock) / day))
	}
	r.previous, r.started = clock, true
	return r.days*day + clock, float64(abs(r.days)+2)*day < maxTime
}

// between takes an end with no date as the next such time, and dates that may have
// the day or the month first in the order that puts the end soonest.
func (r *stampTimes) between(start, end string) (int64, bool) {
	from, fromOK := r.stamp(start)
	to, toOK := r.stamp(end)
	if !fromOK || !toOK {
		return 0, false
	}
	if !from.dated || !to.dated {
		return ((to.clock-from.clock)%day + day) % day, true
	}
	if r.yearless {
		from.year, to.year = r.year, r.year
		if from.month == december && to.month == january {
			to.year++
		}
	}
	shortest := int64(math.MaxInt64)
	for _, order := range []string{"dmy", "mdy"} {
		first, firstOK := from.inOrder(order).instant()
		last, lastOK := to.inOrder(order).instant()
		if firstOK && lastOK && last >= first && (r.order == "" || r.order == order) {
			shortest = min(shortest, last-first)
		}
	}
	return shortest, shortest < math.MaxInt64
}

// finish refuses dates whose order never showed, unless all are the same day.
func (r *stampTimes) finish(rows *records) (c clock, note string, err error) {
	if r.order == "" && r.ambiguous != "" && (rows.earliest+r.offset)/day != (rows.latest+r.offset)/day {
		return c, "", input.Errorf("%s could have the day or the month first: use --dates dmy or --dates mdy", input.Quote(r.ambiguous))
	}
	c = clock{kind: dayClock, zone: r.zone, order: r.order, yearless: r.yearless}
	if r.dated {
		c.kind = calendarClock
	}
	if r.expand != nil {
		note = "Read times such as " + r.example + " as " + r.expand(r.example) + "."
	}
	return c, note, nil
}
