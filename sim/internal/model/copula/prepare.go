package copula

import (
	"context"
	"math"
	"math/bits"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// The estimators.
const (
	Scan  = "scan"
	Crude = "crude"
)

const (
	minPeriod = 256

	// A steady queue's ring has at most coarsePeriod slots at a precision of 10%,
	// and more in proportion for a finer one, up to maxSteadyPeriod. A finite
	// horizon needs a ring twice as long as itself.
	coarsePeriod, maxSteadyPeriod = 1 << 17, 1 << 20
	maxHorizon                    = 1 << 20

	// A ring is planned so that the past beyond half of it changes the answer by
	// this share of the precision. The bias that remains is several times less.
	unsettledShare = 0.5

	// A round of the pilot has between these numbers of paths, and about
	// roundSlots slots in all at a precision of 10%.
	minRoundPaths, maxRoundPaths = 24, 1000
	roundSlots                   = 1 << 20

	// batchSlots is about a millisecond's work.
	batchSlots = 1 << 17

	// bytesPerSlot is a sampler's memory for each slot of its ring.
	bytesPerSlot = 64

	// maxExpectedHeight is where rounding starts to spoil the likelihood ratio.
	maxExpectedHeight = 1e4
)

// Prepare sets up "scan" or "crude".
func (m *Model) Prepare(ctx context.Context, estimator string, q traffic.Question) (traffic.Plan, error) {
	if estimator != Scan && (estimator != Crude || q.DropAt > 0) {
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
		return traffic.Plan{}, input.Errorf("buffer %g with service %g puts P too far below 1e-300 to simulate; lower either", q.Buffer, q.Service)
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
	if estimator == Crude {
		err = m.prepareCrude(ctx, &plan, q, p, spans)
	} else {
		err = m.prepareScan(ctx, &plan, q, p, spans)
	}
	return plan, err
}

func powerOfTwoAbove(x float64) int { return 1 << bits.Len(uint(max(min(x, maxSpan), 1)-0.5)) }

// maxPeriod is the longest ring for a steady queue.
func (p problem) maxPeriod() int {
	return min(powerOfTwoAbove(coarsePeriod*0.1/p.precision), maxSteadyPeriod)
}

// checkHorizon refuses one that is too long, unless a steady queue can stand in for it.
func (p problem) checkHorizon() error {
	if p.horizon > maxHorizon && p.drain <= 0 && !p.finite() {
		return input.Errorf("horizon %.0f is too long for a copula at a load of 1 or more: give at most %d slots, or raise service", p.horizon, maxHorizon)
	}
	return nil
}

// design is what scan aims at.
type design struct {
	problem
	spans profile

	// full is the problem of filling a finite buffer, if the answer concerns a lower
	// level and the same run can reach both.
	full      *problem
	fullSpans profile

	period      int
	correlation func(lag float64) float64 // latent
}

func newDesign(p problem, spans profile, correlation func(lag float64) float64) design {
	// Aiming at the loss too may lengthen the ring and raise the heights only so much.
	const maxLengthening, maxRaise = 4, 10
	d := design{problem: p, spans: spans, correlation: correlation}
	length := p.memoryLength(spans, unsettledShare*p.precision)
	if full := p; p.finite() && !p.loss {
		full.level = p.limit
		fullSpans := full.profile()
		fullLength := full.memoryLength(fullSpans, unsettledShare*p.precision)
		if fullLength <= maxLengthening*max(length, minPeriod) && fullSpans.height() <= max(spans.height(), 0)+maxRaise {
			d.full, d.fullSpans, length = &full, fullSpans, max(length, fullLength)
		}
	}
	d.period = min(max(powerOfTwoAbove(2*length), minPeriod), p.maxPeriod())
	if p.drain <= 0 && !p.finite() {
		d.period = maxHorizon
	}
	return d
}

// height is the likeliest span's.
func (spans profile) height() float64 { return spans[spans.likeliest()].height }

// slides reports whether the horizon is so short that the ring must keep to it.
// A longer one has the steady queue's answer.
func (d design) slides() bool {
	return d.horizon <= maxHorizon && (d.horizon <= float64(d.period) || d.period == d.maxPeriod())
}

// reach is the level at which the reported tail ends.
func (d design) reach() float64 {
	const beyondLevel = 1.25 // the paths that overflow still say something of this
	if d.full != nil {
		return d.limit
	}
	return min(max(beyondLevel*d.level, d.deviation(1)), d.limit)
}

// build makes the ring, the mixture, and theory's weights for it.
func (d design) build(ctx context.Context, bias float64) (*scan, *mixture, weights, error) {
	queue := ringQueue{
		level: d.level, limit: d.limit, mean: d.mean, loss: d.loss, spacing: d.reach() / tailLevels,
		slack: 1e-9 * min(d.deviation(1)+d.level, d.limit),
	}
	period, maxWidth := d.period, d.period
	if d.slides() {
		queue.horizon, maxWidth = int(d.horizon), powerOfTwoAbove(d.horizon+1)
		period = max(powerOfTwoAbove(2*d.horizon), minPeriod)
	} else if d.drain < 0 {
		queue.start = d.limit
	}
	r, err := newRing(ctx, d.correlation, period)
	if err != nil {
		return nil, nil, nil, err
	}
	expected, top := d.spans.height(), d.spans.height()
	if d.full != nil {
		top = d.fullSpans.height()
	}
	m := newMixture(newWindows(ctx, r, maxWidth, widthsPerOctave(expected)), newBins(expected, top*max(bias, 1)))
	m.tilts = d.newTilts(ctx, r, m.windows)
	w := m.prior(d.problem, d.spans)
	if d.full != nil {
		floats.AddScaled(w, lossShare/(1-lossShare), m.prior(*d.full, d.fullSpans))
	}
	net := d.marginal.mapped(func(x float64) float64 { return x - d.drain }).pieces()
	return &scan{r, net, queue}, m, w.normalised(), ctx.Err()
}

// widthsPerOctave grows with the height, since a window that misses an overflow's
// true extent by a fraction loses about that fraction of height²/2 in log P.
func widthsPerOctave(height float64) int {
	const maxWidths = 16
	return min(max(powerOfTwoAbove(height*height/8), 2), maxWidths)
}

// prepareScan runs the pilot, on longer rings until one is long enough.
func (m *Model) prepareScan(ctx context.Context, plan *traffic.Plan, q traffic.Question, p problem, spans profile) error {
	if err := p.checkHorizon(); err != nil {
		return err
	}
	rng := random.New(q.Seed, math.MaxUint64)
	for d := newDesign(p, spans, m.latentCorrelation(p.source)); ; d.period *= 2 {
		s, mix, w, err := d.build(ctx, q.Bias)
		if err != nil {
			return err
		}
		maxUnsettled := p.precision
		if d.slides() || d.period == p.maxPeriod() {
			maxUnsettled = math.Inf(1)
		}
		paths := int(min(max(roundSlots/float64(mix.period), minRoundPaths), 100) * max(1, 0.04/p.precision))
		w, last := s.pilot(ctx, rng, mix, w, min(paths, maxRoundPaths), d.full != nil, maxUnsettled)
		if last.unsettledShare() > maxUnsettled && ctx.Err() == nil {
			continue
		}
		proposal := mix.biased(mix.defended(w, evenShare), q.Bias)
		plan.Plan = estimate.Plan{
			NewSampler: func() estimate.Sampler { return s.newSampler(proposal) },
			BatchSize:  min(max(batchSlots/mix.period, 1), 64), ExtraColumns: columnTail + tailLevels - 1,
			SamplerBytes: bytesPerSlot * int64(mix.period),
		}
		if !d.slides() {
			plan.Horizon = int64(mix.period)
		}
		plan.Review = review{design: d, sigma: m.spec.Sigma, hasLoss: traffic.HasLoss(m), bias: q.Bias}.findings
		return ctx.Err()
	}
}
