package gaussian

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/kernel"
	"github.com/burstlab/burstlab/sim/internal/numeric"
)

const (
	// tempering is the power of p_k in the anchors' weights. At 1 the variance
	// is least, but rare crossings far from k* skew the values, and a short
	// run's interval then falls too low.
	tempering = 0.7

	// evenShare of the weight is spread evenly over the anchors. Where one slot
	// rules, a short run would otherwise draw no other, and see no variance.
	evenShare = 0.1

	// maxCellsPerPoint stops the doubling of cells once nearly every point that
	// matters is an anchor.
	maxCellsPerPoint = 8
)

// anchorMixture is the mixture of twists under which a bridge is drawn.
type anchorMixture struct {
	anchors []anchor
	weights numeric.Weights
}

// anchor is a point j towards which a path may be twisted.
type anchor struct {
	point      int
	theta, rho float64
	offset     float64 // log w − θ²·Var(Y_j)/2
}

// placeAnchors cuts the grid into cells of equal Σ√(p_k/k), each with an anchor
// in its middle and a tempered weight Σ p_k/k, and adds an anchor at the end.
// Rough paths need more than minCells: a crossing far from every anchor would be
// drawn too seldom, and weigh too much. Each p_k is first multiplied by the
// chance, given as a logarithm, that the question is still open at its point.
func (br *bridge) placeAnchors(b *barrier, bias float64, minCells int, logOpen []float64) {
	variances := br.variances()
	logWeights, roots := make([]float64, len(br.slots)), make([]float64, len(br.slots))
	for i, t := range br.slots {
		logP := estimate.LogNormalTail(br.levels[i]/math.Sqrt(variances[i])) + logOpen[i]
		logStep := math.Log(br.step(i, 1) / t)
		logWeights[i], roots[i] = tempering*logP+logStep, (logP+logStep)/2
	}
	density, last := numeric.NewWeights(roots), len(br.slots)-1
	points := slices.Compact(append(quantiles(density, br.countCells(b, density, minCells)), last))
	// Paths that would peak just after the horizon peak on it instead.
	logWeights[last] += math.Log1p(b.twistTimeScale(br.last()) / br.step(last, 1))

	logShares, cellWeights, from := numeric.NewWeights(logWeights).Log, make([]float64, len(points)), 0
	for i, j := range points {
		to := last + 1
		if i+1 < len(points) {
			to = (j+points[i+1])/2 + 1
		}
		share := math.Exp(floats.LogSumExp(logShares[from:to]))
		cellWeights[i], from = math.Log((1-evenShare)*share+evenShare/float64(len(points))), to
	}
	br.weights = numeric.NewWeights(cellWeights)
	for i, j := range points {
		a := anchor{point: j, theta: bias * b.theta(br.slots[j], variances[j]), rho: 1 / br.inverseRho[j]}
		a.offset = br.weights.Log[i] - a.theta*a.theta*(variances[j]-a.rho*a.rho)/2
		br.anchors = append(br.anchors, a)
	}
}

// countCells doubles the cells until a path changes little, on the scale 1/θ,
// from one anchor to the next.
func (br *bridge) countCells(b *barrier, density numeric.Weights, cells int) int {
	// The anchors cover about twice their interquartile range. Where that spans
	// decades, only those within a few times the median are close together.
	quartiles, median := quantiles(density, 2), br.slots[quantiles(density, 1)[0]]
	spread := min(2*(br.slots[quartiles[1]]-br.slots[quartiles[0]]), 4*median)
	theta := b.theta(median, b.variance(median))
	for cells < maxCellsPerPoint*len(br.slots) && theta*math.Sqrt(b.majorant(spread/float64(cells))) > 1 {
		cells *= 2
	}
	return cells
}

// twistedPath is one goroutine's latest path S, and its latest twist. The
// twisted sums are ±S + θ·Γ(·, j), where side 0 takes the plus sign and side 1
// the minus.
type twistedPath struct {
	*bridge
	path     []float64
	theta    float64
	gamma    []float64  // Γ(·, j)
	xi       [2]float64 // by side, ξ of the twisted sums
	logRatio [2]float64 // by side, the mixture's density of their bridge over its true one

	drawSums  func(*kernel.Normals) []float64
	scratch   []float64
	noise     []float64    // θ_j·Y_j at each anchor, before the twist
	exponents [2][]float64 // by side, those of the likelihood ratio's terms
}

func (br *bridge) newTwistedPath() twistedPath {
	return twistedPath{
		bridge: br, drawSums: br.newDrawer(),
		scratch: make([]float64, len(br.levels)), noise: make([]float64, len(br.anchors)),
		exponents: [2][]float64{logZeros(len(br.anchors)), logZeros(len(br.anchors))},
	}
}

func (p *twistedPath) untwistedXi() float64 { return p.path[p.pivot] * p.inverseRho[p.pivot] }

// draw replaces the path by a new one.
func (p *twistedPath) draw(normals *kernel.Normals) { p.take(p.drawSums(normals)) }

// take replaces the path by the given one.
func (p *twistedPath) take(path []float64) {
	p.path = path
	xi := p.untwistedXi()
	for j, a := range p.anchors {
		p.noise[j] = a.theta * (p.path[a.point] - a.rho*xi)
	}
}

// twist replaces the twist by the one that a uniform variate picks.
func (p *twistedPath) twist(uniform float64) {
	towards := p.anchors[p.weights.Pick(uniform)]
	p.theta, p.gamma = towards.theta, p.covariances(towards.point, p.scratch)
	plain, mirrored := p.exponents[0], p.exponents[1]
	for j, a := range p.anchors {
		mean := a.offset + a.theta*towards.theta*(p.gamma[a.point]-a.rho*towards.rho)
		plain[j], mirrored[j] = mean+p.noise[j], mean-p.noise[j]
	}
	xi, shift := p.untwistedXi(), towards.theta*towards.rho
	p.xi = [2]float64{shift + xi, shift - xi}
	p.logRatio = [2]float64{logMean(plain, 1), logMean(mirrored, 1)}
}
