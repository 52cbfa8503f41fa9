package random

import (
	"math"
	"math/bits"
)

const (
	lookupIndexBits = 16
	lookupIndexMask = 1<<lookupIndexBits - 1

	// maxTabulatedMean keeps a Poisson table within a few thousand cells.
	maxTabulatedMean = 1 << 15
)

// Lookup draws from a fixed law on at most 65,536 consecutive whole numbers
// with one random word, by Walker's alias method. A cell holds the chance of
// keeping its own index in the high bits, and its alias in the low ones.
type Lookup struct {
	first int64
	cells []uint64
}

// NewLookup tabulates the law in which first+i has a chance in proportion to weights[i].
func NewLookup(first int64, weights []float64) Lookup {
	total := 0.0
	for _, w := range weights {
		total += w
	}
	cells := make([]uint64, len(weights))
	heights := make([]float64, len(weights))
	var low, high []int
	for i, w := range weights {
		cells[i], heights[i] = uint64(i), w/total*float64(len(weights))
		if heights[i] < 1 {
			low = append(low, i)
		} else {
			high = append(high, i)
		}
	}
	for len(low) > 0 && len(high) > 0 {
		short, tall := low[len(low)-1], high[len(high)-1]
		low = low[:len(low)-1]
		cells[short] = uint64(heights[short]*(1<<(64-lookupIndexBits)))<<lookupIndexBits | uint64(tall)
		heights[tall] = heights[tall] - 1 + heights[short]
		if heights[tall] < 1 {
			low, high = append(low, tall), high[:len(high)-1]
		}
	}
	return Lookup{first, cells}
}

// At returns the variate that belongs to 64 random bits. It takes the bits
// rather than the stream so that it inlines.
func (l *Lookup) At(word uint64) int64 {
	index, fraction := bits.Mul64(word, uint64(len(l.cells)))
	cell := l.cells[index]
	_, keep := bits.Sub64(fraction, cell, 0)
	return l.first + int64(index&-keep|cell&lookupIndexMask&(keep-1))
}

// PoissonLookup tabulates the Poisson law with a positive mean, out to where
// its masses fall below 1e-18. It reports false for a mean too large to tabulate.
func PoissonLookup(mean float64) (Lookup, bool) {
	if mean > maxTabulatedMean {
		return Lookup{}, false
	}
	// Nine deviations suffice for a large mean. A small one has a longer upper tail.
	const deviations, extraCounts = 9, 14
	reach := deviations * math.Sqrt(mean)
	first := math.Floor(max(0, mean-reach))
	weights := make([]float64, int(mean+reach+extraCounts-first))
	weights[0] = 1
	for i := 1; i < len(weights); i++ {
		weights[i] = weights[i-1] * mean / (first + float64(i))
	}
	return NewLookup(int64(first), weights), true
}
