package trace

// What a row is decides how the records become slots. The rows of a series are readings,
// one for each step of time. Those of a list are packets, flows or arrivals, to be added up.

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/cell"
	"github.com/burstlab/burstlab/sim/internal/trace/heading"
	"github.com/burstlab/burstlab/sim/internal/trace/slots"
	"github.com/burstlab/burstlab/sim/internal/trace/table"
)

// manyRepeats is a share of repeated times too large to be a fault in a series.
const manyRepeats = 0.2

var (
	packetsChoice = input.Option("kind", kindPackets, "to add the rows into slots")
	seriesChoice  = input.Option("kind", kindSeries, "for a reading on each row")
)

func (p *rowParser) makeSlots(ctx context.Context) error {
	if err := cmp.Or(p.describe(), p.keys.checkEvident(&p.Notes, p.opts)); err != nil {
		return err
	}
	if p.opts.Kind == kindArrivals {
		p.Format, p.Column, p.Bytes = p.Format+" list of arrivals", kindArrivals, p.opts.unit().Dimension == input.Data
		return p.Bin("arrival")
	}
	p.Plan.Rates, p.Plan.Adding = p.values.isRate(), p.where.adds()
	if p.times == nil {
		p.keys.checkUntimed(&p.Notes)
		return p.List()
	}
	sorted := p.Sort(ctx)
	sp := p.Spacing()
	if p.extents != nil && !p.extents.ends && (sp.Ending || p.times.column.NamesEnd()) {
		p.Notes.Add("Took the times in column %s as the ends of the rows.", p.TimeColumn)
		p.Retime(func(row *slots.Record) int64 { return row.Time - row.Length })
		p.Sort(ctx)
		sp = p.Spacing()
	}
	if p.holdsFlows(sp) {
		if err := p.takeAsFlows(p.extents, sp.Length); err != nil {
			return err
		}
		return p.addUp("flow")
	}
	rows, length := p.Rows, sp.Length
	sp = p.settleLengths(sp)
	isList, err := p.holdsPackets(sp)
	// Series that were asked for together seldom come in one order, and a summary comes last.
	if sorted != "" && !p.Plan.Adding && p.Rows == rows {
		p.Notes.Add("%s", sorted)
	}
	switch {
	case err != nil:
		return err
	case isList:
		p.noteUnusedExtent(heading.End + "elapsed ")
		return p.addUp("packet")
	case sp.Step == 0:
		p.Notes.Add("The times do not advance, so each row was taken as a slot.")
		return p.List()
	case p.Plan.Adding && p.Plan.Difference && sp.Repeated > 0:
		return input.Errorf("--difference cannot add counters, as each wraps and restarts by itself: keep one series with --where")
	case sp.Length < length/2 && sp.Regular && !p.Plan.Rates && !p.Plan.Difference:
		p.Notes.Add("By column %s a row lasts %s, but it was taken as all the work in %s.",
			p.extents.column.Label(), slots.Duration(length), slots.Duration(sp.Step))
	case !sp.Regular && !p.Plan.Difference:
		p.Notes.Add("The times are uneven, so each row went to the nearest slot of %s.", slots.Duration(sp.Step))
	}
	if err = p.PlaceReadings(sp.Step); p.Gaps > 0 && p.extents == nil {
		p.noteUnusedExtent(heading.Step)
	}
	return err
}

// holdsFlows reports whether the rows are to be spread over their durations and added.
// Rows that come evenly, and end before the next begins, are a series: its durations
// are the step itself, or how long each poll took.
func (p *rowParser) holdsFlows(sp slots.Spacing) bool {
	const minTimes = 4 // fewer are evenly spaced by chance
	length, opts := sp.Length, p.opts
	overlap := length > sp.Step && !slots.IsNear(length, sp.Step)
	switch {
	case p.extents == nil || p.values.isRate():
		return false
	case opts.Kind == kindFlows || opts.DurationColumn != "":
		return true
	case opts.Kind != "" || opts.Difference || p.values.suggestsRate():
		return false
	case p.extents.column.Ranged:
		return length > 2*sp.Step && sp.Times >= minTimes
	}
	needsFinerSlots := slots.IsNear(length, sp.Step) && opts.Slot > 0 && opts.Slot*cell.Second < 0.99*sp.Step && sp.Repeated == 0
	return sp.Times < minTimes || !sp.Clocked || !sp.Steady || overlap || needsFinerSlots
}

