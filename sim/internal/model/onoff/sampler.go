package onoff

import (
	"context"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// measure is Q_k. Its likelihood ratio to the plain law is exp(θ·A_n(k) − logMoment).
type measure struct {
	twist            *twist // nil for the plain law
	k                int64
	theta, logMoment float64
}

// measures makes Q_k for twists in order of their slots, whose θ are per slot
// on. Neighbours with one θ share a pass of the recursions.
func (m *Model) measures(ctx context.Context, twists []traffic.Twist) ([]measure, error) {
	measures := make([]measure, len(twists))
	var t *twist
	for i, wanted := range slices.Backward(twists) { // backwards, so that a shared twist is long enough
		k := wanted.Slots
		if measures[i].k = k; wanted.Theta == 0 {
			continue
		}
		if t == nil || t.theta != wanted.Theta || !t.covers(k) {
			first := i
			for first > 0 && twists[first-1].Theta == wanted.Theta {
				first--
			}
			var err error
			if t, err = m.newTwist(ctx, wanted.Theta, spans{from: twists[first].Slots, to: k}); err != nil {
				return nil, err
			}
		}
		measures[i] = measure{t, k, wanted.Theta, float64(m.sources) * t.logMoments[k]}
	}
	return measures, nil
}

// walker follows one path at a time, watching for the first overflow.
type walker struct {
	*tilted
	needed []float64 // by slot: the least work that overflows
	totals []float64 // by slot: the work so far
}

// thresholds tabulates needed up to a horizon, for walkers to share.
func (p problem) thresholds(horizon int64) []float64 {
	needed := make([]float64, horizon+1)
	for k := range needed {
		needed[k] = p.needed(int64(k))
	}
	return needed
}

func (m *Model) newWalker(needed []float64) walker {
	return walker{m.newTilted(int64(len(needed) - 1)), needed, make([]float64, len(needed))}
}

// seek walks on to slot last, and reports whether it stopped short at an
// overflow, or at the end of the context.
func (w walker) seek(ctx context.Context, rng *random.Stream, last int64) bool {
	for w.now < last {
		if total := w.advance(rng); total >= w.needed[w.now] || ctx.Err() != nil {
			return true
		}
	}
	return false
}

// finish walks on to slot last, if that is still ahead.
func (w walker) finish(ctx context.Context, rng *random.Stream, last int64) {
	for w.now < last && ctx.Err() == nil {
		w.advance(rng)
	}
}

func (w walker) advance(rng *random.Stream) float64 {
	active := w.step(rng)
	total := w.totals[w.now-1] + float64(active)
	w.totals[w.now] = total
	return total
}

// stratum is one run of a replication: under its measure, the probability that
// the first overflow comes in slots from to last.
type stratum struct {
	measure
	from, last int64
}

// strataSampler is every estimator but the mixture: a sum over strata. A run
// stops at its overflow and takes the likelihood ratio of what it has drawn by
// then. Going on to the end of the twist would only add rare, huge weights.
type strataSampler struct {
	walker
	strata []stratum
}

// Fill implements estimate.Sampler.
func (s strataSampler) Fill(ctx context.Context, rng *random.Stream, batch estimate.Batch) {
	for i := range batch[0] {
		sum := math.Inf(-1)
		for _, run := range s.strata {
			if ctx.Err() != nil {
				return
			}
			s.start(rng, run.twist, run.k, run.last)
			if s.seek(ctx, rng, run.last) && s.now >= run.from {
				sum = estimate.LogAdd(sum, run.logMoment-run.theta*s.totals[min(s.now, s.until)]-s.logMomentAhead())
			}
		}
		batch[0][i] = sum
	}
}
