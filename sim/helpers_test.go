package sim_test

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/scenario/scenariotest"
	"github.com/burstlab/burstlab/sim/internal/testkit"
)

func tryScenario(flags string) (sim.Scenario, error) {
	s, err := scenariotest.Parse(flags)
	return sim.Flatten(s), err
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
		cases = append(cases, referenceCase(c))
	}
	return cases
}

var classFlag = regexp.MustCompile(` --(with|ahead|capacity) ('[^']*'|\S+)`)

// scenario builds the case, with more flags. A case that names a measured trace is
// skipped unless BURSTLAB_SHARED names the folder that holds it.
func (c referenceCase) scenario(tb testing.TB, more string) (s sim.Scenario) {
	tb.Helper()
	flags := classFlag.ReplaceAllString(c.Args, "") + " " + more
	var err error
	if trace, rest, _ := strings.Cut(flags, " "); strings.HasPrefix(trace, "--") {
		s, err = sim.Default(testkit.Settings(flags)["model"])
	} else if shared := os.Getenv("BURSTLAB_SHARED"); shared == "" {
		tb.Skip("BURSTLAB_SHARED is not set")
	} else {
		var opened presets.Opened
		opened, err = presets.Opener{Model: "trace"}.Open(tb.Context(), filepath.Join(shared, trace))
		s, flags = opened.Setup.Scenario, rest
	}
	if err == nil {
		s, err = s.Assign(testkit.Settings(flags))
	}
	var opener presets.Opener
	adders := map[string]func(context.Context, sim.Scenario, string) (sim.Scenario, error){
		"with": opener.AddClass, "ahead": opener.AddAhead, "capacity": opener.SetCapacity,
	}
	for _, class := range classFlag.FindAllStringSubmatch(c.Args, -1) {
		words := strings.Replace(strings.Trim(class[2], "'"), "corpus/", filepath.Join(os.Getenv("BURSTLAB_SHARED"), "corpus")+"/", 1)
		if err == nil {
			s, err = adders[class[1]](tb.Context(), s, words)
		}
	}
	if err != nil {
		tb.Fatal(err)
	}
	return s
}

// agree fails unless an estimate is precise and within chance of a value, whose
// own relative standard error is wantError.
func agree(tb testing.TB, name string, got sim.Estimate, want, wantError float64) {
	tb.Helper()
	value := estimate.Value{Log: got.P.Log10() * math.Ln10, RelativeError: float64(got.RelativeStdError)}
	testkit.Agree(tb, name, value, math.Log(want), wantError)
}
