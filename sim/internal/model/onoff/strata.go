package onoff

import (
	"context"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// someRunsStep is Boots and Mandjes's Δ, the slots of each of some-runs' later strata.
const someRunsStep = 10

// measure is Q_k. Its likelihood ratio to the plain law is exp(θ·A_n(k) − logMoment).
type measure struct {
	twist            *twistTables // nil for the plain law
	k                int64
	theta, logMoment float64
}

// measures makes Q_k for twists in order of their slots, whose θ are per slot
// on. Neighbours with one θ share a pass of the recursions.
func (m *Model) measures(ctx context.Context, twists []traffic.Twist) ([]measure, error) {
	measures := make([]measure, len(twists))
	var t *twistTables
	for i, wanted := range slices.Backward(twists) { // backwards, so that a shared twist is long enough
		k := wanted.Slots
		measures[i].k = k
		if wanted.Theta == 0 {
			continue
		}
		if t == nil || t.theta != wanted.Theta || !t.covers(k) {
			first := i
			for first > 0 && twists[first-1].Theta == wanted.Theta {
				first--
			}
			fresh, err := m.newTwist(ctx, wanted.Theta, spans{from: twists[first].Slots, to: k})
			if err != nil {
				return nil, err
			}
			t = m.newTwistTables(fresh)
		}
		measures[i] = measure{t, k, wanted.Theta, float64(m.sources) * t.logMoments[k]}
	}
	return measures, nil
}

// stratum is one run of a replication: under its measure, the probability that
// the first overflow comes in slots from to last.
type stratum struct {
	measure
	from, last int64
}

// strataSampler is crude simulation and the paper's three estimators: a sum over strata. A run
// stops at its overflow and takes the likelihood ratio of what it has drawn by
// then. Going on to the end of the twist would only add rare, huge weights.
type strataSampler struct {
	trackedPath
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
			if s.seekOverflow(ctx, rng, run.last) && s.now >= run.from {
				sum = estimate.LogAdd(sum, run.logMoment-run.theta*s.totals[min(s.now, s.until)]-s.logMomentAhead())
			}
		}
		batch[0][i] = sum
	}
}

// plainPlan is crude simulation: one stratum, with no twist.
func (p problem) plainPlan(horizon int64) estimate.Plan {
	plan := p.planOf([]stratum{{from: 1, last: horizon}}, horizon, horizon)
	plan.Counting = true
	return plan
}

// planOf is the plan whose replication runs each stratum once, for so many slots in all.
func (p problem) planOf(strata []stratum, horizon, slots int64) estimate.Plan {
	const floatBytes = 8 // a running total for each slot
	minOverflow := p.thresholds(horizon)
	return estimate.Plan{
		NewSampler: func() estimate.Sampler { return strataSampler{p.newTrackedPath(minOverflow), strata} },
		BatchSize:  p.batchSize(slots), SamplerBytes: p.generatorBytes(horizon) + floatBytes*horizon,
	}
}

// strataPlan is Boots and Mandjes's §3.2, §5.1.1 and §5.1.2.
func (s *chernoffTable) strataPlan(ctx context.Context, estimator string, horizon int64, bias float64) (estimate.Plan, error) {
	var ends []int64
	switch estimator {
	case oneRun:
		ends = []int64{s.best.k}
	case someRuns:
		for k := s.best.k; k < horizon; k += someRunsStep {
			ends = append(ends, k)
		}
		ends = append(ends, horizon)
	case manyRuns:
		for k := s.first; k <= horizon; k++ {
			ends = append(ends, k)
		}
	}
	slots := horizon
	for _, k := range ends[:len(ends)-1] {
		slots += k
	}
	if slots > maxSlots {
		return estimate.Plan{}, input.Errorf("estimator %s needs %d slots a replication for a horizon of %d, "+
			"and %d is the limit: use mixture or a shorter horizon",
			estimator, slots, horizon, maxSlots)
	}
	twists := make([]traffic.Twist, len(ends))
	for i, k := range ends {
		twists[i] = traffic.Twist{Slots: k, Theta: min(bias*s.thetas[k], maxTheta)}
	}
	measures, err := s.measures(ctx, twists)
	if err != nil {
		return estimate.Plan{}, err
	}
	strata, from := make([]stratum, len(ends)), int64(1)
	for i, k := range ends {
		strata[i], from = stratum{measures[i], from, k}, k+1
	}
	strata[len(strata)-1].last = horizon
	return s.planOf(strata, horizon, slots), nil
}
