package copula

import (
	"math"
	"sort"
)

// lagNodes are the lags at which a correlation is evaluated, and between which
// it is taken to be linear: every lag at first, and then so many to an octave
// that a power law errs by 1e-4. They include every power of two.
func lagNodes(perOctave, last float64) []float64 {
	var lags []float64
	for lag, step := 1.0, 1.0; lag <= last; lag += step {
		lags = append(lags, lag)
		if lag >= 2*perOctave*step {
			step *= 2
		}
	}
	return lags
}

// lagSums turns a correlation r, linear between the nodes, into its part of
// the variance of a sum over t slots: 2·Σ (t − k)·r(k) over the lags 0 < k < t.
type lagSums struct {
	lags, correlations []float64
	sums, moments      []float64 // Σ r(k) and Σ k·r(k) over the lags below each node
}

func newLagSums(lags []float64, correlation func(lag float64) float64) lagSums {
	s := lagSums{lags, make([]float64, len(lags)), make([]float64, len(lags)), make([]float64, len(lags))}
	for i, lag := range lags {
		s.correlations[i] = correlation(lag)
		if i > 0 {
			s.sums[i], s.moments[i] = s.upTo(i-1, lag)
		}
	}
	return s
}

// upTo returns the sum and the moment over the lags below a whole t in piece i.
func (s lagSums) upTo(i int, t float64) (sum, moment float64) {
	n, first := t-s.lags[i], s.correlations[i]
	slope := (s.correlations[i+1] - first) / (s.lags[i+1] - s.lags[i])
	steps, squares := n*(n-1)/2, n*(n-1)*(2*n-1)/6
	added := n*first + slope*steps
	return s.sums[i] + added, s.moments[i] + s.lags[i]*added + first*steps + slope*squares
}

// at takes a whole t, from 1 to the last node.
func (s lagSums) at(t float64) float64 {
	sum, moment := s.upTo(sort.Search(len(s.lags)-2, func(i int) bool { return s.lags[i+1] > t }), t)
	return 2 * (t*sum - moment)
}

// varianceCurve is the variance of the work in t slots, over that in one.
type varianceCurve struct {
	memory      memory
	linearShare float64
	nonlinear   lagSums
}

// The variance is tabulated with so many lags to an octave, up to maxLag.
const (
	lagsPerOctave = 32
	maxLag        = 1 << 60
)

// newVarianceCurve keeps the linear part of the distortion apart. That part is
// exact, which matters where negative correlations all but cancel the variance.
func newVarianceCurve(m memory, g distortion, lags []float64) varianceCurve {
	return varianceCurve{m, g.linearShare(), newLagSums(lags, func(lag float64) float64 {
		correlation, _ := g.nonlinear(m.correlation(lag))
		return correlation
	})}
}

// at is linear between whole numbers of slots.
func (v varianceCurve) at(t float64) float64 {
	whole, fraction := math.Modf(min(t, maxLag))
	switch {
	case whole < 1:
		return t
	case fraction > 0:
		return (1-fraction)*v.at(whole) + fraction*v.at(whole+1)
	}
	return v.linearShare*v.memory.variance(whole) + (1-v.linearShare)*whole + v.nonlinear.at(whole)
}
