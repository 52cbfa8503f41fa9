package copula

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/numeric"
)

// The marginals, by their names in a scenario.
const (
	Lognormal = "lognormal"
	Gamma     = "gamma"
	Pareto    = "pareto"
	Fitted    = "fitted"
)

// laws tabulate work/mean − 1 for a coefficient of variation cv. They avoid
// forming the ratio itself, which would lose a small cv to rounding.
var laws = map[string]func(cv float64) marginal{Lognormal: lognormalLaw, Gamma: gammaLaw, Pareto: paretoLaw}

func lognormalLaw(cv float64) marginal {
	shape := math.Sqrt(math.Log1p(cv * cv))
	return tabulate(func(z float64) float64 { return math.Expm1(shape*z - shape*shape/2) })
}

// paretoLaw has P(X > x) = (x₀/x)^α for x ≥ x₀, where cv² = 1/(α(α − 2)).
func paretoLaw(cv float64) marginal {
	index := 1 + math.Hypot(1, 1/cv)
	return tabulate(func(z float64) float64 { return math.Expm1(math.Log1p(-1/index) - estimate.LogNormalTail(z)/index) })
}

func gammaLaw(cv float64) marginal {
	const (
		// From this shape on, Wilson and Hilferty's cube is as good as the table.
		minCubeShape = 1e4

		// The quantiles are found at this spacing of scores, and their logarithms splined.
		spacing = 1.0 / 8

		// Every quantile that can be told from 0 lies between these, at scale 1.
		minQuantile, maxQuantile = 1e-300, 1e5
	)
	shape := 1 / (cv * cv)
	if shape >= minCubeShape {
		return tabulate(func(z float64) float64 { return math.Expm1(3 * math.Log1p(z*cv/3-cv*cv/9)) })
	}
	var scores, logs []float64
	for z, x := float64(minScore), minQuantile; z <= maxScore; z += spacing {
		// gonum's own inverses do not converge this far out.
		tail := normalTail(math.Abs(z))
		x, _ = numeric.BisectLog(func(x float64) bool {
			if z < 0 {
				return mathext.GammaIncReg(shape, x) < tail
			}
			return mathext.GammaIncRegComp(shape, x) > tail
		}, x, maxQuantile, numeric.Relative(1e-8))
		scores, logs = append(scores, z), append(logs, math.Log(x/shape))
	}
	return splined(scores, logs, math.Expm1)
}
