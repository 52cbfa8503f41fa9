package gaussian

import (
	"math"
	"slices"
)

// Component is one fractional Brownian motion in a sum of independent ones.
type Component struct {
	Hurst float64 // in (0, 1)
	Sigma float64 // the deviation of one slot's work, at least 0
}

// FGN returns fractional Gaussian noise, with v(t) = σ²t^2H.
func FGN(mean, sigma, hurst float64) *Model {
	return MultipleFBM(mean, []Component{{Hurst: hurst, Sigma: sigma}})
}

// MultipleFBM returns a sum of independent fractional Gaussian noises.
func MultipleFBM(mean float64, parts []Component) *Model {
	sigma := 0.0
	for _, part := range parts {
		sigma = math.Hypot(sigma, part.Sigma)
	}
	var laws powerLaws
	for _, part := range parts {
		if share := part.Sigma / sigma; share > 0 {
			laws = append(laws, powerLaw{factor: share * share, exponent: 2 * part.Hurst})
		}
	}
	c := newCovariance(laws.variance)
	c.increment, c.autocovariance, c.asymptote = laws.increment, laws.autocovariance, laws.leading()
	c.convex = !slices.ContainsFunc(laws, func(p powerLaw) bool { return p.exponent < 1 })
	c.correctionError = selfSimilarError
	return &Model{mean, sigma, c}
}

// powerLaw is the function factor·t^exponent.
type powerLaw struct{ factor, exponent float64 }

func (p powerLaw) at(t float64) float64 {
	return p.factor * math.Exp(p.exponent*math.Log(t))
}

// powerLaws is the variance function of a sum of fractional Gaussian noises.
type powerLaws []powerLaw

func (ps powerLaws) variance(t float64) float64 {
	sum := 0.0
	for _, p := range ps {
		sum += p.at(t)
	}
	return sum
}

func (ps powerLaws) increment(s, t, atT float64) (sum float64) {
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

// leading is the term that rules for large t.
func (ps powerLaws) leading() (ruling powerLaw) {
	for _, p := range ps {
		if p.exponent > ruling.exponent {
			ruling = p
		} else if p.exponent == ruling.exponent {
			ruling.factor += p.factor
		}
	}
	return ruling
}
