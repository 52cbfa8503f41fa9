package solve

import (
	"cmp"
	"context"
	"math"
	"time"

	"github.com/burstlab/burstlab/sim/internal/simulate"
)

// approximateTolerance, in log P, is far within any formula's own error.
const approximateTolerance = 0.02

// Approximate solves the model's formula alone, which takes no simulation. It is
// where a search would start.
func Approximate(ctx context.Context, p Problem) (float64, error) {
	z, err := New(p, simulate.Options{}, nil)
	if err != nil {
		return 0, err
	}
	return z.solveFormula(ctx, approximateTolerance)
}

// Rough finds the root to about 20% in P, with two or three short runs. The value is
// NaN if the target cannot be met, or with ErrUnseen if the estimator cannot see it.
func Rough(ctx context.Context, p Problem, opts simulate.Options) (float64, error) {
	const (
		precision = 0.2
		tolerance = 0.5 // in log P, from where the slope reaches the root

		timeDivisor = 60 // of the time limit for each run, as a sizing makes dozens
	)
	z, err := New(p, opts, nil)
	if err != nil {
		return math.NaN(), err
	}
	if _, overloaded := z.overloaded(); overloaded {
		return math.NaN(), nil
	}
	start, err := z.solveFormula(ctx, approximateTolerance)
	if err != nil {
		return math.NaN(), err
	}
	goal := p.Scenario.ToPrecision(precision)
	goal.Time = cmp.Or(goal.Time, time.Minute) / timeDivisor
	last, end, err := z.search.secantSearch(start, tolerance*min(1, -p.LogTarget), z.simulator(ctx, goal, false))
	switch {
	case err != nil || end == unreachable:
		return math.NaN(), err
	case end == alwaysMet || math.Abs(last.logP-p.LogTarget) > 2*tolerance: // or P jumps across the target
		return last.x, nil
	}
	return z.search.safeSide(z.search.at(z.search.newton(last))), nil
}
