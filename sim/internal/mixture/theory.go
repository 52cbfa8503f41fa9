package mixture

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const impossibleNote = "Even at its heaviest this traffic cannot pass the buffer's level, so the answer is exactly 0."

const normalNote = "Some of this traffic has no known cumulants, so theory has only the normal approximation, which can be far too low."

var impossibleBounds = traffic.Bounds{LogLower: math.Inf(-1), LogUpper: math.Inf(-1)}

// Theory gives the large-deviations picture of an unbounded queue from the
// source's cumulants alone. Its figure "decay_rate" is the whole source's I.
func Theory(ctx context.Context, source traffic.Twistable, q traffic.Question) (traffic.Theory, error) {
	return newProblem(source, q).theory(ctx)
}

func (p problem) theory(ctx context.Context) (traffic.Theory, error) {
	pr, err := p.scan(ctx, p.estimatorRule(NoLimits()))
	switch {
	case err != nil:
		return traffic.Theory{}, err
	case len(pr.saddles) == 0 && pr.complete:
		return traffic.Theory{
			Bounds: impossibleBounds, KStar: math.NaN(), LogAsymptote: math.Inf(-1), LogRefined: math.Inf(-1),
			Notes: []string{impossibleNote},
		}, nil
	case len(pr.saddles) > 0 && p.source.MaxTwistSlots() == 0:
		return traffic.Theory{
			Bounds: NoLimits().Bounds, KStar: float64(pr.peak.Slots), LogAsymptote: pr.peak.logCrossing, LogRefined: math.NaN(),
			Notes: []string{normalNote},
		}, nil
	case len(pr.saddles) == 0 || pr.likeliest().Slots > p.maxTwist && pr.likeliest().rate > 0:
		return traffic.Theory{}, p.beyondReach()
	}
	limits, err := p.limits(ctx, pr)
	if err != nil {
		return traffic.Theory{}, err
	}
	best, err := p.descend(ctx, pr.likeliest())
	theory := traffic.Theory{
		Bounds: limits.Bounds, KStar: float64(best.Slots), LogAsymptote: -best.rate, LogRefined: best.logCrossing,
		Figures: []traffic.Figure{{Key: "decay_rate", Label: "Decay rate I", Value: best.rate},
			{Key: "theta", Label: "Twist θ", Value: best.Theta}},
	}
	if best.rate == 0 {
		theory.LogRefined = math.NaN()
		theory.Notes = []string{"The mean traffic alone fills the buffer within the horizon, so the decay rate is 0."}
	}
	return theory, err
}

// likeliest is the first saddle of least rate.
func (pr profile) likeliest() saddle {
	return slices.MinFunc(pr.saddles, func(a, b saddle) int { return cmp.Compare(a.rate, b.rate) })
}

// descend moves to the least I_k near a saddle, by steps that halve.
func (p problem) descend(ctx context.Context, near saddle) (saddle, error) {
	solve := func(k int64) (saddle, error) {
		s, err := p.solve(ctx, aim{slots: k, excess: p.excess(k), maxMiss: theoryMiss, maxRate: math.Inf(1)}, near.Theta)
		s.logCrossing = p.logTail(s)
		if p.priority != nil && err == nil && s.Theta > 0 {
			return p.priority.separate(ctx, s, p.excess(k), math.Inf(1))
		}
		return s, err
	}
	best, err := solve(near.Slots)
	const firstDivisor, lastDivisor = 8, 1024 // of the slot: half a scan's step, and finer than I_k can tell
	for step := max(1, near.Slots/firstDivisor); step > near.Slots/lastDivisor && err == nil && best.rate > 0; step /= 2 {
		for _, k := range [2]int64{best.Slots - step, best.Slots + step} {
			if k < 1 || k > min(p.lastSlot, p.maxTwist) || p.feasibleSlot(k, k) == 0 || err != nil {
				continue
			}
			var s saddle
			s, err = solve(k)
			if err == nil && s.rate < best.rate {
				best, near.Theta = s, s.Theta
			}
		}
	}
	return best, err
}
