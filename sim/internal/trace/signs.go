package trace

// The evidence for each role. roles.go weighs it.

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/trace/cell"
	"github.com/burstlab/burstlab/sim/internal/trace/heading"
	"github.com/burstlab/burstlab/sim/internal/trace/slots"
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
		{"the format's values", func(c *table.Column) bool { return numbers(c) && c.Role == table.Values }},
		{"traffic", func(c *table.Column) bool { return measures(c) && namesWork(c) }},
		{"numbers", measures},
		{"traffic", func(c *table.Column) bool { return numbers(c) && namesWork(c) }},
		{"numbers", numbers},
	}}
}

// timeEvidence holds what the whole table shows, against which a column is judged to hold times.
type timeEvidence struct {
	*decision
	numeric            []*table.Column
	hasDays, hasExtent bool
}

// number leaves out a lone column of numbers, which holds the values.
func (e timeEvidence) number(c *table.Column) bool { return c.MayMeasure() && len(e.numeric) > 1 }

func (e timeEvidence) epoch(c *table.Column) bool { return e.number(c) && c.Numbers.AreDates() }

func (e timeEvidence) starts(c *table.Column) bool { return c.NamesStart() && e.hasExtent }

func (e timeEvidence) ordered(c *table.Column) bool {
	return e.number(c) && !c.NamesGaps() && c.Numbers.InOrder()
}

func (e timeEvidence) unnamed(c *table.Column) bool {
	return len(c.Words) == 0 && e.isFree(c) && e.ordered(c) && isOrdered(c)
}

// rising leaves out a single rising column after others, which may as well be a counter.
func (e timeEvidence) rising() bool {
	first, several := e.numeric[0], len(e.table.All(e.unnamed)) > 1
	return e.unnamed(first) || len(e.numeric) == 2 && !e.ordered(first) || several && !e.opts.Difference
}

// clock leaves out a time of day after a time since 1970, which is more likely a duration.
func (e timeEvidence) clock(c *table.Column) bool {
	followsTimes := slices.ContainsFunc(e.table.Columns[:c.Index], func(c *table.Column) bool { return c.NamesTime() && e.epoch(c) })
	return c.Kind == cell.Clock && !e.hasDays && !c.Has(heading.Duration) && !followsTimes
}

func (e timeEvidence) calendar(c *table.Column) bool {
	changes := c.Distinct() > 1 || clockBeside(e.table, c) != nil
	return c.Role < table.Label && !c.NamesEnd() &&
		(c.Kind == cell.Date && changes || e.clock(c) || e.epoch(c) && (c.NamesTime() || c.NamesStart()))
}

func (d *decision) timeRole() role {
	t := d.table
	e := timeEvidence{
		decision:  d,
		numeric:   t.All((*table.Column).MayMeasure),
		hasDays:   t.First((*table.Column).HasDatesOnly) != nil,
		hasExtent: t.First(func(c *table.Column) bool { return c.Kind.IsData() && (c.NamesEnd() || c.NamesDuration()) }) != nil,
	}
	hasData := t.First((*table.Column).NamesData) != nil
	return role{
		flag: "time-column", noun: "times", better: d.finerTimes,
		signs: []sign{
			{"the format's times", func(c *table.Column) bool { return c.Role == table.Times && c.Kind.IsData() }},
			{"intervals", func(c *table.Column) bool { return c.Ranged && c.Kind >= cell.Date }},
			{"dates or times", e.calendar},
			{"dates or times", func(c *table.Column) bool { return c.Kind == cell.Date || e.clock(c) }},
			{"intervals", func(c *table.Column) bool { return c.Ranged }},
			{"times", func(c *table.Column) bool {
				return e.ordered(c) && !c.NamesEnd() && c.NamesTime() || e.number(c) && e.starts(c) && c.Numbers.InOrder()
			}},
			{"starts", func(c *table.Column) bool { return e.ordered(c) && c.Has(heading.Start) }},
			{"times", func(c *table.Column) bool { return e.ordered(c) && c.NamesTime() }},
			{"times in no order", func(c *table.Column) bool { return e.number(c) && c.NamesTime() && len(c.Words) == 1 }},
			{"times since 1970", func(c *table.Column) bool { return e.epoch(c) && e.ordered(c) && (c.Name == "" || c == e.numeric[0]) }},
			{"starts", func(c *table.Column) bool { return e.number(c) && e.starts(c) }},
			{"gaps", func(c *table.Column) bool { return e.number(c) && c.NamesGaps() && (c.NamesArrivals() || hasData) }},
			{"steps", func(c *table.Column) bool { return e.ordered(c) && isOrdered(c) && c.Has(heading.Step) }},
			{"offsets", func(c *table.Column) bool {
				return e.ordered(c) && c == e.numeric[0] && c.TimeUnit("") > 0 && c.Is(heading.Offset+heading.Filler, "")
			}},
			{"rising numbers", func(c *table.Column) bool { return e.unnamed(c) && e.rising() }},
		},
		preferences: []sign{
			{"starts", e.starts},
			{"times in order", func(c *table.Column) bool {
				return c.Kind > cell.Number && (c.NamesTime() || c.Has(heading.Start) || d.timesIn(c).InOrder())
			}},
			{"times by name", func(c *table.Column) bool { return !e.calendar(c) && c.NamesOnlyTime() }},
			{"rising numbers that come first", func(c *table.Column) bool {
				return e.unnamed(c) && c == e.numeric[0] &&
					(d.opts.Difference || len(e.numeric) == 2 || strings.ContainsAny(c.Example(), ".,"))
			}},
		},
	}
}

// timesIn returns the times of the sample by a column, in nanoseconds from the first.
func (d *decision) timesIn(c *table.Column) (times cell.Numbers) {
	r, err := d.newTimeReader(c)
	if err != nil {
		return nil
	}
	var first int64
	for _, row := range d.table.Sample {
		if at, ok := r.read(row.Cells); ok && times == nil {
			first, times = at, cell.Numbers{0}
		} else if ok {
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
	lags := floats.SubTo(make([]float64, len(x)), x, y)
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

// usualStep returns that between the different ones of some times, or a day if there are none.
func usualStep(times []float64) float64 {
	var sorted slots.Builder
	for _, at := range slices.Sorted(slices.Values(times)) {
		_ = sorted.Add(slots.Record{Time: int64(at)}, 0) // a sample is far below the limit
	}
	return cmp.Or(sorted.Spacing().Step, cell.Day)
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
		{"durations or ends", func(c *table.Column) bool { return end(c) || duration(c) && d.durationUnit(c) > 0 }},
		{"durations", duration},
	}}
}

// finerExtent compares two columns of durations or ends. They give the same reading if
// most lengths agree but for rounding. A duration is often the finer, as in nfdump's output.
func (d *decision) finerExtent(a, b *table.Column) *table.Column {
	times, err := d.newTimeReader(d.times)
	if err != nil {
		return a // the times are asked about first
	}
	x, y, alike := d.newExtents(a, times), d.newExtents(b, times), 0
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
	if !cell.IsMost(alike, len(d.table.Sample)) {
		return nil
	} else if a.NamesEnd() && !b.NamesEnd() {
		return b
	}
	return a
}
