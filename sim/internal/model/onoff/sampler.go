package onoff

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/random"
)

// measure is Q_k. Its likelihood ratio to the plain law is exp(θ·A_n(k) − logMoment).
type measure struct {
	twist            *twist // nil for the plain law
	k                int64
	theta, logMoment float64
}

// measures makes Q_k for increasing slots, with the survey's θ times the bias.
func (s *survey) measures(ctx context.Context, slots []int64, bias float64) ([]measure, error) {
	measures := make([]measure, len(slots))
	thetaOf := func(k int64) float64 { return min(bias*s.thetas[k], largestTheta) }
	var t *twist
	for i := len(slots) - 1; i >= 0; i-- { // backwards, so that a shared twist is long enough
		k := slots[i]
		measures[i].k = k
		theta := thetaOf(k)
		if theta == 0 {
			continue
		}
		if t == nil || !t.covers(k) {
			first := i
			for first > 0 && thetaOf(slots[first-1]) == theta {
				first--
			}
			var err error
			if t, err = s.newTwist(ctx, theta, spans{from: slots[first], to: k}); err != nil {
				return nil, err
			}
		}
		measures[i] = measure{t, k, theta, s.n * t.logMoments[k]}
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

func (w walker) horizon() int64 { return int64(len(w.needed) - 1) }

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
