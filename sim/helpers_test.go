package sim_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/internal/testkit"
)

// settingsOf reads flags as the command line has them.
func settingsOf(flags string) map[string]string {
	settings := map[string]string{}
	for flag := range strings.SplitSeq(" "+flags, " --") {
		if key, value, given := strings.Cut(strings.TrimSpace(flag), " "); given {
			settings[key] = value
		} else if key != "" {
			settings[key] = "true"
		}
	}
	return settings
}

func tryScenario(flags string) (sim.Scenario, error) {
	settings := settingsOf(flags)
	if settings["model"] == "" {
		settings["model"] = "fgn"
	}
	s, err := sim.Default(settings["model"])
	if err != nil {
		return s, err
	}
	return s.Apply(settings)
}

func scenarioOf(tb testing.TB, flags string) sim.Scenario {
	tb.Helper()
	s, err := tryScenario(flags)
	if err != nil {
		tb.Fatal(err)
	}
	return s
}

func resultOf(tb testing.TB, s sim.Scenario) sim.Result {
	tb.Helper()
	r, err := sim.Run(tb.Context(), s, sim.Options[sim.Result]{})
	if err != nil {
		tb.Fatal(err)
	}
	return r
}

// wantRefusal checks for bad input's one line, which must have all the words.
func wantRefusal(t *testing.T, err error, words ...string) {
	t.Helper()
	if _, refused := errors.AsType[*sim.InputError](err); !refused || strings.Contains(err.Error(), "\n") {
		t.Errorf("got %v, want a refusal with %q", err, words)
		return
	}
	for _, word := range words {
		if !strings.Contains(err.Error(), word) {
			t.Errorf("%q lacks %q", err, word)
		}
	}
}

type referenceCase testkit.Reference

func referenceCases(tb testing.TB) (cases []referenceCase) {
	tb.Helper()
	for _, c := range testkit.References(tb, "") {
		if slices.Contains([]string{"gaussian", "onoff", "mginf", "finite"}, c.Family) {
			cases = append(cases, referenceCase(c))
		}
	}
	return cases
}

// errorsFrom is how many standard errors an estimate lies from the reference.
func (c referenceCase) errorsFrom(e sim.Estimate) float64 {
	return math.Abs(e.P.Float64()/c.P-1) / math.Hypot(float64(e.RelativeStdError), c.RelativeStdError)
}
