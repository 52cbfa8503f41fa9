package onoff

import (
	"context"
	"math"
)

// exponent is θx − log M_k(θ): for any θ ≥ 0, P(A_n(k) ≥ nx) ≤ exp(−n·exponent).
func (t *twist) exponent(k int64, x float64) float64 { return t.theta*x - t.logMoments[k] }

// miss is how far x lies above the twisted mean of A(k), in standard
// deviations, or 0 if θ is at the end of its range and can come no closer.
func (t *twist) miss(k int64, x float64) float64 {
	gap := x - t.means[k]
	if gap < 0 && t.theta == 0 || gap > 0 && t.theta == maxTheta {
		return 0
	}
	return gap / math.Sqrt(t.variances[k])
}

// rate estimates the supremum of the exponent over θ, to second order in the miss.
func (t *twist) rate(k int64, x float64) float64 {
	miss := t.miss(k, x)
	return max(0, t.exponent(k, x)+miss*miss/2)
}

// toward is Newton's next θ for a twisted mean of x. It works on the log odds of
// being on, which are linear in θ when one period fills the span.
func (t *twist) toward(k int64, x float64) float64 {
	span, mean := float64(k), t.means[k]
	if x >= span {
		return maxTheta
	}
	return t.theta + math.Log(x*(span-mean)/(mean*(span-x)))*mean*(span-mean)/(span*t.variances[k])
}

// aim asks for a twist over some spans whose mean of A(k) is x.
type aim struct {
	k         int64
	from, to  int64   // the spans to cover
	x         float64 // in slots on
	tolerance float64 // of the miss
	enough    float64 // if positive, any twist will do whose exponent reaches this
}

func (a aim) metBy(t *twist) bool {
	return math.Abs(t.miss(a.k, a.x)) <= a.tolerance || a.enough > 0 && t.exponent(a.k, a.x) >= a.enough
}

// solve meets an aim by Newton's method from a first θ, kept within a bracket.
func (m *Model) solve(ctx context.Context, a aim, theta float64) (*twist, error) {
	const (
		maxSteps      = 60
		maxGrowth     = 8     // of θ in one step
		maxFall       = 16    // of the bracket's top, while it has no bottom
		narrowBracket = 1e-13 // relative, near the rounding of θ
		bisectEvery   = 4     // steps, in case Newton's method is cycling
	)
	low, high := 0.0, float64(maxTheta)
	wanted := spans{a.from, a.to, true}
	if a.x <= m.share(stateOn)*float64(a.k) {
		return m.newTwist(ctx, 0, wanted)
	}
	if !(theta > low && theta <= high) {
		theta = 1 / float64(a.k)
	}
	for step := 1; ; step++ {
		t, err := m.newTwist(ctx, theta, wanted)
		if err != nil || a.metBy(t) || step == maxSteps {
			return t, err
		}
		if t.means[a.k] < a.x {
			low = theta
		} else {
			high = theta
		}
		theta = min(t.toward(a.k, a.x), maxGrowth*theta+1/float64(a.k), maxTheta)
		switch {
		case high-low <= narrowBracket*high:
			return t, nil
		case theta == maxTheta && high == maxTheta && low > 0: // try the limit itself
		case !(theta > low && theta < high) || step > bisectEvery && step%bisectEvery == 0:
			theta = max(math.Sqrt(low*high), high/maxFall)
		}
	}
}
