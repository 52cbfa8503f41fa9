package onoff

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/burstlab/burstlab/sim/internal/random"
)

func TestVarianceMatchesTheExactDistribution(t *testing.T) {
	for _, laws := range [][2]string{{lightOff, lightOn}, {longRangeOn, clockwork}, {"zeta:rho=1.6", "zeta:rho=1.1"}} {
		m := New(lawOf(t, laws[0]), lawOf(t, laws[1]), 2, 3)
		for k, masses := range exactWork(m, 40) {
			want := 0.0
			for a, mass := range masses {
				deviation := float64(a) - float64(k)*m.share(stateOn)
				want += 3 * 2 * 2 * mass * deviation * deviation
			}
			if got := m.Variance(float64(k)); math.Abs(got-want) > 1e-9*want {
				t.Errorf("%v: v(%d) = %g, want %g", laws, k, got, want)
			}
		}
	}
}

// Few sources are drawn singly and many in bulk. The long paths turn pages, and
// reach the variance that comes from the inverted transform.
func TestPathsHaveTheirMeanAndVariance(t *testing.T) {
	for _, c := range []struct {
		on, off         string
		sources, length int64
		paths           int
	}{
		{longRangeOn, "weibull:shape=0.5,mean=10", 30, 50, 4000},
		{"zeta:rho=1.6", "zeta:rho=1.1", 50_000, 30, 1000},
		{"pareto:alpha=1.3,mean=3000", "weibull:shape=0.5,mean=5000", 40, 3 * maxTabulated, 400},
	} {
		if testing.Short() {
			c.paths /= 10
		}
		m := New(lawOf(t, c.on), lawOf(t, c.off), 1, c.sources)
		newGenerator, err := m.Generators(t.Context(), c.length)
		if err != nil {
			t.Fatal(err)
		}
		generator, rng, work := newGenerator(), random.New(1, 0), make([]float64, c.length)
		var firsts, lasts, totals []float64
		for range c.paths {
			generator.Start(rng)
			generator.Next(rng, work)
			firsts, lasts, totals = append(firsts, work[0]), append(lasts, work[c.length-1]), append(totals, floats.Sum(work))
		}
		check := func(sample []float64, slots float64) {
			mean, variance := stat.MeanVariance(sample, nil)
			want, count := m.Variance(slots), float64(c.paths)
			if math.Abs(mean-slots*m.Mean()) > 4*math.Sqrt(want/count) || math.Abs(variance/want-1) > 4*math.Sqrt(2/count) {
				t.Errorf("%v over %g slots: mean %g and variance %g, want %g and %g", c, slots, mean, variance, slots*m.Mean(), want)
			}
		}
		check(firsts, 1)
		check(lasts, 1)
		check(totals, float64(c.length))
	}
}
