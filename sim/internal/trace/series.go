package trace

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// placeRows puts sorted rows into slots of the given step, with NaN where
// there is no value. Rows in the same slot are averaged, unless adding is set.
func (s *Series) placeRows(ctx context.Context, rows *records, step float64, adding bool, opts Options) error {
	// Each row is placed from the one before, so a clock that drifts loses none.
	advance := func(from *int64, to int64) float64 {
		steps := math.Round(float64(to-*from) / step)
		if steps > 0 {
			*from = to
		}
		return steps
	}
	slots, filled, last := 1.0, 1, rows.earliest
	for _, row := range rows.all(ctx) {
		if steps := advance(&last, row.time); steps > 0 {
			slots, filled = slots+steps, filled+1
		}
	}
	switch apart := formatDuration(step); {
	case ctx.Err() != nil:
		return ctx.Err()
	case slots > MaxSlots:
		return rows.refuseSpan(fmt.Sprintf("rows %s apart would make %.3g slots, above the limit of %d", apart, slots, MaxSlots), "use --time-column none")
	case slots > 2*float64(filled) && opts.Gaps == "":
		return rows.refuseSpan(fmt.Sprintf("most slots of %s have no row", apart), "choose --gaps zero or --gaps skip")
	}
	s.clock.start = rows.earliest
	s.Slot, s.Values = step/second, make([]float64, 0, int(slots))
	s.Gaps, s.Repeated = int64(slots)-int64(filled), int64(rows.count-filled)

	s.Values, last = append(s.Values, math.NaN()), rows.earliest
	var inSlot float64
	for _, row := range rows.all(ctx) {
		for range int(advance(&last, row.time)) {
			s.Values, inSlot = append(s.Values, math.NaN()), 0
		}
		if math.IsNaN(row.value) {
			continue
		}
		slot := &s.Values[len(s.Values)-1]
		inSlot++
		switch {
		case inSlot == 1:
			*slot = row.value
		case adding:
			*slot += row.value
		default:
			*slot += (row.value - *slot) / inSlot
		}
	}
	if adding {
		s.noteCount("Added %s to an earlier row of the same time.", s.Repeated, "row")
	} else {
		s.noteCount("Averaged %s with an earlier row of the same time.", s.Repeated, "row")
	}
	return nil
}

// listRows takes rows that have no times as consecutive slots.
func (s *Series) listRows(ctx context.Context, rows *records, opts Options) {
	s.clock = clock{}
	s.Slot, s.Values = opts.Slot, make([]float64, rows.count)
	for i, row := range rows.all(ctx) {
		s.Values[i] = row.value
	}
	const (
		minRows  = 20   // with fewer, the last may be the sum of the others by chance
		minRatio = 5    // of the sum to the largest value; so may it be where nearly all are 0
		rounding = 1e-9 // the relative error of the sum
	)
	if last := len(s.Values) - 1; last >= minRows {
		others := s.Values[:last]
		if sum := floats.Sum(others); sum > minRatio*floats.Max(others) && math.Abs(s.Values[last]-sum) < rounding*sum {
			s.Values, s.Rows = others, s.Rows-1
			s.note("The last row is the total of the others, so it was left out.")
		}
	}
}

// finishSeries turns slots of readings into slots of work. rate says that the
// readings are amounts a second.
func (s *Series) finishSeries(rate bool, opts Options) error {
	if opts.Difference {
		s.difference()
	} else {
		s.Wrapping = wrapsOften(s.Values)
	}
	if err := s.fillGaps(opts.Gaps); err != nil {
		return err
	}
	if s.Slot == 0 {
		if rate {
			s.note("The values are rates, held as %s a second; --slot gives a row's length and makes them amounts.", s.amounts())
			s.Bytes = false
		}
		return nil
	}
	if rate {
		floats.Scale(s.Slot, s.Values)
		s.note("The values are rates; each became the %s in %s.", s.amounts(), formatDuration(s.Slot*second))
	}
	if opts.Slot == 0 {
		return nil
	}
	ratio := opts.Slot / s.Slot
	rows := math.Round(ratio)
	const tolerance = 0.01 // of a row, for a step that was measured from jittered times
	if rows < 1 || math.Abs(ratio-rows) > tolerance {
		return input.Errorf("--slot %s is not a whole number of rows, which are %s apart: use a multiple such as %s, or --kind packets",
			formatDuration(opts.Slot*second), formatDuration(s.Slot*second), formatDuration(math.Ceil(ratio)*s.Slot*second))
	}
	err := s.aggregate(int(min(rows, MaxSlots+1)))
	s.Slot = opts.Slot
	return err
}

func (s *Series) amounts() string {
	if s.Bytes {
		return "bytes"
	}
	return "counts"
}

// fillGaps replaces each NaN, and drops those at the ends.
func (s *Series) fillGaps(method string) error {
	first, last, known, sum := 0, 0, 0, 0.0
	for i, value := range s.Values {
		if !math.IsNaN(value) {
			if known == 0 {
				first = i
			}
			last, known, sum = i, known+1, sum+value
		}
	}
	if known == 0 {
		return input.Errorf("column %s has no values to use: check --column, and that a counter has two rows or more", s.Column)
	}
	if ends := len(s.Values) - (last + 1 - first); ends > 0 {
		s.note("Left out %s with no value at the start or the end.", input.Count(ends, "slot"))
	}
	s.clock.start = s.timeOf(first)
	values := s.Values[first : last+1]
	holes := len(values) - known
	if holes > known && method == "" {
		return input.Errorf("%d of %d slots have no value: choose --gaps zero or --gaps skip, or check --column", holes, len(values))
	}
	var done string
	s.Values, done = fill(values, method, sum/float64(known))
	if holes > 0 && method == "skip" {
		s.clock = clock{} // the slots no longer keep the file's time
	}
	if holes > 0 {
		s.note("Found %s (%d with no row, %d with no value) and %s; see --gaps.", input.Count(holes, "empty slot"), s.Gaps, s.Missing, done)
	}
	return nil
}

// fill works in place on values whose ends are known, and says what it did.
func fill(values []float64, method string, mean float64) (filled []float64, done string) {
	filled, before := values[:1], 0
	for i := 1; i < len(values); i++ {
		if math.IsNaN(values[i]) {
			continue
		}
		for k := before + 1; k < i; k++ {
			switch method {
			case "skip":
			case "zero":
				filled = append(filled, 0)
			case "mean":
				filled = append(filled, mean)
			default:
				filled = append(filled, values[before]+(values[i]-values[before])*float64(k-before)/float64(i-before))
			}
		}
		filled, before = append(filled, values[i]), i
	}
	switch method {
	case "skip":
		return filled, "closed them up"
	case "zero":
		return filled, "filled them with 0"
	case "mean":
		return filled, "filled them with the mean"
	}
	return filled, "filled them by straight lines"
}
