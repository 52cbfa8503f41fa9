package copula

import (
	"math"
	"sort"
)

// memory is the dependence of one source's latent process, which has variance 1.
type memory interface {
	// correlation is that of two slots a lag ≥ 1 apart.
	correlation(lag float64) float64

	// variance is that of the sum of t slots, for t ≥ 1.
	variance(t float64) float64
}

// fractionalNoise is fGn with this Hurst parameter.
type fractionalNoise float64

func (h fractionalNoise) variance(t float64) float64 { return math.Pow(t, 2*float64(h)) }

// correlation is half the second difference of the variance. That cancels at
// long lags, where two terms of its series in 1/lag² are right to 1e-11.
func (h fractionalNoise) correlation(lag float64) float64 {
	const minSeriesLag = 500
	if lag < minSeriesLag {
		return (h.variance(lag+1)+h.variance(lag-1))/2 - h.variance(lag)
	}
	a := 2 * float64(h)
	return a * (a - 1) / 2 * math.Exp((a-2)*math.Log(lag)) * (1 + (a-2)*(a-3)/(12*lag*lag))
}

// triangles is a sum of moving averages over d = 1, 2, 4, … slots, by their
// shares of the variance. Each has the correlation max(0, 1 − lag/d), so the
// first is white noise.
type triangles []float64

func (w triangles) correlation(lag float64) (sum float64) {
	for j, d := 0, 1.0; j < len(w); j, d = j+1, 2*d {
		if lag < d {
			sum += w[j] * (1 - lag/d)
		}
	}
	return sum
}

func (w triangles) variance(t float64) (sum float64) {
	for j, weight := range w {
		sum += weight * triangleVariance(math.Ldexp(1, j), t)
	}
	return sum
}

// triangleVariance is that of the sum of t slots of a moving average over d.
func triangleVariance(d, t float64) float64 {
	short := min(d, t)
	return short*t - short*(short*short-1)/(3*d)
}

// lagNodes are the lags at which a correlation is evaluated, and between which
// it is taken to be linear: every lag at first, and then so many to an octave
// that a power law errs by 1e-4. They include every power of two.
func lagNodes(perOctave, last float64) []float64 {
	var lags []float64
	for lag, step := 1.0, 1.0; lag <= last; lag += step {
		if lags = append(lags, lag); lag >= 2*perOctave*step {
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
		if s.correlations[i] = correlation(lag); i > 0 {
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
