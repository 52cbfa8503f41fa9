package fit

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/scenario/scenariotest"
	"github.com/burstlab/burstlab/sim/internal/simulate"
	"github.com/burstlab/burstlab/sim/internal/testkit"
	"github.com/burstlab/burstlab/sim/internal/trace"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// wantWarning checks a scenario, and wants one warning with the code and all the words, or none for no code.
func wantWarning(t *testing.T, s scenario.Scenario, code warn.Code, words ...string) {
	t.Helper()
	got := must(Check(t.Context(), s, simulate.Options{}))(t)
	if code == "" && len(got) == 0 {
		return
	}
	if len(got) != 1 || got[0].Code != code || slices.ContainsFunc(words, func(word string) bool {
		return !strings.Contains(got[0].Text, word)
	}) {
		t.Errorf("%v: got %q, want %s with %q", s.Flags(), got, code, words)
	}
}

// White noise of deviation 1 has P(Q > b) ≈ exp(−2μ(b + 0.583)) (Siegmund's
// approximation), which at μ = 0.5 is 0.01 for b = 4.02.
func TestCheckInBothDirections(t *testing.T) {
	for _, c := range []struct {
		flags string
		code  warn.Code
		words []string
	}{
		{"--measured 0.5:4:0.01", "", nil},
		{"--measured 0.5:4:0.05", "", nil},
		{"--measured 0.5:4:0.001", "", nil},
		{"--measured 0.5:4:0.3 --service 2", warn.CodeModelOptimistic, []string{"service 0.5 ", "above 4 for 0.3 of"}},
		{"--measured 0.5:4:1e-6 --service 0.4", warn.CodeModelPessimistic,
			[]string{"service 0.5 ", "above 4 for 1e-06 of", "needs service 1.5"}},
		// The point bounds the trace's share on the scenario's own link.
		{"--measured 0.5:4:0.5 --service 0.49 --buffer 3.9", warn.CodeModelOptimistic,
			[]string{"service 0.49 ", "above 3.9 for at least 0.5 "}},
		{"--measured 0.5:4:1e-6 --service 0.51 --buffer 4.1", warn.CodeModelPessimistic,
			[]string{"service 0.51 ", "above 4.1 for at most 1e-06 "}},
		{"--measured 0.5:4:0.5 --service 0.49 --buffer 3.9 --sources 2", warn.CodeModelOptimistic,
			[]string{"service 0.5 ", "above 4 for 0.5 "}},
		// Of two points that fail, the nearer is named.
		{"--measured 0.5:4:0.3,2:1:0.3 --service 3 --buffer 2", warn.CodeModelOptimistic, []string{"service 2 "}},
		// This tail is so steep that a tenth less service makes up the factor.
		{"--measured 7:0.1:2e-11 --service 9", "", nil},
		// The verdict is that of the model in view, whatever was checked before.
		{"--measured 0.5:4:0.01 --sigma 0.5", warn.CodeModelOptimistic, nil},
		{"--measured 0.5:4:0.01 --sigma 4", warn.CodeModelPessimistic, nil},
	} {
		wantWarning(t, scenariotest.New(t, "--hurst 0.5 "+c.flags), c.code, c.words...)
	}
}

func TestTrueModelPassesItsCheck(t *testing.T) {
	skipIfShort(t)
	for seed := range 6 {
		for _, hurst := range []float64{0.55, 0.7, 0.8} {
			s := fitOne(t, "fgn", drawn(t, fmt.Sprint("--mean 10 --hurst ", hurst, " --seed ", seed), 4000))
			wantWarning(t, s, "")
			if len(slices.Clone(s.Measured.Value())) < 3 {
				t.Errorf("measured only %q", s.Measured)
			}
		}
	}
}

