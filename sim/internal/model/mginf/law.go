package mginf

import "math"

// law is the S distribution of a flow's length, given by the autocorrelation r
// that it produces: r falls in a straight line up to the knee, and as
// k^-(α-1) beyond. Then P(residual > k) = r(k), and P(S > k) is in proportion
// to r(k) - r(k+1).
type law struct {
	decay float64 // α - 1 = 2 - 2H
	knee  float64 // the paper's m, or 1 if that is less: only whole lags matter
	slope float64 // 1 - r(1)
	top   float64 // r at the knee
}

func newLaw(hurst, r1 float64) law {
	decay := 2 - 2*hurst
	alpha := 1 + decay
	if r1 <= 1/alpha {
		return law{decay: decay, knee: 1, slope: 1 - r1, top: r1}
	}
	return law{decay: decay, knee: decay / alpha / (1 - r1), slope: 1 - r1, top: 1 / alpha}
}

// correlation is r(lag).
func (l law) correlation(lag float64) float64 {
	if lag <= l.knee {
		return 1 - lag*l.slope
	}
	return l.top * math.Exp(l.decay*math.Log(l.knee/lag))
}

// correlationDrop is r(from) - r(to), free of cancellation.
func (l law) correlationDrop(from, to float64) float64 {
	straight := (min(to, l.knee) - min(from, l.knee)) * l.slope
	if to <= l.knee {
		return straight
	}
	from = max(from, l.knee)
	return straight - l.correlation(from)*math.Expm1(-l.decay*math.Log1p((to-from)/from))
}

// lengthTail is P(S > k).
func (l law) lengthTail(k float64) float64 { return l.correlationDrop(k, k+1) / l.slope }

// residualAt inverts the residual's tail: it is the least k with r(k) ≤ tail.
func (l law) residualAt(tail float64) float64 {
	if tail >= l.top {
		return math.Ceil((1 - tail) / l.slope)
	}
	return math.Ceil(l.knee * math.Exp(math.Log(l.top/tail)/l.decay))
}

// lengthAt inverts the length's tail: it is the least k with P(S > k) ≤ tail.
// That tail is -r' averaged over a slot, so solving -r'(x) = slope·tail leaves
// two candidates, and away from the knee the average is the value at the
// middle to within 1/x of a slot.
func (l law) lengthAt(tail float64) float64 {
	x := l.knee * math.Exp(math.Log(l.top*l.decay/(l.knee*l.slope*tail))/(1+l.decay))
	k := math.Floor(x)
	if offset := x - k - 0.5; x > l.knee+1 && math.Abs(offset) > 1/x {
		return math.Ceil(x - 0.5)
	}
	if l.lengthTail(k) > tail {
		return k + 1
	}
	return k
}
