package mginf

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/testkit"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// The reference case mginf-small, from an independent implementation.
const smallP, smallError = 0.00312376, 0.00378

func small() (*Model, traffic.Question) { return New(20, 0.7, 0.5), ask(27, 20, 100) }

func ask(service, buffer float64, horizon int64) traffic.Question {
	return traffic.Question{Service: service, Buffer: buffer, Horizon: horizon, Bias: 1, Precision: 0.05}
}

func prepared(t *testing.T, m *Model, estimator string, q traffic.Question) traffic.Plan {
	t.Helper()
	plan, err := m.Prepare(t.Context(), estimator, q)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

// simulate runs to a precision, which is coarser under -short.
func simulate(t *testing.T, plan traffic.Plan, precision float64) estimate.Summary {
	t.Helper()
	if testing.Short() {
		precision = max(precision, 0.18)
	}
	summary, _, err := estimate.Run(t.Context(), plan.Plan, estimate.Goal{Seed: 1, Precision: precision})
	if err != nil {
		t.Fatal(err)
	}
	return summary
}

func checkRefused(t *testing.T, err error, words string) {
	t.Helper()
	if _, refused := errors.AsType[*input.Error](err); !refused || !strings.Contains(err.Error(), words) {
		t.Errorf("error %v, want a refusal with %q", err, words)
	}
}

func TestEstimatorsMatchTheReferences(t *testing.T) {
	m, q := small()
	testkit.Agree(t, "crude", simulate(t, prepared(t, m, "crude", q), 0.15).Value, math.Log(smallP), smallError)
	testkit.Agree(t, "mixture", simulate(t, prepared(t, m, "mixture", q), 0.02).Value, math.Log(smallP), smallError)
	testkit.Agree(t, "mginf-rare", simulate(t, prepared(t, New(100, 0.8, 0.5), "mixture", ask(140, 200, 200)), 0.05).Value,
		math.Log(1.50175e-14), 0.00906)
}

func TestOtherBiasesKeepTheMean(t *testing.T) {
	m, q := small()
	for _, q.Bias = range []float64{0, 0.3, 0.7, 1.3, 1.6} {
		testkit.Agree(t, "bias", simulate(t, prepared(t, m, "mixture", q), 0.05+0.1*math.Abs(q.Bias-1)).Value, math.Log(smallP), smallError)
	}
}

// In one slot the answer is a Poisson tail, and 0.1·3·10 must count as 3.
func TestOneSlotIsAPoissonTail(t *testing.T) {
	tenth := 0.1
	for _, c := range []struct{ mean, service, buffer, level float64 }{{20, 27, 20, 47}, {0.01, 1, 0, 1},
		{0.5, 0, 3 - 3*(3*tenth-0.3), 3}, {1e6, 1e6, 5000, 1_005_000}} {
		want := 0.0
		for count := c.level + 1; count < c.level+5000; count++ {
			want += distuv.Poisson{Lambda: c.mean}.Prob(count)
		}
		testkit.Agree(t, "one slot", simulate(t, prepared(t, New(c.mean, 0.7, 0.5), "mixture", ask(c.service, c.buffer, 1)), 0.03).Value,
			math.Log(want), 0)
	}
}

func TestMixtureAgreesWithCrudeOverManyOctaves(t *testing.T) {
	for _, c := range []struct {
		model    *Model
		question traffic.Question
	}{
		{New(0.2, 0.85, 0.5), ask(1, 4, 300)},
		{New(20, 0.9, 0.5), ask(23, 20, 5000)},
		{New(50, 0.6, 0.98), ask(62, 100, 300)},
	} {
		crude := simulate(t, prepared(t, c.model, "crude", c.question), 0.12)
		testkit.Agree(t, "mixture", simulate(t, prepared(t, c.model, "mixture", c.question), 0.04).Value, crude.Log, crude.RelativeError)
	}
}

func TestCumulantsAgree(t *testing.T) {
	m, _ := small()
	exact, err := m.newLengthTails(t.Context(), 5000)
	if err != nil {
		t.Fatal(err)
	}
	var w window
	for _, k := range []float64{1, 10, 60, 5000} {
		w.set(m, k, coarseResolution)
		_, _, variance := w.cumulants(0)
		got, _, _ := w.cumulants(3 / k)
		want := exact.cumulant(int(k), 3/k) - 3*m.Mean()
		if got < want*(1-1e-9) || !near(got, want, 0.01) || !near(variance, m.Variance(k), 0.01) {
			t.Errorf("%g slots: cumulant %g, want %g or just above; variance %g, want %g", k, got, want, variance, m.Variance(k))
		}
	}
}

func TestExtremesAreAnsweredWithinTheirBounds(t *testing.T) {
	for name, c := range map[string]struct {
		model           *Model
		service, buffer float64
	}{
		"tiny mean":    {New(0.01, 0.7, 0.5), 1, 5},
		"huge mean":    {New(1e9, 0.7, 0.5), 1.0001e9, 1e5},
		"H near 0.5":   {New(20, 0.501, 0.5), 27, 20},
		"H near 1":     {New(20, 0.95, 0.5), 35, 20},
		"r1 near 0":    {New(20, 0.7, 1e-6), 27, 20},
		"r1 near 1":    {New(20, 0.7, 0.999), 35, 20},
		"no buffer":    {New(20, 0.7, 0.5), 27, 0},
		"below 1e-308": {New(20, 0.7, 0.5), 400, 10},
		"mapped":       {NewMapped(20, 10, 0.7, 0.5, "pareto"), 30, 20},
	} {
		plan := prepared(t, c.model, "mixture", ask(c.service, c.buffer, traffic.Steady))
		if got := simulate(t, plan, 0.2); !(got.Log+4*got.RelativeError > plan.LogLower && got.Log < plan.LogUpper) {
			t.Errorf("%s: log P = %g, outside %v", name, got.Log, plan.Bounds)
		}
		if len(plan.Warnings) > 0 {
			t.Errorf("%s: warnings %q", name, plan.Warnings)
		}
	}
}

func TestQuestionsOutOfReachAreRefused(t *testing.T) {
	m, q := small()
	for words, c := range map[string]struct {
		model     *Model
		estimator string
		question  traffic.Question
	}{
		"slots to fill":        {m, "mixture", ask(27, 1e12, traffic.Steady)},
		"too long":             {m, "crude", ask(27, 1e12, traffic.Steady)},
		"units of work":        {m, "mixture", ask(27, 1e18, 10)},
		"use mixture or crude": {m, "bridge", q},
	} {
		_, err := c.model.Prepare(t.Context(), c.estimator, c.question)
		checkRefused(t, err, words)
	}
}

func TestReplicationsDoNotAllocate(t *testing.T) {
	m, q := small()
	for _, estimator := range []string{"crude", "mixture"} {
		plan := prepared(t, m, estimator, q)
		sampler, rng, batch := plan.NewSampler(), random.New(1, 0), testkit.NewBatch(plan.Plan, 10)
		if allocations := testing.AllocsPerRun(100, func() { sampler.Fill(t.Context(), rng, batch) }); allocations > 0 {
			t.Errorf("%s: %g allocations in a batch", estimator, allocations)
		}
	}
}

func TestSetUpStopsAtAnyPoint(t *testing.T) {
	m, q := small()
	for name, call := range map[string]func(context.Context) error{
		"Theory":  func(ctx context.Context) error { _, err := m.Theory(ctx, q); return err },
		"Prepare": func(ctx context.Context) error { _, err := m.Prepare(ctx, "mixture", q); return err },
		"Paths":   func(ctx context.Context) error { _, err := m.Paths(ctx, q, 1, 2); return err },
	} {
		testkit.StopsWhereverCancelled(t, name, call)
	}
}

func TestPathsShowAnOverflow(t *testing.T) {
	q := ask(35, 100, traffic.Steady)
	for _, m := range []*Model{New(20, 0.7, 0.5), NewMapped(20, 5, 0.7, 0.5, "gamma")} {
		paths, err := m.Paths(t.Context(), q, 1, 3)
		if err != nil || len(paths.Typical) != 3 || len(paths.Overflowing) != 3 {
			t.Fatalf("%d typical and %d overflowing paths, error %v", len(paths.Typical), len(paths.Overflowing), err)
		}
		for i := range 3 {
			if typical, rare := slices.Max(paths.Typical[i]), slices.Max(paths.Overflowing[i]); typical > q.Buffer || rare <= q.Buffer {
				t.Errorf("a typical path reaches %g and an overflowing one %g", typical, rare)
			}
		}
		if got := paths.Likely[int(paths.KStar)]; !near(got, q.Buffer, 0.03) {
			t.Errorf("the likeliest path is at %g in slot k*, want %g", got, q.Buffer)
		}
	}
}
