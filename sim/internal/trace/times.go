package trace

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/cell"
	"github.com/burstlab/burstlab/sim/internal/trace/heading"
	"github.com/burstlab/burstlab/sim/internal/trace/slots"
	"github.com/burstlab/burstlab/sim/internal/trace/table"
)

// timeReader turns the time cells of successive rows into nanoseconds.
type timeReader struct {
	column *table.Column
	clock  *table.Column // the time of day, where it has a column of its own

	stamps *stampTimes // nil if the times are numbers
	scale  cell.Scale  // of those
	mark   input.Decimal

	gaps    bool  // whether each cell is the time since the row before
	elapsed int64 // the sum of those so far
}

func (r *reading) newTimeReader(c *table.Column) (*timeReader, error) {
	t, opts := r.table, r.opts
	times := &timeReader{column: c, clock: clockBeside(t, c), mark: t.Mark, scale: cell.Scale{Unit: cell.Second}}
	times.gaps = opts.Times == timesGaps || opts.Times == "" && c.NamesGaps() && !c.Numbers.AreDates()
	if c.Kind != cell.Number {
		times.stamps = newStampTimes(c, &r.Builder, opts.Dates)
		if times.gaps && times.stamps.dated {
			return nil, input.Ask("column "+c.Label()+" holds dates, which are no gaps between rows",
				input.Option("times", timesInstants, ""))
		}
	}
	numbers := c.Numbers
	if len(numbers) == 0 {
		return times, nil
	}
	unit, middle := c.TimeUnit(opts.TimeUnit), numbers[len(numbers)/2]
	switch serial := unit == 0 && !times.gaps && cell.ScaleOf(middle, cell.Day).Epoch == cell.SpreadsheetEpoch; {
	case serial && c.Has(heading.Date):
		unit = cell.Day
	case serial && math.Abs(numbers[len(numbers)-1]-numbers[0]) <= float64(len(numbers)):
		return nil, input.Ask(fmt.Sprintf("%s: the time %s has no unit", t.Position(t.Sample[0]), input.Quote(c.Cells[0])),
			input.Option("time-unit", "s", "for seconds"), input.Option("time-unit", "d", "for a spreadsheet's date"))
	}
	times.scale = cell.ScaleOf(middle, unit)
	if opts.Times == "" && !times.gaps && !times.isDated() && !c.Ranged && c.Role != table.Times && mayBeGaps(numbers) {
		return nil, input.Ask("the times in column "+c.Label()+" are in no order",
			input.Option("times", timesGaps, "if each is the time since the row before"),
			input.Option("times", timesInstants, "to sort them"))
	}
	return times, nil
}

// clockBeside returns the times of day that go with a column of dates, or nil.
func clockBeside(t *table.Table, dates *table.Column) *table.Column {
	clocks := t.All(func(c *table.Column) bool { return c.Kind == cell.Clock })
	if len(clocks) == 0 || !dates.HasDatesOnly() {
		return nil
	}
	isLikely := func(c *table.Column) bool { return c.Distinct() > 1 && !c.NamesEnd() && !c.Has(heading.Duration) }
	return clocks[max(0, slices.IndexFunc(clocks, isLikely))]
}

// isDated reports whether times that are numbers are dates, rather than counted from a start.
func (r *timeReader) isDated() bool {
	const threeYears = 1e8 * cell.Second // longer than any trace that counts from its own start
	numbers := r.column.Numbers
	return len(numbers) > 0 && r.scale.Nanoseconds(numbers[len(numbers)/2]) >= threeYears
}

// mayBeGaps reports whether numbers are unlike times, even shuffled ones: they show
// no trend down the file, and are not spread evenly from near 0.
func mayBeGaps(numbers cell.Numbers) bool {
	const minRows, minTrend, maxPeakToMean = 20, 0.5, 3
	if len(numbers) < minRows || numbers.InOrder() || slices.Min(numbers) < 0 {
		return false
	}
	trend := stat.Correlation(numbers, floats.Span(make([]float64, len(numbers)), 0, 1), nil)
	even := slices.Max(numbers) < maxPeakToMean*stat.Mean(numbers, nil) && slices.Min(numbers) < slices.Max(numbers)/2
	return math.Abs(trend) < minTrend && !even
}

// text returns a row's time as one piece.
func (r *timeReader) text(cells []string) string {
	if r.clock == nil {
		return r.column.In(cells)
	}
	return r.column.In(cells) + " " + r.clock.In(cells)
}

func (r *timeReader) read(cells []string) (at int64, ok bool) {
	switch text := r.text(cells); {
	case r.gaps && cell.IsMissing(text):
		return r.elapsed, r.elapsed == 0 // the first row has none before it
	case r.stamps != nil:
		at, ok = r.stamps.parse(text)
	default:
		at, ok = r.scale.Parse(text, r.mark)
	}
	if !r.gaps || !ok || math.Abs(float64(r.elapsed+at)) >= cell.MaxTime {
		return at, ok && !r.gaps
	}
	r.elapsed += at
	return r.elapsed, true
}

// between returns the nanoseconds from one time to another of the same row.
func (r *timeReader) between(start, end string) (int64, bool) {
	if r.stamps != nil {
		return r.stamps.between(start, end)
	}
	from, fromOK := r.scale.Parse(start, r.mark)
	to, toOK := r.scale.Parse(end, r.mark)
	return to - from, fromOK && toOK
}

// describe tells s how the times were read, once all are.
func (r *timeReader) describe(s *Series) (err error) {
	s.TimeColumn, s.Clock = r.column.Label(), slots.Clock{Kind: slots.Elapsed, Unit: r.scale.Unit}
	switch {
	case r.stamps != nil:
		s.Clock, err = r.stamps.finish()
	case r.column.Role != table.Times || r.scale.Unit != cell.Second:
		s.Notes.Add("Took the times from column %s, in units of %s; --time-column and --time-unit change that.",
			s.TimeColumn, slots.Duration(r.scale.Unit))
	}
	if r.gaps {
		s.Clock.Kind = slots.Elapsed
		s.Notes.Add("Took column %s as the time since the row before; --times instants changes that.", s.TimeColumn)
	} else if r.isDated() || r.stamps != nil && r.stamps.dated {
		s.Clock.Kind = slots.Calendar
	}
	for _, c := range []*table.Column{r.column, r.clock} {
		if c != nil && c.Written != "" {
			s.Notes.Add("Read times such as %s as %s.", c.Written, c.Example())
		}
	}
	return err
}
