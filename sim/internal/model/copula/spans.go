package copula

import (
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/numeric"
)

const (
	// maxSpan is the longest time to overflow that theory looks at.
	maxSpan = 1e15

	// maxHeight is the normal score from which an overflow counts as impossible.
	maxHeight = 1e6
)

// span is one way to overflow: the work of so many slots exceeds the level and
// their service, which takes a normal variate of this height.
type span struct{ slots, height float64 }

func (s span) logP() float64 { return estimate.LogNormalTail(s.height) }

// span approximates the work of some slots by the discrete Gaussian model of
// geostatistics (Matheron's change of support). The slots share a normal variate
// ξ, each as a·ξ plus noise of its own, and their mean work is taken as its
// expectation given ξ. The choice of a gives that the true variance, so the result
// is exact for one slot and for Gaussian traffic, and has about the right skew.
func (p problem) span(slots float64) span {
	// The height is bracketed from firstHeight up by this factor, and bisected to this width.
	const firstHeight, growth, tolerance = 8.0, 4, 0.01
	wanted := p.drain + p.level/slots
	if slots == 1 {
		return span{1, max(min(p.marginal.scoreOf(wanted), maxHeight), minScore)}
	}
	a := p.loading(slots)
	expected := p.marginal.givenCommon(a)
	below := func(height float64) bool { return expected(height) <= wanted }
	low, high := float64(minScore), firstHeight
	for ; high < maxHeight && below(high); high *= growth {
		low = high
	}
	if high >= maxHeight {
		return span{slots, maxHeight}
	} else if !below(low) {
		return span{slots, low}
	}
	low, high = numeric.Bisect(below, low, high, func(a, b float64) bool { return b-a < tolerance })
	// Interpolating makes the height smooth in the question, as a root search needs.
	atLow := expected(low)
	return span{slots, low + (high-low)*(wanted-atLow)/(expected(high)-atLow)}
}

// loading is the a of the discrete Gaussian model for a number of slots.
func (p problem) loading(slots float64) float64 {
	return math.Sqrt(p.distortion.inverse(p.curve(slots) / (slots * slots)))
}

// givenCommon returns E[h(a·ξ + √(1 − a²)·ε)] as a function of ξ, for a centred h.
func (h marginal) givenCommon(a float64) func(common float64) float64 {
	expected := h.blurred(math.Sqrt(max(0, 1-a*a)))
	return func(common float64) float64 { return expected(a * common) }
}

// blurred returns E[h(centre + spread·ε)] as a function of the centre, for a centred h.
func (h marginal) blurred(spread float64) func(centre float64) float64 {
	const nodesPerSpread = 8
	stride := int(spread * nodesPerUnit / nodesPerSpread)
	if stride <= 0 {
		stride, spread = 1, max(spread, 1.0/nodesPerUnit)
	}
	// The coarse nodes miss the mean slightly, which would swamp a small centre.
	bias := spread * spread * h.smoothed(0, 1, stride)
	return func(centre float64) float64 { return h.smoothed(centre, spread, stride) - bias }
}

// smoothed is E[h(centre + spread·ε)], from every stride-th node.
func (h marginal) smoothed(centre, spread float64, stride int) float64 {
	const below, above = 6, 9 // deviations; a heavy tail needs more above
	if math.Abs(centre) > 2*maxScore {
		return h.at(centre)
	}
	step := float64(stride) / nodesPerUnit
	first, last := int(math.Floor((centre-below*spread)/step)), int(math.Floor((centre+above*spread)/step))
	// Each weight of the normal density follows from the last by two products.
	u, du := (step*float64(first)-centre)/spread, step/spread
	weight, ratio, change := 1.0, math.Exp(-u*du-du*du/2), math.Exp(-du*du)
	top, rise := len(h)-1, h[len(h)-1]-h[len(h)-2]
	var sum, total float64
	for node := first*stride - minScore*nodesPerUnit; node <= last*stride-minScore*nodesPerUnit; node += stride {
		work := h[min(max(node, 0), top)]
		if node > top {
			work += float64(node-top) * rise
		}
		sum, total = sum+weight*work, total+weight
		weight, ratio = weight*ratio, ratio*change
	}
	return sum / total
}

// profile is the spans of a geometric series of lengths, as far as any matters.
type profile []span

func (p problem) profile() (spans profile) {
	// Once the spare service of a span is this multiple of the level, the height only
	// grows with the length. Spans that are this much above the least add nothing.
	const serviceOverLevel, negligibleRise = 20, 4
	least := math.Inf(1)
	for slots := 1.0; ; slots = min(math.Ceil(slots*math.Sqrt2), p.horizon) {
		s := p.span(slots)
		spans, least = append(spans, s), min(least, s.height)
		if slots >= min(p.horizon, maxSpan) || (p.drain*slots > serviceOverLevel*p.level && s.height > max(least, 0)+negligibleRise) {
			return spans
		}
	}
}

// likeliest returns the index of the first span with the least height.
func (spans profile) likeliest() (best int) {
	for i, s := range spans {
		if s.height < spans[best].height {
			best = i
		}
	}
	return best
}

// likeliest refines the profile's best span to a whole number of slots.
func (p problem) likeliest(spans profile) span {
	const tolerance = 0.01 // relative; the height is flat about its minimum
	i := spans.likeliest()
	low, high := spans[max(i-1, 0)].slots, spans[min(i+1, len(spans)-1)].slots
	refined := p.span(math.Round(numeric.Minimise(func(slots float64) float64 { return p.span(slots).height }, low, high, tolerance)))
	if refined.height < spans[i].height {
		return refined
	}
	return spans[i]
}

// height is the likeliest span's.
func (spans profile) height() float64 { return spans[spans.likeliest()].height }
