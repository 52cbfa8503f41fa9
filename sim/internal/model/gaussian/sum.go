package gaussian

import (
	"math"

	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// Plus returns the sum with independent traffic, if that is Gaussian too.
func (m *Model) Plus(other traffic.Model) (traffic.Model, bool) {
	if g, ok := other.(*Model); ok {
		return Sum(m, g), true
	}
	return nil, false
}

// Sum returns the sum of one or more independent Gaussian models. Their means
// and their variance functions add.
func Sum(parts ...*Model) *Model {
	sum := &Model{}
	for _, part := range parts {
		sum.mean += part.mean
		sum.sigma = math.Hypot(sum.sigma, part.sigma)
	}
	shares := make([]float64, len(parts)) // of one slot's variance
	total := func(of func(*covariance) float64) (value float64) {
		for i, part := range parts {
			value += shares[i] * of(part.covariance)
		}
		return value
	}
	sum.covariance = &covariance{
		variance: func(t float64) float64 { return total(func(c *covariance) float64 { return c.variance(t) }) },
		majorant: func(t float64) float64 { return total(func(c *covariance) float64 { return c.majorant(t) }) },
		increment: func(s, t, _ float64) float64 {
			return total(func(c *covariance) float64 { return c.increment(s, t, c.variance(t)) })
		},
		autocovariance: func(stride, lag float64) float64 {
			return total(func(c *covariance) float64 { return c.autocovariance(stride, lag) })
		},
		circulantMiddle: func(stride, lag float64) float64 {
			return total(func(c *covariance) float64 { return c.middle(stride, lag) })
		},
		convex: true,
	}
	var asymptotes powerLaws
	for i, part := range parts {
		c, ratio := part.covariance, part.sigma/sum.sigma
		shares[i] = ratio * ratio
		if shares[i] > 0 {
			asymptotes = append(asymptotes, powerLaw{shares[i] * c.asymptote.factor, c.asymptote.exponent})
			sum.covariance.convex = sum.covariance.convex && c.convex
			sum.covariance.correctionError = max(sum.covariance.correctionError, c.correctionError)
		}
	}
	sum.covariance.asymptote = asymptotes.leading()
	return sum
}
