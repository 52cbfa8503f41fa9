package random

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func TestBinomialFollowsItsDistribution(t *testing.T) {
	draws := 200_000
	if testing.Short() {
		draws = 20_000
	}
	for i, law := range []distuv.Binomial{
		{N: 1, P: 0.3}, {N: 7, P: 0.9}, {N: 133, P: 0.1}, {N: 32, P: 0.5}, {N: 200, P: 1.0 / 3},
		{N: 5000, P: 0.002}, {N: 1e4, P: 0.998}, {N: 20_000, P: 0.2}, {N: 1e9, P: 3e-10}, {N: 1e9, P: 1e-5},
	} {
		s, seen := New(1, uint64(i)), map[float64]float64{}
		for range draws {
			seen[float64(s.Binomial(int64(law.N), law.P))]++
		}
		// Pearson's statistic, on cells pooled until each expects 50 draws.
		var statistic, cells, observed, expected float64
		reach := math.Ceil(8*law.StdDev() + 8)
		for k := max(0, math.Floor(law.Mean())-reach); k <= min(law.N, law.Mean()+reach); k++ {
			observed, expected = observed+seen[k], expected+float64(draws)*law.Prob(k)
			delete(seen, k)
			if expected >= 50 {
				statistic += (observed - expected) * (observed - expected) / expected
				cells, observed, expected = cells+1, 0, 0
			}
		}
		if p := (distuv.ChiSquared{K: cells - 1}).Survival(statistic); p < 1e-4 || len(seen) > 0 {
			t.Errorf("n = %g, p = %g: χ² = %.1f on %g cells, with strays %v", law.N, law.P, statistic, cells, seen)
		}
	}
}

func TestBinomialKeepsItsMomentsAtHugeCounts(t *testing.T) {
	const draws, n, p = 50_000, 1e15, 0.3
	s := New(2, 0)
	var mean, variance float64
	for range draws {
		z := (float64(s.Binomial(n, p)) - n*p) / math.Sqrt(n*p*(1-p))
		mean, variance = mean+z/draws, variance+z*z/draws
	}
	if math.Abs(mean) > 4/math.Sqrt(draws) || math.Abs(variance-1) > 4*math.Sqrt(2.0/draws) {
		t.Errorf("standardised mean %g and variance %g", mean, variance)
	}
}

func TestBinomialAtTheEnds(t *testing.T) {
	s := New(3, 0)
	for p, want := range map[float64]int64{-1e-17: 0, 0: 0, 1: 9, 1 + 1e-15: 9} {
		if got := s.Binomial(9, p); got != want {
			t.Errorf("Binomial(9, %g) = %d, want %d", p, got, want)
		}
	}
}
