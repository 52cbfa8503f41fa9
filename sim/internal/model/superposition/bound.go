package superposition

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// withUnionBound gives an upper bound to a sum that has none of Chernoff's, as with a copula class.
// Share the spare service and the level equally among the classes. The link's queue is at
// most the sum of theirs, so it overflows only if one of those does.
func (m *Model) withUnionBound(ctx context.Context, q traffic.Question, bounds traffic.Bounds) traffic.Bounds {
	n, spare := float64(len(m.sum)), q.Service-m.Mean()
	if bounds.LogUpper < 0 || n == 1 || q.Loss || !(spare > 0) {
		return bounds
	}
	var logUppers []float64
	for _, class := range m.sum {
		own := traffic.Question{Service: class.Mean() + spare/n, Buffer: q.Buffer / n, Horizon: q.Horizon, Bias: 1, Precision: q.Precision}
		theory, err := New(class).Theory(ctx, own)
		if err != nil || !(theory.LogUpper < 0) {
			return bounds
		}
		logUppers = append(logUppers, theory.LogUpper)
	}
	bounds.LogUpper = math.Min(0, floats.LogSumExp(logUppers))
	return bounds
}
