package copula

import (
	"math"

	"gonum.org/v1/gonum/interp"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/numeric"
)

// nonNegative reports whether the traffic was never below 0, and so must stay.
func (q Quantiles) nonNegative() bool { return q.Values[0] >= 0 }

// table returns the marginal with a tail of the given growth. It measures the
// work from the least value, in units of the range of the values and the excess.
func (q Quantiles) table(growth float64) (h marginal, unit float64) {
	var body interp.PiecewiseLinear
	_ = body.Fit(q.Scores, q.Values) // the error is always nil
	last := len(q.Scores) - 1
	lastScore, span := q.Scores[last], q.Values[last]-q.Values[0]
	unit, logLastTail := span+q.Excess, estimate.LogNormalTail(lastScore)
	return tabulate(func(z float64) float64 {
		if z <= lastScore {
			return (body.Predict(z) - q.Values[0]) / unit
		}
		exponential := span + q.Excess*(logLastTail-estimate.LogNormalTail(z))
		return max(exponential, span*math.Exp(growth*(z-lastScore))) / unit
	}), unit
}

// moments returns the mean and the deviation, in work, with the exponential tail.
func (q Quantiles) moments() (mean, sigma float64) {
	h, unit := q.table(0)
	mean, variance := h.moments()
	return q.Values[0] + unit*mean, unit * math.Sqrt(variance)
}

// standardised returns the marginal with a mean of 0 and, but for the growth of
// its tail, a deviation of 1. Where that would take it below floor, the lower
// quantiles stop at floor and the rest are stretched further instead.
func (q Quantiles) standardised(floor float64) marginal {
	h, _ := q.table(0)
	above := func(cut float64) func(float64) float64 { return func(x float64) float64 { return max(x-cut, 0) } }
	fits := func(cut float64) bool {
		mean, variance := h.mapped(above(cut)).moments()
		return -mean >= floor*math.Sqrt(variance)
	}
	cut := 0.0
	if !fits(0) {
		// The least sound cut leaves the top of the body, whatever the floor asks.
		highest := h.at(q.Scores[len(q.Scores)-1]) * (1 - 1e-6)
		cut, _ = numeric.Bisect(fits, highest, 0, func(a, b float64) bool { return a-b < 1e-12 })
	}
	mean, variance := h.mapped(above(cut)).moments()
	unit := max(math.Sqrt(variance), -mean/floor)
	if q.Growth > 0 {
		h, _ = q.table(q.Growth)
	}
	return h.mapped(func(x float64) float64 { return (above(cut)(x) - mean) / unit })
}
