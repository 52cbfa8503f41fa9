package hurst

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat"
)

// varianceCurve is the sample variance of sums over 1, 2, 4, … slots.
type varianceCurve struct {
	samples           float64
	scales, variances []float64
}

func newVarianceCurve(ctx context.Context, s series) varianceCurve {
	const (
		minBlocks = 6 // in the series, at the largest scale; fewer give no usable variance
		overlap   = 8 // windows start this often in a scale, which gains nearly all that every start would
	)
	n := len(s.x)
	c := varianceCurve{samples: float64(n)}
	for scale := 1; scale*minBlocks <= n; scale *= 2 {
		stride := max(1, scale/overlap)
		windows := (n-scale)/stride + 1
		var squares float64
		for from, to := range chunks(ctx, windows) {
			for i := from; i < to; i++ {
				sum := s.path[i*stride+scale] - s.path[i*stride]
				squares += sum * sum
			}
		}
		c.scales = append(c.scales, float64(scale))
		c.variances = append(c.variances, max(minPower, squares/float64(windows)))
	}
	return c
}

// expected returns the mean of the curve for fGn of variance 1. Centring on
// the sample mean turns a window's sum S into S − (m/n)·T, with T the total,
// which under long memory takes away much of its variance m^2H.
func (c varianceCurve) expected(h float64) []float64 {
	n, p := c.samples, 2*h+1
	curve := make([]float64, len(c.scales))
	for i, m := range c.scales {
		// Cov(S, T), averaged over the window's position.
		covariance := (math.Pow(n, p) - math.Pow(m, p) - math.Pow(n-m, p)) / (p * (n - m))
		curve[i] = math.Pow(m, 2*h) - 2*m/n*covariance + m*m*math.Pow(n, 2*h-2)
	}
	return curve
}

// estimate is the variance-time estimator: least squares on the log-log plot,
// against the expected curve instead of a line, which would put H too low.
func (c varianceCurve) estimate() Estimate {
	residuals := make([]float64, len(c.scales))
	return newEstimate(minimise(func(h float64) float64 {
		for i, expected := range c.expected(h) {
			residuals[i] = math.Log(c.variances[i] / expected)
		}
		return stat.Variance(residuals, nil)
	}, minHurst, maxHurst), math.NaN())
}
