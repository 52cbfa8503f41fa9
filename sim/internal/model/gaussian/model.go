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
	covariance  *covariance
}

var (
	_ traffic.Model      = (*Model)(nil)
	_ traffic.Recursive  = (*Model)(nil)
	_ traffic.Aggregator = (*Model)(nil)
	_ traffic.Summable   = (*Model)(nil)
)

// FromVariance returns the traffic whose work in t slots has the variance v(t),
// which is all that a new Gaussian model has to supply. v must be smooth and
// increasing for real t in [0, 1e101], with v(0) = 0.
func FromVariance(mean float64, v func(t float64) float64) *Model {
	ofOneSlot := v(1)
	return &Model{mean, math.Sqrt(ofOneSlot), newCovariance(func(t float64) float64 { return v(t) / ofOneSlot })}
}

// Mean is the work that arrives in a slot.
func (m *Model) Mean() float64 { return m.mean }

// NonNegative is false, since a normal variate has no least value.
func (m *Model) NonNegative() bool { return false }

// Variance is that of the work arriving in t slots.
func (m *Model) Variance(t float64) float64 { return m.sigma * m.sigma * m.covariance.variance(t) }