// settleLengths keeps the lengths of records that are a series of intervals, and clears
// any others. It returns the spacing of the records that are left.
func (p *rowParser) settleLengths(sp slots.Spacing) slots.Spacing {
	if p.extents == nil {
		return sp
	}
	length := sp.Length
	areIntervals := length > 0 && (p.extents.column.Ranged || slots.IsNear(length, sp.Step) || sp.Tiled)
	p.JoinIntervals(length)
	if !areIntervals || p.opts.Kind == kindPackets || p.opts.Difference {
		for row := range p.All {
			row.Length = 0
		}
	}
	sp = p.Spacing()
	if areIntervals {
		sp.Step, sp.Regular, sp.Clocked = cmp.Or(sp.Step, length), true, true
	}
	return sp
}

// holdsPackets tells a list of packets from a series, unless --kind does.
func (p *rowParser) holdsPackets(sp slots.Spacing) (bool, error) {
	// Lengths may be those of queues or of frames too, if they come by the second or slower.
	lengths, kind, adding := p.values.column.Has(heading.Length), p.opts.Kind, p.where.adds()
	if kind != kindPackets && (!lengths || sp.Regular && sp.Step >= cell.Second) {
		if err := p.keys.checkTimed(&p.Notes, sp, p.Count); err != nil {
			return false, err
		}
	}
	fewRepeats := sp.Repeated < manyRepeats
	switch {
	case kind == kindSeries:
		return false, nil
	case p.values.isRate() && kind != "":
		return false, input.Ask("the values are rates, which cannot be added as "+kind, seriesChoice)
	case kind == kindPackets || p.table.Events:
		return true, nil
	case adding && sp.Regular && sp.Steady, (p.values.suggestsRate() || p.opts.Difference) && (fewRepeats || adding):
		return false, nil
	case sp.Clocked && fewRepeats, p.Count == 1:
		return false, nil
	case p.values.isRate():
		return false, input.Ask("the values are rates, but many rows repeat a time, which --where may tell apart", seriesChoice)
	case lengths:
		return true, nil
	case sp.Regular && !fewRepeats || sp.Step == 0:
		problem := fmt.Sprintf("%.0f%% of the rows repeat a time", 100*sp.Repeated)
		return false, input.Ask(problem, packetsChoice, input.Option("kind", kindSeries, "to average them"), slots.NoTimes)
	}
	return p.holdsLengths(sp)
}

// holdsLengths judges rows whose times are uneven by whether their values could be packets' lengths.
func (p *rowParser) holdsLengths(sp slots.Spacing) (bool, error) {
	const maxPacketBytes = 1 << 18 // the most that a capture records of one
	least, most := math.Inf(1), 0.0
	for row := range p.All {
		v := row.Value
		if isLength := !(v < 0 || v > maxPacketBytes || v > math.Floor(v)); !isLength && sp.Regular {
			return false, nil
		} else if !isLength {
			return false, input.Ask(fmt.Sprintf("the times are uneven, but %g is no packet length", v), packetsChoice, seriesChoice)
		}
		least, most = min(least, v), max(most, v)
	}
	if least != most && (sp.Regular || sp.Step >= cell.Second) {
		return false, input.Ask(fmt.Sprintf("the rows are about %s apart, but not evenly", slots.Duration(sp.Step)),
			packetsChoice, seriesChoice)
	}
	return true, nil
}

// addUp bins a list of packets or flows, and says whether they are bytes.
func (p *rowParser) addUp(noun string) error {
	if !p.table.Events {
		p.Format += " " + noun + " list"
	}
	sampling := p.table.First(func(c *table.Column) bool { return c.Has("sampling ") })
	if sampling != nil && slices.ContainsFunc(sampling.Numbers, func(n float64) bool { return n > 1 }) {
		p.Notes.Add("Column %s says that the packets were sampled, but the values were not scaled up: check that the exporter did so.",
			sampling.Label())
	}
	switch c := p.values.column; {
	case p.Bytes:
	case !c.NamesBytes():
		p.Notes.Add("Column %s names no unit of data, so its values were added up as plain counts; --unit gives one.", c.Label())
		noun = "row"
	case len(c.Words) == 0:
		p.Notes.Add("Took column %s as lengths in bytes; --unit sets another unit.", c.Label())
		fallthrough
	default:
		p.Bytes = true
	}
	return p.Bin(noun)
}

// noteUnusedExtent names a column that may say how long each row lasts, where the rows
// are counted at their starts though --kind did not ask for that.
func (p *rowParser) noteUnusedExtent(also heading.Sense) {
	c := p.table.First(func(c *table.Column) bool {
		lasts := c.Has(heading.Duration) || c.Has(also) && c.Distinct() > 1 || c.NamesTimeUnit()
		return lasts && c.Kind.IsData() && c != p.values.column && c != p.times.column && c != p.times.clock
	})
	if c != nil && p.opts.Kind == "" && !p.table.Events {
		p.Notes.Add("Column %s may say how long each row lasts, but each was counted at its start; --duration-column %s spreads it.",
			c.Label(), c.Number())
	}
}
