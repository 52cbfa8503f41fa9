package mixture

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const impossibleNote = "Even at its heaviest this traffic cannot pass the buffer's level, so the answer is exactly 0."

var never = traffic.Bounds{LogLower: math.Inf(-1), LogUpper: math.Inf(-1)}

// Theory gives the large-deviations picture of an unbounded queue from the
// source's cumulants alone. Its figure "decay_rate" is the whole source's I.
func Theory(ctx context.Context, source traffic.Twistable, q traffic.Question) (traffic.Theory, error) {
	p := newProblem(source, q)
	pr, err := p.scan(ctx, p.estimatorRule(NoLimits()))
	switch {
	case err != nil:
		return traffic.Theory{}, err
	case len(pr.saddles) == 0 && pr.whole:
		return traffic.Theory{Bounds: never, KStar: math.NaN(), LogAsymptote: math.Inf(-1), LogRefined: math.Inf(-1), Notes: []string{impossibleNote}}, nil
	case len(pr.saddles) == 0 || pr.likeliest().Slots > p.maxTwist && pr.likeliest().rate > 0:
		return traffic.Theory{}, p.beyondReach()
	}
	limits, err := p.limits(ctx, pr)
	if err != nil {
		return traffic.Theory{}, err
	}
	best, err := p.descend(ctx, pr.likeliest())
	theory := traffic.Theory{
		Bounds: limits.Bounds, KStar: float64(best.Slots), LogAsymptote: -best.rate, LogRefined: p.logTail(best),
		Figures: []traffic.Figure{{Key: "decay_rate", Label: "Decay rate I", Value: best.rate}, {Key: "theta", Label: "Twist θ", Value: best.Theta}},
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
		return p.solve(ctx, aim{slots: k, excess: p.excess(k), maxMiss: theoryMiss, maxRate: math.Inf(1)}, near.Theta)
	}
	best, err := solve(near.Slots)
	const firstDivisor, lastDivisor = 8, 1024 // of the slot: half a scan's step, and finer than I_k can tell
	for step := max(1, near.Slots/firstDivisor); step > near.Slots/lastDivisor && err == nil && best.rate > 0; step /= 2 {
		for _, k := range [2]int64{best.Slots - step, best.Slots + step} {
			if k < 1 || k > min(p.lastSlot, p.maxTwist) || p.feasibleSlot(k, k) == 0 || err != nil {
				continue
			}
			var s saddle
			if s, err = solve(k); err == nil && s.rate < best.rate {
				best, near.Theta = s, s.Theta
			}
		}
	}
	return best, err
}

// block is a range of slots, with a bound on an overflow in any of them.
type block struct {
	last     int64
	logBound float64
}

// limits sums Chernoff's bounds over all the slots, in blocks: those of the
// profile, and then doublings until nothing more can overflow.
func (p problem) limits(ctx context.Context, pr profile) (Limits, error) {
	if len(pr.saddles) == 0 || pr.likeliest().rate == 0 || p.lastSlot == forever && p.spare() <= 0 {
		return NoLimits(), nil
	}
	var blocks []block
	for first, j := int64(1), 0; first <= p.lastSlot && (first == 1 || !p.drainsWithin(first-1)); j++ {
		s := saddle{Twist: traffic.Twist{Slots: min(2*first, p.lastSlot)}}
		if j < len(pr.saddles) {
			s = pr.saddles[j]
		}
		logBound, err := p.blockBound(ctx, first, s, pr.saddles[len(pr.saddles)-1])
		if err != nil {
			return Limits{}, err
		}
		if blocks, first = append(blocks, block{s.Slots, logBound}), s.Slots+1; logBound >= 0 && j >= len(pr.saddles) {
			blocks[len(blocks)-1].last = p.lastSlot
			break
		}
	}
	logAfter := func(slot int64) float64 {
		sum := math.Inf(-1)
		for _, b := range blocks {
			if b.last > slot {
				sum = estimate.LogAdd(sum, b.logBound)
			}
		}
		return min(sum, 0)
	}
	lower, err := p.logLower(ctx, pr.peak)
	return Limits{traffic.Bounds{LogLower: min(lower, logAfter(0)), LogUpper: logAfter(0)}, logAfter}, err
}

// blockBound bounds an overflow in the slots from first to the saddle's. A saddle
// without a θ takes the normal approximation's, but no more than that of the
// profile's last saddle: θ falls with the slot, and any θ gives a bound.
func (p problem) blockBound(ctx context.Context, first int64, s, last saddle) (float64, error) {
	if s.Slots <= maxSlots {
		for first < s.Slots && p.feasibleSlot(first, (first+s.Slots-1)/2) == 0 {
			first = (first+s.Slots-1)/2 + 1
		}
		if p.feasibleSlot(first, s.Slots) == 0 {
			return math.Inf(-1), nil
		}
	}
	if first == s.Slots && s.Theta > 0 {
		return s.Log - s.Theta*p.excess(first), nil
	}
	excess := p.Buffer + min(p.spare()*float64(first), p.spare()*float64(s.Slots))
	thetas := []float64{s.Theta}
	if s.Theta == 0 {
		// Long bursts make the cumulant explode unless θ falls as 1/k.
		thetas = []float64{
			min(last.Theta, excess/p.source.Variance(float64(s.Slots))),
			last.Theta * float64(last.Slots) / float64(s.Slots) * (1 + math.Log(float64(s.Slots)/float64(last.Slots))/max(1, last.rate)),
		}
	}
	best := 0.0
	for _, theta := range thetas {
		if !(theta > 0) || best < -last.rate-irrelevantRate {
			continue
		}
		logMoment, err := p.source.CumulantBound(ctx, first, traffic.Twist{Slots: s.Slots, Theta: theta})
		if err != nil {
			return 0, err
		}
		if bound := logMoment - theta*excess + math.Log(float64(s.Slots-first+1)); bound < best {
			best = bound
		}
	}
	return best, nil
}

// logLower bounds the probability of an overflow in a saddle's slot from below,
// through a twist that aims one deviation past the barrier.
func (p problem) logLower(ctx context.Context, s saddle) (float64, error) {
	if s.Theta == 0 {
		return math.Inf(-1), nil
	}
	twist := traffic.Twist{Slots: s.Slots, Theta: s.Theta + 1/math.Sqrt(s.Variance)}
	twist.Theta = min(twist.Theta, 2*s.Theta)
	c, err := p.source.Cumulant(ctx, twist)
	return LogLowerBound(twist.Theta, c, p.excess(s.Slots)), err
}

// LogLowerBound bounds the probability that the centred work of a twist's slots
// is above an excess, or is -Inf. Let the twist put the mean a deviations past
// it. By Cantelli's inequality the twisted work is above the excess with
// probability a²/(1 + a²) or more, and then lies 1/a deviations past its mean at
// most, on average. Jensen's inequality turns that into the likelihood ratio.
func LogLowerBound(theta float64, c traffic.Cumulant, excess float64) float64 {
	deviation := math.Sqrt(c.Variance)
	a := (c.Excess - excess) / deviation
	if !(a > 0) || math.IsInf(c.Log, 1) {
		return math.Inf(-1)
	}
	return -math.Log1p(1/(a*a)) + c.Log - theta*(c.Excess+deviation/a)
}
