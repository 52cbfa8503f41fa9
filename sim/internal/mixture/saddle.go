package mixture

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// How far the twisted mean may lie from its aim, in twisted standard deviations:
// for sampling, which hardly minds, and for the rates that theory reports.
const samplingMiss, theoryMiss = 0.25, 1e-4

// saddle is the twist that takes the mean of A(k) to the barrier.
type saddle struct {
	traffic.Twist
	traffic.Cumulant

	rate float64 // I_k, the exponent of Chernoff's bound on an overflow in this slot

	// logCrossing approximates the probability that W crosses the level at about
	// this slot. It guides effort, and gives the shape of the remainder.
	logCrossing float64

	sides sides
}

// aim asks for the twist of some slots whose mean work is so far above its own.
type aim struct {
	slots   int64
	excess  float64
	maxMiss float64
	maxRate float64 // a twist that proves a higher rate than this will do as it is
}

// solve meets an aim from a first guess at θ, or from 0 for none. It is
// Newton's method on the logarithm of the excess, which is nearly straight both
// where the work is Gaussian and where long bursts make it exponential in θ.
func (p problem) solve(ctx context.Context, a aim, theta float64) (saddle, error) {
	const (
		maxSteps      = 80
		maxGrowth     = 8    // of θ in one step, either way
		narrowBracket = 1e-9 // relative
		bisectEvery   = 4    // steps, in case Newton's method is cycling
	)
	best := saddle{Twist: traffic.Twist{Slots: a.slots}}
	if a.excess <= 0 {
		best.Variance = p.aimed.Variance(float64(a.slots))
		return best, nil
	}
	if !(theta > 0) {
		theta = a.excess / max(p.aimed.Variance(float64(a.slots)), a.excess*a.excess*narrowBracket)
	}
	low, high := 0.0, math.Inf(1)
	for step := 1; step <= maxSteps && low < high*(1-narrowBracket); step++ {
		twist := traffic.Twist{Slots: a.slots, Theta: theta, Aim: a.excess}
		c, err := p.aimed.Cumulant(ctx, twist)
		if err != nil {
			return saddle{}, err
		}
		rate, miss := theta*a.excess-c.Log, (a.excess-c.Excess)/math.Sqrt(c.Variance)
		if math.Abs(miss) <= a.maxMiss {
			return saddle{Twist: twist, Cumulant: c, rate: max(0, rate+miss*miss/2)}, nil
		}
		if rate > best.rate {
			best = (saddle{Twist: twist, Cumulant: c, rate: rate})
			if rate > a.maxRate && miss > 0 {
				break
			}
		}
		if c.Excess < a.excess && !math.IsInf(c.Log, 1) {
			low = theta
		} else {
			high = theta
		}
		theta = min(theta+math.Log(a.excess/c.Excess)*c.Excess/c.Variance, maxGrowth*theta)
		switch inside := theta > low && theta < high; {
		case !inside && math.IsInf(high, 1):
			theta = maxGrowth * low
		case !inside || step%bisectEvery == 0 && low > 0 && !math.IsInf(high, 1):
			theta = max(math.Sqrt(low*high), high/maxGrowth)
		}
	}
	return best, nil
}

// saddleAt aims at an overflow in slot k.
func (p problem) saddleAt(ctx context.Context, k int64, guess, maxRate float64) (saddle, error) {
	s, err := p.solve(ctx, aim{slots: k, excess: p.excess(k), maxMiss: samplingMiss, maxRate: maxRate}, guess)
	if s.Theta == 0 {
		return p.normalSaddle(k), err
	}
	s.logCrossing = p.logTail(s)
	if p.priority != nil && err == nil {
		return p.priority.separate(ctx, s, p.excess(k), maxRate)
	}
	s.logCrossing += p.logConfined(s.Variance)
	return s, err
}

// normalSaddle stands in for a slot that gets no twist, by the normal
// approximation. Where the mean itself overflows, a crossing is as unlikely as
// it is for W to have stayed below the level.
func (p problem) normalSaddle(k int64) saddle {
	s := saddle{Twist: traffic.Twist{Slots: k}, Cumulant: traffic.Cumulant{Variance: p.aimed.Variance(float64(k))}}
	const maxDeviations = 1e6 // keeps the probability above 0 where the variance vanishes
	z := p.excess(k) / math.Sqrt(s.Variance)
	if !(math.Abs(z) < maxDeviations) {
		z = math.Copysign(maxDeviations, p.excess(k))
	}
	s.rate = max(z, 0) * max(z, 0) / 2
	s.logCrossing = estimate.LogNormalTail(math.Abs(z))
	if p.priority != nil {
		return p.priority.confine(p.priority.separateNormal(s, p.excess(k)), p.logConfined(s.Variance))
	}
	s.logCrossing += p.logConfined(s.Variance)
	return s
}

// logTail is Bahadur and Rao's approximation to the probability of an overflow
// in the saddle's slot. The 2 takes it to ½ as the twist vanishes.
func (p problem) logTail(s saddle) float64 {
	slope := s.Theta
	if p.workUnit > 0 {
		slope = 2 * math.Tanh(s.Theta*p.workUnit/2) / p.workUnit
	}
	return -s.rate - math.Log(2+slope*math.Sqrt(2*math.Pi*s.Variance))
}

// logConfined is a generous guess at the probability that a path whose work has
// this variance is still inside a finite buffer. The true one falls faster.
func (p problem) logConfined(variance float64) float64 {
	if !p.finite() {
		return 0
	}
	return -math.Sqrt(variance) / (2 * max(p.DropAt, math.Sqrt(p.source.Variance(1))))
}

// biasedTheta aims at Bias times the saddle's excess, but short of the most work there can be.
func (p problem) biasedTheta(ctx context.Context, s saddle) (float64, error) {
	if p.Bias == 1 || s.Theta == 0 {
		return s.Theta, nil
	}
	excess := p.Bias * p.excess(s.Slots)
	if room := p.aimed.MaxWork(s.Slots) - p.barrier(p.Buffer, s.Slots); p.Bias > 1 {
		excess = min(excess, p.excess(s.Slots)+room*(1-1/p.Bias))
	}
	const maxMiss = samplingMiss / 4 // so that a small change of the bias shows
	biased, err := p.solve(ctx, aim{slots: s.Slots, excess: excess, maxMiss: maxMiss, maxRate: math.Inf(1)}, s.Theta*min(p.Bias, 1))
	return biased.Theta, err
}
