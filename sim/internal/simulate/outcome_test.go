package simulate

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/scenario/scenariotest"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

func valueOf(p, relativeError float64) estimate.Value {
	return estimate.Value{Log: math.Log(p), RelativeError: relativeError, HalfWidth: 2 * relativeError, Hits: 500}
}

// sound is a summary that raises no warning between bounds of 1e-4 and 1e-2.
func sound() estimate.Summary {
	return estimate.Summary{Value: valueOf(1e-3, 0.01), Replications: 2000, EffectiveSize: 400, LargestShare: 0.01}
}

func outcomeOf(t *testing.T, flags string, summary estimate.Summary) Outcome {
	t.Helper()
	plan := traffic.Plan{Bounds: traffic.Bounds{LogLower: math.Log(1e-4), LogUpper: math.Log(1e-2)}}
	return NotStarted(scenariotest.New(t, flags)).withPlan(plan).withSummary(summary)
}

func wantCodes(t *testing.T, name string, warnings warn.List, want ...warn.Code) {
	t.Helper()
	if !slices.EqualFunc(warnings, want, func(w warn.Warning, code warn.Code) bool { return w.Code == code }) {
		t.Errorf("%s: warnings %v, want %v", name, warnings, want)
	}
}

// Each rule is tried on both sides of its threshold.
func TestARunIsJudgedByItsOwnNumbers(t *testing.T) {
	type summary = estimate.Summary
	for name, c := range map[string]struct {
		flags  string
		change func(*summary)
		want   []warn.Code
	}{
		"sound":              {"", func(*summary) {}, nil},
		"no replications":    {"", func(s *summary) { *s = summary{} }, []warn.Code{warn.CodeNoReplications}},
		"no hits":            {"", func(s *summary) { s.Value = estimate.Unseen() }, []warn.Code{warn.CodeNoOverflow}},
		"24 counted":         {"--estimator crude", func(s *summary) { s.Hits = 24 }, []warn.Code{warn.CodeFewOverflows}},
		"25 counted":         {"--estimator crude", func(s *summary) { s.Hits = 25 }, nil},
		"effective size 24":  {"", func(s *summary) { s.Hits, s.EffectiveSize = 24, 24 }, []warn.Code{warn.CodeUnevenWeights}},
		"effective size 25":  {"", func(s *summary) { s.EffectiveSize = 25 }, nil},
		"a weight of 11%":    {"", func(s *summary) { s.LargestShare = 0.11 }, []warn.Code{warn.CodeUnevenWeights}},
		"a weight of 10%":    {"", func(s *summary) { s.LargestShare = 0.1 }, nil},
		"5.5% below a bound": {"", func(s *summary) { s.Value = valueOf(1e-4/1.055, 0.01) }, []warn.Code{warn.CodeOutsideBounds}},
		"4.5% below a bound": {"", func(s *summary) { s.Value = valueOf(1e-4/1.045, 0.01) }, nil},
		"5.5% above a bound": {"", func(s *summary) { s.Value = valueOf(1.055e-2, 0.01) }, []warn.Code{warn.CodeOutsideBounds}},
		"4.5% above a bound": {"", func(s *summary) { s.Value = valueOf(1.045e-2, 0.01) }, nil},
	} {
		s := sound()
		c.change(&s)
		wantCodes(t, name, outcomeOf(t, c.flags, s).stopped(ByPrecision).Warnings, c.want...)
	}
}

func TestALiveRunIsJudgedOnlyOnceItHasSettled(t *testing.T) {
	s := sound()
	s.LargestShare = 0.5
	wantCodes(t, "settled", outcomeOf(t, "", s).stopped(Running).Warnings, warn.CodeUnevenWeights)
	s.Replications--
	wantCodes(t, "early", outcomeOf(t, "", s).stopped(Running).Warnings)
	wantCodes(t, "ended early", outcomeOf(t, "", s).stopped(ByTime).Warnings, warn.CodeUnevenWeights)
}

func TestTheRemedyNamesWhatWasChanged(t *testing.T) {
	for flags, want := range map[string]warn.Remedy{
		"": warn.RunLonger, "--estimator bridge": warn.RunLonger, "--bias 2": warn.ResetBias,
		"--estimator uniform": warn.UseAuto, "--estimator crude --bias 2": warn.UseAuto,
	} {
		if got := outcomeOf(t, flags, sound()).remedy(); got != want {
			t.Errorf("%q: %s, want %s", flags, got, want)
		}
	}
}

func TestWithNoHitTheIntervalEndsAtTheBestUpperLimit(t *testing.T) {
	for ownLimit, want := range map[float64]float64{math.Inf(1): 1e-2, 3e-3: 3e-3} {
		s := sound()
		s.Value = estimate.Unseen()
		s.LogHigh = math.Log(ownLimit)
		if got := outcomeOf(t, "", s).Value; got.LogHigh != math.Log(want) || got.Seen() {
			t.Errorf("a limit of %g gives %+v", ownLimit, got)
		}
	}
}

func TestOnlyAnotherChangeOfMeasureIsChecked(t *testing.T) {
	const finite = "--model onoff --drop-at 20 "
	for flags, want := range map[string]bool{
		"": false, "--estimator bridge": false, "--estimator crude --bias 2": false, "--bias 2": true, "--estimator uniform": true,
		"--model mginf --marginal gamma --bias 2": true, finite: false, finite + "--estimator splitting --bias 2": false,
		finite + "--bias 2": true,
	} {
		if got := needsCheck(scenariotest.New(t, flags)); got != want {
			t.Errorf("%q is checked: %t", flags, got)
		}
	}
}

func TestTheCheckMustAgreeWithinChance(t *testing.T) {
	o := outcomeOf(t, "--bias 2", sound())
	// The check is exact, so each 1% is one standard error.
	wantCodes(t, "2.7 errors", o.checkedAgainst(valueOf(1.027e-3, 0)).Warnings)
	wantCodes(t, "no check", o.checkedAgainst(estimate.Unseen()).Warnings, warn.CodeUnchecked)
	far := o.checkedAgainst(valueOf(1.029e-3, 0))
	wantCodes(t, "2.9 errors", far.Warnings, warn.CodeCheckDisagrees)
	if far.Check == nil || !strings.Contains(far.Warnings[0].Text, "1.03e-03") {
		t.Errorf("check %v, warnings %v", far.Check, far.Warnings)
	}
	wantCodes(t, "no estimate", NotStarted(o.Scenario).checkedAgainst(estimate.Unseen()).Warnings)
}
