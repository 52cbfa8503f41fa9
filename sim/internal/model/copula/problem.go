package copula

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/traffic"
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

// slack keeps rounding from lifting a queue that is at a level above it, as
// slots at the peak rate may leave it.
func (p problem) slack() float64 {
	const share = 1e-9 // of the queue's scale: far above rounding, and far below any precision
	return share * min(p.deviation(1)+p.level, p.limit)
}

// netInput is the marginal of a slot's work less its service.
func (p problem) netInput() marginal {
	return p.marginal.mapped(func(x float64) float64 { return x - p.drain })
}

// impossible reports whether even the peak rate cannot fill the queue to its level.
func (p problem) impossible() bool {
	const rounding = 1e-12
	excess := p.marginal.top() - p.drain - rounding*(math.Abs(p.mean)+math.Abs(p.drain))
	return excess <= 0 || excess*p.horizon < p.level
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
		best = max(best, min(logSpan+math.Log(traffic.UsualClumping), 0)-s.slots/stretch)
	}
	last := len(spans) - 1
	for last > 0 && logPs[last-1] < best+math.Log(share) {
		last--
	}
	return spans[last].slots
}
