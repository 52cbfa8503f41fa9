package copula

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	// maxSpan is the longest time to overflow that theory looks at.
	maxSpan = 1e15

	// maxHeight is the normal score from which an overflow counts as impossible.
	maxHeight = 1e6
)

// problem is a question in the package's units.
type problem struct {
	*source // the sum of the sources

	// curve is the variance of the work over some slots, over that in one. latent
	// makes the latent correlation by lag, which theory does not need.
	curve  func(slots float64) float64
	latent func() func(lag float64) float64

	mean      float64 // of a slot's work, measured from no work
	drain     float64 // the service less the mean
	level     float64
	limit     float64 // the buffer's size, or +Inf
	horizon   float64 // +Inf for a steady queue
	loss      bool    // the fraction of work lost is asked for
	precision float64
}

func (m *Model) newProblem(ctx context.Context, q traffic.Question) (problem, error) {
	total, err := m.total(ctx)
	if err != nil {
		return problem{}, err
	}
	// The ring is planned for a precision between these, whatever the run stops at.
	const minPrecision, maxPrecision = 0.002, 0.1
	sigma := m.spec.Sigma
	p := problem{
		source: total, curve: m.variance().at, latent: func() func(float64) float64 { return m.latentCorrelation(total) },
		mean: m.Mean() / sigma, drain: (q.Service - m.Mean()) / sigma, level: q.Buffer / sigma,
		limit: math.Inf(1), horizon: math.Inf(1), loss: q.Loss, precision: min(max(q.Precision, minPrecision), maxPrecision),
	}
	if q.DropAt > 0 {
		p.limit = q.DropAt / sigma
	}
	if q.Horizon != traffic.Steady {
		p.horizon = float64(q.Horizon)
	}
	return p, nil
}

func (p problem) finite() bool { return !math.IsInf(p.limit, 1) }

// deviation is that of the work in a number of slots.
func (p problem) deviation(slots float64) float64 { return math.Sqrt(p.variance * p.curve(slots)) }

// impossible reports whether even the peak rate cannot fill the queue to its level.
func (p problem) impossible() bool {
	const rounding = 1e-12
	excess := p.marginal.top() - p.drain - rounding*(math.Abs(p.mean)+math.Abs(p.drain))
	return excess <= 0 || excess*p.horizon < p.level
}

// span is one way to overflow: the work of so many slots exceeds the level and
// their service, which takes a normal variate of this height.
type span struct{ slots, height float64 }

func (s span) logP() float64 { return estimate.LogNormalTail(s.height) }

// span approximates the work of some slots by the discrete Gaussian model of
// geostatistics (Matheron's change of support). The slots share a normal variate
// ξ, each as a·ξ plus noise of its own, and their mean work is taken as its
// expectation given ξ. The choice of a gives that the true variance, so the result
// is exact for one slot and for Gaussian traffic, and has about the right skew.
func (p problem) span(slots float64) span {
	wanted := p.drain + p.level/slots
	if slots == 1 {
		return span{1, max(min(p.marginal.scoreOf(wanted), maxHeight), minScore)}
	}
	a := p.loading(slots)
	expected := p.marginal.givenCommon(a)
	below := func(height float64) bool { return expected(height) <= wanted }
	low, high := float64(minScore), 8.0
	for ; high < maxHeight && below(high); high *= 4 {
		low = high
	}
	if high >= maxHeight {
		return span{slots, maxHeight}
	} else if !below(low) {
		return span{slots, low}
	}
	low, high = numeric.Bisect(below, low, high, func(a, b float64) bool { return b-a < 0.01 })
	// Interpolating makes the height smooth in the question, as a root search needs.
	atLow := expected(low)
	return span{slots, low + (high-low)*(wanted-atLow)/(expected(high)-atLow)}
}

// loading is the a of the discrete Gaussian model for a number of slots.
func (p problem) loading(slots float64) float64 {
	return math.Sqrt(p.distortion.inverse(p.curve(slots) / (slots * slots)))
}

// givenCommon returns E[h(a·ξ + √(1 − a²)·ε)] as a function of ξ, for a centred h.
func (h marginal) givenCommon(a float64) func(common float64) float64 {
	spread := math.Sqrt(max(0, 1-a*a))
	stride := int(spread * nodesPerUnit / 8)
	if stride <= 0 {
		stride, spread = 1, max(spread, 1.0/nodesPerUnit)
	}
	// The coarse nodes miss the mean slightly, which would swamp a small a.
	bias := spread * spread * h.smoothed(0, 1, stride)
	return func(common float64) float64 { return h.smoothed(a*common, spread, stride) - bias }
}

