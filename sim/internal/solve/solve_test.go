package solve

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/scenario/scenariotest"
	"github.com/burstlab/burstlab/sim/internal/simulate"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

func solverOf(t *testing.T, flags, key string, target float64) *Solver {
	t.Helper()
	z, err := New(Problem{Scenario: scenariotest.New(t, flags), Key: key, LogTarget: math.Log(target)}, simulate.Options{Workers: 1}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return z
}

func solved(t *testing.T, flags, key string, target float64) Solution {
	t.Helper()
	z := solverOf(t, flags, key, target)
	if err := z.Run(t.Context()); err != nil {
		t.Fatal(err)
	}
	return z.Solution
}

// The exact chain of these 20 sources, at a service of 11, loses 2.746335e-9 in a buffer of 40.
func TestSizingForALossInvertsTheExactChain(t *testing.T) {
	const link, loss = "--model onoff --loss --precision 0.15", 2.746335e-9
	for key, c := range map[string]struct {
		start string
		want  float64
	}{
		"buffer":  {"--sources 20 --service 11 --buffer 5", 40},
		"service": {"--sources 20 --service 8 --buffer 40", 11},
		"sources": {"--sources 3 --service 11 --buffer 40", 20},
	} {
		z := solved(t, link+" "+c.start, key, loss)
		// Twice the interval's half-width is four standard errors.
		if !(math.Abs(z.Value-c.want) <= z.High-z.Low) || z.High-z.Low > c.want/19 || !math.IsNaN(z.TheoryValue) || len(z.Warnings) > 0 {
			t.Errorf("%s is %g in [%g, %g], by theory %g, with warnings %v", key, z.Value, z.Low, z.High, z.TheoryValue, z.Warnings)
		}
	}
}

// A large buffer that is overloaded loses just the excess of the mean over the service.
func TestALaxLossTargetAllowsALoadAboveOne(t *testing.T) {
	const link = "--hurst 0.5 --mean 10 --service 100 --buffer 100 --loss --precision 0.02"
	if z := solved(t, link, "service", 0.3); math.Abs(z.Value-7) > 0.1 {
		t.Errorf("the service is %g, want 7", z.Value)
	}
	if z := solved(t, link, "sources", 0.3); z.Value != 14 {
		t.Errorf("%g sources fit, want 14", z.Value)
	}
}

func TestTheEndsOfTheRangeAreStated(t *testing.T) {
	for _, c := range []struct {
		flags, key, note string
		want             float64
	}{
		{"--service 8", "buffer", "met even with no buffer", 0},
		{"--mean 2 --service 1.5 --loss", "buffer", "the loss is 0.250 even with the largest buffer", math.NaN()},
		{"--mean 10 --sigma 0.1 --service 35", "sources", "one more source would miss", 3},
		{"--mean 0.4 --buffer 1", "sources", "even with one source", math.NaN()},
		{"--mean 2 --service 1.5 --loss", "sources", "the loss is 0.250 even with one source", math.NaN()},
	} {
		z := solved(t, c.flags+" --precision 0.1", c.key, 1e-3)
		if fmt.Sprint(z.Value) != fmt.Sprint(c.want) || !strings.Contains(fmt.Sprint(z.Notes), c.note) {
			t.Errorf("%s: %g, with notes %q", c.flags, z.Value, z.Notes)
		}
	}
}

func TestWholeNumberTrafficGetsALengthThatItsQueueCanTake(t *testing.T) {
	for flags, want := range map[string]float64{
		"--service 8": 1, "--service 8.25": 0.25, "--service 16.5 --peak 2": 0.5, "--service 0.4 --per-source": 0.05,
		"--service 8.0001234": 0, "--service 8 --loss": 0,
	} {
		if got := bufferStep(scenariotest.New(t, "--model onoff --sources 20 "+flags)); math.Abs(got-want) > 1e-12 {
			t.Errorf("%s: steps of %g, want %g", flags, got, want)
		}
	}
}

func TestTheIntervalIsAtTheScenariosConfidence(t *testing.T) {
	z := solverOf(t, "--confidence 0.99", "buffer", 1e-6)
	z.stateRoot(crossing{math.Log(101), 0.01})
	// The origin is −1, and 101·e^±0.02576 − 1 keeps two digits of its width.
	if got := [3]float64{z.Low, z.Value, z.High}; got != [3]float64{97.43, 100, 102.6} || z.Solved.Buffer() != 100 {
		t.Errorf("got %v", got)
	}
}

func TestASearchThatIsCutShortSaysSo(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	z := solverOf(t, "", "buffer", 1e-6)
	z.progress = func(s Solution) {
		if s.Runs == 1 {
			cancel()
		}
	}
	if err := z.Run(ctx); err != nil || !z.Warnings.Has(warn.CodeSearchCutShort) || z.Value != z.TheoryValue ||
		!(z.LogPAtTheory > z.LogTarget) {
		t.Errorf("%+v, error %v", z.Solution, err)
	}
}

func TestATargetTooRareToCountLeavesOnlyTheory(t *testing.T) {
	z := solved(t, "--estimator crude --horizon 50 --replications 100 --time 2400ms", "buffer", 1e-30)
	if !z.Warnings.Has(warn.CodeTargetTooRare) || !math.IsNaN(z.Value) || !z.OutOfTime || !(z.TheoryValue > 0) {
		t.Errorf("%+v", z)
	}
}

// A run's share of the time can go wholly on set-up, which once ended the search.
func TestARunThatMissesItsShareOfTheTimeIsRepeated(t *testing.T) {
	z := solverOf(t, "--precision 0.5", "buffer", 1e-300)
	goal := z.Scenario
	goal.Time = 1
	if p, err := z.simulator(t.Context(), goal, false)(1e5); err != nil || math.IsInf(p.logP, -1) {
		t.Errorf("got %+v, error %v", p, err)
	}
}

// At a load of 1, white noise of deviation 1 loses 1/(2(b + 1.17)) a slot, by the diffusion approximation.
func TestALossAtFullLoadIsSoughtFromTheScenariosBuffer(t *testing.T) {
	p := Problem{Scenario: scenariotest.New(t, "--hurst 0.5 --mean 5 --load 1 --loss --buffer 3"), Key: "buffer", LogTarget: math.Log(0.01)}
	if start, err := Approximate(t.Context(), p); err != nil || start != 3 {
		t.Errorf("the search starts at %v, %v", start, err)
	}
	// Its runs are good to 10%, and so is a buffer that is inverse to the loss.
	if got, err := Rough(t.Context(), p, simulate.Options{Workers: 1}); err != nil || math.Abs(got/8.83-1) > 0.35 {
		t.Errorf("got %v, %v", got, err)
	}
}
