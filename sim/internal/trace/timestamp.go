package trace

import (
	"cmp"
	"math"
	"time"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/cell"
	"github.com/burstlab/burstlab/sim/internal/trace/slots"
	"github.com/burstlab/burstlab/sim/internal/trace/table"
)

// commonYear stands in where dates have no year, until a 29 February shows a leap year.
const commonYear = 2001

const january, december = int(time.January), int(time.December)

// stampTimes reads times that are written as dates or times of day.
type stampTimes struct {
	earlier *slots.Builder // of the records so far, which a late date may show to be misread

	dated, yearless bool
	zone            int64 // of the first row, in nanoseconds

	order     string // "dmy", "mdy", or "" until a date shows it
	ambiguous string // the first date read while the order was unknown
	offset    int64  // the zone of the latest such date

	year, month int // of the previous row, where dates have no year

	previous, days int64 // a time of day alone starts again at midnight
	started        bool
}

func newStampTimes(c *table.Column, earlier *slots.Builder, order string) *stampTimes {
	first, _ := cell.ParseStamp(c.Cells[0])
	usual, _ := cell.ParseStamp(c.Example())
	return &stampTimes{
		earlier: earlier, order: order, year: commonYear, dated: usual.Dated, yearless: usual.Yearless(), zone: first.Offset,
	}
}

// parse also mends the earlier records, if this time shows that they were misread.
func (r *stampTimes) parse(text string) (int64, bool) {
	st, ok := cell.ParseStamp(text)
	if !ok || st.Dated != r.dated || st.Yearless() != r.yearless {
		return 0, false
	}
	if !st.Dated {
		return r.unwrap(st.Clock - st.Offset)
	}
	if st.EitherOrder && r.order == "" {
		r.learnOrder(st, text)
	}
	st = st.InOrder(r.order)
	if r.yearless {
		st.Year = r.yearOf(st)
	}
	return st.Instant()
}

func (r *stampTimes) learnOrder(st cell.Stamp, text string) {
	switch {
	case st.Day > 12:
		r.order = "dmy"
	case st.Month > 12:
		r.order = "mdy"
		r.redate(r.offset, func(t time.Time) time.Time { return t.AddDate(0, t.Day()-int(t.Month()), int(t.Month())-t.Day()) })
	default:
		r.ambiguous, r.offset = cmp.Or(r.ambiguous, text), st.Offset
	}
}

// yearOf follows dates that have no year across New Year, in either direction.
func (r *stampTimes) yearOf(st cell.Stamp) int {
	if st.EitherOrder && r.order == "" {
		return r.year
	}
	switch {
	case r.month == december && st.Month == january:
		r.year++
	case r.month == january && st.Month == december:
		r.year--
	}
	r.month = st.Month
	if st.Month == 2 && st.Day == 29 && r.year%4 != 0 {
		ahead := 4 - r.year%4
		r.year += ahead
		r.redate(st.Offset, func(t time.Time) time.Time { return t.AddDate(ahead, 0, 0) })
	}
	return r.year
}

// redate changes the date of each earlier record, as it is in a zone.
func (r *stampTimes) redate(zone int64, change func(time.Time) time.Time) {
	r.earlier.Retime(func(row *slots.Record) int64 {
		if changed, ok := cell.Nanoseconds(change(time.Unix(0, row.Time+zone).UTC())); ok {
			return changed - zone
		}
		return row.Time
	})
}

// unwrap puts a time of day on the day that is nearest to the previous row.
func (r *stampTimes) unwrap(clock int64) (int64, bool) {
	if r.started {
		r.days += int64(math.Round(float64(r.previous-clock) / cell.Day))
	}
	r.previous, r.started = clock, true
	return r.days*cell.Day + clock, (math.Abs(float64(r.days))+2)*cell.Day < cell.MaxTime
}

// between takes an end with no date as the next such time, and dates that may have
// the day or the month first in the order that puts the end soonest.
func (r *stampTimes) between(start, end string) (int64, bool) {
	from, fromOK := cell.ParseStamp(start)
	to, toOK := cell.ParseStamp(end)
	if !fromOK || !toOK {
		return 0, false
	}
	if !from.Dated || !to.Dated {
		return ((to.Clock-from.Clock)%cell.Day + cell.Day) % cell.Day, true
	}
	if r.yearless {
		from.Year, to.Year = r.year, r.year
		if from.Month == december && to.Month == january {
			to.Year++
		}
	}
	shortest := int64(math.MaxInt64)
	for _, order := range []string{"dmy", "mdy"} {
		first, firstOK := from.InOrder(order).Instant()
		last, lastOK := to.InOrder(order).Instant()
		if firstOK && lastOK && last >= first && (r.order == "" || r.order == order) {
			shortest = min(shortest, last-first)
		}
	}
	return shortest, shortest < math.MaxInt64
}

// finish asks about dates whose order never showed, unless all are the same day.
func (r *stampTimes) finish() (slots.Clock, error) {
	c := slots.Clock{Kind: slots.TimeOfDay, Zone: r.zone, Order: r.order, Yearless: r.yearless}
	if r.order == "" && r.ambiguous != "" && (r.earlier.Earliest+r.offset)/cell.Day != (r.earlier.Latest+r.offset)/cell.Day {
		return c, input.Ask(input.Quote(r.ambiguous)+" could have the day or the month first",
			input.Option("dates", "dmy", "for the day"), input.Option("dates", "mdy", "for the month"))
	}
	return c, nil
}
