package copula

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/kernel"
	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/random"
)

// cellsPerUnit divides the white noise's values into cells, from minScore up.
const cellsPerUnit = 16

func cellStart(cell int) float64 { return minScore + float64(cell)/cellsPerUnit }

func cellMiddle(cell int) float64 { return cellStart(cell) + 0.5/cellsPerUnit }

// logCellMasses are the cells' probabilities under the normal law.
var logCellMasses = func() []float64 {
	logs := make([]float64, (maxScore-minScore)*cellsPerUnit)
	for cell := range logs {
		near := min(math.Abs(cellStart(cell)), math.Abs(cellStart(cell+1)))
		logs[cell] = math.Log(normalTail(near) - normalTail(near+1.0/cellsPerUnit))
	}
	return logs
}()

// projection is the function G of the white noise. It is constant over each cell,
// which makes its tilted laws exact, and the last cell has no end.
type projection []kernel.Segment

// apply sets dst[i] to G(white[i]).
func (g projection) apply(dst, white []float64) {
	kernel.Interpolate(dst, white, g, cellsPerUnit, -minScore*cellsPerUnit)
}

// logTiltedMasses returns the cells' masses times exp(θ·G).
func (g projection) logTiltedMasses(theta float64) []float64 {
	last := len(g) - 1
	logs := append(slices.Clip(logCellMasses[:last]), estimate.LogNormalTail(cellStart(last)))
	for cell := range logs {
		logs[cell] += theta * g[cell][0]
	}
	return logs
}

// thetaFor returns the θ > 0 that brings the mean of G nearest a value.
func (g projection) thetaFor(mean float64) float64 {
	// These bound θ times the largest G, which is the logarithm of the steepest tilt.
	const minTilt, maxTilt = 1e-6, 1e4
	below := func(theta float64) bool {
		logs, excess := g.logTiltedMasses(theta), 0.0
		largest := floats.Max(logs)
		for cell, logMass := range logs {
			excess += math.Exp(logMass-largest) * (g[cell][0] - mean)
		}
		return excess < 0
	}
	unit := max(math.Abs(g[len(g)-1][0]), math.Abs(g[0][0]))
	theta, _ := numeric.BisectLog(below, minTilt/unit, maxTilt/unit, numeric.Relative(0.01))
	return theta
}

// noiseMean is the mean of the white noise under a tilt.
func (g projection) noiseMean(theta float64) (mean float64) {
	logs := g.logTiltedMasses(theta)
	logMGF := floats.LogSumExp(logs)
	for cell, logMass := range logs {
		mean += math.Exp(logMass-logMGF) * cellMiddle(cell)
	}
	return mean
}

// tiltedLaw turns normal variates into tilted ones, by the coupling that changes
// fewest: a variate stays with the ratio of the densities, if that is below 1,
// and is otherwise drawn from the tilted density's excess over the normal.
type tiltedLaw struct {
	theta, logMGF float64
	ratios        []float64 // by cell
	excess        numeric.Weights
}

func (g projection) tilted(theta float64) *tiltedLaw {
	logs := g.logTiltedMasses(theta)
	law := &tiltedLaw{theta: theta, logMGF: floats.LogSumExp(logs), ratios: make([]float64, len(logs))}
	for cell := range logs {
		law.ratios[cell] = math.Exp(theta*g[cell][0] - law.logMGF)
		// The least excess keeps the weights proper when there is no tilt.
		logs[cell] += math.Log(max(1-1/law.ratios[cell], math.SmallestNonzeroFloat64))
	}
	law.excess = numeric.NewWeights(logs)
	return law
}

func (l *tiltedLaw) redraw(rng *random.Stream, white []float64) {
	last := len(l.ratios) - 1
	for i, w := range white {
		if rng.Float64() < l.ratios[min(max(int((w-minScore)*cellsPerUnit), 0), last)] {
			continue
		}
		cell := l.excess.Pick(rng.Float64())
		from, to := cellStart(cell), cellStart(cell+1)
		if cell == last {
			to = math.Inf(1)
		}
		white[i] = normalBetween(rng, from, to)
	}
}
