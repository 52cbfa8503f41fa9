package onoff

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/testkit"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// cell is one case of Boots and Mandjes's tables, from an independent implementation.
type cell testkit.Reference

func tableCells(tb testing.TB) (cells []cell) {
	tb.Helper()
	for _, c := range testkit.References(tb, "onoff") {
		cells = append(cells, cell(c))
	}
	if len(cells) != 9 {
		tb.Fatalf("found %d table cells, want 9", len(cells))
	}
	return cells
}

// pose makes the cell's model and question, at its own figures per source.
func (c cell) pose(tb testing.TB, sources int64) (*Model, traffic.Question) {
	tb.Helper()
	flag := func(name string) string {
		_, rest, _ := strings.Cut(c.Args, "--"+name+" ")
		return strings.Fields(rest)[0]
	}
	number := func(name string) float64 {
		x, err := strconv.ParseFloat(flag(name), 64)
		if err != nil {
			tb.Fatal(err)
		}
		return x
	}
	return scenario{flag("on"), flag("off"), sources, number("service"), number("buffer"), int64(number("horizon"))}.pose(tb)
}

// scenario has its service and buffer per source, at a peak of 1.
type scenario struct {
	on, off         string
	sources         int64
	service, buffer float64
	horizon         int64
}

func (s scenario) pose(tb testing.TB) (*Model, traffic.Question) {
	tb.Helper()
	n := float64(s.sources)
	return New(lawOf(tb, s.on), lawOf(tb, s.off), 1, s.sources),
		traffic.Question{Service: n * s.service, Buffer: n * s.buffer, Horizon: s.horizon, Bias: 1, Precision: 0.05}
}

func prepared(tb testing.TB, m *Model, estimator string, q traffic.Question) traffic.Plan {
	tb.Helper()
	plan, err := m.Prepare(tb.Context(), estimator, q)
	if err != nil {
		tb.Fatal(err)
	}
	return plan
}

func theoryOf(tb testing.TB, m *Model, q traffic.Question) traffic.Theory {
	tb.Helper()
	theory, err := m.Theory(tb.Context(), q)
	if err != nil {
		tb.Fatal(err)
	}
	return theory
}

func figure(theory traffic.Theory, key string) float64 {
	for _, f := range theory.Figures {
		if f.Key == key {
			return f.Value
		}
	}
	return math.NaN()
}

// simulate runs a plan on one worker.
func simulate(tb testing.TB, plan traffic.Plan, goal estimate.Goal) estimate.Summary {
	tb.Helper()
	goal.Workers = 1
	summary, _, err := estimate.Run(tb.Context(), plan.Plan, goal)
	if err != nil {
		tb.Fatal(err)
	}
	return summary
}

// to asks for a precision, or under -short for the roughest that testkit.Agree takes.
func to(precision float64) estimate.Goal {
	if testing.Short() {
		precision = max(precision, 0.18)
	}
	return estimate.Goal{Seed: 1, Precision: precision}
}

func TestMixtureMatchesTheTables(t *testing.T) {
	for _, c := range tableCells(t) {
		m, q := c.pose(t, 200)
		plan := prepared(t, m, mixture.Name, q)
		testkit.Agree(t, c.Name, simulate(t, plan, to(0.06)).Value, math.Log(c.P), c.RelativeStdError)
		if plan.Horizon != q.Horizon || !math.IsInf(plan.LogTruncation, -1) || len(plan.Warnings) > 0 {
			t.Errorf("%s: horizon %d, truncation %g, warnings %q", c.Name, plan.Horizon, plan.LogTruncation, plan.Warnings)
		}
	}
}

func TestThePapersSamplersMatchTheExactCells(t *testing.T) {
	for i, c := range tableCells(t) {
		if c.Method != "exact" || testing.Short() && i > 0 {
			continue
		}
		m, q := c.pose(t, 200)
		for _, estimator := range []string{oneRun, someRuns, manyRuns} {
			testkit.Agree(t, c.Name+" by "+estimator, simulate(t, prepared(t, m, estimator, q), to(0.1)).Value, math.Log(c.P), 0)
		}
	}
}
