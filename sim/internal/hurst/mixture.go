package hurst

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/burstlab/burstlab/sim/internal/numeric"
)

// mixture is a sum of fGns fitted to a variance curve, in standard units.
type mixture struct {
	hursts, variances []float64
	curve             []float64 // the sample variances that it expects
	deviance          float64   // its misfit, on the scale of a χ²
}

// match returns the simplest mixture that follows the curve: Whittle's single
// H, or else the best of one, two or three components. changing says that
// H is already known to change with the scale.
func (c varianceCurve) match(whittle Estimate, changing bool) mixture {
	// A richer model must lower the deviance by this much. Chance seldom does
	// so on true fGn, where a spurious large H would dominate every long queue.
	minImprovement := 8.0
	if changing {
		minImprovement = 1
	}
	best := mixture{deviance: math.Inf(1)}
	if !whittle.AtEdge {
		best = c.bestSubset([]float64{math.Round(100*whittle.Hurst) / 100}, 1)
	}
	// H runs from 0.95 down to 0.05, in coarser steps for two and three components, whose
	// every combination is tried.
	for i, hundredths := range []int{1, 5, 5} {
		var grid []float64
		for h := 95; h >= 5; h -= hundredths {
			grid = append(grid, float64(h)/100)
		}
		if richer := c.bestSubset(grid, i+1); richer.deviance < best.deviance-minImprovement {
			best = richer
		}
	}
	return best
}

// bestSubset tries every choice of count values of H from the grid.
func (c varianceCurve) bestSubset(grid []float64, count int) mixture {
	curves := make([][]float64, len(grid))
	for i, h := range grid {
		curves[i] = c.expected(h)
	}
	best := mixture{deviance: math.Inf(1)}
	for _, choice := range combin.Combinations(len(grid), count) {
		hursts, parts := make([]float64, count), make([][]float64, count)
		for k, i := range choice {
			hursts[k], parts[k] = grid[i], curves[i]
		}
		m, ok := c.fitWeights(parts)
		if count > 1 {
			// Centring hides most of a component with H near 1, so a slightly better
			// fit could add much variance that the trace never showed. Penalise that.
			const highHurstPenalty = 0.3
			m.deviance += highHurstPenalty / (1 - slices.Max(hursts))
		}
		if ok && m.deviance < best.deviance {
			best, best.hursts = m, hursts
		}
	}
	return best
}

// relativeVariance is the squared relative error allowed at scale i: that of
// a variance from n/m blocks, plus 5%. Without the 5%, the shortest scales,
// which are known best but fill no buffer, would decide the fit alone.
func (c varianceCurve) relativeVariance(i int) float64 {
	const tolerated = 0.05
	return tolerated*tolerated + 2*c.scales[i]/c.samples
}

// fitWeights finds the multiples of parts whose sum is nearest the curve, as a gamma
// regression by reweighted least squares. It fails unless all are positive.
func (c varianceCurve) fitWeights(parts [][]float64) (m mixture, ok bool) {
	const rounds = 4 // of reweighting, which starts near its fixed point
	m.curve, m.variances = slices.Clone(c.variances), make([]float64, len(parts))
	normal, right := mat.NewSymDense(len(parts), nil), mat.NewVecDense(len(parts), nil)
	solution, weighted := mat.NewVecDense(len(parts), m.variances), make([]float64, len(m.curve))
	var factors mat.Cholesky
	for range rounds {
		for a, part := range parts {
			for i, v := range m.curve {
				weighted[i] = part[i] / (v * v * c.relativeVariance(i))
			}
			right.SetVec(a, floats.Dot(weighted, c.variances))
			for b := range a + 1 {
				normal.SetSym(a, b, floats.Dot(weighted, parts[b]))
			}
		}
		if !factors.Factorize(normal) || factors.SolveVecTo(solution, right) != nil || floats.Min(m.variances) <= 0 {
			return m, false
		}
		clear(m.curve)
		for a, part := range parts {
			floats.AddScaled(m.curve, m.variances[a], part)
		}
	}
	for i, v := range m.curve {
		ratio := c.variances[i] / v
		m.deviance += 2 * (ratio - 1 - math.Log(ratio)) / c.relativeVariance(i)
	}
	return m, true
}

// misfit is a scale at which the series has ratio times a model's variance.
type misfit struct{ scale, ratio float64 }

// excessVariance returns the worst scale at which the mixture has too little
// variance, by a factor that is both significant and large, or the zero misfit.
func (c varianceCurve) excessVariance(m mixture) misfit {
	const minRatio, minDeviations = 1.5, 3
	var worst misfit
	for i, v := range m.curve {
		ratio := c.variances[i] / v
		if ratio > max(minRatio, worst.ratio) && math.Log(ratio) > minDeviations*math.Sqrt(c.relativeVariance(i)) {
			worst = misfit{c.scales[i], ratio}
		}
	}
	return worst
}

// rounded returns the components in the series' own unit, to three digits.
func (m mixture) rounded(sigma float64) []Component {
	components := make([]Component, len(m.hursts))
	for i, h := range m.hursts {
		components[i] = Component{h, numeric.Round(sigma*math.Sqrt(m.variances[i]), 3)}
	}
	return components
}
