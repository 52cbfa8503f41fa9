package onoff

import (
	"context"
	"math"
)

// saddle is the solution of I_k = sup θ(b + ck) − log M_k(θ) for one slot.
type saddle struct {
	k           int64
	theta, rate float64
	slope       float64 // of I_k against log k
}

// thetaCapped says that no twist reaches the level, so that the rate is only a lower
// bound. That takes a law whose lengths are all but bounded.
func (s saddle) thetaCapped() bool { return s.theta >= maxTheta }

// saddleAt solves slot k, to about 1e-12 in the rate, from the θ of a slot nearby.
func (p problem) saddleAt(ctx context.Context, k int64, near saddle) (saddle, error) {
	const tolerance = 1e-4
	next := k + 1
	if k == p.maxTwist {
		next = k - 1
	}
	guess := near.theta * math.Sqrt(float64(near.k)/float64(k))
	t, err := p.solve(ctx, aim{k: k, from: min(k, next), to: max(k, next), x: p.level(k), tolerance: tolerance}, guess)
	if err != nil {
		return saddle{}, err
	}
	s := saddle{k: k, theta: max(0, t.theta+t.miss(k, p.level(k))/math.Sqrt(t.variances[k])), rate: t.rate(k, p.level(k))}

	// The same twist gives the next slot's rate to third order in its miss,
	// which will not do where θ_k moves quickly or I_k hardly moves.
	const maxMiss, errorDivisor = 0.1, 100 // the error must be a small part of the change in I_k
	miss := math.Abs(t.miss(next, p.level(next)))
	if miss > maxMiss || miss*miss*miss > math.Abs(t.rate(next, p.level(next))-s.rate)/errorDivisor {
		t, err = p.solve(ctx, aim{k: next, from: next, to: next, x: p.level(next), tolerance: tolerance}, s.theta)
		if err != nil {
			return saddle{}, err
		}
	}
	s.slope = (t.rate(next, p.level(next)) - s.rate) / math.Log(float64(next)/float64(k))
	return s, nil
}

// likeliest finds a slot within the horizon where I_k stops falling, which is k*
// unless the Chernoff table finds a lower minimum. It reports false if I_k is still falling
// where the recursions end.
func (p problem) likeliest(ctx context.Context) (saddle, bool, error) {
	if fill := max(p.fillTime(), float64(p.first)); fill <= float64(p.horizon) {
		return saddle{k: int64(fill)}, true, nil
	}
	last := min(p.horizon, p.maxTwist)
	if p.first > last {
		return saddle{}, false, nil
	}
	high, err := p.saddleAt(ctx, p.first, saddle{})
	low := high
	for err == nil && high.slope < 0 && high.k < last {
		low = high
		high, err = p.saddleAt(ctx, min(2*high.k, last), high)
	}
	if err != nil || high.slope < 0 && last < p.horizon {
		return saddle{}, false, err
	}
	for high.slope >= 0 && high.k-low.k > 1 {
		// The secant, kept off the ends so that the bracket shrinks from both.
		const minShare, maxShare = 0.05, 0.95
		share := min(max(low.slope/(low.slope-high.slope), minShare), maxShare)
		k, near := low.k+int64(math.Round(share*float64(high.k-low.k))), low
		if share > 0.5 {
			near = high
		}
		middle, err := p.saddleAt(ctx, min(max(k, low.k+1), high.k-1), near)
		if err != nil {
			return saddle{}, false, err
		}
		if middle.slope < 0 {
			low = middle
		} else {
			high = middle
		}
	}
	return high, true, nil
}

// paperHorizon is Boots and Mandjes's k0, their (11): the first slot at which a
// tangent to I_k against log k leaves a tail of relativeBias·exp(−nI)/√n. Past
// the longest twist it extrapolates, and it is NaN if that tail has no sum.
func (p problem) paperHorizon(ctx context.Context, best saddle, relativeBias float64) (float64, error) {
	// A share (c − p)/(1 − p) of the sources in one long burst overloads the link,
	// so no tangent steeper than this stays below I_k.
	steepest := (p.laws[stateOn].tailIndex() - 1) * p.spare() / (p.n * p.share(stateOff))
	tangentHorizon := func(s saddle) float64 {
		power := p.n*min(s.slope, steepest) - 1
		if power <= 0 {
			return math.Inf(1)
		}
		k := float64(s.k)
		return k * math.Exp((p.n*(best.rate-s.rate)+math.Log(k*math.Sqrt(p.n)/(power*relativeBias)))/power)
	}
	// Each tangent's horizon is at least the best one's, and is where to try next.
	const maxTangents = 24
	least, at := math.Inf(1), best
	for range maxTangents {
		k := int64(min(max(math.Ceil(least), float64(best.k+1)), float64(min(2*at.k, p.maxTwist))))
		if k == at.k {
			break
		}
		var err error
		at, err = p.saddleAt(ctx, k, at)
		if err != nil {
			return 0, err
		}
		least = min(least, tangentHorizon(at))
	}
	if least > forever {
		return math.NaN(), nil
	}
	return max(math.Ceil(least), float64(best.k)), nil
}
