package slots

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// gapChoices answer a question about many empty slots.
var gapChoices = []input.Choice{
	input.Option("gaps", "zero", "if there was no traffic"), input.Option("gaps", "skip", "to close the gaps"),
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
	s.Notes.Count("Left out %s with no value at the start or the end.", int64(len(s.Values)-(last+1-first)), "slot")
	s.Clock.start, s.Values = s.timeOf(first), s.Values[first:last+1]
	holes := len(s.Values) - known
	switch {
	case holes == 0:
		return nil
	case holes > known && method == "":
		return input.Ask(fmt.Sprintf("%d of %d slots have no value in column %s", holes, len(s.Values), s.Column), gapChoices...)
	case method == "skip":
		s.Values, s.Clock = slices.DeleteFunc(s.Values, math.IsNaN), Clock{} // the slots no longer keep the file's time
	default:
		fill(s.Values, method, sum/float64(known))
	}
	done := map[string]string{"skip": "closed them up", "zero": "filled them with 0", "mean": "filled them with the mean"}
	s.Notes.Add("Found %s (%d with no row, %d with no value) and %s; see --gaps.",
		input.Count(holes, "empty slot"), s.Gaps, s.Missing, cmp.Or(done[method], "filled them by straight lines"))
	return nil
}

// fill works in place on values whose ends are known.
func fill(values []float64, method string, mean float64) {
	before := 0
	for after, value := range values {
		if math.IsNaN(value) {
			continue
		}
		for i := before + 1; i < after; i++ {
			switch method {
			case "zero":
				values[i] = 0
			case "mean":
				values[i] = mean
			default:
				values[i] = values[before] + (value-values[before])*float64(i-before)/float64(after-before)
			}
		}
		before = after
	}
}
