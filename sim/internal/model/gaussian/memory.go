package gaussian

import (
	"context"
	"math"
)

// memory is the dependence between the slots of traffic with unit variance.
type memory interface {
	// variance is v(t), that of the sum of t slots.
	variance(t float64) float64

	// rise is v(t) − v(t − s), given v(t), without its cancellation.
	rise(s, t, atT float64) float64

	// ceiling is a smooth, increasing function that is never below v.
	ceiling(t float64) float64

	// autocovariance is that of the sums over blocks of stride slots, lag ≥ 1
	// blocks apart: half the second difference of v, without its cancellation.
	autocovariance(stride, lag float64) float64

	// opposite is the middle of a circulant row with 2·lag blocks. No path
	// uses it, but it decides whether all eigenvalues are at least 0.
	opposite(stride, lag float64) float64

	// convex says that v is convex, which Slepian's inequality needs.
	convex() bool

	// growth is the power law that v approaches.
	growth() powerLaw

	// correctionError is the share of the stride correction, in log P, that may
	// be wrong, from comparisons with unstrided runs.
	correctionError() float64
}

// The stride correction does best where paths look alike on all time scales.
const (
	selfSimilarError = 0.1
	smoothError      = 0.3
	alternatingError = 0.5
)

// seriesFrom is the argument from which series in its inverse square reach full
// precision in a few terms. Below it, direct differences lose three digits at most.
const seriesFrom = 32

func secondDifference(v func(float64) float64, stride, lag float64) float64 {
	return (v((lag+1)*stride)+v((lag-1)*stride))/2 - v(lag*stride)
}

// smoothRise is v(t) − v(t − s) for a smooth v. Where t dwarfs s the difference
// would cancel, so it comes from v's slope instead.
func smoothRise(v func(float64) float64, s, t, atT float64) float64 {
	const narrowest = 1e-5
	if width := math.Floor(t * narrowest); s < width {
		middle := t - s/2
		return (v(middle+width) - v(middle-width)) * s / (2 * width)
	}
	return atT - v(t-s)
}

// covariance is Γ(s, t) = (v(s) + v(t) − v(t − s))/2 for s ≤ t, given v at both.
func covariance(m memory, s, t, atS, atT float64) float64 { return (atS + m.rise(s, t, atT)) / 2 }

type powerLaw struct{ factor, exponent float64 }

func (p powerLaw) at(t float64) float64 {
	return p.factor * math.Exp(p.exponent*math.Log(t))
}

// powerLaws is the memory of a sum of fractional Gaussian noises.
type powerLaws []powerLaw

func (ps powerLaws) variance(t float64) float64 {
	sum := 0.0
	for _, p := range ps {
		sum += p.at(t)
	}
	return sum
}

func (ps powerLaws) rise(s, t, atT float64) (sum float64) {
	if s*seriesFrom > t {
		return atT - ps.variance(t-s)
	}
	shrink := math.Log1p(-s / t)
	for _, p := range ps {
		if len(ps) > 1 {
			atT = p.at(t)
		}
		sum -= atT * math.Expm1(p.exponent*shrink)
	}
	return sum
}

func (ps powerLaws) ceiling(t float64) float64 { return ps.variance(t) }

// autocovariance takes the even terms of the binomial series of (1 ± 1/lag)^2H.
func (ps powerLaws) autocovariance(stride, lag float64) float64 {
	if lag < seriesFrom {
		return secondDifference(ps.variance, stride, lag)
	}
	sum, x := 0.0, 1/(lag*lag)
	for _, p := range ps {
		term := p.at(stride * lag)
		for k := 2.0; k <= 10; k += 2 {
			term *= (p.exponent - k + 2) * (p.exponent - k + 1) / (k * (k - 1)) * x
			sum += term
		}
	}
	return sum
}

func (ps powerLaws) opposite(stride, lag float64) float64 { return ps.autocovariance(stride, lag) }

func (ps powerLaws) convex() bool {
	for _, p := range ps {
		if p.exponent < 1 {
			return false
		}
	}
	return true
}

func (powerLaws) correctionError() float64 { return selfSimilarError }

