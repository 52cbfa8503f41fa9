package random

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// checkPoisson compares the share of draws below each of a range of counts
// with the incomplete gamma function, or for huge means with the normal law.
func checkPoisson(t *testing.T, mean float64, draw func() int64) {
	t.Helper()
	const draws = 40_000
	var limits, below [7]float64
	for i := range limits {
		limits[i] = max(1, math.Ceil(mean+float64(i-3)*math.Sqrt(mean)))
	}
	for range draws {
		count := float64(draw())
		for i, limit := range limits {
			if count < limit {
				below[i]++
			}
		}
	}
	for i, limit := range limits {
		want := distuv.UnitNormal.CDF((limit - 0.5 - mean) / math.Sqrt(mean))
		if mean < 1e6 {
			want = mathext.GammaIncRegComp(limit, mean)
		}
		if got := below[i] / draws; math.Abs(got-want) > 4.5*math.Sqrt(want*(1-want)/draws)+1.0/draws {
			t.Errorf("mean %g: P(N < %g) = %g, want %g", mean, limit, got, want)
		}
	}
}

func TestPoissonFollowsItsLaw(t *testing.T) {
	rng := New(1, 0)
	for _, mean := range []float64{0.001, 0.7, 1, 9.99, 10, 37.5, 4000, 1e9, 1e15} {
		checkPoisson(t, mean, func() int64 { return rng.Poisson(mean) })
	}
	if got := rng.Poisson(0); got != 0 {
		t.Errorf("a mean of 0 gave %d", got)
	}
}

func TestPoissonReachesZeroByRejection(t *testing.T) {
	const draws, mean = 1_000_000, poissonRejectionFrom
	rng, zeros := New(2, 0), 0.0
	for range draws {
		if rng.Poisson(mean) == 0 {
			zeros++
		}
	}
	if want := draws * math.Exp(-mean); math.Abs(zeros-want) > 4*math.Sqrt(want) {
		t.Errorf("%g zeros, want about %.0f", zeros, want)
	}
}

func TestPoissonLookupFollowsItsLaw(t *testing.T) {
	rng := New(3, 0)
	for _, mean := range []float64{1e-300, 0.001, 1, 12, 81, 100, 4000, maxTabulatedMean} {
		table, ok := PoissonLookup(mean)
		if !ok {
			t.Fatalf("no table for a mean of %g", mean)
		}
		checkPoisson(t, mean, func() int64 { return table.At(rng.Uint64()) })
	}
	if _, ok := PoissonLookup(2 * maxTabulatedMean); ok {
		t.Error("a mean past the limit was tabulated")
	}
}

func TestLookupSharesOutTheWordsByWeight(t *testing.T) {
	const first, wordBits = 5, 16
	weights := []float64{0, 4, 0.25, 0, 9.75, 2}
	table, shares := NewLookup(first, weights), make([]float64, len(weights))
	for word := range uint64(1 << wordBits) {
		shares[table.At((2*word+1)<<(63-wordBits))-first] += 1.0 / (1 << wordBits)
	}
	for i, weight := range weights {
		if want := weight / 16; math.Abs(shares[i]-want) > 1e-4 || (weight == 0 && shares[i] > 0) {
			t.Errorf("value %d has a share of %g, want %g", first+i, shares[i], want)
		}
	}
}

func TestLogPoissonMass(t *testing.T) {
	for _, c := range [][2]float64{{0, 3}, {31, 20}, {32, 20}, {40, 1000}, {5000, 4900}} {
		if got, want := LogPoissonMass(c[0], c[1]), (distuv.Poisson{Lambda: c[1]}).LogProb(c[0]); math.Abs(got-want) > 1e-9 {
			t.Errorf("count %g, mean %g: %g, want %g", c[0], c[1], got, want)
		}
	}
	const mean = 1e14 // where the normal density is exact to 1e-7
	if got, want := LogPoissonMass(mean+1e7, mean), -0.5-math.Log(2*math.Pi*mean)/2; math.Abs(got-want) > 1e-6 {
		t.Errorf("one deviation above %g: %g, want %g", mean, got, want)
	}
}
