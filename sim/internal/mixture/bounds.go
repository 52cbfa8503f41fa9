package mixture

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// Limits are what can be proved of the unbounded queue, at the question's level
// and within its horizon.
type Limits struct {
	traffic.Bounds

	// LogAfter bounds the probability of an overflow after a slot.
	LogAfter func(slot int64) float64
}

// NoLimits are the limits where nothing can be proved.
func NoLimits() Limits {
	return Limits{Bounds: traffic.Bounds{LogLower: math.Inf(-1)}, LogAfter: func(int64) float64 { return 0 }}
}

// questionBounds turns the unbounded queue's limits into those of the question. A
// finite queue is never the longer, and loses in a slot at most what exceeds the
// service. It loses at least what the service cannot carry on average.
func (p problem) questionBounds(limits Limits) traffic.Bounds {
	switch {
	case p.priority != nil:
		return NoLimits().Bounds
	case p.Loss:
		upper := limits.LogUpper + math.Log((p.source.MaxWork(1)-p.Service)/p.mean)
		return traffic.Bounds{LogLower: math.Log(max(0, -p.spare()/p.mean)), LogUpper: min(upper, 0)}
	case p.finite():
		return traffic.Bounds{LogLower: math.Inf(-1), LogUpper: limits.LogUpper}
	}
	return limits.Bounds
}

// block is a range of slots, with a bound on an overflow in any of them.
type block struct {
	last     int64
	logBound float64
}

// limits sums Chernoff's bounds over all the slots, in blocks: those of the
// profile, and then ever wider ones until nothing more can overflow.
func (p problem) limits(ctx context.Context, pr profile) (Limits, error) {
	if p.priority != nil || len(pr.saddles) == 0 || pr.likeliest().rate == 0 ||
		p.lastSlot == forever && !traffic.Stable(p.mean, p.Service) {
		return NoLimits(), nil
	}
	if c, err := p.source.Cumulant(ctx, traffic.Twist{Slots: 1}); err != nil || math.IsInf(c.Log, 1) {
		return NoLimits(), err // the source only approximates its cumulants, so they prove nothing
	}
	var blocks []block
	var previous traffic.Twist
	logLargest := -pr.likeliest().rate
	for first, j := int64(1), 0; first <= p.lastSlot && (first == 1 || !p.drainsWithin(first-1)); j++ {
		s := saddle{Twist: traffic.Twist{Slots: min(first+max(first/distantDivisor(first, pr.end), 1), p.lastSlot)}}
		if j < len(pr.saddles) {
			s = pr.saddles[j]
		}
		b := block{last: s.Slots}
		var err error
		if s.Theta > 0 {
			previous = s.Twist
			b.logBound, err = p.solvedBound(ctx, first, s, logLargest)
		} else {
			b.logBound, previous, err = p.distantBound(ctx, first, s.Slots, previous, logLargest)
		}
		if err != nil {
			return Limits{}, err
		}
		if b.logBound >= 0 && j >= len(pr.saddles) {
			b.last = p.lastSlot // no later block can bring the sum below 1
		}
		blocks, first = append(blocks, b), b.last+1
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

// distantDivisor is a slot over the width of its block, past the profile's end.
// A wide block loosens the exponent, which matters less the further off it is.
func distantDivisor(slot, end int64) int64 {
	const nearDivisor, nearMultiple = 4, 64
	if slot < nearMultiple*end {
		return nearDivisor
	}
	return 1
}

// solvedBound bounds an overflow in the slots from first to the saddle's.
func (p problem) solvedBound(ctx context.Context, first int64, s saddle, logLargest float64) (float64, error) {
	first = p.earliestFeasible(first, s.Slots)
	if first == s.Slots {
		return s.Log - s.Theta*p.excess(first), nil
	}
	return p.splitBound(ctx, first, s.Twist, logLargest)
}

// distantBound bounds a block that has no saddle, and returns the twist that it
// used. Any θ gives a bound. Long bursts need θ·k to stay about the same, so it
// starts there from the previous block's, and raises θ while that helps and matters.
func (p problem) distantBound(ctx context.Context, first, last int64, previous traffic.Twist,
	logLargest float64) (float64, traffic.Twist, error) {
	const growth, maxSteps, negligible = 1.15, 6, 10 // the last is a logarithm
	if previous.Theta == 0 {
		return 0, previous, nil
	}
	if first <= p.irregularSlots {
		return p.irregularBound(ctx, first, last, previous, logLargest)
	}
	best, logBest := previous, math.Inf(1)
	t := traffic.Twist{Slots: last, Theta: previous.Theta * float64(previous.Slots) / float64(last)}
	for range maxSteps {
		bound, err := p.unionBound(ctx, first, t)
		if err != nil {
			return 0, previous, err
		}
		if bound >= logBest {
			break
		}
		best, logBest = t, bound
		if bound < logLargest-negligible {
			break
		}
		t.Theta *= growth
	}
	return min(logBest, 0), best, nil
}

// splitBound halves a block while that may tighten the whole sum: one bound for
// a block sets its last slot's cumulant against its first slot's barrier.
func (p problem) splitBound(ctx context.Context, first int64, t traffic.Twist, logLargest float64) (float64, error) {
	const minWidthDivisor = 32 // of the slot, for a block to be split
	width := t.Slots - first + 1
	whole, err := p.unionBound(ctx, first, t)
	if err != nil || width == 1 || width <= first/minWidthDivisor || whole-math.Log(float64(width)) <= logLargest {
		return whole, err
	}
	early, err := p.splitBound(ctx, first, traffic.Twist{Slots: first + width/2 - 1, Theta: t.Theta}, logLargest)
	if err != nil {
		return 0, err
	}
	late, err := p.splitBound(ctx, first+width/2, t, logLargest)
	return min(whole, estimate.LogAdd(early, late)), err
}

// unionBound sums Chernoff's bound at one θ over the slots from first to the twist's.
func (p problem) unionBound(ctx context.Context, first int64, t traffic.Twist) (float64, error) {
	logMoment, err := p.source.CumulantBound(ctx, first, t)
	excess := p.Buffer + min(p.spare()*float64(first), p.spare()*float64(t.Slots))
	if bound := logMoment - t.Theta*excess + math.Log(float64(t.Slots-first+1)); !math.IsNaN(bound) {
		return bound, err
	}
	return math.Inf(1), err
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

// LogLowerBound bounds the probability that the work of a twist's slots is above
// an excess, or is -Inf. The cumulant and the excess may be measured from any
// one origin. Let the twist put the mean a deviations past the
// excess. By Cantelli's inequality the twisted work is above the excess with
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
