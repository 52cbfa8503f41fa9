package trace

// The evidence for each role. roles.go weighs it.

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/trace/cell"
	"github.com/burstlab/burstlab/sim/internal/trace/heading"
	"github.com/burstlab/burstlab/sim/internal/trace/slots"
	"github.com/burstlab/burstlab/sim/internal/trace/source"
	"github.com/burstlab/burstlab/sim/internal/trace/table"
)

func namesWork(c *table.Column) bool { return c.NamesData() || c.Has("value ") }

// isOrdered reports whether a column's numbers rise or fall, and do more than number the rows.
func isOrdered(c *table.Column) bool { return c.Numbers.InOrder() && !c.Numbers.CountRows() }

// stampLike matches text that has part of a date or of a time of day in it, or a time since 1970.
var stampLike = regexp.MustCompile(`\d[:h时時]\d\d|(19|20)\d\d[-./_年W]|\d\d?[-/]\d\d?[-/]\d\d|^\d\d?[-/]\d\d?$|` +
	`\pL{3}\.? (19|20)\d\d|\d{6}[-T_ ]\d{4}|(^|[ T_])\d\d?\.\d\d\.\d\d($|[ ,])|\b1\d{9}(\d{3})?\b`)

func (d *decision) valueRole() role {
	numbers := func(c *table.Column) bool {
		return c.MayMeasure() && !c.Ranged && !c.NamesArrivals() && (!c.NamesOnlyTime() || !c.Numbers.InOrder())
	}
	measures := func(c *table.Column) bool {
		return numbers(c) && !c.Numbers.CountRows() && !c.NamesTime() && !c.NamesKey()
	}
	return role{flag: "column", noun: "values", signs: []sign{
		{"the format's values", func(c *table.Column) bool { return numbers(c) && c.Role == source.Values }},
		{"traffic", func(c *table.Column) bool { return measures(c) && namesWork(c) }},
		{"numbers", measures},
		{"traffic", func(c *table.Column) bool { return numbers(c) && namesWork(c) }},
		{"numbers", numbers},
	}}
}

func (d *decision) timeRole() role {
	t := d.table
	numeric := t.All((*table.Column).MayMeasure)
	// A lone column of numbers holds the values.
	number := func(c *table.Column) bool { return c.MayMeasure() && len(numeric) > 1 }
	ordered := func(c *table.Column) bool { return number(c) && !c.NamesGaps() && c.Numbers.InOrder() }
	epoch := func(c *table.Column) bool { return number(c) && c.Numbers.AreDates() }
	unnamed := func(c *table.Column) bool { return len(c.Words) == 0 && d.isFree(c) && ordered(c) && isOrdered(c) }
	hasDays := t.First((*table.Column).HasDatesOnly) != nil
	hasExtent := t.First(func(c *table.Column) bool { return c.Kind.IsData() && (c.NamesEnd() || c.NamesDuration()) }) != nil
	hasData := t.First((*table.Column).NamesData) != nil
	// A time of day after a time since 1970 is more likely a duration.
	clock := func(c *table.Column) bool {
		followsTimes := slices.ContainsFunc(t.Columns[:c.Index], func(c *table.Column) bool { return c.NamesTime() && epoch(c) })
		return c.Kind == cell.Clock && !hasDays && !c.Has(heading.Duration) && !followsTimes
	}
	calendar := func(c *table.Column) bool {
		changes := c.Distinct() > 1 || clockBeside(t, c) != nil
		return c.Role < source.Label && !c.NamesEnd() &&
			(c.Kind == cell.Date && changes || clock(c) || epoch(c) && (c.NamesTime() || c.NamesStart()))
	}
	return role{
		flag: "time-column", noun: "times", better: d.finerTimes,
		signs: []sign{
			{"the format's times", func(c *table.Column) bool { return c.Role == source.Times && c.Kind.IsData() }},
			{"intervals", func(c *table.Column) bool { return c.Ranged && c.Kind >= cell.Date }},
			{"dates or times", calendar},
			{"dates or times", func(c *table.Column) bool { return c.Kind == cell.Date || clock(c) }},
			{"intervals", func(c *table.Column) bool { return c.Ranged }},
			{"times", func(c *table.Column) bool {
				return ordered(c) && !c.NamesEnd() && c.NamesTime() || number(c) && c.NamesStart() && hasExtent && c.Numbers.InOrder()
			}},
			{"starts", func(c *table.Column) bool { return ordered(c) && c.Has(heading.Start) }},
			{"times", func(c *table.Column) bool { return ordered(c) && c.NamesTime() }},
			{"times in no order", func(c *table.Column) bool { return number(c) && c.NamesTime() && len(c.Words) == 1 }},
			{"times since 1970", func(c *table.Column) bool { return epoch(c) && ordered(c) && (c.Name == "" || c == numeric[0]) }},
			{"starts", func(c *table.Column) bool { return number(c) && c.NamesStart() && hasExtent }},
			{"gaps", func(c *table.Column) bool { return number(c) && c.NamesGaps() && (c.NamesArrivals() || hasData) }},
			{"steps", func(c *table.Column) bool { return ordered(c) && isOrdered(c) && c.Has(heading.Step) }},
			{"offsets", func(c *table.Column) bool {
				return ordered(c) && c == numeric[0] && c.TimeUnit("") > 0 && c.Is(heading.Offset+heading.Filler, "")
			}},
			// One such column, after others, may as well be a counter.
			{"rising numbers", func(c *table.Column) bool {
				return unnamed(c) && (unnamed(numeric[0]) || len(numeric) == 2 && !ordered(numeric[0]) || len(t.All(unnamed)) > 1 && !d.opts.Difference)
			}},
		},
		preferences: []sign{
			{"starts", func(c *table.Column) bool { return c.NamesStart() && hasExtent }},
			{"times in order", func(c *table.Column) bool {
				return c.Kind > cell.Number && (c.NamesTime() || c.Has(heading.Start) || d.timesIn(c).InOrder())
			}},
			{"times by name", func(c *table.Column) bool { return !calendar(c) && c.NamesOnlyTime() }},
			{"rising numbers that comes first", func(c *table.Column) bool {
				return unnamed(c) && c == numeric[0] && (d.opts.Difference || len(numeric) == 2 || strings.ContainsAny(c.Example(), ".,"))
			}},
		},
	}
}

