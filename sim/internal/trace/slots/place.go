package slots

// A series has a reading on each row. A reading of the usual length fills the nearest
// slot. Any other is spread over the slots that it covers, and each slot takes the mean
// rate of what covers it, so that a late report or a missed poll makes no burst.

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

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

// Place makes slots of sorted readings that are about step nanoseconds apart. If they
// have lengths, or are those of a counter, each stands for an interval.
func (s *Series) Place(ctx context.Context, rows *Records, step float64, plan Plan) error {
	if plan.Difference {
		s.difference(ctx, rows)
	}
	r := ruler{step: step}
	if lengths := rows.lengths(); len(lengths) > 0 {
		r = rulerFor(lengths, plan)
	}
	s.Clock.start, s.Slot = rows.Earliest, r.step/cell.Second
	if err := s.place(ctx, rows, r, plan); err != nil {
		return err
	}
	return s.finish(plan)
}

// rulerFor takes the usual one of some sorted lengths as the slot.
func rulerFor(lengths []float64, plan Plan) ruler {
	within := func(low, high float64) []float64 {
		return slices.DeleteFunc(slices.Clone(lengths), func(length float64) bool { return length < low || length > high })
	}
	median := lengths[(len(lengths)-1)/2]
	if equal := within((1-clockJitter)*median, (1+clockJitter)*median); cell.IsMost(len(equal), len(lengths)) {
		return ruler{step: roundStep(stat.Mean(equal, nil)), tolerance: clockJitter}
	}
	// Ends that were rounded, as 0.2, 0.5, 0.8, give two lengths that differ by a power of ten.
	near := within(0.6*median, 1.6*median)
	step, spread := roundStep(stat.Mean(near, nil)), near[len(near)-1]-near[0]
	switch {
	case spread == math.Pow(10, math.Round(math.Log10(spread))):
		return ruler{step: step, tolerance: max(clockJitter, spread/step)}
	case plan.Slot > 0:
		step = plan.Slot * cell.Second
	}
	return ruler{step: step, tolerance: -1}
}

// place leaves NaN in a slot that is less than half covered.
func (s *Series) place(ctx context.Context, rows *Records, r ruler, plan Plan) error {
	r.time = rows.at(0).Time
	if err := s.makeSlots(ctx, rows, r, plan); err != nil {
		return err
	}
	cover := make([]float32, len(s.Values))
	var unusual int64
	for _, row := range rows.All(ctx) {
		from, to := r.span(row)
		if math.IsNaN(row.Value) || from >= float64(len(cover))-clockJitter {
			continue
		}
		height := row.Value
		if math.Abs(to-from-1) > clockJitter {
			unusual++
		}
		if !plan.Rates {
			height /= to - from
		}
		for i := int(from); float64(i) < to && i < len(cover); i++ {
			part := float32(min(to, float64(i+1)) - max(from, float64(i)))
			s.Values[i] += height * float64(part)
			cover[i] += part
		}
	}
	for i, covered := range cover {
		if covered < 0.5 {
			s.Values[i] = math.NaN()
		} else if !plan.Adding {
			s.Values[i] /= float64(covered)
		}
	}
	s.Notes.Count("Spread %s of unusual length evenly over the slots that each covers.", unusual, "interval")
	if plan.Adding {
		s.Notes.Count("Added %s to an earlier row of the same time.", s.Repeated, "row")
	} else {
		s.Notes.Count("Averaged %s with an earlier row of the same time.", s.Repeated, "row")
	}
	return nil
}

// makeSlots makes room for the records, unless that would be too much or mostly empty.
func (s *Series) makeSlots(ctx context.Context, rows *Records, r ruler, plan Plan) error {
	previous, end := -1.0, 0.0
	var covered, lengths float64
	for _, row := range rows.All(ctx) {
		from, to := r.span(row)
		if from == previous {
			s.Repeated++
		}
		fresh := max(0, to-max(from, end))
		if plan.Difference && r.tolerance >= 0 {
			fresh = min(fresh, 1) // a counter's interval may span any number of missed polls
		}
		previous, end, covered, lengths = from, max(end, to), covered+fresh, lengths+to-from
	}
	const maxOverlap = 10 // bounds the time that spreading takes
	slots := max(1, math.Round(end))
	switch apart := Duration(r.step); {
	case ctx.Err() != nil:
		return ctx.Err()
	case slots > Max || lengths > maxOverlap*Max:
		fault := fmt.Sprintf("rows %s apart would make %.3g slots, above the limit of %d", apart, max(slots, lengths), Max)
		return rows.askAboutSpan(fault, NoTimes)
	case slots > 2*covered && plan.Gaps == "":
		return rows.askAboutSpan(fmt.Sprintf("most slots of %s have no row", apart), gapChoices...)
	case end-slots > clockJitter:
		s.Notes.Add("The last slot is not whole, so it was left out.")
	}
	s.Values, s.Gaps = make([]float64, int(slots)), int64(math.Round(max(0, slots-covered)))
	return nil
}

// JoinIntervals prepares sorted records whose lengths are about the step between them.
// It drops a summary, which starts with the first and overlaps the next, and lets each
// reach the next where they nearly meet, as 10:00-10:04 and 10:05-10:09 do.
func (s *Series) JoinIntervals(ctx context.Context, rows *Records) {
	const minSummary = 1.6 // times the usual length
	usual, count := rows.MedianLength(), rows.Count
	var next int
	var gap int64
	for i, row := range rows.All(ctx) {
		for next < rows.Count && rows.at(next).Time <= row.Time {
			next++
		}
		if next < rows.Count {
			gap = rows.at(next).Time - row.Time - row.Length
		}
		switch {
		case row.Time == rows.Earliest && float64(row.Length) > minSummary*usual && float64(-gap) > usual/2:
			rows.at(i).Length = -1
		case 4*abs(gap) <= row.Length:
			row.Length += gap
		}
	}
	rows.delete(func(row *Record) bool { return row.Length < 0 })
	s.Rows -= int64(count - rows.Count)
	s.Notes.Count("Left out %s, each over many intervals.", int64(count-rows.Count), "summary row")
}
