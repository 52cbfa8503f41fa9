package sim_test

// The conformance suite takes its models from the catalogue, so a new model is
// held to it without an edit here. Its yardstick is the queue's own recursion,
// run over the paths of the model's generator.

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/scenario/scenariotest"
	"github.com/burstlab/burstlab/sim/internal/simulate"
)

// forEachModel gives each model ten sources, on a link that overflows often enough to count.
func forEachModel(t *testing.T, test func(*testing.T, scenario.Scenario)) {
	for _, name := range scenario.ModelNames() {
		t.Run(name, func(t *testing.T) {
			s := scenariotest.New(t, "--horizon 20 --precision 0.1 --sources 10 --trace synthetic-video --model "+name)
			if s.MeanRate() == 0 {
				s.Mean = 3
			}
			deviation := math.Sqrt(s.TotalTraffic().Variance(1))
			s.Service, s.Level.Value = s.MeanRate()+0.7*deviation, 2*deviation
			test(t, s)
		})
	}
}

// overPaths is the mean of a function over independent paths, and its relative standard error.
func overPaths(t *testing.T, s scenario.Scenario, length, paths int, f func(work []float64) float64) (mean, relativeError float64) {
	t.Helper()
	work, err := simulate.Sample(t.Context(), s, simulate.Generation{Length: int64(length), Paths: int64(paths)})
	if err != nil {
		t.Fatal(err)
	}
	if least := slices.Min(work); s.TotalTraffic().NonNegative() && least < 0 {
		t.Errorf("the model says that its work is never negative, and a slot brought %g", least)
	}
	var values []float64
	for path := range slices.Chunk(work, length) {
		values = append(values, f(path))
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	return mean, deviation / math.Sqrt(float64(paths)) / mean
}

func TestEveryModelHasTheMeanAndVarianceThatItStates(t *testing.T) {
	forEachModel(t, func(t *testing.T, s scenario.Scenario) {
		m := s.TotalTraffic()
		if math.Abs(m.Mean()/s.MeanRate()-1) > 1e-6 {
			t.Errorf("the model's mean is %g, and the catalogue's %g", m.Mean(), s.MeanRate())
		}
		for _, slots := range []int{1, 16} {
			// A wrong mean shows as too large a variance about it.
			got, relativeError := overPaths(t, s, slots, 4000, func(work []float64) float64 {
				return math.Pow((stat.Mean(work, nil)-m.Mean())*float64(slots), 2)
			})
			agree(t, "variance", sim.Estimate{P: sim.Pow10(math.Log10(got)), RelativeStdError: sim.Number(relativeError)},
				m.Variance(float64(slots)), 0)
		}
	})
}

func TestEveryEstimatorAgreesWithTheQueueItself(t *testing.T) {
	forEachModel(t, func(t *testing.T, s scenario.Scenario) {
		want, wantError := overPaths(t, s, int(s.Horizon.Slots), 8000, func(work []float64) float64 {
			if length, _ := forwardQueue(s, work); length > s.Buffer() {
				return 1
			}
			return 0
		})
		for _, s.Estimator = range s.Estimators() {
			agree(t, s.Estimator, resultOf(t, sim.Flatten(s)).Estimate, want, wantError)
		}
	})
}

func TestEveryModelReportsItsLoss(t *testing.T) {
	traceSkipIfShort(t)
	forEachModel(t, func(t *testing.T, s scenario.Scenario) {
		const length = 1024 // so long that the empty start changes the loss by under 1%
		s.Loss = true
		want, wantError := overPaths(t, s, length, 200, func(work []float64) float64 {
			_, lost := forwardQueue(s, work)
			return lost / (length * s.MeanRate())
		})
		for _, s.Estimator = range s.Estimators() {
			agree(t, s.Estimator, resultOf(t, sim.Flatten(s)).Estimate, want, wantError)
		}
		s.Loss, s.DropAt, s.Level.Value, s.Estimator = false, s.Level, 0.9*s.Buffer(), scenario.Auto
		if loss := resultOf(t, sim.Flatten(s.ToPrecision(0.05))).Loss; loss == nil {
			t.Error("a run with drop-at gives no loss")
		} else {
			agree(t, "beside P(Q > b)", *loss, want, wantError)
		}
	})
}

func TestEveryModelServesEveryScreen(t *testing.T) {
	traceSkipIfShort(t)
	forEachModel(t, func(t *testing.T, spec scenario.Scenario) {
		s := sim.Flatten(spec)
		r := resultOf(t, s)
		if theory, err := sim.Predict(t.Context(), s); err != nil || exceeds(theory.LowerBound, r.P, r.RelativeStdError) ||
			exceeds(r.P, theory.UpperBound, r.RelativeStdError) {
			t.Errorf("P is %v, and theory bounds it by %v and %v (%v)", r.P, theory.LowerBound, theory.UpperBound, err)
		}
		if paths, err := sim.DrawPaths(t.Context(), s, 2); err != nil || len(paths.Typical) != 2 {
			t.Errorf("%d typical paths (%v)", len(paths.Typical), err)
		}
		z, err := sim.Size(t.Context(), s, r.P, "buffer", sim.Options[sim.Sizing]{})
		if err != nil || !(math.Abs(float64(z.Value)-s.Buffer) <= 2*float64(z.CI[1]-z.CI[0])+spec.WorkUnit()) {
			t.Errorf("the buffer for its own P is %v in %v, want %g (%v)", z.Value, z.CI, s.Buffer, err)
		}
		s.Replications = 2
		if a, err := sim.Allocate(t.Context(), s, false, sim.Options[sim.Allocation]{}); err != nil || !(a.MeanAllocation > 0) {
			t.Errorf("the mean allocation is %v (%v)", a.MeanAllocation, err)
		}
	})
}

// forwardQueue returns the queue after the last slot, and the work dropped on the way.
func forwardQueue(s scenario.Scenario, work []float64) (length, lost float64) {
	capacity := s.Capacity()
	for _, w := range work {
		offered := max(0, length+w-s.Service)
		length = min(offered, capacity)
		lost += offered - length
	}
	return length, lost
}