// timesIn returns the times of the sample by a column, in nanoseconds from the first.
func (d *decision) timesIn(c *table.Column) (times cell.Numbers) {
	r, err := newTimeReader(d.table, c, &slots.Records{}, d.opts)
	if err != nil {
		return nil
	}
	var first int64
	for _, row := range d.table.Sample {
		if at, ok := r.read(row.Cells); ok {
			if times == nil {
				first = at
			}
			times = append(times, float64(at-first))
		}
	}
	return times
}

// finerTimes compares two columns of times. They give the same reading if the lag
// between them varies by less than the usual step of the coarser.
func (d *decision) finerTimes(a, b *table.Column) *table.Column {
	x, y := d.timesIn(a), d.timesIn(b)
	if len(x) != len(y) || len(x) == 0 {
		return nil
	}
	lags := make([]float64, len(x))
	for i := range lags {
		lags[i] = x[i] - y[i]
	}
	slices.Sort(lags)
	const outliers = 100 // one row in so many, at either end
	spread := lags[len(lags)-1-len(lags)/outliers] - lags[len(lags)/outliers]
	stepA, stepB := usualStep(x), usualStep(y)
	switch {
	case spread >= max(stepA, stepB, 1):
		return nil
	case stepB < stepA/2:
		return b
	}
	return a
}

// usualStep returns the median step between the different ones of some times, or a day if there are none.
func usualStep(times []float64) float64 {
	steps := slices.Compact(slices.Sorted(slices.Values(times)))
	if len(steps) == 1 {
		return cell.Day
	}
	for i := range steps[1:] {
		steps[i] = steps[i+1] - steps[i]
	}
	steps = steps[:len(steps)-1]
	slices.Sort(steps)
	return steps[len(steps)/2]
}

func (d *decision) extentRole() role {
	t := d.table
	duration := func(c *table.Column) bool {
		return !t.Events && c.Kind.IsData() && c.Kind != cell.Date && c.NamesDuration()
	}
	end := func(c *table.Column) bool {
		isDay := c.HasDatesOnly() && clockBeside(t, d.times) != nil
		return !t.Events && c.NamesEnd() && c.Distinct() > 1 && (c.Kind == d.times.Kind || c.Kind == cell.Clock) && !isDay
	}
	return role{flag: "duration-column", noun: "durations", better: d.finerExtent, signs: []sign{
		{"durations or ends", func(c *table.Column) bool { return end(c) || duration(c) && durationUnit(c, t, d.opts) > 0 }},
		{"durations", duration},
	}}
}

// finerExtent compares two columns of durations or ends. They give the same reading if
// most lengths agree but for rounding. A duration is often the finer, as in nfdump's output.
func (d *decision) finerExtent(a, b *table.Column) *table.Column {
	times, err := newTimeReader(d.table, d.times, &slots.Records{}, d.opts)
	if err != nil {
		return a // the times are asked about first
	}
	x, y, alike := newExtents(d.table, a, times, d.opts), newExtents(d.table, b, times, d.opts), 0
	for _, row := range d.table.Sample {
		p, q := x.read(row.Cells), y.read(row.Cells)
		rounding := 1e-3*cell.Second + 0.01*float64(p)
		if p%cell.Second == 0 || q%cell.Second == 0 {
			rounding += cell.Second
		}
		if math.Abs(float64(p-q)) <= rounding {
			alike++
		}
	}
	switch {
	case !cell.IsMost(alike, len(d.table.Sample)):
		return nil
	case a.NamesEnd() && !b.NamesEnd():
		return b
	}
	return a
}
