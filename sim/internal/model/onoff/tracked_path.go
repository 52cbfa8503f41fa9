package onoff

import (
	"context"

	"github.com/burstlab/burstlab/sim/internal/random"
)

// trackedPath follows one path at a time, watching for the first overflow.
type trackedPath struct {
	*superposition
	minOverflow []float64 // by slot: the least work that overflows
	totals      []float64 // by slot: the work so far
}

// thresholds tabulates minOverflow up to a horizon, for the workers to share.
func (p problem) thresholds(horizon int64) []float64 {
	minOverflow := make([]float64, horizon+1)
	for k := range minOverflow {
		minOverflow[k] = p.minOverflow(int64(k))
	}
	return minOverflow
}

func (m *Model) newTrackedPath(minOverflow []float64) trackedPath {
	return trackedPath{m.newSuperposition(int64(len(minOverflow) - 1)), minOverflow, make([]float64, len(minOverflow))}
}

// seekOverflow draws on to slot last, and reports whether it stopped short at an
// overflow, or at the end of the context.
func (w trackedPath) seekOverflow(ctx context.Context, rng *random.Stream, last int64) bool {
	for w.now < last {
		if total := w.advance(rng); total >= w.minOverflow[w.now] || ctx.Err() != nil {
			return true
		}
	}
	return false
}

// runTo draws on to slot last, if that is still ahead.
func (w trackedPath) runTo(ctx context.Context, rng *random.Stream, last int64) {
	for w.now < last && ctx.Err() == nil {
		w.advance(rng)
	}
}

func (w trackedPath) advance(rng *random.Stream) float64 {
	active := w.step(rng)
	total := w.totals[w.now-1] + active
	w.totals[w.now] = total
	return total
}
