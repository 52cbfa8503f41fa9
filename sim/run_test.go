package sim_test

import (
	"context"
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

func TestRunAgreesWithTheReferences(t *testing.T) {
	for _, c := range referenceCases(t) {
		if testing.Short() && c.Family != "gaussian" {
			continue
		}
		t.Run(c.Name, func(t *testing.T) {
			r := resultOf(t, c.scenario(t, "--precision 0.1"))
			// A trace with few bursts puts the traffic in doubt, not the estimate.
			doubted := slices.ContainsFunc(r.WarningCodes, func(code string) bool { return code != string(warn.CodeFewTraceBursts) })
			agree(t, c.Name, r.Estimate, c.P, c.RelativeStdError)
			if r.Stopped != sim.StoppedByPrecision || doubted {
				t.Errorf("stopped by %s, with warnings %q", r.Stopped, r.Warnings)
			}
		})
	}
}

func TestASeedGivesTheSameNumbersOnAnyWorkers(t *testing.T) {
	for _, flags := range []string{
		"--horizon 200", "--model onoff --sources 20 --service 8 --buffer 20", "--model mginf --horizon 50",
		"--model onoff --sources 10 --service 4 --buffer 15 --drop-at 20 --estimator splitting",
	} {
		s := scenarioOf(t, flags+" --precision 0.2")
		one, errOne := sim.Run(t.Context(), s, sim.Options[sim.Result]{Workers: 1})
		eight, errEight := sim.Run(t.Context(), s, sim.Options[sim.Result]{Workers: 8, Progress: func(sim.Result) {}})
		if errOne != nil || errEight != nil || one.Estimate != eight.Estimate || one.Replications != eight.Replications {
			t.Errorf("%s: %v (%v) on one worker, %v (%v) on eight", flags, one.Estimate, errOne, eight.Estimate, errEight)
		}
	}
}

func TestAProbabilityBelowTheSmallestFloat(t *testing.T) {
	r := resultOf(t, scenarioOf(t, "--hurst 0.5 --buffer 1200 --precision 0.05"))
	// For a Gaussian random walk, P → ν·exp(−2μb), with ν = 0.5604 at μ = 0.5 (Siegmund).
	if want := (math.Log(0.5604) - 1200) / math.Ln10; math.Abs(r.P.Log10()-want)*math.Ln10 > 4*float64(r.RelativeStdError)+0.015 {
		t.Errorf("log10 P is %v, want %v", r.P.Log10(), want)
	}
	text, err := json.Marshal(r)
	var back sim.Result
	if err == nil {
		err = json.Unmarshal(text, &back)
	}
	if err != nil || back.P != r.P || back.Scenario != r.Scenario {
		t.Errorf("JSON gives back %v (%v), want %v", back.P, err, r.P)
	}
}

func TestDoubtfulResultsSaySo(t *testing.T) {
	for flags, code := range map[string]string{
		"--buffer 500 --horizon 200 --estimator crude --replications 500":                "no_overflow_seen",
		"--buffer 200 --horizon 1000 --estimator uniform --bias 3 --replications 500":    "check_disagrees",
		"--buffer 200 --horizon 1000 --estimator uniform --bias 0.4 --replications 1000": "uneven_weights",
		"--mean 1 --service 1.5 --loss --replications 100":                               "negative_work",
	} {
		r := resultOf(t, scenarioOf(t, flags))
		if !slices.Contains(r.WarningCodes, code) || len(r.WarningCodes) != len(r.Warnings) {
			t.Errorf("%s: warnings %q, with codes %q, lack %s", flags, r.Warnings, r.WarningCodes, code)
		}
		if r.Hits == 0 && (r.P.Exists() || r.CI[1].Float64() <= 0) {
			t.Errorf("%s: no hit gives %v in %v", flags, r.P, r.CI)
		}
	}
}

func TestAQueueThatCannotOverflow(t *testing.T) {
	r := resultOf(t, scenarioOf(t, "--model onoff --sources 3 --service 3"))
	if !r.Exact || r.P.Float64() != 0 || len(r.Notes) == 0 {
		t.Errorf("P %v, exact %v, notes %q", r.P, r.Exact, r.Notes)
	}
}

// A run that went on until its time was up would stop by time instead.
func TestAHopelessRunEndsWithABound(t *testing.T) {
	alone := scenarioOf(t, "--model copula --marginal gamma --mean 25 --sigma 15 --service 1e5 --buffer 2e5")
	shared := traceMust(alone.WithClasses(scenarioOf(t, "--mean 30 --sigma 3 --service 40")))(t)
	for _, s := range []sim.Scenario{alone, shared} {
		r := resultOf(t, s)
		if r.Stopped != sim.StoppedByBound || !(r.CI[1].Log10() < -100) || !slices.Contains(r.WarningCodes, "no_overflow_seen") {
			t.Errorf("stopped by %s with P below %v, and the warnings %q", r.Stopped, r.CI[1], r.WarningCodes)
		}
	}
}

func TestTheBoundsOfACopulaHoldItsEstimate(t *testing.T) {
	alone := scenarioOf(t, "--model copula --marginal gamma --mean 25 --sigma 15 --hurst 0.9 --service 150 --buffer 1 --precision 0.1")
	shared := traceMust(alone.WithClasses(scenarioOf(t, "--mean 3 --sigma 1 --service 40")))(t)
	for _, s := range []sim.Scenario{alone, shared} {
		if r := resultOf(t, s); !(r.P.Log10() < r.UpperBound.Log10() && r.UpperBound.Log10() < -1) {
			t.Errorf("P is %v, and its upper bound %v", r.P, r.UpperBound)
		}
	}
}

func TestAnInterruptedRunKeepsItsEstimate(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	r, err := sim.Run(ctx, scenarioOf(t, "--horizon 200 --precision 1e-6"),
		sim.Options[sim.Result]{Progress: func(sim.Result) { cancel() }})
	if err != nil || r.Stopped != sim.StoppedByInterrupt || !r.P.Exists() {
		t.Errorf("P %v, stopped by %q, error %v", r.P, r.Stopped, err)
	}
}

func TestBadScenariosAreRefused(t *testing.T) {
	for flags, words := range map[string][]string{
		"--hurst 1":                     {"hurst 1", "below 1"},
		"--hurst NaN":                   {"NaN", "0.7"},
		"--buffer -5":                   {"buffer -5", "from 0"},
		"--mean 1 --load 1":             {"load 1", "horizon"},
		"--mean 0.5":                    {"service 0.5", "horizon"},
		"--load 0.5":                    {"positive mean"},
		"--model fng":                   {"fng", "fgn"},
		"--estimator mixture":           {"mixture", "bridge"},
		"--estimator splitting":         {"splitting", "bridge"},
		"--hurts 0.7":                   {"hurts", "hurst"},
		"--sources 2.5":                 {"2.5", "whole"},
		"--epsilon 1e-6 --delta 1e-3":   {"delta 0.001", "at most epsilon"},
		"--service 1Mbit/s":             {"slot"},
		"--drop-at 50":                  {"buffer 50", "drop-at"},
		"--service 1 --load 0.5":        {"one of them"},
		"--model mfbm --components 0.9": {"components", "0.9:1"},
		"--model mginf --hurst 0.4":     {"hurst 0.4", "above 0.5"},
		"--model onoff --on zeta:rho=1": {"mean"},
	} {
		_, err := tryScenario(flags)
		wantRefusal(t, err, words...)
	}
}

func TestAnotherModelKeepsTheQueueAndTheVariance(t *testing.T) {
	s := scenarioOf(t, "--hurst 0.8 --mean 100 --sigma 20 --load 0.8 --buffer 900")
	for model, want := range map[string]string{"mfbm": "0.8:12,0.5:16", "mginf": "--hurst 0.8", "onoff": "--load 0.8 --buffer 900"} {
		other, err := s.Apply(map[string]string{"model": model})
		if flags := strings.Join(other.Flags(), " "); err != nil || !strings.Contains(flags, want) {
			t.Errorf("%s (%v) lacks %s", flags, err, want)
		}
		if back, err := other.Apply(map[string]string{"model": "fgn"}); model == "mfbm" && (err != nil || back != s) {
			t.Errorf("back at %v (%v)", back.Flags(), err)
		}
	}
}

func TestAFittedScenarioKeepsItsDoubtsAndItsTerms(t *testing.T) {
	s, err := scenarioOf(t, "--mean 100 --sigma 20 --service 120 --slot 10ms --unit unknown --measured 120:5000:0.2 --caveat Rough.").
		Apply(map[string]string{"buffer": "1kB"})
	warnings := strings.Join(resultOf(t, s).Warnings, " ")
	for _, doubt := range []string{"taken as bytes in a slot, a mean of 80 kbit/s", "Rough.", "too optimistic"} {
		if err != nil || !strings.Contains(warnings, doubt) {
			t.Errorf("%q (%v) lacks %q", warnings, err, doubt)
		}
	}
	for key, value := range map[string]string{"model": "mfbm", "slot": "100ms"} {
		_, err := s.Apply(map[string]string{key: value})
		wantRefusal(t, err, "fit the trace again")
	}
}

func TestUnitsAreConverted(t *testing.T) {
	s := scenarioOf(t, "--slot 10ms --mean 80Mbit/s --sigma 20kB --service 100Mbit/s --buffer 20ms")
	if mean, service, buffer := s.Totals(); mean != 1e5 || service != 125e3 || buffer != 250e3 {
		t.Errorf("mean %g, service %g, buffer %g bytes", mean, service, buffer)
	}
}

func TestCompareMarksABadEstimator(t *testing.T) {
	c, err := sim.Compare(t.Context(), scenarioOf(t, "--buffer 8 --horizon 100 --replications 4000"), sim.Options[sim.Comparison]{})
	if err != nil || len(c.Results) != 4 {
		t.Fatalf("%d results, error %v", len(c.Results), err)
	}
	for _, e := range c.Results {
		if e.Disagrees || !e.Efficiency.Exists() || !e.SecondsToOnePercent.Exists() {
			t.Errorf("%s: %v, disagrees %v, efficiency %v", e.Estimator, e.P, e.Disagrees, e.Efficiency)
		}
	}
	c, err = sim.Compare(t.Context(), scenarioOf(t, "--buffer 50 --horizon 300 --bias 4 --replications 500 --time 20s"),
		sim.Options[sim.Comparison]{})
	if err != nil || !slices.ContainsFunc(c.Results, func(e sim.Entry) bool { return e.Estimator == "dominating" && e.Disagrees }) {
		t.Errorf("dominating at bias 4 is not marked (%v)", err)
	}
}
