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

// fitTriangles returns the weights of count latent moving averages for which the
// variance of the work over 2^i slots, over that in one, is nearest targets[i]
// in relative terms. There are at least count − 1 targets.
//
// The latent correlation is fitted through the distortion, by Gauss and Newton's
// method. Inverting a fitted correlation of the work lag by lag would be simpler,
// but for a spiky marginal the result is far from positive definite.
func fitTriangles(targets []float64, count int, g distortion) triangles {
	const (
		maxSteps, minStep = 30, 1.0 / 64
		minGain           = 1e-8 // in the sum of squared relative errors
		perOctave         = 16
	)
	lags := lagNodes(perOctave, math.Ldexp(1, len(targets)))
	residuals := func(w triangles) []float64 {
		curve, errors := newVarianceCurve(w, g, lags), make([]float64, len(targets))
		for i, target := range targets {
			errors[i] = curve.at(math.Ldexp(1, i))/target - 1
		}
		return errors
	}
	w := make(triangles, count)
	w[0] = 1
	errors := residuals(w)
	for range maxSteps {
		jacobian := varianceJacobian(w, g, lags, targets)
		wanted := make([]float64, len(targets))
		for i := range wanted {
			wanted[i] = floats.Dot(jacobian.RawRowView(i), w) - errors[i]
		}
		direction, before := simplexLeastSquares(jacobian, wanted), floats.Dot(errors, errors)
		floats.Sub(direction, w)
		for step := 1.0; step >= minStep; step /= 2 {
			trial := floats.AddScaledTo(make([]float64, count), w, step, direction)
			if after := residuals(trial); floats.Dot(after, after) < before {
				w, errors = trial, after
				break
			}
		}
		if before-floats.Dot(errors, errors) < minGain {
			break
		}
	}
	return w
}

// varianceJacobian holds the derivatives of the variance over 2^i slots, over
// targets[i], by each weight.
func varianceJacobian(w triangles, g distortion, lags, targets []float64) *mat.Dense {
	slopes := make(map[float64]float64, len(lags))
	for _, lag := range lags {
		_, slopes[lag] = g.at(w.correlation(lag))
	}
	jacobian := mat.NewDense(len(targets), len(w), nil)
	for j := range w {
		d := math.Ldexp(1, j)
		sums := newLagSums(lags, func(lag float64) float64 { return slopes[lag] * max(0, 1-lag/d) })
		for i, target := range targets {
			jacobian.Set(i, j, sums.at(math.Ldexp(1, i))/target)
		}
	}
	return jacobian
}