// A smooth series has an H near 1 by Whittle's method, and then needs an absurd buffer.
func TestSmoothTraceMakesFGNTooPessimistic(t *testing.T) {
	file := bytes.NewReader(must(os.ReadFile("testdata/smooth.txt"))(t))
	values := must(trace.Read(t.Context(), file, trace.Options{}))(t).Values
	wantWarning(t, fitOne(t, "fgn", values), warn.CodeModelPessimistic)
	wantWarning(t, fitOne(t, "copula", values), "")
}

// A model without importance sampling is judged by replaying its own paths.
func TestMappedModelIsJudgedToo(t *testing.T) {
	skipIfShort(t)
	const mapped = "--model mginf --marginal gamma --hurst 0.55 --r1 0.1 --mean 10 --sigma 3 --service 20 --measured "
	wantWarning(t, scenariotest.New(t, mapped+"15:30:0.1"), warn.CodeModelOptimistic)
	wantWarning(t, scenariotest.New(t, mapped+"11:1:0.001"), warn.CodeModelPessimistic)
	wantWarning(t, scenariotest.New(t, mapped+"15:0:0.07"), "")
}

func TestInterruptedCheckIsNotRemembered(t *testing.T) {
	s := scenariotest.New(t, "--hurst 0.51 --measured 0.5:4:0.4")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if got := must(Check(ctx, s, simulate.Options{}))(t); !got.Has(warn.CodeModelUnchecked) {
		t.Errorf("got %q", got)
	}
	wantWarning(t, s, warn.CodeModelOptimistic)
	// A verdict that is remembered needs no work, so it survives the end of the context.
	if got := must(Check(ctx, s, simulate.Options{}))(t); !got.Has(warn.CodeModelOptimistic) {
		t.Errorf("got %q", got)
	}
}

// At a service of 3, each repeat of this series queues 2 6 3 0 1 0 0 0.
func TestOwnPointIsAtTheScenariosLink(t *testing.T) {
	x := newSeries(slices.Repeat([]float64{5, 7, 0, 0, 4, 0, 0, 0}, 30))
	for flags, want := range map[string]string{
		"--service 3 --buffer 2.5":             "9:9:1,3:2.5:0.25",
		"--service 3 --buffer 100":             "9:9:1,3:5.94:0.125", // the highest level that the trace shows
		"--service 8 --buffer 1":               "9:9:1",              // it never queues
		"--service 5 --buffer 1 --sources 2":   "9:9:1",
		"--service 1.5 --buffer 1 --horizon 9": "9:9:1",
	} {
		s := must(scenariotest.New(t, "--mean 2 --service 9 --measured 9:9:1").Apply(testkit.Settings(flags)))(t)
		if got := x.withOwnPoint(t.Context(), s).Measured.String(); got != want {
			t.Errorf("%s: got %s, want %s", flags, got, want)
		}
	}
}

func TestRemedyLeadsToTheBestModelAndStops(t *testing.T) {
	f := ranked(t, "--model mginf --marginal gamma", "--model copula", "--model fgn")
	for flags, want := range map[string]warn.FitRemedy{
		"--model fgn":                    warn.UseModel("copula"),
		"--model copula --mean 150":      warn.UndoAdjustment,
		"--model copula --service 900":   warn.UsePlan,
		"--model mginf --marginal gamma": warn.UsePlan, // it scores better than the model that would be chosen
	} {
		if got := f.remedy(scenariotest.New(t, flags), warn.UsePlan); got != want {
			t.Errorf("%s: got %q, want %q", flags, got, want)
		}
	}
}

// BenchmarkCheck is what a fitted scenario adds to a run: once its traffic has
// changed, and when only its link has.
func BenchmarkCheck(b *testing.B) {
	s := fitOne(b, "copula", drawn(b, "--model copula --hurst 0.8", 30_000))
	for name, turn := range map[string]func(){"traffic": func() { s.Sigma *= 1.00001 }, "link": func() { s.Service *= 1.00001 }} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				turn()
				must(Check(b.Context(), s, simulate.Options{}))(b)
			}
		})
	}
}
