package copula

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/interp"

	"github.com/burstlab/burstlab/sim/internal/kernel"
)

// A marginal is tabulated at evenly spaced normal scores.
const (
	minScore     = -8 // Φ is 6e-16 here
	maxScore     = 36 // Φ̄ is 4e-284 here, close to where it underflows
	nodesPerUnit = 64 // linear interpolation then errs by 3e-5 of the curvature
	nodeCount    = (maxScore-minScore)*nodesPerUnit + 1
)

// marginal is the non-decreasing map h = F⁻¹∘Φ from a normal score to a slot's
// work, by its values at the nodes. It is linear between them, constant below
// the first, and continues its last piece above the last.
type marginal []float64

func score(node int) float64 { return minScore + float64(node)/nodesPerUnit }

func normalDensity(z float64) float64 { return math.Exp(-z*z/2) / math.Sqrt(2*math.Pi) }

func normalTail(z float64) float64 { return math.Erfc(z/math.Sqrt2) / 2 }

// nodeMasses are the integrals of φ against each node's hat function, to fourth
// order in the spacing. The mean of a marginal is its dot product with them.
var nodeMasses = tabulate(func(z float64) float64 {
	const spacing = 1.0 / nodesPerUnit
	return spacing * normalDensity(z) * (1 + spacing*spacing*(z*z-1)/12)
})

func tabulate(f func(z float64) float64) marginal {
	h := make(marginal, nodeCount)
	for node := range h {
		h[node] = f(score(node))
	}
	return h
}

// splined tabulates unwarp of a monotone cubic through the points, whose scores
// increase. The curve is constant before the first point and straight after the last.
func splined(scores, warped []float64, unwarp func(float64) float64) marginal {
	var spline interp.FritschButland
	_ = spline.Fit(scores, warped) // the error is always nil
	last := len(scores) - 1
	slope := (warped[last] - warped[last-1]) / (scores[last] - scores[last-1])
	return tabulate(func(z float64) float64 { return unwarp(spline.Predict(z) + slope*max(0, z-scores[last])) })
}

// mapped returns the marginal of f of the work.
func (h marginal) mapped(f func(x float64) float64) marginal {
	result := make(marginal, len(h))
	for node, x := range h {
		result[node] = f(x)
	}
	return result
}

func (h marginal) bottom() float64 { return h[0] }

// top is the largest value, which is +Inf unless the last piece is flat.
func (h marginal) top() float64 {
	if last := len(h) - 1; h[last] == h[last-1] {
		return h[last]
	}
	return math.Inf(1)
}

func (h marginal) at(z float64) float64 {
	position := (z - minScore) * nodesPerUnit
	if position <= 0 {
		return h[0]
	}
	node := len(h) - 2
	if position < float64(node) {
		node = int(position)
	}
	return h[node] + (position-float64(node))*(h[node+1]-h[node])
}

// scoreOf is the largest z with h(z) ≤ x, so that P(work > x) = Φ̄(z).
func (h marginal) scoreOf(x float64) float64 {
	if x < h[0] {
		return math.Inf(-1)
	}
	return h.scoreFrom(sort.Search(len(h)-2, func(node int) bool { return h[node+1] > x }), x)
}

// scoreFrom is scoreOf, given the node at which the piece that holds x starts.
func (h marginal) scoreFrom(node int, x float64) float64 {
	rise := h[node+1] - h[node]
	if rise <= 0 {
		return math.Inf(1)
	}
	return score(node) + (x-h[node])/rise/nodesPerUnit
}

// moments returns the mean and the variance.
func (h marginal) moments() (mean, variance float64) {
	// Measuring from the median keeps a large offset from swamping the spread.
	median := h.at(0)
	for node, x := range h {
		mean += nodeMasses[node] * (x - median)
	}
	mean += median
	for node, x := range h[:len(h)-1] {
		// The square of a linear piece falls short of its own chord by rise²/6 on average.
		rise, mass := h[node+1]-x, nodeMasses[node]
		variance += mass*(x-mean)*(x-mean) - (mass+nodeMasses[node+1])/2*rise*rise/6
	}
	return mean, variance
}

// thirdMoment is that about 0.
func (h marginal) thirdMoment() (sum float64) {
	for node, x := range h {
		sum += nodeMasses[node] * x * x * x
	}
	return sum
}

// stopLoss is E[max(work − x, 0)].
func (h marginal) stopLoss(x float64) (sum float64) {
	for node := len(h) - 1; node >= 0 && h[node] > x; node-- {
		sum += nodeMasses[node] * (h[node] - x)
	}
	return sum
}

// centred returns h with a mean of 0. A mean above that is removed by scaling
// about the bottom, and one below it by scaling about the top where there is
// one, so that no value passes either end.
func (h marginal) centred() marginal {
	mean, _ := h.moments()
	pivot := h.bottom()
	if mean < 0 && !math.IsInf(h.top(), 1) {
		pivot = h.top()
	}
	if pivot == mean {
		return h.mapped(func(x float64) float64 { return x - mean })
	}
	scale := pivot / (pivot - mean)
	return h.mapped(func(x float64) float64 { return (x - mean) * scale })
}

// pieces is a marginal in the form that the vector kernel takes.
type pieces []kernel.Segment

func (h marginal) pieces() pieces {
	p := make(pieces, len(h)-1)
	for node := range p {
		p[node] = kernel.Segment{h[node], h[node+1] - h[node]}
	}
	return p
}

// apply sets dst[i] to h(scores[i]).
func (p pieces) apply(dst, scores []float64) {
	kernel.Interpolate(dst, scores, p, nodesPerUnit, -minScore*nodesPerUnit)
}
