package copula

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// tilted returns the latent memory at a Hurst parameter: the fitted one, with
// its variance over t slots multiplied by t^(2·(hurst − m.Hurst)) as nearly as
// the same moving averages allow.
func (m Memory) tilted(hurst float64) triangles {
	w := triangles(slices.Clone(m.Weights))
	floats.Scale(1/floats.Sum(w), w)
	if hurst == m.Hurst {
		return w
	}
	targets := make([]float64, len(w))
	for i := range targets {
		t := math.Ldexp(1, i)
		targets[i] = w.variance(t) * math.Pow(t, 2*(hurst-m.Hurst))
	}
	return fitTriangles(targets, len(w), distortion{shares: []float64{1}})
}

// misfit judges the variances of the work over 1, 2, 4, … slots, over that in
// one. It returns residuals whose squares are to be small, and the derivative of
// each by each variance.
type misfit func(variances []float64) (residuals []float64, derivatives *mat.Dense)

// fitTriangles returns the weights of count latent moving averages for which the
// variance of the work over 2^i slots, over that in one, is nearest targets[i]
// in relative terms. There are at least count − 1 targets.
func fitTriangles(targets []float64, count int, g distortion) triangles {
	white := make(triangles, count)
	white[0] = 1
	return white.improved(g, len(targets), func(variances []float64) ([]float64, *mat.Dense) {
		residuals, derivatives := make([]float64, len(targets)), mat.NewDense(len(targets), len(targets), nil)
		varianceMisfit(residuals, derivatives, variances, targets, 1)
		return residuals, derivatives
	})
}

// shortfallWeight is how many times too little service or variance counts, since
// that undersizes a link.
const shortfallWeight = 3

func weightOf(logRatio float64) float64 {
	if logRatio < 0 {
		return shortfallWeight
	}
	return 1
}

// varianceMisfit fills the first rows of a misfit with the weighted logarithms of
// the variances over their targets.
func varianceMisfit(residuals []float64, derivatives *mat.Dense, variances, targets []float64, weight float64) {
	for i, target := range targets {
		logRatio := math.Log(variances[i] / target)
		residuals[i] = weight * weightOf(logRatio) * logRatio
		derivatives.Set(i, i, weight*weightOf(logRatio)/variances[i])
	}
}

// fitLagsPerOctave gives the variance to 1e-3, which is ample for a fit.
const fitLagsPerOctave = 8

// improved lowers a misfit over so many time scales by Gauss and Newton's method,
// keeping the weights at or above 0 and their sum at 1.
//
// It fits the latent correlation through the distortion. Inverting a fitted
// correlation of the work lag by lag would be simpler, but for a spiky marginal
// the result is far from positive definite.
func (w triangles) improved(g distortion, scales int, judge misfit) triangles {
	const (
		maxSteps, minStep = 30, 1.0 / 64
		minGain           = 1e-3 // as a share of the sum of squares
	)
	lags := lagNodes(fitLagsPerOctave, math.Ldexp(1, scales))
	residuals, derivatives := judge(w.workVariances(g, lags, scales))
	for range maxSteps {
		var jacobian mat.Dense
		jacobian.Mul(derivatives, w.varianceJacobian(g, lags, scales))
		wanted := make([]float64, len(residuals))
		for i := range wanted {
			wanted[i] = floats.Dot(jacobian.RawRowView(i), w) - residuals[i]
		}
		direction, before := simplexLeastSquares(&jacobian, wanted), floats.Dot(residuals, residuals)
		floats.Sub(direction, w)
		for step := 1.0; step >= minStep; step /= 2 {
			trial := triangles(floats.AddScaledTo(make([]float64, len(w)), w, step, direction))
			if after, itsDerivatives := judge(trial.workVariances(g, lags, scales)); floats.Dot(after, after) < before {
				w, residuals, derivatives = trial, after, itsDerivatives
				break
			}
		}
		if floats.Dot(residuals, residuals) >= (1-minGain)*before {
			break
		}
	}
	return w
}

// workVariances are those of the work over 1, 2, 4, … slots, over the first.
func (w triangles) workVariances(g distortion, lags []float64, scales int) []float64 {
	curve, variances := newVarianceCurve(w, g, lags), make([]float64, scales)
	for i := range variances {
		variances[i] = curve.at(math.Ldexp(1, i))
	}
	return variances
}

// varianceJacobian holds the derivative of each of those by each weight.
func (w triangles) varianceJacobian(g distortion, lags []float64, scales int) *mat.Dense {
	slopes := make(map[float64]float64, len(lags))
	for _, lag := range lags {
		_, slopes[lag] = g.at(w.correlation(lag))
	}
	jacobian := mat.NewDense(scales, len(w), nil)
	for j := range w {
		d := math.Ldexp(1, j)
		sums := newLagSums(lags, func(lag float64) float64 { return slopes[lag] * max(0, 1-lag/d) })
		for i := range scales {
			jacobian.Set(i, j, sums.at(math.Ldexp(1, i)))
		}
	}
	return jacobian
}
