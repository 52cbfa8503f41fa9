package sizing

import (
	"math"

	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/solve"
)

const (
	// These are the rough speeds of crude simulation: whole paths for an unbounded
	// buffer, and the slots of one long path for a finite one.
	pathsPerSecond, slotsPerSecond = 1e5, 1e7

	// minOverflows, over all the runs of a search, give P to about 20%.
	minOverflows = 100
)

// tooRareForCrude reports whether a shared link has only crude simulation, and too
// little time for that to see the target. A search would then use all of the time, and
// end with a value that rests on an overflow or two.
func tooRareForCrude(p solve.Problem) bool {
	s, speed := p.Scenario, pathsPerSecond
	if s.Finite() {
		speed = slotsPerSecond
	}
	return s.Shared() && s.Estimators()[0] == scenario.Crude && math.Exp(p.LogTarget)*speed*s.TimeLimit().Seconds() < minOverflows
}
