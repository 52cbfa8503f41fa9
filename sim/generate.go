package sim

import (
	"context"

	"github.com/burstlab/burstlab/sim/internal/simulate"
)

// Generation says what traffic to generate.
type Generation struct {
	Length, Paths int64 // slots in each path, and independent paths; each from 1 to 1e12

	// Hosking draws Gaussian traffic by Hosking's recursion instead of by
	// circulant embedding. Both are exact.
	Hosking bool
}

// Generate draws independent paths of the work that arrives in each slot, from
// all sources together, and hands them to emit in order and in pieces. The
// piece is reused after emit returns. There is no time limit unless the scenario sets one.
func Generate(ctx context.Context, s Scenario, g Generation, emit func(work []float64) error) error {
	return simulate.Generate(ctx, s.spec(), simulate.Generation(g), emit)
}
