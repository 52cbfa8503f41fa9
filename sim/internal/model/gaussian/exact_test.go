package gaussian

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/testkit"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// link is traffic and the queue that it feeds.
type link struct {
	model           *Model
	service, buffer float64
}

var randomWalk = FGN(0, 1, 0.5)

func ask(service, buffer float64, horizon int64) traffic.Question {
	return traffic.Question{Service: service, Buffer: buffer, Horizon: horizon, Bias: 1, Precision: 0.01}
}

func normalTail(z float64) float64 { return math.Erfc(z/math.Sqrt2) / 2 }

// logNeverPositive is log P(Q = 0) for a random walk in steady state (Spitzer, 1956).
func logNeverPositive(drain float64) (sum float64) {
	for n := 1.0; drain*drain*n < 80; n++ {
		sum -= normalTail(drain*math.Sqrt(n)) / n
	}
	return sum
}

// logCramerLundberg is log P(Q > buffer) for a random walk in steady state,
// exact to many digits once the buffer is several steps deep (Siegmund, 1985).
func logCramerLundberg(drain, buffer float64) float64 {
	return 2*logNeverPositive(drain) - math.Log(2*drain*drain) - 2*drain*buffer
}

// allAgree checks every estimator against one value.
func allAgree(t *testing.T, m *Model, q traffic.Question, logWant, wantError float64) {
	t.Helper()
	for estimator := range methods {
		t.Run(estimator, func(t *testing.T) {
			got := run(t, prepare(t, m, estimator, q), estimate.Goal{Seed: 3, Precision: precision(0.04)})
			testkit.Agree(t, "P", got.Value, logWant, wantError)
		})
	}
}

func TestOneAndTwoSlots(t *testing.T) {
	const drain, buffer = 0.25, 0.75
	for name, d := range definitions() {
		r := d.correlation(1)
		// The second slot crosses although the first, x, does not.
		second := quad.Fixed(func(x float64) float64 {
			return distuv.UnitNormal.Prob(x) * normalTail((buffer+2*drain-x-r*x)/math.Sqrt(1-r*r))
		}, -8, buffer+drain, 2000, nil, 0)
		for i, want := range []float64{normalTail(buffer + drain), normalTail(buffer+drain) + second} {
			t.Run(fmt.Sprint(name, "/", i+1), func(t *testing.T) {
				q := ask(testMean+testSigma*drain, testSigma*buffer, int64(i+1))
				allAgree(t, d.Model, q, math.Log(want), 1e-4)
			})
		}
	}
}

func TestNoBuffer(t *testing.T) {
	t.Run("steady", func(t *testing.T) {
		allAgree(t, randomWalk, ask(0.5, 0, traffic.Steady), math.Log(-math.Expm1(logNeverPositive(0.5))), 0)
	})
	// Sparre Andersen's law: a symmetric walk stays down for n steps with probability C(2n, n)/4^n.
	t.Run("load 1", func(t *testing.T) {
		allAgree(t, randomWalk, ask(0, 0, 5), math.Log(1-252.0/1024), 0)
	})
}

func TestEstimatorsMatchTheQueueItself(t *testing.T) {
	const horizon = 40
	paths := 8000.0
	if testing.Short() {
		paths = 500
	}
	for name, c := range map[string]link{
		"load 1":          {FGN(1, 1, 0.8), 1, 25},
		"load 2":          {FARIMA(1, 2, 0.6), 0.5, 35},
		"anti-persistent": {FARIMA(1, 1, 0.2), 1.1, 3},
		"alternating":     {AR1(1, 1, -0.9), 1.01, 2.5},
		"two parts":       {MultipleFBM(1, []Component{{0.9, 0.3}, {0.2, 1}}), 1.2, 4},
	} {
		generator, rng, work, hits := newGenerator(t, c.model.Hosking(), horizon), random.New(6, 0), make([]float64, horizon), 0.0
		for range int(paths) {
			generator.Start(rng)
			generator.Next(rng, work)
			if lengths := queue.Path(work, c.service); lengths[len(lengths)-1] > c.buffer {
				hits++
			}
		}
		t.Run(name, func(t *testing.T) {
			allAgree(t, c.model, ask(c.service, c.buffer, horizon), math.Log(hits/paths), math.Sqrt(1/hits-1/paths))
		})
	}
}

func TestFarBelowTheSmallestFloat(t *testing.T) {
	const drain, buffer = 2, 288
	want := logCramerLundberg(drain, buffer)
	if want > -500*math.Ln10 {
		t.Fatalf("log P is only %g", want)
	}
	for _, estimator := range []string{"bridge", "uniform"} {
		t.Run(estimator, func(t *testing.T) {
			plan := prepare(t, randomWalk, estimator, ask(drain, buffer, traffic.Steady))
			testkit.Agree(t, "P", run(t, plan, estimate.Goal{Precision: precision(0.03)}).Value, want, 0)
		})
	}
}

// The case is common enough for every weight's spread to be seen.
func TestEveryBiasIsUnbiased(t *testing.T) {
	m, q := FGN(0, 1, 0.7), ask(0.1, 1, 8)
	want := run(t, prepare(t, m, "crude", q), estimate.Goal{Precision: precision(0.005)})
	for _, estimator := range []string{"bridge", "uniform", "dominating"} {
		for _, q.Bias = range []float64{0, 0.5, 2, 4} {
			t.Run(fmt.Sprint(estimator, "/", q.Bias), func(t *testing.T) {
				got := run(t, prepare(t, m, estimator, q), estimate.Goal{Seed: 1, Precision: precision(0.02)})
				testkit.Agree(t, "P", got.Value, want.Log, want.RelativeError)
			})
		}
	}
}

func TestTheUnitChangesNothing(t *testing.T) {
	goal := estimate.Goal{Replications: 40}
	want := run(t, prepare(t, FGN(0, 1, 0.7), "bridge", ask(0.5, 50, 500)), goal)
	for _, unit := range []float64{1e-30, 1e30} {
		got := run(t, prepare(t, FGN(2*unit, unit, 0.7), "bridge", ask(2.5*unit, 50*unit, 500)), goal)
		if !(math.Abs(got.Log-want.Log) < 1e-9) {
			t.Errorf("in units of %g, log P is %.12g, not %.12g", unit, got.Log, want.Log)
		}
	}
}
