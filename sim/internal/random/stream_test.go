package random

import (
	"math"
	"testing"
)

func TestStreamIsXoshiro256PlusPlus(t *testing.T) {
	// The first outputs of the authors' generator from the state 1, 2, 3, 4.
	s := Stream{1, 2, 3, 4}
	for i, want := range []uint64{41943041, 58720359, 3588806011781223, 3591011842654386} {
		if got := s.Uint64(); got != want {
			t.Errorf("output %d = %d, want %d", i, got, want)
		}
	}
}

func TestNeighbouringStreamsAreUncorrelated(t *testing.T) {
	const n = 100_000
	var byIndex, bySeed float64
	for i := range uint64(n) {
		u := New(i, i).Float64() - 0.5
		byIndex += 12 * u * (New(i, i+1).Float64() - 0.5) / n
		bySeed += 12 * u * (New(i+1, i).Float64() - 0.5) / n
	}
	if limit := 4 / math.Sqrt(n); math.Abs(byIndex) > limit || math.Abs(bySeed) > limit {
		t.Errorf("correlations %g and %g, want within %g of 0", byIndex, bySeed, limit)
	}
}
