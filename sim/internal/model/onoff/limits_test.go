package onoff

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/testkit"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

func TestImpossibleOverflowIsExactlyZero(t *testing.T) {
	for want, s := range map[string]scenario{
		"every source at its peak": {paretoOn, lightOff, 3, 1, 0, traffic.Steady},
		"within the horizon":       {paretoOn, lightOff, 200, 0.4, 6, 10},
		"periods of one slot":      {"geometric:mean=1", lightOff, 5, 0.5, 0.5, traffic.Steady},
	} {
		m, q := s.pose(t)
		if theory := theoryOf(t, m, q); theory.Bounds != impossibleBounds || !strings.Contains(strings.Join(theory.Notes, ""), want) {
			t.Errorf("%v: bounds %v and notes %q", s, theory.Bounds, theory.Notes)
		}
		for _, estimator := range estimators {
			if plan := prepared(t, m, estimator, q); !plan.Exact || plan.Bounds != impossibleBounds ||
				!strings.Contains(plan.Notes[0], "exactly 0") {
				t.Errorf("%v by %s: bounds %v and notes %q", s, estimator, plan.Bounds, plan.Notes)
			}
		}
	}
}

func TestRefusalsSayWhatWouldDo(t *testing.T) {
	for _, c := range []struct {
		scenario
		estimator, want string
	}{
		{scenario{lightOn, lightOff, 2e9, 0.4, 1, 10}, mixture.Name, "use at most 1e+09"},
		{scenario{lightOn, lightOff, 200, 0.4, 1e290, traffic.Steady}, mixture.Name, "over 131072 slots"},
		{scenario{paretoOn, lightOff, 200, 0.4, 1e5, traffic.Steady}, mixture.Name, "over 8192 slots"},
		{scenario{lightOn, lightOff, 200, 0.4, 200, traffic.Steady}, manyRuns, "use mixture"},
		{scenario{clockwork, lightOn, 1, 0.7, 2.7, 12}, mixture.Name, "all but rule out"},
		{scenario{lightOn, lightOff, 200, 0.4, 1, 10}, "bridge", "does not apply"},
	} {
		m, q := c.pose(t)
		var refusal *input.Error
		if _, err := m.Prepare(t.Context(), c.estimator, q); !errors.As(err, &refusal) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v: got %v, want a refusal with %q", c.scenario, err, c.want)
		}
	}
}

func TestWarningsAreGiven(t *testing.T) {
	for s, want := range map[scenario]string{
		{"pareto:alpha=1.1,mean=5", lightOff, 3, 0.4, 1, traffic.Steady}:     "only a lower bound",
		{lightOn, lightOff, 200, 0.3334, 0.5, traffic.Steady}:                "only a lower bound",
		{"pareto:alpha=50,mean=1.001", "geometric:mean=40", 1, 0.5, 10, 200}: "very unlikely bursts",
	} {
		m, q := s.pose(t)
		if plan := prepared(t, m, oneRun, q); !strings.Contains(fmt.Sprint(plan.Warnings), want) {
			t.Errorf("%v: warnings %q, want %q", s, plan.Warnings, want)
		}
	}
}

// Where the scenario is hard, the estimate still lies within its bounds, and
// what a steady horizon leaves out is a small part of it, or is estimated.
func TestExtremesAreAnswered(t *testing.T) {
	for _, s := range []scenario{
		{lightOn, lightOff, 1, 0.6, 30, traffic.Steady},
		{paretoOn, lightOff, 1e6, 0.335, 0.001, traffic.Steady},
		{weibullOn, lightOff, 200, 0.4, 0, traffic.Steady},
		{longRangeOn, lightOff, 200, 0.45, 0.5, traffic.Steady},
		{lightOn, lightOff, 200, 0.999, 0.5, traffic.Steady}, // near 1e-9786
		{lightOn, lightOff, 200, 0.336, 2, traffic.Steady},
		{paretoOn, lightOff, 200, 0.3, 2, 20},
	} {
		m, q := s.pose(t)
		plan := prepared(t, m, mixture.Name, q)
		got := simulate(t, plan, estimate.Goal{Seed: 1, Replications: 300})
		if got.Hits < 30 || got.LogHigh < plan.LogLower || got.LogLow > plan.LogUpper {
			t.Errorf("%v: log P = %g from %d hits, with bounds %v", s, got.Log, got.Hits, plan.Bounds)
		}
		if bounded := plan.LogTruncation <= got.Log+math.Log(q.Precision/2); !bounded && plan.Remainder == nil ||
			len(plan.Warnings)+len(plan.Review(got).Warnings) > 0 {
			t.Errorf("%v: log P = %g, truncation %g, warnings %q", s, got.Log, plan.LogTruncation, plan.Warnings)
		}
	}
}

// The distant bound's root search takes its tolerance from the spare service.
func TestAServiceBarelyAboveTheMeanIsAnswered(t *testing.T) {
	m, q := scenario{"pareto:alpha=1.001,mean=1e6", "zeta:rho=1.6", 30, 0, 1e-9, traffic.Steady}.pose(t)
	q.Service = m.Mean() * (1 + 1e-14)
	if theory := theoryOf(t, m, q); theory.LogUpper != 0 || !(theory.LogLower > -1) {
		t.Errorf("bounds %v", theory.Bounds)
	}
}

func TestOverloadThatAlwaysOverflowsGivesNoWarning(t *testing.T) {
	m, q := scenario{longRangeOn, lightOff, 200, 0.2, 2, 1e15}.pose(t)
	plan := prepared(t, m, crude, q)
	got := simulate(t, plan, to(0.05))
	if got.Log != 0 || len(plan.Warnings)+len(plan.Review(got).Warnings) > 0 {
		t.Errorf("log P = %g, with %q and %v", got.Log, plan.Warnings, plan.Review(got))
	}
	got.LogHigh = math.Log(0.9)
	if len(plan.Review(got).Warnings) == 0 {
		t.Error("runs that end without an overflow give no warning")
	}
}

func TestLongPeriodsOfManySourcesShortenARun(t *testing.T) {
	m, q := scenario{"pareto:alpha=1.5,mean=1e4", "geometric:mean=1e4", 1e9, 0.4, 1, 1e6}.pose(t)
	if plan := prepared(t, m, crude, q); plan.SamplerBytes > 1<<29 || plan.Horizon >= q.Horizon || plan.LogTruncation != 0 {
		t.Errorf("%d bytes for %d slots, with truncation %g", plan.SamplerBytes, plan.Horizon, plan.LogTruncation)
	}
}

func TestSetUpStopsWhereverItIsCancelled(t *testing.T) {
	m, q := scenario{paretoOn, lightOff, 200, 0.4, 0.5, traffic.Steady}.pose(t)
	for name, call := range map[string]func(context.Context) error{
		"theory":  func(ctx context.Context) error { _, err := m.Theory(ctx, q); return err },
		"prepare": func(ctx context.Context) error { _, err := m.Prepare(ctx, mixture.Name, q); return err },
		"paths":   func(ctx context.Context) error { _, err := m.Paths(ctx, q, 1, 2); return err },
	} {
		testkit.StopsWhereverCancelled(t, name, call)
	}
}
