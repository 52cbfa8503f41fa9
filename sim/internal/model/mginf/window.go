package mginf

import "math"

// A window's resolution is the number of points for each factor of e in the
// overlap. Windows shorter than 8 times their resolution are exact.
const (
	coarseResolution = 8
	fineResolution   = 32
)

// maxExponent limits θ·k, so that the exponentials stay finite.
const maxExponent = 600

// window is the work A of the first k slots: a compound Poisson sum over the
// flows that overlap them, so that log E exp(θA) = Σ rate_d·(e^(θd) - 1).
//
// A long window shares each rate between the two nearest of a few hundred
// overlaps, keeping the mean. By convexity that can only raise the cumulant,
// so Chernoff's bound stays a bound.
type window struct {
	overlaps, rates []float64
}

// set makes w the window of k slots. The work that flows bring beyond their
// first d slots in it is mean·(k-d)·r(d), and rates are its second differences.
func (w *window) set(m *Model, k, resolution float64) {
	w.overlaps, w.rates = w.overlaps[:0], w.rates[:0]
	correlation := 1.0
	const widestDivisor = 4 // steps stop widening a quarter of the way along, as the last overlaps weigh most
	for from := 0.0; from < k; {
		to := min(k, from+max(1, math.Floor(min(from, k/widestDivisor)/resolution)))
		correlationDrop := m.correlationDrop(from, to)
		reaching := m.flows * ((k-to)*correlationDrop/(to-from) + correlation)
		if last := len(w.rates) - 1; last >= 0 {
			w.rates[last] = max(0, w.rates[last]-reaching)
		}
		w.overlaps, w.rates = append(w.overlaps, to), append(w.rates, reaching)
		from, correlation = to, max(0, correlation-correlationDrop)
	}
}

// twist is the exponential change of measure that raises A's mean by a given excess.
type twist struct {
	theta    float64
	rate     float64 // Chernoff's exponent: P(A - EA ≥ excess) ≤ exp(-rate)
	variance float64 // of A, under the twist
}

// cumulants returns the log moment generating function of A - EA, and its
// first two derivatives.
func (w *window) cumulants(theta float64) (value, slope, curvature float64) {
	for i, d := range w.overlaps {
		growth := math.Expm1(theta * d)
		value += w.rates[i] * (growth - theta*d)
		slope += w.rates[i] * d * growth
		curvature += w.rates[i] * d * d * (growth + 1)
	}
	return value, slope, curvature
}

// twist solves slope(θ) = excess by Newton's method on the logarithms, in
// which both the Gaussian and the exponential regime are nearly straight.
func (w *window) twist(excess float64) twist {
	variance := 0.0
	for i, d := range w.overlaps {
		variance += w.rates[i] * d * d
	}
	if excess <= 0 {
		return twist{variance: variance}
	}
	// This start is the root if every flow spans the window, and below it otherwise.
	k := w.overlaps[len(w.overlaps)-1]
	maxTheta := maxExponent / k // any θ gives a bound
	theta := min(math.Log1p(excess*k/variance)/k, maxTheta)
	const tolerance, maxSteps = 1e-5, 50
	for step := 0; ; step++ {
		value, slope, curvature := w.cumulants(theta)
		change := math.Log(excess/slope) * slope / curvature
		next := min(max(theta+change, theta/2), maxTheta)
		if math.Abs(next-theta) <= tolerance*theta || step == maxSteps || math.IsNaN(next) {
			return twist{theta, max(0, theta*excess-value), curvature}
		}
		theta = next
	}
}

// logRefined is Bahadur and Rao's approximation to P(A - EA ≥ excess) on the
// whole numbers, or Chernoff's bound where that is less.
func (t twist) logRefined() float64 {
	return -t.rate - max(0, math.Log(-math.Expm1(-t.theta)*math.Sqrt(2*math.Pi*t.variance)))
}
