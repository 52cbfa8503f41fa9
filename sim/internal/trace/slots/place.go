package slots

// A series has a reading on each row. A reading of the usual length fills the nearest
// slot. Any other is spread over the slots that it covers, and each slot takes the mean
// rate of what covers it, so that a late report or a missed poll makes no burst.

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/trace/cell"
)

// ruler gives sorted records their places, in slots from the first. It measures each
// from the one before, so that a clock that drifts loses no row.
type ruler struct {
	step float64 // the length of a slot, in nanoseconds

	// A record whose length is within tolerance of a whole number of slots fills that many.
	// None does if it is negative. A record with no length is one slot long.
	tolerance float64

	time     int64   // of the latest record that moved on
	position float64 // of that record
}

func (r *ruler) span(row *Record) (from, to float64) {
	from, length := r.position+float64(row.Time-r.time)/r.step, 1.0
	if row.Length > 0 {
		length = float64(row.Length) / r.step
	}
	if whole := math.Round(length); whole >= 1 && math.Abs(length-whole) <= r.tolerance {
		from, length = math.Round(from), whole
	}
	if from > r.position {
		r.time, r.position = row.Time, from
	}
	return from, from + length
}

// PlaceReadings makes slots of sorted readings that are about step nanoseconds apart. If they
// have lengths, or are those of a counter, each stands for an interval.
func (b *Builder) PlaceReadings(step float64) error {
	if b.Plan.Difference {
		b.difference()
	}
	r := b.rulerFor(step)
	b.Clock.start, b.Slot = b.Earliest, r.step/cell.Second
	if err := b.place(r); err != nil {
		return err
	}
	return b.finish()
}

// rulerFor takes the usual length of the records as the slot, or step if they have none.
func (b *Builder) rulerFor(step float64) ruler {
	lengths := slices.DeleteFunc(b.lengths(), func(length float64) bool { return length == 0 })
	if len(lengths) == 0 {
		return ruler{step: step}
	}
	if equal := within(lengths, 1-clockJitter, 1+clockJitter); cell.IsMost(len(equal), len(lengths)) {
		return ruler{step: meanStep(equal), tolerance: clockJitter}
	}
	// Ends that were rounded, as 0.2, 0.5, 0.8, give two lengths that differ by a power of ten.
	near := within(lengths, 0.6, 1.6)
	step, spread := meanStep(near), near[len(near)-1]-near[0]
	if spread == math.Pow(10, math.Round(math.Log10(spread))) {
		return ruler{step: step, tolerance: max(clockJitter, spread/step)}
	}
	return ruler{step: cmp.Or(b.Plan.Slot*cell.Second, step), tolerance: -1}
}

// place leaves NaN in a slot that is less than half covered.
func (b *Builder) place(r ruler) error {
	r.time = b.at(0).Time
	if err := b.makeSlots(r); err != nil {
		return err
	}
	cover := make([]float32, len(b.Values))
	var unusual int64
	for row := range b.All {
		from, to := r.span(row)
		if math.IsNaN(row.Value) || from >= float64(len(cover))-clockJitter {
			continue
		}
		if math.Abs(to-from-1) > clockJitter {
			unusual++
		}
		height := row.Value
		if !b.Plan.Rates {
			height /= to - from
		}
		for i := int(from); float64(i) < to && i < len(cover); i++ {
			part := float32(min(to, float64(i+1)) - max(from, float64(i)))
			b.Values[i] += height * float64(part)
			cover[i] += part
		}
	}
	for i, covered := range cover {
		if covered < 0.5 {
			b.Values[i] = math.NaN()
		} else if !b.Plan.Adding {
			b.Values[i] /= float64(covered)
		}
	}
	b.Notes.Count("Spread %s of unusual length evenly over the slots that each covers.", unusual, "interval")
	done := map[bool]string{true: "Added %s to", false: "Averaged %s with"}[b.Plan.Adding]
	b.Notes.Count(done+" an earlier row of the same time.", b.Repeated, "row")
	return nil
}

// makeSlots makes room for the records, unless that would be too much or mostly empty.
func (b *Builder) makeSlots(r ruler) error {
	previous, end := -1.0, 0.0
	var covered, lengths float64
	for row := range b.All {
		from, to := r.span(row)
		if from == previous {
			b.Repeated++
		}
		fresh := max(0, to-max(from, end))
		if b.Plan.Difference && r.tolerance >= 0 {
			fresh = min(fresh, 1) // a counter's interval may span any number of missed polls
		}
		previous, end, covered, lengths = from, max(end, to), covered+fresh, lengths+to-from
	}
	const maxOverlap = 10 // bounds the time that spreading takes
	slots := max(1, math.Round(end))
	switch apart := Duration(r.step); {
	case slots > Max || lengths > maxOverlap*Max:
		fault := fmt.Sprintf("rows %s apart would make %.3g slots, above the limit of %d", apart, max(slots, lengths), Max)
		return b.askAboutSpan(fault, NoTimes)
	case slots > 2*covered && b.Plan.Gaps == "":
		return b.askAboutSpan(fmt.Sprintf("most slots of %s have no row", apart), gapChoices...)
	case end-slots > clockJitter:
		b.Notes.Add("The last slot is not whole, so it was left out.")
	}
	b.Values, b.Gaps = make([]float64, int(slots)), int64(math.Round(max(0, slots-covered)))
	return nil
}

// JoinIntervals prepares sorted records whose lengths are about the step between them.
// It drops a summary, which starts with the first and overlaps the next, and lets each
// reach the next where they nearly meet, as 10:00-10:04 and 10:05-10:09 do.
func (b *Builder) JoinIntervals(usualLength float64) {
	const minSummary = 1.6 // times the usual length
	next, gap := 0, int64(0)
	b.delete(func(row *Record) bool {
		for next < b.Count && b.at(next).Time <= row.Time {
			next++
		}
		if next < b.Count {
			gap = b.at(next).Time - row.Time - row.Length
		}
		isSummary := row.Time == b.Earliest && float64(row.Length) > minSummary*usualLength && float64(-gap) > usualLength/2
		if 4*abs(gap) <= row.Length {
			row.Length += gap
		}
		return isSummary
	})
	b.Notes.Count("Left out %s, each over many intervals.", b.Rows-int64(b.Count), "summary row")
	b.Rows = int64(b.Count)
}
