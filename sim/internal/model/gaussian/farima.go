package gaussian

import "math"

// FARIMA returns FARIMA(0, d, 0) traffic with d = H − ½, for H in (0, 1).
func FARIMA(mean, sigma, hurst float64) *Model {
	d := hurst - 0.5
	f := farima{hurst, d, math.Gamma(1-d) / math.Gamma(1+d)}
	c := newCovariance(f.variance)
	c.increment, c.autocovariance, c.asymptote = f.increment, f.autocovariance, f.asymptote()
	c.convex, c.correctionError = d >= 0, selfSimilarError
	return &Model{mean, sigma, c}
}

// farima holds the constants of FARIMA(0, d, 0) (Hosking, 1981). With
// c = Γ(1−d)/Γ(1+d), its correlation is r(k) = c·d·Γ(k+d)/Γ(k+1−d), which sums
// to v(t) = (d + c·Γ(t+1+d)/Γ(t−d))/(1 + 2d).
type farima struct{ hurst, d, c float64 }

// gammaRatio is Γ(t+½+h)/Γ(t+½−h). Its series has the odd Bernoulli
// polynomials at ½ + h as coefficients (Tricomi and Erdélyi, 1951).
func gammaRatio(t, h float64) float64 {
	if t < seriesFrom {
		return math.Gamma(t+0.5+h) / math.Gamma(t+0.5-h)
	}
	x, hh := 1/(t*t), h*h
	b3, b5, b7 := hh-1.0/4, (hh-5.0/6)*hh+7.0/48, ((hh-7.0/4)*hh+49.0/48)*hh-31.0/192
	return math.Exp(h * (2*math.Log(t) - x*(b3/3+x*(b5/10+x*b7/21))))
}

func (f farima) variance(t float64) float64 {
	if t <= 1 {
		return math.Pow(t, 2*f.hurst)
	}
	return (f.d + f.c*gammaRatio(t, f.hurst)) / (2 * f.hurst)
}

func (f farima) increment(s, t, atT float64) float64 {
	// From here on, v is a power law plus a constant to the last digit.
	const asymptotic = 1e8
	if s*seriesFrom <= t && t > asymptotic {
		return powerLaws{f.asymptote()}.increment(s, t, atT-f.d/(2*f.hurst))
	}
	return smoothIncrement(f.variance, s, t, atT)
}

// autocovariance is Σ (stride − |u|)·r(lag·stride + u), by the three-point rule
// that matches the first five moments of those weights.
func (f farima) autocovariance(stride, lag float64) float64 {
	r := func(k float64) float64 { return f.c * f.d * gammaRatio(k, f.hurst-1) }
	switch {
	case stride == 1:
		return r(lag)
	case lag < seriesFrom:
		return secondDifference(f.variance, stride, lag)
	}
	ss, k := stride*stride, stride*lag
	spread := (2*ss - 3) / 5
	outer, offset := (ss-1)/6/spread, math.Sqrt(spread)
	return ss * ((1-outer)*r(k) + outer*(r(k-offset)+r(k+offset))/2)
}

func (f farima) asymptote() powerLaw { return powerLaw{f.c / (2 * f.hurst), 2 * f.hurst} }
