package queue_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/burstlab/burstlab/sim/internal/model/mginf"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// Each path is finished by a clone, after its parent has gone another way.
func TestClonesContinueTheModelsOwnProcess(t *testing.T) {
	const length, paths = 40, 2000
	zeta := sources(t, 30, 2, "zeta:rho=1.6", "zeta:rho=1.1")
	for name, c := range map[string]struct {
		source traffic.Splittable
		subset string
	}{
		"geometric":      {geometric(t, 1), traffic.ByQueue},
		"many geometric": {sources(t, 1000, 1, "geometric:mean=5", "geometric:mean=10"), traffic.ByQueue},
		"zeta":           {zeta, traffic.ByQueue},
		"zeta bursts":    {zeta, traffic.ByBursts},
		"weibull":        {sources(t, 500, 1, "weibull:shape=3,mean=6", "pareto:alpha=1.5,mean=4"), traffic.ByQueue},
		"flows":          {mginf.New(20, 0.8, 0.5), traffic.ByQueue},
		"long flows":     {mginf.New(20, 0.6, 0.95), traffic.ByQueue},
		"mapped flows":   {mginf.NewMapped(20, 5, 0.7, 0.5, "gamma"), traffic.ByQueue},
	} {
		forks, err := c.source.Forks(t.Context(), c.subset, length)
		if err != nil {
			t.Fatal(err)
		}
		parent, clone, rng := forks.New(), forks.New(), random.New(1, 0)
		excess := func(f traffic.Fork) (sum float64) {
			for range length / 2 {
				work, _ := f.Step(rng)
				sum += work - c.source.Mean()
			}
			return sum
		}
		var sums, squares []float64
		for range paths {
			parent.Start(rng)
			sum := excess(parent)
			clone.Copy(parent)
			excess(parent)
			sum += excess(clone)
			sums, squares = append(sums, sum), append(squares, sum*sum-c.source.Variance(length))
		}
		for moment, values := range map[string][]float64{"mean": sums, "variance": squares} {
			if z := stat.Mean(values, nil) / stat.StdErr(stat.StdDev(values, nil), paths); !(math.Abs(z) < 4) {
				t.Errorf("%s: the %s of the work is %.1f standard errors off", name, moment, z)
			}
		}
	}
}

// The subset function of one source is its burst's length, for just that long.
func TestBurstLengthsAreThoseOfTheBursts(t *testing.T) {
	const length = 2000
	forks, err := sources(t, 1, 1, "pareto:alpha=2.5,mean=5", "geometric:mean=3").Forks(t.Context(), traffic.ByBursts, length)
	if err != nil {
		t.Fatal(err)
	}
	fork, rng := forks.New(), random.New(1, 0)
	fork.Start(rng)
	silences, lasted, announced := 0, 0.0, 0.0
	for range length {
		work, bursts := fork.Step(rng)
		if work > 0 {
			lasted, announced = lasted+1, bursts
			continue
		}
		if bursts != 0 || (silences > 0 && lasted != announced) {
			t.Fatalf("a burst of %g slots counted as %g, and the silence after it as %g", lasted, announced, bursts)
		}
		silences, lasted, announced = silences+1, 0, 0
	}
	if silences < length/10 || silences > length*9/10 {
		t.Errorf("%d silent slots in %d", silences, length)
	}
}
