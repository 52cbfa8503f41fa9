package gaussian

import "math"

// AR1 returns autoregressive traffic with a lag-one correlation in (−1, 1).
func AR1(mean, sigma, r1 float64) *Model {
	a := autoregression{r1}
	c := newCovariance(a.variance)
	c.autocovariance, c.circulantMiddle, c.asymptote = a.autocovariance, a.circulantMiddle, a.asymptote()
	c.convex, c.correctionError = r1 >= 0, max(selfSimilarError, smoothError*r1)
	if r1 < 0 {
		c.increment, c.majorant = a.alternatingIncrement, a.alternatingMajorant
		c.correctionError = max(selfSimilarError, alternatingError*r1*r1)
	}
	return &Model{mean, sigma, c}
}

// autoregression is the dependence r(k) = r^k, for which
// v(t) = t + 2r·(t(1−r) − (1 − r^t))/(1−r)².
type autoregression struct{ r float64 }

func (a autoregression) variance(t float64) float64 {
	if t <= 1 || a.r == 0 {
		return t
	}
	if a.r > 0 {
		rate := -math.Log(a.r)
		return t + 2*a.r*(expRemainder(rate*t)-t*expRemainder(rate))/((1-a.r)*(1-a.r))
	}
	whole, part := math.Modf(t)
	return a.alternating(t, (1-part)*a.decayed(whole)+part*a.decayed(whole+1))
}

// alternating is v(t) for a negative r, given 1 − r^t.
func (a autoregression) alternating(t, decayed float64) float64 {
	return a.asymptote().factor*t - 2*a.r*decayed/((1-a.r)*(1-a.r))
}

// decayed is 1 − r^k for a whole k.
func (a autoregression) decayed(k float64) float64 {
	if k == 0 {
		return 0
	}
	even := -math.Expm1(k * math.Log(math.Abs(a.r)))
	if a.r < 0 && k/2 != math.Floor(k/2) {
		return 2 - even
	}
	return even
}

// expRemainder is exp(−x) − 1 + x, by its series where that would cancel.
func expRemainder(x float64) float64 {
	if x > 0.01 {
		return math.Expm1(-x) + x
	}
	return x * x / 2 * (1 - x/3*(1-x/4*(1-x/5*(1-x/6*(1-x/7)))))
}

// alternatingIncrement is v(t) − v(t − s) for a negative r.
func (a autoregression) alternatingIncrement(s, t, _ float64) float64 {
	return a.alternating(s, (1-a.decayed(t-s))*a.decayed(s))
}

// alternatingMajorant passes through v at the odd slots, where a negative r puts its peaks.
func (a autoregression) alternatingMajorant(t float64) float64 {
	return a.alternating(t, 1+math.Pow(-a.r, t))
}

func (a autoregression) autocovariance(stride, lag float64) float64 {
	block := a.decayed(stride) / (1 - a.r)
	return a.r * block * block * math.Pow(a.r, stride*(lag-1))
}

// circulantMiddle is Σ (stride − |u|)·r(lag·stride − |u|), as if the slots themselves
// were wrapped. The plain autocovariance fails where r^stride is near 1.
func (a autoregression) circulantMiddle(stride, lag float64) float64 {
	return (stride*a.decayed(stride)*a.asymptote().factor - a.variance(stride)) * math.Pow(a.r, stride*(lag-1))
}

func (a autoregression) asymptote() powerLaw { return powerLaw{(1 + a.r) / (1 - a.r), 1} }
