package gaussian

import (
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/numeric"
)

const (
	// The window is where p_t is within e^−windowDepth of its peak, allowing
	// for the number of slots. windowBlocks in it make the bounds tight.
	windowDepth  = 30
	windowBlocks = 768

	// Past the window, blocks grow by this ratio until their bounds are negligible.
	outerRatio = 1.5
)

// block is a run of slots that ends at last and follows the block before it.
type block struct {
	last     float64
	z        float64 // smoothZ at its last slot
	logBound float64 // on the probability of a crossing in it
}

// profile spreads the chance of overflow over time, in a bounded number of
// blocks that are finest where that chance is.
type profile struct {
	blocks    []block
	logBeyond float64 // bounds what lies past the last block
}

// newProfile cuts the window into about so many blocks.
func (b *barrier) newProfile(blocks int) profile {
	first, last := b.window()
	ratio := math.Pow(last/first, 1/float64(blocks))
	p := profile{blocks: make([]block, 0, blocks+blocks/16), logBeyond: math.Inf(-1)}
	negligible := b.logLower() - windowDepth
	for previous := (block{z: b.smoothZ(1)}); previous.last < b.last; {
		end := first
		if previous.last >= last {
			end = math.Ceil(previous.last * outerRatio)
		} else if previous.last >= first {
			end = max(math.Round(previous.last*ratio), previous.last+1, math.Nextafter(previous.last, steadyHorizon))
		}
		next := b.newBlock(previous, min(end, b.last))
		p.blocks = append(p.blocks, next)
		if previous.last >= last && next.logBound < min(negligible, previous.logBound-math.Ln2) {
			// From here on each bound is less than half the one before.
			p.logBeyond = next.logBound
			return p
		}
		previous = next
	}
	if b.steady {
		p.logBeyond = 0
	}
	return p
}

// window returns the first and last slots whose p_t matters.
func (b *barrier) window() (first, last float64) {
	peak := max(b.z(b.kStar), 0)
	matters := func(t float64) bool {
		z, depth := max(b.smoothZ(t), 0), float64(windowDepth)
		if !b.convex {
			depth += max(math.Log(t/b.kStar), 0)
		}
		return (z-peak)*(z+peak)/2 <= depth
	}
	first, last = b.kStar, b.kStar
	for _, mode := range b.modes {
		if matters(mode) {
			first, last = min(first, mode), max(last, mode)
		}
	}
	return math.Floor(findBoundary(matters, first, 1)), math.Ceil(findBoundary(matters, last, b.last))
}

// findBoundary returns the first point past which a condition stops holding, on
// the way from inside to outside, or outside if it holds there too.
func findBoundary(holds func(float64) bool, inside, outside float64) float64 {
	if holds(outside) {
		return outside
	}
	const slotTolerance, relativeTolerance = 0.25, 1e-12
	_, outside = numeric.BisectLog(holds, inside, outside, func(a, b float64) bool {
		return math.Abs(b-a) <= max(slotTolerance, relativeTolerance*a)
	})
	return outside
}

// newBlock bounds a crossing by the block's length times its largest p_t. For
// a convex v, Slepian's inequality and reflection also give 2Φ̄(min a/√v(last)).
func (b *barrier) newBlock(previous block, last float64) block {
	deviation := math.Sqrt(b.majorant(last))
	next := block{last: last, z: b.level(last) / deviation}
	slots, least := last-previous.last, next.z
	if slots > 1 {
		least = min(least, previous.z)
		for _, mode := range b.modes {
			if previous.last < mode && mode < last {
				least = min(least, b.smoothZ(mode))
			}
		}
	}
	next.logBound = math.Log(slots) + estimate.LogNormalTail(least)
	if slots > 2 && b.convex {
		lowest := min(b.level(previous.last+1), b.level(last))
		next.logBound = min(next.logBound, math.Ln2+estimate.LogNormalTail(max(lowest, 0)/deviation))
	}
	if least <= 0 {
		next.logBound = 0
	}
	return next
}

// logUpper bounds the probability of any crossing.
func (p profile) logUpper() float64 {
	largest := p.logBeyond
	for _, bl := range p.blocks {
		largest = max(largest, bl.logBound)
	}
	sum := math.Exp(p.logBeyond - largest)
	for _, bl := range p.blocks {
		sum += math.Exp(bl.logBound - largest)
	}
	return min(largest+math.Log(sum), 0)
}

// truncate drops the blocks at the end whose bounds add up to no more than the
// allowance, and returns the rest with the bound on all that lies past them.
func (p profile) truncate(logAllowance float64) profile {
	for i, bl := range slices.Backward(p.blocks) {
		beyond := estimate.LogAdd(p.logBeyond, bl.logBound)
		if i == 0 || beyond > logAllowance {
			break
		}
		p = profile{p.blocks[:i], beyond}
	}
	return p
}

func (p profile) last() float64 { return p.blocks[len(p.blocks)-1].last }
