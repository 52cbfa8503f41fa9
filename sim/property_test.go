package sim_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/burstlab/burstlab/sim"
)

// TestMain makes the properties seeded and quick. The flags -rapid.seed and
// -rapid.checks search further.
func TestMain(m *testing.M) {
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.checks", "30"), flag.Set("rapid.nofailfile", "true")); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

func between(t *rapid.T, name string, low, high float64) float64 {
	return low + (high-low)*float64(rapid.IntRange(0, 100).Draw(t, name))/100
}

// smallScenario draws any model, on a queue that is scaled to its traffic.
func smallScenario(t *rapid.T) sim.Scenario {
	hurst := between(t, "hurst", 0.52, 0.95)
	law := func(name string) string {
		kind := rapid.SampledFrom([]string{"geometric:", "pareto:alpha=1.6,", "pareto:alpha=3,", "weibull:shape=0.5,"}).Draw(t, name)
		return fmt.Sprintf("%smean=%d", kind, rapid.IntRange(2, 12).Draw(t, name+" mean"))
	}
	var traffic string
	switch model := rapid.SampledFrom([]string{"fgn", "farima", "mfbm", "ar1", "onoff", "mginf"}).Draw(t, "model"); model {
	case "mfbm":
		traffic = fmt.Sprintf("mfbm --mean 2 --components %g:0.5,0.3:1", hurst)
	case "ar1":
		traffic = fmt.Sprintf("ar1 --mean 2 --r1 %g", between(t, "r1", -0.9, 0.95))
	case "onoff":
		traffic = fmt.Sprintf("onoff --on %s --off %s", law("on"), law("off"))
	case "mginf":
		traffic = fmt.Sprintf("mginf --mean 2 --hurst %g --r1 %g", hurst, between(t, "r1", 0.1, 0.9))
	default:
		traffic = fmt.Sprintf("%s --mean 2 --hurst %g", model, between(t, "any hurst", 0.05, 0.97))
	}
	s, err := tryScenario(fmt.Sprintf("--model %s --sources %d --load %g --buffer %g --horizon %d --replications 600 --seed %d", traffic,
		rapid.IntRange(1, 30).Draw(t, "sources"), between(t, "load", 0.4, 0.98), between(t, "buffer", 0, 20),
		rapid.IntRange(1, 60).Draw(t, "horizon"), rapid.IntRange(0, 99).Draw(t, "seed")))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func drawnResult(t *rapid.T, s sim.Scenario) sim.Result {
	r, err := sim.Run(t.Context(), s, sim.Options[sim.Result]{Workers: 1})
	if err != nil {
		t.Fatalf("%v: %v", s.Flags(), err)
	}
	return r
}

// exceeds reports whether a is above b by more than chance and rounding allow.
func exceeds(a, b sim.Magnitude, relativeErrors ...sim.Number) bool {
	room := 1e-6
	for _, e := range relativeErrors {
		room += 4 * float64(e)
	}
	return (a.Log10()-b.Log10())*math.Ln10 > room
}

func TestAnyEstimateIsFiniteAndWithinItsBounds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := smallScenario(t)
		if rapid.Bool().Draw(t, "steady") && s.Model != "mginf" && !strings.Contains(s.On+s.Off, "1.6") {
			s.Horizon, s.Load, s.Replications = sim.Steady, min(s.Load, 0.8), 200
		}
		r := drawnResult(t, s)
		if _, err := json.Marshal(r); err != nil || !r.P.Exists() || r.P.Float64() > 1 ||
			exceeds(r.LowerBound, r.P, r.RelativeStdError) || exceeds(r.P, r.UpperBound, r.RelativeStdError) {
			t.Fatalf("%v: P is %v ± %v, within %v and %v (%v)", s.Flags(), r.P, r.RelativeStdError, r.LowerBound, r.UpperBound, err)
		}
	})
}

func TestPFallsWithBufferAndServiceAndRisesWithTheHorizon(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := smallScenario(t)
		larger, faster, sooner := s, s, s
		larger.Buffer, faster.Load, sooner.Horizon = 1.3*s.Buffer+1, 0.93*s.Load, (s.Horizon+1)/2
		r := drawnResult(t, s)
		for _, safer := range []sim.Scenario{larger, faster, sooner} {
			if other := drawnResult(t, safer); exceeds(other.P, r.P, other.RelativeStdError, r.RelativeStdError) {
				t.Fatalf("%v gives %v, above the %v of %v", safer.Flags(), other.P, r.P, s.Flags())
			}
		}
	})
}

func TestAChangeOfUnitChangesNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s, unit := smallScenario(t), rapid.SampledFrom([]float64{1e-9, 0.3, 8, 1500, 1e12}).Draw(t, "unit")
		if s.Model == "mginf" {
			s.Marginal, s.Buffer = "gamma", s.Buffer/10 // flows are counted, but a mapped marginal has a unit
		}
		scaled := s
		scaled.Mean, scaled.Sigma, scaled.Peak, scaled.Buffer = unit*s.Mean, unit*s.Sigma, unit*s.Peak, unit*s.Buffer
		if s.Model == "mfbm" {
			hurst, _, _ := strings.Cut(s.Components, ":")
			scaled.Components = fmt.Sprintf("%s:%g,0.3:%g", hurst, 0.5*unit, unit)
		}
		if a, b := drawnResult(t, s), drawnResult(t, scaled); exceeds(a.P, b.P) || exceeds(b.P, a.P) || a.P.Exists() != b.P.Exists() {
			t.Fatalf("%v gives %v, and %v in units of %g", s.Flags(), a.P.Text(-1), b.P.Text(-1), unit)
		}
	})
}

func TestAScenarioSurvivesItsFileAndItsFlags(t *testing.T) {
	parameters := sim.Parameters()
	rapid.Check(t, func(t *rapid.T) {
		s := smallScenario(t)
		for range 30 {
			if p := rapid.SampledFrom(parameters).Draw(t, "knob"); p.UsedBy(s) {
				s, _ = p.Nudge(s, rapid.IntRange(-9, 9).Draw(t, "steps")) // a refusal leaves it as it was
			}
		}
		var toml bytes.Buffer
		result, err := json.Marshal(sim.Record{Format: 1, Scenario: s})
		if err = errors.Join(err, sim.Setup{Scenario: s}.WriteTOML(&toml)); err != nil {
			t.Fatal(err)
		}
		for _, file := range [][]byte{toml.Bytes(), result} {
			if back, err := sim.ReadSetup(bytes.NewReader(file)); err != nil || back.Scenario != s {
				t.Fatalf("%s reads back as %+v (%v), want %+v", file, back.Scenario, err, s)
			}
		}
		flags := strings.Join(s.Flags(), " ")
		if back, err := tryScenario(flags); err != nil || strings.Join(back.Flags(), " ") != flags {
			t.Fatalf("%s reads back as %v (%v)", flags, back.Flags(), err)
		}
	})
}
