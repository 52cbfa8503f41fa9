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
	first, end, known, sum := slices.IndexFunc(s.Values, func(v float64) bool { return !math.IsNaN(v) }), 0, 0, 0.0
	for i, value := range s.Values {
		if !math.IsNaN(value) {
			end, known, sum = i+1, known+1, sum+value
		}
	}
	if known == 0 {
		return input.Errorf("column %s has no values to use: check --column, and that a counter has two rows or more", s.Column)
	}
	s.Notes.Count("Left out %s with no value at the start or the end.", int64(len(s.Values)-(end-first)), "slot")
	s.Clock.start, s.Values = s.timeOf(first), s.Values[first:end]
	holes := len(s.Values) - known
	switch {
	case holes > known && method == "":
		return input.Ask(fmt.Sprintf("%d of %d slots have no value in column %s", holes, len(s.Values), s.Column), gapChoices...)
	case holes > 0 && method == "skip":
		s.Values, s.Clock = slices.DeleteFunc(s.Values, math.IsNaN), Clock{} // the slots no longer keep the file's time
	}
	level, isLevel := map[string]float64{"zero": 0, "mean": sum / float64(known)}[method]
	for before, after := 0, 1; after < len(s.Values); before, after = after, after+1 {
		for math.IsNaN(s.Values[after]) {
			after++
		}
		for i := before + 1; i < after; i++ {
			if s.Values[i] = level; !isLevel {
				s.Values[i] = s.Values[before] + (s.Values[after]-s.Values[before])*float64(i-before)/float64(after-before)
			}
		}
	}
	done := map[string]string{"skip": "closed them up", "zero": "filled them with 0", "mean": "filled them with the mean"}
	s.Notes.Count("Found %s (%d with no row, %d with no value) and %s; see --gaps.",
		int64(holes), "empty slot", s.Gaps, s.Missing, cmp.Or(done[method], "filled them by straight lines"))
	return nil
}
