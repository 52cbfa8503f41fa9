package trace

import (
	"fmt"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/cell"
	"github.com/burstlab/burstlab/sim/internal/trace/slots"
	"github.com/burstlab/burstlab/sim/internal/trace/table"
)

// extents reads how long each row lasts.
type extents struct {
	column *table.Column
	ends   bool // whether the column says when each row ends, rather than how long it lasts
	parse  func(cells []string) (int64, bool)

	assumedUnit float64 // in nanoseconds, if nothing gave the unit of bare durations
	unknown     int64   // how many rows gave no length
	impossible  int64   // how many of those gave one that is negative or above a year
}

// newExtents takes a column of intervals, ends or durations. One of dates, one that is
// named as an end, and one of numbers as large as times since 1970 hold ends.
func (r *reading) newExtents(c *table.Column, times *timeReader) *extents {
	e := &extents{column: c, ends: c.Ranged || c.Kind == cell.Date || c.NamesEnd() || c.Numbers.AreDates() && !c.NamesDuration()}
	switch {
	case c.Ranged:
		e.parse = func(cells []string) (int64, bool) {
			start, end, _ := cell.CutInterval(c.Whole(cells))
			return times.between(start, end)
		}
	case e.ends:
		e.parse = func(cells []string) (int64, bool) { return times.between(times.text(cells), c.In(cells)) }
	case c.Kind == cell.Clock:
		e.parse = func(cells []string) (int64, bool) {
			st, ok := cell.ParseStamp(c.In(cells))
			return st.Clock, ok
		}
	default:
		scale := cell.Scale{Unit: r.durationUnit(c)}
		if scale.Unit == 0 {
			e.assumedUnit = min(cell.Second, times.scale.Unit) // a file that counts its times in ms counts its durations so
			scale.Unit = e.assumedUnit
		}
		e.parse = func(cells []string) (int64, bool) { return scale.Parse(c.In(cells), r.table.Mark) }
	}
	return e
}

// durationUnit returns the nanoseconds in the unit of a column of durations, or 0 if nothing gives it.
func (r *reading) durationUnit(c *table.Column) float64 {
	if unit := c.TimeUnit(r.opts.DurationUnit); unit > 0 {
		return unit
	}
	// nfdump's td is in seconds, as are the fields of ffprobe whose names end in time.
	example, _ := r.table.Mark.Parse(c.Example())
	if c.Name == "td" || c.Name == "duration_time" || c.Kind == cell.Clock || example.Dimension == input.Duration {
		return cell.Second
	}
	return 0
}

// read returns 0 for a row with no usable length.
func (e *extents) read(cells []string) int64 {
	const maxLength = 366 * cell.Day
	length, ok := e.parse(cells)
	if ok && length >= 0 && length <= maxLength {
		return length
	}
	e.unknown++
	if !cell.IsMissing(e.column.Whole(cells)) {
		e.impossible++
	}
	return 0
}

// takeAsFlows notes that the rows are spread, and asks about lengths that contradict the starts, unless a flag vouches for them.
func (r *reading) takeAsFlows(e *extents, usualLength float64) error {
	r.DurationColumn = e.column.Label()
	r.Notes.Add("Spread each row evenly over the time that column %s gives, which hides the bursts within it; "+
		"--kind packets counts each at its start.", e.column.Label())
	if e.assumedUnit > 0 {
		r.Notes.Add("Took the durations in units of %s; --duration-unit sets another.", slots.Duration(e.assumedUnit))
	}
	r.Notes.Count("Counted %s with no usable duration at the start alone.", e.unknown, "row")
	const minFlows, maxAssumed, maxStated = 3, 10, 100 // the last two are ratios of the longest flow to the span
	var longest int64
	for flow := range r.All {
		longest = max(longest, flow.Length)
	}
	span := float64(r.Latest - r.Earliest)
	problem := fmt.Sprintf("the flows start within %s, but by column %s they last up to %s",
		slots.Duration(span), e.column.Label(), slots.Duration(longest))
	impossible := 10*e.impossible > r.Rows
	if impossible {
		problem = fmt.Sprintf("by column %s, %d of %d flows end before they start or last over a year",
			e.column.Label(), e.impossible, r.Rows)
	}
	ignore := input.Option("kind", kindPackets, "to count each at its start")
	switch {
	case r.Rows < minFlows:
	case e.assumedUnit > 0 && (impossible || float64(longest) > maxAssumed*span || usualLength > span/2):
		in := func(unit string) input.Choice { return input.Option("duration-unit", unit, "") }
		return input.Ask(problem+", in units of "+slots.Duration(e.assumedUnit), in("ms"), in("us"), in("ns"), in("s"), ignore)
	case r.opts.Kind == "" && r.opts.DurationUnit == "" && (impossible || float64(longest) > maxStated*span):
		return input.Ask(problem, input.Option("kind", kindFlows, "if that is right"), ignore)
	}
	return nil
}
