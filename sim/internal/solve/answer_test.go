package solve

import (
	"math"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/scenario/scenariotest"
	"github.com/burstlab/burstlab/sim/internal/simulate"
)

// With k* = 10, P falls in jumps a tenth of a unit of service apart.
func TestTheIntervalOfAServiceSpansAJumpOfWholeNumberTraffic(t *testing.T) {
	for flags, want := range map[string]float64{"--model mginf": 0.2, "--model mginf --loss": 0, "--mean 20 --service 27": 0} {
		z := solverOf(t, flags, "service", 1e-6)
		z.kStar = 10
		z.stateRoot(crossing{z.search.position(30), 1e-9})
		if math.Abs(z.High-z.Low-want) > 1e-6 || math.Abs(z.Value-30) > 1e-6 {
			t.Errorf("%s: %g in [%g, %g]", flags, z.Value, z.Low, z.High)
		}
	}
}

func TestAWholeNumberIsRoundedToTheSafeSideUnlessChanceCannotTell(t *testing.T) {
	for _, c := range []struct {
		key                  string
		root, stdError, want float64
		noted                bool
	}{
		{"buffer", 1234.2, 1e-6, 1235, false}, {"buffer", 1234.2, 1e-3, 1234, true}, {"buffer", 1234.2, 0.2, 1234, true},
		{"sources", 7.9, 1e-6, 7, false}, {"sources", 7.9, 1e-2, 8, true},
	} {
		z := solverOf(t, "--model mginf --service 400", c.key, 1e-6)
		z.stateRoot(crossing{z.search.position(c.root), c.stdError})
		if z.Value != c.want || (len(z.Notes) > 0) != c.noted {
			t.Errorf("%+v: %g, with notes %q", c, z.Value, z.Notes)
		}
	}
}

func TestTheorysNumberOfSourcesIsTheLastThatMeetsItsFormula(t *testing.T) {
	for _, target := range []float64{1e-3, 1e-5, 1e-9} {
		z := solverOf(t, "--mean 1 --service 40 --buffer 100", "sources", target)
		if _, err := z.solveFormula(t.Context(), 1e-5); err != nil {
			t.Fatal(err)
		}
		for extra, meets := range map[float64]bool{0: true, 1: false} {
			theory, err := simulate.Theory(t.Context(), z.search.with(z.TheoryValue+extra))
			if err != nil || (theory.LogLower <= z.LogTarget) != meets {
				t.Errorf("%g sources give %g for a target of %g (%v)", z.TheoryValue+extra, math.Exp(theory.LogLower), target, err)
			}
		}
	}
}

func TestOnlyAFiniteHorizonMayBeServedBelowItsMean(t *testing.T) {
	for horizon, want := range map[string]float64{"steady": 10.001, "2k*": 10.001, "100": 0} {
		if got := solverOf(t, "--mean 10 --service 11 --horizon "+horizon, "service", 1e-3).search.riskiest; got != want {
			t.Errorf("horizon %s: the search goes down to %g, want %g", horizon, got, want)
		}
	}
}

func TestATargetIsAProbabilityWithinReach(t *testing.T) {
	for logTarget, valid := range map[float64]bool{0: false, -1e-9: true, -9e5: true, -2e6: false, math.NaN(): false} {
		p := Problem{Scenario: scenariotest.New(t, ""), Key: "buffer", LogTarget: logTarget}
		if _, err := New(p, simulate.Options{}, nil); (err == nil) != valid {
			t.Errorf("a target of e^%g: %v", logTarget, err)
		}
	}
}

func TestAClearSearchTakesFewRunsAndEndsInTime(t *testing.T) {
	for flags, maxRuns := range map[string]int{"--service 8": 1, "--service 1": 6} {
		if z := solved(t, flags+" --precision 0.1", "buffer", 1e-3); z.Runs > maxRuns || z.OutOfTime {
			t.Errorf("%s: %d runs, out of time: %t", flags, z.Runs, z.OutOfTime)
		}
	}
}

// Both probes are too risky, so the root lies along the slope from the closer one.
// Half of that distance counts as error.
func TestARootOutsideTheProbesIsExtrapolated(t *testing.T) {
	s := bufferSearch(-20, 0)
	s.slope = 0.5
	distance := math.Log(20.0/19) / 0.5
	closer, further := probe{99, -19, 0.1}, probe{79, -17, 0.1}
	for _, c := range []crossing{s.interpolate(closer, further), s.interpolate(further, closer)} {
		if math.Abs(c.position-math.Log(100)-distance) > 1e-12 || math.Abs(c.stdError-0.01-distance/2) > 1e-12 {
			t.Errorf("got %+v", c)
		}
	}
}