func (ps powerLaws) growth() (ruling powerLaw) {
	for _, p := range ps {
		if p.exponent > ruling.exponent {
			ruling = p
		} else if p.exponent == ruling.exponent {
			ruling.factor += p.factor
		}
	}
	return ruling
}

// farima is the memory of FARIMA(0, d, 0) (Hosking, 1981). With
// c = Γ(1−d)/Γ(1+d), its correlation is r(k) = c·d·Γ(k+d)/Γ(k+1−d), which sums
// to v(t) = (d + c·Γ(t+1+d)/Γ(t−d))/(1 + 2d).
type farima struct{ hurst, d, c float64 }

func newFarima(hurst float64) farima {
	d := hurst - 0.5
	return farima{hurst, d, math.Gamma(1-d) / math.Gamma(1+d)}
}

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

func (f farima) rise(s, t, atT float64) float64 {
	// From here on, v is a power law plus a constant to the last digit.
	const asymptotic = 1e8
	if s*seriesFrom <= t && t > asymptotic {
		return powerLaws{f.growth()}.rise(s, t, atT-f.d/(2*f.hurst))
	}
	return smoothRise(f.variance, s, t, atT)
}

func (f farima) ceiling(t float64) float64 { return f.variance(t) }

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

func (f farima) opposite(stride, lag float64) float64 { return f.autocovariance(stride, lag) }

func (farima) correctionError() float64 { return selfSimilarError }

func (f farima) convex() bool     { return f.d >= 0 }
func (f farima) growth() powerLaw { return powerLaw{f.c / (2 * f.hurst), 2 * f.hurst} }

// autoregression is the memory with r(k) = r^k, for which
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
	return a.growth().factor*t - 2*a.r*decayed/((1-a.r)*(1-a.r))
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

// expRemainder is exp(−x) − 1 + x.
func expRemainder(x float64) float64 {
	if x > 0.01 {
		return math.Expm1(-x) + x
	}
	return x * x / 2 * (1 - x/3*(1-x/4*(1-x/5*(1-x/6*(1-x/7)))))
}

func (a autoregression) rise(s, t, atT float64) float64 {
	if a.r >= 0 {
		return smoothRise(a.variance, s, t, atT)
	}
	return a.alternating(s, (1-a.decayed(t-s))*a.decayed(s))
}

// ceiling follows the odd slots where a negative r makes v zigzag.
func (a autoregression) ceiling(t float64) float64 {
	if a.r >= 0 {
		return a.variance(t)
	}
	return a.alternating(t, 1+math.Pow(-a.r, t))
}

func (a autoregression) autocovariance(stride, lag float64) float64 {
	block := a.decayed(stride) / (1 - a.r)
	return a.r * block * block * math.Pow(a.r, stride*(lag-1))
}

// opposite is Σ (stride − |u|)·r(lag·stride − |u|), as if the slots themselves
// were wrapped. The plain autocovariance fails where r^stride is near 1.
func (a autoregression) opposite(stride, lag float64) float64 {
	return (stride*a.decayed(stride)*a.growth().factor - a.variance(stride)) * math.Pow(a.r, stride*(lag-1))
}

func (a autoregression) correctionError() float64 {
	if a.r < 0 {
		return max(selfSimilarError, alternatingError*a.r*a.r)
	}
	return max(selfSimilarError, smoothError*a.r)
}

func (a autoregression) convex() bool     { return a.r >= 0 }
func (a autoregression) growth() powerLaw { return powerLaw{(1 + a.r) / (1 - a.r), 1} }

// checkEvery is the number of autocovariances computed between looks at a context.
const checkEvery = 1 << 13

// autocovariances returns those of the sums over blocks, from lag 0 to the last.
func autocovariances(ctx context.Context, m memory, stride float64, last int) ([]float64, error) {
	r := make([]float64, last+1)
	r[0] = m.variance(stride)
	for lag := 1; lag <= last && (lag%checkEvery != 0 || ctx.Err() == nil); lag++ {
		r[lag] = m.autocovariance(stride, float64(lag))
	}
	return r, ctx.Err()
}
