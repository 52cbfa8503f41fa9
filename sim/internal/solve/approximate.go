package solve

import (
	"context"

	"github.com/burstlab/burstlab/sim/internal/simulate"
)

// Approximate solves the model's formula alone, which takes no simulation. It is
// where a search would start.
func Approximate(ctx context.Context, p Problem) (float64, error) {
	const tolerance = 0.02 // in log P, far within any formula's own error
	z, err := New(p, simulate.Options{}, nil)
	if err != nil {
		return 0, err
	}
	return z.solveFormula(ctx, tolerance)
}
