package gaussian

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// Moving the barriers by their peak gaps is right to first order. Against
	// unstrided runs, the logarithm errs by linearErrorShare of what the unbounded
	// buffer's correction would, plus quadraticError·θ² times a step's detrended variance.
	linearErrorShare = 0.3
	quadraticError   = 0.04

	// crossingRate is the probability that a path first meets a barrier within a
	// factor of e in time, while that barrier is under a deviation away. It makes
	// the predicted effect of a stride right for a random walk.
	crossingRate = 1.0 / 3

	// The loss may be taken over blocks of slots whose peak gaps use up to
	// blockShare of the tolerated correction, with minBlocksToPivot before the pivot.
	blockShare       = 1.0 / 3
	minBlocksToPivot = 32
)

// passageGrid is the points at which a passage is simulated.
type passageGrid struct {
	grid

	// block divides every slot of the grid. It is 1 except for the loss, where the
	// queue that is simulated takes so many slots as one. That queue loses as much
	// as the true one if its buffer is smaller by a peak gap at each end, and far
	// more of its paths survive their first steps.
	block float64

	uncertainty float64 // the relative error that the barriers' shifts may leave in the passage's value
}

// sensitivity says how much a stretch of time bears on a passage.
type sensitivity struct {
	last         float64 // the stretch's last slot
	upper, lower float64 // the change in the value's logarithm as each barrier moves there by 1
	theta        float64 // the twist of the paths that pass the upper barrier there
}

// gapError is the relative error of a peak gap as a barrier's shift.
func (c *covariance) gapError() float64 { return linearErrorShare * c.correctionError }

// chooseGrid returns the first of the graded grids, given by their numbers of
// points, whose uncertainty is tolerated, or else the last.
func (p *passage) chooseGrid(tolerated float64, sizes []int) passageGrid {
	g := passageGrid{block: 1}
	if p.loss {
		g.block = p.chooseBlock(blockShare * tolerated / p.gapError())
	}
	stretches := p.sensitivities(g.block)
	ends, densities, before := make([]float64, len(stretches)), make([]float64, len(stretches)), 0.0
	for i, s := range stretches {
		// The gap falls as the density to the power −H, so the best density is the
		// power 1/(1 + H) of this effect. The square root is near enough.
		width := (s.last - before) / s.last
		effect := (s.upper + s.lower) / width * math.Sqrt(detrendedVariance(p.covariance, s.last))
		ends[i], densities[i], before = math.Round(s.last/g.block), math.Sqrt(effect)*width, s.last
	}
	for _, points := range sizes {
		g.grid = spreadPoints(ends, densities[1:], points)
		floats.Scale(g.block, g.slots)
		g.uncertainty = math.Expm1(p.shiftError(g, stretches))
		if g.uncertainty <= tolerated {
			break
		}
	}
	return g
}

// chooseBlock returns the longest block whose two peak gaps change the loss's
// logarithm by no more than the allowance.
func (p *passage) chooseBlock(allowance float64) float64 {
	// Where overflow is common, the loss falls as a power of the buffer's size.
	slope := max(p.theta(p.pivot, p.variance(p.pivot)), 1/p.finite.size)
	fits := func(block float64) bool { return 2*slope*p.finite.gaps.at(block) <= allowance }
	return math.Floor(findBoundary(fits, 1, max(p.pivot/minBlocksToPivot, 1)))
}

// sensitivities cuts the horizon into stretches of whole blocks: the profile's,
// which are short where the passage is likely, and others in geometric progression.
func (p *passage) sensitivities(block float64) []sensitivity {
	ends := []float64{math.Ceil(p.horizon / block)}
	for t := 1.0; t < ends[0]; t = math.Ceil(t * scanRatio) {
		ends = append(ends, t)
	}
	for _, bl := range p.profile.blocks {
		ends = append(ends, min(math.Ceil(bl.last/block), ends[0]))
	}
	slices.Sort(ends)
	ends = slices.Compact(ends)

	stretches, widths, shares := make([]sensitivity, len(ends)), make([]float64, len(ends)), make([]float64, len(ends))
	before := 0.0
	for i, end := range ends {
		t := end * block
		z := p.smoothZ(t)
		stretches[i] = sensitivity{last: t, theta: p.upperTwist(t)}
		widths[i], before = (end-before)/end, end
		shares[i] = -z*z/2 + p.finite.confinement.logBound(t) + math.Log(widths[i])
	}
	// A rare passage happens somewhere, so its shares add up to 1. A common one has
	// its chance in every decade of time, and they add up to more.
	logTotal := floats.LogSumExp(shares)
	logUnit, later := min(logTotal, -math.Log(crossingRate)), 0.0
	for i := range slices.Backward(stretches) {
		s := &stretches[i]
		later += math.Exp(shares[i] - logTotal)
		z, deviation := p.lowerHeight(s.last)
		s.upper = math.Exp(shares[i]-logUnit) * s.theta
		s.lower = crossingRate * widths[i] * later * math.Exp(-z*z/2) * max(z, 1) / deviation
	}
	return stretches
}

// upperTwist is how fast the logarithm of the chance to pass the upper barrier at
// slot t changes with its height: θ, or one over a deviation where it is near.
func (p *passage) upperTwist(t float64) float64 {
	variance := p.majorant(t)
	return max(p.theta(t, variance), 1/math.Sqrt(variance))
}

// lowerHeight returns the deviation of W_t on the paths that pass later, at the
// pivot or at 2t, and how many of those deviations their mean is above the lower barrier.
func (p *passage) lowerHeight(t float64) (z, deviation float64) {
	const minShare = 1e-12 // of v(t), below which its conditional part is lost in rounding
	k := max(p.pivot, 2*t)
	atT, atK := p.variance(t), p.variance(k)
	gamma := p.ofSums(t, k, atT, atK)
	deviation = math.Sqrt(max(atT-gamma/atK*gamma, minShare*atT))
	return max(p.theta(k, atK)*gamma-p.level(t)+p.finite.size, 0) / deviation, deviation
}

// shiftError predicts the error that the barriers' shifts leave in the value's
// logarithm. The two shifts work against each other, but their errors need not.
func (p *passage) shiftError(g passageGrid, stretches []sensitivity) (sum float64) {
	blockGap, ofOneSlot := p.finite.gaps.at(g.block), detrendedVariance(p.covariance, 1)
	for _, s := range stretches {
		step := min(g.step(g.index(s.last), 1), s.last)
		gap := p.finite.gaps.at(step)
		upper := p.gapError()*gap + quadraticError*s.theta*max(detrendedVariance(p.covariance, step)-ofOneSlot, 0)
		// A stride of s slots cannot miss more than all but one crossing in s.
		sum += s.upper * (min(upper, math.Log(step)/s.theta) + p.gapError()*blockGap)
		sum += s.lower * p.gapError() * (gap - blockGap)
	}
	return sum
}

// shifts returns how far each barrier moves towards the path at point i of a grid.
func (p *passage) shifts(g passageGrid, i int) (upper, lower float64) {
	t, gaps := g.slots[i], p.finite.gaps
	before, after := g.step(i, 1), min(g.step(min(i+1, len(g.slots)-1), 1), t)
	if before == 1 && after == 1 {
		return 0, 0
	}
	// A point stands for half the step on either side of it.
	around := func(theta float64) float64 {
		return (before*gaps.shift(before, theta) + after*gaps.shift(after, theta)) / (before + after)
	}
	z, deviation := p.lowerHeight(t)
	blockGap := gaps.at(g.block)
	return around(p.upperTwist(t)) + blockGap, max(around(max(z, 1)/deviation)-blockGap, 0)
}
