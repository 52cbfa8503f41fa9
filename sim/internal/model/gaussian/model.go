// Package gaussian is the family of Gaussian traffic models: their exact
// generation, their theory, and four estimators of the probability of
// overflow. docs/methods/gaussian.md has the mathematics.
//
// Within the package, work is in units of one slot's deviation, so that the
// caller's unit changes nothing, and slots are whole numbers held as float64,
// since a steady horizon can pass 2^63.
package gaussian

import (
	"math"

	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// Model is stationary Gaussian traffic. It implements traffic.Model.
type Model struct {
	mean, sigma float64 // of one slot
	memory      memory
}

var (
	_ traffic.Model      = (*Model)(nil)
	_ traffic.Recursive  = (*Model)(nil)
	_ traffic.Aggregator = (*Model)(nil)
)

// Component is one fractional Brownian motion in a sum of independent ones.
type Component struct{ Hurst, Sigma float64 }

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
	var sum powerLaws
	for _, part := range parts {
		if share := part.Sigma / sigma; share > 0 {
			sum = append(sum, powerLaw{factor: share * share, exponent: 2 * part.Hurst})
		}
	}
	return &Model{mean, sigma, sum}
}

// FARIMA returns FARIMA(0, d, 0) traffic with d = H − ½, for H in (0, 1).
func FARIMA(mean, sigma, hurst float64) *Model {
	return &Model{mean, sigma, newFarima(hurst)}
}

// AR1 returns autoregressive traffic with a lag-one correlation in (−1, 1).
func AR1(mean, sigma, r1 float64) *Model {
	return &Model{mean, sigma, autoregression{r1}}
}

// Mean is the work that arrives in a slot.
func (m *Model) Mean() float64 { return m.mean }

// NonNegative is false, since a normal variate has no least value.
func (m *Model) NonNegative() bool { return false }

// Variance is that of the work arriving in t slots.
func (m *Model) Variance(t float64) float64 { return m.sigma * m.sigma * m.memory.variance(t) }
