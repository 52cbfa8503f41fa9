package copula

import (
	"context"
	"math"
	"math/bits"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// Scan is the name of the copula's own estimator.
const Scan = "scan"

const (
	// expectedShare is the part of the replications that the pilot expects which a run waits for.
	expectedShare = 0.75

	// batchSlots is about a millisecond's work.
	batchSlots = 1 << 17

	// maxBatchSize, in rings, lets a run on short ones stop soon after it meets its precision.
	maxBatchSize = 64

	// maxShownSlots is within an int64, as a plan's horizon must be.
	maxShownSlots = 1e18

	// bytesPerSlot is a sampler's memory for each slot of its ring.
	bytesPerSlot = 112

	// maxExpectedHeight is where rounding starts to spoil the likelihood ratio.
	maxExpectedHeight = 1e4
)

// Prepare sets up "scan", "mixture", or "crude", which is the mixture without a twist.
func (m *Model) Prepare(ctx context.Context, estimator string, q traffic.Question) (traffic.Plan, error) {
	if estimator != Scan && estimator != mixture.Name && (estimator != mixture.Crude || q.DropAt > 0) {
		return traffic.Plan{}, input.Errorf("estimator %q does not apply to this copula question; use scan", estimator)
	}
	p, err := m.newProblem(ctx, q)
	if err != nil {
		return traffic.Plan{}, err
	}
	plan := traffic.Plan{Bounds: p.bounds(), Horizon: q.Horizon, KStar: math.NaN(), LogTruncation: math.Inf(-1)}
	if p.impossible() {
		plan.Exact, plan.Notes = true, []string{neverOverflows}
		return plan, nil
	}
	spans := p.profile()
	best := p.likeliest(spans)
	if best.height > maxExpectedHeight {
		return traffic.Plan{}, input.Errorf("buffer %g with service %g puts P too far below 1e-300 to simulate; lower either",
			q.Buffer, q.Service)
	}
	if q.Horizon == traffic.Steady && !p.finite() {
		plan.LogTruncation = 0 // judged from the replications, and not bounded
	}
	if p.drain > 0 || !p.finite() {
		plan.KStar = best.slots
	}
	if p.loading(best.slots)*best.height > maxScore {
		plan.Warnings = plan.Warnings.With(warn.BeyondMarginal())
	}
	if estimator == Scan {
		err = m.prepareScan(ctx, &plan, q, newDesign(p, spans))
		return plan, err
	}
	if estimator == mixture.Crude {
		q.Bias = 0
	}
	limits := mixture.NoLimits()
	limits.Bounds = plan.Bounds
	mixed, err := mixture.PrepareWithin(ctx, m, q, limits)
	mixed.Warnings = mixed.Warnings.With(plan.Warnings...)
	return mixed, err
}

// powerOfTwoAbove is the least power of two that is at least x, rounded to a whole number.
func powerOfTwoAbove(x float64) int { return 1 << bits.Len(uint(max(min(x, maxSpan), 1)-0.5)) }

// checkHorizon refuses a horizon that is too long, unless a steady queue can stand in
// for it. The problem may be in blocks of the question's slots.
func (p problem) checkHorizon(q traffic.Question) error {
	if p.horizon > maxHorizon && p.drain <= 0 && !p.finite() {
		return input.Errorf("horizon %d is too long for a copula at a load of 1 or more: give at most %d slots, or raise service",
			q.Horizon, maxHorizon)
	}
	return nil
}

// train runs the pilot, and doubles the design's period until the ring is long enough.
func (d *design) train(ctx context.Context, q traffic.Question) (*pilot, error) {
	for rng := random.New(q.Seed, math.MaxUint64); ; d.period *= 2 {
		s, mix, w, err := d.build(ctx, q.Bias)
		if err != nil {
			return nil, err
		}
		p := &pilot{scan: s, scanMixture: mix, weights: w, precision: d.precision, aimsAtLoss: d.full != nil}
		if p.run(ctx, rng, !d.slides() && d.period < d.maxPeriod()) {
			return p, ctx.Err()
		}
	}
}

func (m *Model) prepareScan(ctx context.Context, plan *traffic.Plan, q traffic.Question, d design) error {
	if err := d.checkHorizon(q); err != nil {
		return err
	}
	trained, err := d.train(ctx, q)
	if err != nil {
		return err
	}
	proposal, period := trained.proposal(q.Bias), trained.period
	plan.Plan = estimate.Plan{
		NewSampler: func() estimate.Sampler { return trained.newSampler(proposal) },
		BatchSize:  min(max(batchSlots/period, 1), maxBatchSize), ExtraColumns: columnTail + tailLevels - 1,
		Averaging:          estimate.PathAveraging,
		WantedReplications: expectedShare * trained.pathsFor(max(q.Precision, d.precision)),
		SamplerBytes:       bytesPerSlot * int64(period),
	}
	plan.Stride = int64(d.stride)
	if !d.slides() {
		plan.Horizon = int64(min(float64(period)*d.stride, maxShownSlots))
	}
	if d.relativeError > d.precision {
		plan.Warnings = plan.Warnings.With(warn.CoarseBlocks(d.stride, d.relativeError))
	}
	plan.Review = review{design: d, slots: plan.Horizon, sigma: m.spec.Sigma, hasLoss: traffic.HasLoss(m), bias: q.Bias}.findings
	return ctx.Err()
}
