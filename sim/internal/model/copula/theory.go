package copula

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const neverOverflows = "Even at its peak rate the traffic cannot fill the queue to this level, so the probability is 0."

// Theory gives the likeliest time to overflow and an approximation of the
// probability, from the discrete Gaussian model or from single spikes, and bounds
// from the marginal alone.
func (m *Model) Theory(ctx context.Context, q traffic.Question) (traffic.Theory, error) {
	p, err := m.newProblem(ctx, q)
	if err != nil {
		return traffic.Theory{}, err
	}
	theory := traffic.Theory{Bounds: p.bounds(), KStar: math.NaN(), LogAsymptote: math.Inf(-1), LogRefined: math.NaN()}
	if p.impossible() {
		theory.Notes = []string{neverOverflows}
		return theory, nil
	}
	best := p.likeliest(p.profile())
	theory.KStar, theory.LogAsymptote = best.slots, max(best.logP(), p.logSpikes(1))
	return theory, ctx.Err()
}

// bounds hold whatever the dependence. The latest slot can overflow the queue by
// itself. And no queue overflows within K slots unless one of them brings its
// service and a Kth of the level. No buffer loses more than none does.
func (p problem) bounds() traffic.Bounds {
	never := math.Inf(-1)
	switch {
	case p.impossible():
		return traffic.Bounds{LogLower: never, LogUpper: never}
	case p.loss:
		excess := p.marginal.stopLoss(min(p.drain, p.marginal.at(lastSoundScore)))
		return traffic.Bounds{LogLower: never, LogUpper: min(0, math.Log(excess/p.mean))}
	}
	bounds := traffic.Bounds{LogLower: never, LogUpper: p.logBusyBound()}
	if z := p.marginal.scoreOf(p.drain + p.level); z < maxScore {
		bounds.LogLower = estimate.LogNormalTail(z)
	}
	if !math.IsInf(p.horizon, 1) {
		z := min(p.marginal.scoreOf(p.drain+p.level/p.horizon), maxScore)
		bounds.LogUpper = min(bounds.LogUpper, math.Log(p.horizon)+estimate.LogNormalTail(z))
	}
	return bounds
}

// lastSoundScore is the highest at which the slots that the marginal's table leaves out are negligible.
const lastSoundScore = maxScore - 1

// logBusyBound bounds the chance that the queue is not empty. For any t below the service C,
// that takes a stretch up to now whose work exceeds t by C − t a slot on average. By the maximal
// ergodic theorem its probability is at most E(work − t)⁺/(C − t). This is the least over t.
func (p problem) logBusyBound() float64 {
	h, least := p.marginal, 1.0
	var above, excess float64 // P(work > t) and E(work − t)⁺, for t at each node
	for node := len(h) - 2; node >= 0; node-- {
		above += nodeMasses[node+1]
		excess += above * (h[node+1] - h[node])
		if h[node] < p.drain && score(node) <= lastSoundScore {
			bound := excess / (p.drain - h[node])
			if bound > 2*least && least < 1 {
				break // it has only one minimum
			}
			least = min(least, bound)
		}
	}
	return math.Log(least)
}
