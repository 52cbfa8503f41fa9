package mginf

import (
	"math"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/random"
)

// shapes are pairs of H and r1, on both sides of the knee and at the extremes.
var shapes = [][2]float64{{0.7, 0.5}, {0.6, 0.1}, {0.9, 0.9}, {0.6, 0.95}, {0.501, 0.5}, {0.999, 0.5}, {0.7, 1e-6}, {0.8, 0.9999}}

func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance*math.Abs(want) }

// paperCorrelation is r(k) as Sousa-Vieira and others write it.
func paperCorrelation(hurst, r1, k float64) float64 {
	alpha := 3 - 2*hurst
	logM := math.Log(alpha*r1) / (alpha - 1)
	if r1 > 1/alpha {
		logM = math.Log((1 - 1/alpha) / (1 - r1))
	}
	if math.Log(k) <= logM {
		return 1 - k*(alpha-1)/(math.Exp(logM)*alpha)
	}
	return math.Exp((alpha-1)*(logM-math.Log(k))) / alpha
}

func TestCorrelationIsThePapers(t *testing.T) {
	for _, s := range shapes {
		m := New(20, s[0], s[1])
		for _, k := range []float64{1, 2, 3, 10, 1000, 1e9} {
			if got, want := m.UnmappedCorrelation(k), paperCorrelation(s[0], s[1], k); !near(got, want, 1e-9) {
				t.Errorf("H, r1 = %v: r(%g) = %g, want %g", s, k, got, want)
			}
		}
	}
}

func TestLengthsInvertTheirTails(t *testing.T) {
	rng := random.New(1, 0)
	for _, s := range shapes {
		l := newLaw(s[0], s[1])
		for range 2000 {
			tail := math.Exp(-15 * rng.Float64() * rng.Float64())
			if k := l.lengthAt(tail); k < 1e9 && (l.lengthTail(k) > tail || l.lengthTail(k-1) <= tail) {
				t.Fatalf("H, r1 = %v: length %g for a tail of %g", s, k, tail)
			}
			if k := l.residualAt(tail); k < 1e9 && (l.correlation(k) > tail || l.correlation(k-1) <= tail) {
				t.Fatalf("H, r1 = %v: residual %g for a tail of %g", s, k, tail)
			}
		}
	}
}

func TestVarianceSumsTheCorrelations(t *testing.T) {
	for _, s := range shapes {
		m := New(20, s[0], s[1])
		for _, slots := range []float64{1, 2, 256, 257, 5000, 30_000} {
			want := slots
			for k := 1.0; k < slots; k++ {
				want += 2 * (slots - k) * paperCorrelation(s[0], s[1], k)
			}
			if got := m.Variance(slots); !near(got, 20*want, 1e-6) {
				t.Errorf("H, r1 = %v: v(%g) = %g, want %g", s, slots, got, 20*want)
			}
		}
	}
	if m := New(20, 0.8, 0.5); !near(m.Variance(1e18)/m.Variance(1e17), math.Pow(10, 1.6), 1e-6) {
		t.Error("the variance does not end up growing as t^2H")
	}
}

func TestGeneratorFigures(t *testing.T) {
	for _, c := range []struct{ hurst, r1, threshold, draws float64 }{{0.6, 0.1, 20, 32.4}, {0.9, 0.9, 56, 104.8}} {
		theory, err := New(32768, c.hurst, c.r1).Theory(t.Context(), ask(34_000, 1000, 100))
		if err != nil {
			t.Fatal(err)
		}
		got := map[string]float64{}
		for _, f := range theory.Figures {
			got[f.Key] = f.Value
		}
		speedUp := (32768*(1-c.r1) + 1) / c.draws
		if got["threshold"] != c.threshold || !near(got["draws_per_slot"], c.draws, 0.002) || !near(got["draws_saved"], speedUp, 0.002) {
			t.Errorf("figures %v, want %+v and a speed-up of %g", got, c, speedUp)
		}
	}
}
