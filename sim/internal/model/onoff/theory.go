package onoff

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// paperBias is the relative bias behind the k0 of Boots and Mandjes's tables.
const paperBias = 0.05

// impossibleBounds are those of a queue that cannot overflow.
var impossibleBounds = traffic.Bounds{LogLower: math.Inf(-1), LogUpper: math.Inf(-1)}

// Theory implements traffic.Model.
func (m *Model) Theory(ctx context.Context, q traffic.Question) (traffic.Theory, error) {
	p, err := m.newProblem(q)
	if err != nil {
		return traffic.Theory{}, err
	}
	if reason, is := p.impossible(); is {
		nan := math.NaN()
		return traffic.Theory{
			Bounds: impossibleBounds, KStar: nan, LogAsymptote: math.Inf(-1), LogRefined: math.Inf(-1),
			Figures: append(p.figures(saddle{theta: nan, rate: nan}), horizonFigure(nan)), Notes: []string{reason},
		}, nil
	}
	best, found, err := p.likeliest(ctx)
	if err != nil {
		return traffic.Theory{}, err
	}
	if !found {
		return traffic.Theory{}, p.beyondReach()
	}
	theory := traffic.Theory{Bounds: traffic.Bounds{LogLower: math.Inf(-1)}}
	if p.first <= p.maxTwist {
		// The upper bound is tens of times the peak probability, so the table may leave out as much as that.
		s, err := p.newChernoffTable(ctx, best, 1)
		if err != nil {
			return traffic.Theory{}, err
		}
		theory.Bounds, err = s.bounds(ctx)
		if err != nil {
			return traffic.Theory{}, err
		}
		best = s.best
	}
	theory.KStar, theory.LogAsymptote, theory.LogRefined = float64(best.k), -p.n*best.rate, -p.n*best.rate-math.Log(p.n)/2
	if best.rate == 0 {
		theory.LogAsymptote, theory.LogRefined = 0, math.NaN()
		theory.Notes = []string{"The mean traffic alone fills the buffer within the horizon, so the decay rate is 0."}
	}
	if best.thetaCapped() {
		theory.Notes = []string{"Overflow needs periods that these laws all but rule out, so the true decay rate is higher still."}
	}
	k0, err := p.steadyHorizon(ctx, best, paperBias)
	theory.Figures = append(p.figures(best), horizonFigure(k0))
	return theory, err
}

func (p problem) figures(best saddle) []traffic.Figure {
	return []traffic.Figure{
		{Key: "decay_rate", Label: "Decay rate I", Value: best.rate},
		{Key: "theta", Label: "Twist θ", Value: best.theta / p.peak},
	}
}

func horizonFigure(k0 float64) traffic.Figure {
	return traffic.Figure{Key: "k0", Label: "Horizon k0 for 5% bias", Value: k0}
}

// HorizonFor is the horizon k0 that leaves out a given share of the steady
// probability, by Boots and Mandjes's rule (11), or NaN if the rule finds none.
func (m *Model) HorizonFor(ctx context.Context, q traffic.Question, relativeBias float64) (float64, error) {
	if !(relativeBias > 0 && relativeBias < 1) {
		return 0, input.Errorf("a relative bias of %g is out of range: use a share between 0 and 1", relativeBias)
	}
	p, err := m.newProblem(q)
	if err != nil {
		return 0, err
	}
	best, found, err := p.likeliest(ctx)
	if !found {
		return math.NaN(), err
	}
	return p.steadyHorizon(ctx, best, relativeBias)
}

// steadyHorizon is paperHorizon for the steady state of the same queue, or NaN.
// It reuses best if that is the steady k*.
func (p problem) steadyHorizon(ctx context.Context, best saddle, relativeBias float64) (float64, error) {
	if p.spare() <= 0 {
		return math.NaN(), nil
	}
	reusable := best.k < p.horizon
	// No estimator rests on k0, so it saves time by extrapolating from an earlier slot.
	const shorterDivisor = 8
	p.horizon, p.maxTwist = forever, min(max(p.maxTwist/shorterDivisor, 2*best.k), p.maxTwist)
	if !reusable {
		var found bool
		var err error
		best, found, err = p.likeliest(ctx)
		if !found {
			return math.NaN(), err
		}
	}
	return p.paperHorizon(ctx, best, relativeBias)
}
