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
// service and a Kth of the level.
func (p problem) bounds() traffic.Bounds {
	never := math.Inf(-1)
	switch {
	case p.impossible():
		return traffic.Bounds{LogLower: never, LogUpper: never}
	case p.loss:
		return traffic.Bounds{LogLower: never}
	}
	bounds := traffic.Bounds{LogLower: never}
	if z := p.marginal.scoreOf(p.drain + p.level); z < maxScore {
		bounds.LogLower = estimate.LogNormalTail(z)
	}
	if !math.IsInf(p.horizon, 1) {
		z := min(p.marginal.scoreOf(p.drain+p.level/p.horizon), maxScore)
		bounds.LogUpper = min(0, math.Log(p.horizon)+estimate.LogNormalTail(z))
	}
	return bounds
}