// smoothed is E[h(centre + spread·ε)], from every stride-th node.
func (h marginal) smoothed(centre, spread float64, stride int) float64 {
	const below, above = 6, 9 // deviations; a heavy tail needs more above
	if math.Abs(centre) > 2*maxScore {
		return h.at(centre)
	}
	step := float64(stride) / nodesPerUnit
	z := step * math.Floor((centre-below*spread)/step)
	// Each weight of the normal density follows from the last by two products.
	u, du := (z-centre)/spread, step/spread
	weight, ratio, change := 1.0, math.Exp(-u*du-du*du/2), math.Exp(-du*du)
	var sum, total float64
	for ; z < centre+above*spread; z += step {
		sum, total = sum+weight*h.at(z), total+weight
		weight, ratio = weight*ratio, ratio*change
	}
	return sum / total
}

// profile is the spans of a geometric series of lengths, as far as any matters.
type profile []span

func (p problem) profile() (spans profile) {
	// Once the service dwarfs the level, the height only grows with the length.
	const dwarfs = 20
	least := math.Inf(1)
	for slots := 1.0; ; slots = min(math.Ceil(slots*math.Sqrt2), p.horizon) {
		s := p.span(slots)
		spans, least = append(spans, s), min(least, s.height)
		if slots >= min(p.horizon, maxSpan) || (p.drain*slots > dwarfs*p.level && s.height > max(least, 0)+4) {
			return spans
		}
	}
}

// likeliest returns the index of the first span with the least height.
func (spans profile) likeliest() (best int) {
	for i, s := range spans {
		if s.height < spans[best].height {
			best = i
		}
	}
	return best
}

// likeliest refines the profile's best span to a whole number of slots.
func (p problem) likeliest(spans profile) span {
	i := spans.likeliest()
	low, high := spans[max(i-1, 0)].slots, spans[min(i+1, len(spans)-1)].slots
	refined := p.span(math.Round(numeric.Minimise(func(slots float64) float64 { return p.span(slots).height }, low, high, 0.01)))
	if refined.height < spans[i].height {
		return refined
	}
	return spans[i]
}

// logSpikes approximates the chance that a single slot, at least so old, is still
// keeping the queue above its level while the others bring their mean. Under a
// heavy tail and little memory that is how it overflows (Pakes, 1975), for far
// longer than any one span shows.
func (p problem) logSpikes(age float64) float64 {
	if p.drain <= 0 {
		return math.Inf(-1)
	}
	// A finite buffer keeps no more of a spike than its size.
	oldest := min(p.horizon, 1+(p.limit-p.level)/p.drain)
	sum := p.marginal.stopLoss(p.level+p.drain*age) - p.marginal.stopLoss(p.level+p.drain*oldest)
	return math.Log(min(max(sum/p.drain, 0), 1))
}

// memoryLength is about the age beyond which the past changes the answer by
// less than a share of it. In a finite buffer, the queue also forgets its past
// whenever it is empty or full. To avoid both costs about 1 in log P for each
// stretch over which the work deviates by the buffer's size.
func (p problem) memoryLength(spans profile, share float64) float64 {
	stretch := math.Inf(1)
	for _, s := range spans {
		if p.deviation(s.slots) >= p.limit {
			stretch = min(stretch, s.slots)
		}
	}
	// Spans overlap, so P is several times the likeliest one's probability.
	logPs, best := make([]float64, len(spans)), p.logSpikes(1)
	for i, s := range spans {
		logSpan := s.logP()
		if p.drain <= 0 {
			// An overloaded queue is mostly full, and forgets once it has filled.
			logSpan = estimate.LogNormalTail(-(p.limit + p.drain*s.slots) / p.deviation(s.slots))
		}
		// A spike also makes a ring of twice the span unstable if it outweighs that ring's service.
		age := max(min(s.slots, 2*s.slots-p.level/p.drain), 1)
		logPs[i] = max(logSpan, p.logSpikes(age)) - s.slots/stretch
		best = max(best, min(logSpan+math.Log(usualClumping), 0)-s.slots/stretch)
	}
	last := len(spans) - 1
	for last > 0 && logPs[last-1] < best+math.Log(share) {
		last--
	}
	return spans[last].slots
}
