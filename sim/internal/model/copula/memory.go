package copula

import (
	"math"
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
