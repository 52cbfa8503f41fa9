package gaussian

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/testkit"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// reference is a case whose answer comes from an independent implementation.
type reference struct {
	testkit.Reference
	model    *Model
	question traffic.Question
}

func references(tb testing.TB) (cases []reference) {
	tb.Helper()
	for _, c := range testkit.References(tb, "") {
		if c.Family == "gaussian" || c.Family == "loss" && strings.HasPrefix(c.Args, "--model fgn") {
			model, question := parseArgs(c.Args)
			cases = append(cases, reference{c, model, question})
		}
	}
	return cases
}

func referenceNamed(tb testing.TB, name string) reference {
	tb.Helper()
	for _, c := range references(tb) {
		if c.Name == name {
			return c
		}
	}
	tb.Fatalf("no reference case %q", name)
	return reference{}
}

// parseArgs reads the flags that the reference cases use. What is not a number,
// such as a steady horizon, reads as 0.
func parseArgs(args string) (*Model, traffic.Question) {
	flags := map[string]string{}
	for flag := range strings.SplitSeq(args, "--") {
		key, value, _ := strings.Cut(strings.TrimSpace(flag), " ")
		flags[key] = value
	}
	number := func(text string) float64 {
		value, _ := strconv.ParseFloat(text, 64)
		return value
	}
	n := max(number(flags["sources"]), 1)
	q := traffic.Question{
		Service: n * number(flags["service"]), Buffer: n * number(flags["buffer"]),
		Horizon: int64(number(flags["horizon"])), Bias: 1, Precision: 0.01, DropAt: n * number(flags["drop-at"]),
	}
	_, q.Loss = flags["loss"]
	if q.Loss {
		q.DropAt = q.Buffer
	}
	switch flags["model"] {
	case "farima":
		return FARIMA(0, math.Sqrt(n), number(flags["hurst"])), q
	case "ar1":
		return AR1(0, math.Sqrt(n), number(flags["r1"])), q
	case "mfbm":
		var parts []Component
		for part := range strings.SplitSeq(flags["components"], ",") {
			hurst, sigma, _ := strings.Cut(part, ":")
			parts = append(parts, Component{number(hurst), math.Sqrt(n) * number(sigma)})
		}
		return MultipleFBM(0, parts), q
	}
	return FGN(n*number(flags["mean"]), math.Sqrt(n), number(flags["hurst"])), q
}

func prepare(tb testing.TB, m *Model, estimator string, q traffic.Question) traffic.Plan {
	tb.Helper()
	plan, err := m.Prepare(tb.Context(), estimator, q)
	if err != nil {
		tb.Fatal(err)
	}
	return plan
}

func run(tb testing.TB, plan traffic.Plan, goal estimate.Goal) estimate.Summary {
	tb.Helper()
	summary, _, err := estimate.Run(tb.Context(), plan.Plan, goal)
	if err != nil {
		tb.Fatal(err)
	}
	return summary
}

// precision is coarser under -short, where the race detector slows everything.
func precision(full float64) float64 {
	if testing.Short() {
		return max(full, 0.15)
	}
	return full
}

func TestBridgeMatchesReferences(t *testing.T) {
	for _, c := range references(t) {
		t.Run(c.Name, func(t *testing.T) {
			plan := prepare(t, c.model, "bridge", c.question)
			goal := estimate.Goal{Seed: 1, Precision: precision(0.01)}
			if c.question.Loss {
				goal.Precision = precision(0.025)
			}
			got := run(t, plan, goal)
			testkit.Agree(t, "P", got.Value, math.Log(c.P), c.RelativeStdError)
			if math.Log(c.P) < plan.LogLower || math.Log(c.P) > plan.LogUpper {
				t.Errorf("log P = %g is outside the bounds %v", math.Log(c.P), plan.Bounds)
			}
			if plan.Review != nil {
				plan.Warnings = append(plan.Warnings, plan.Review(got).Warnings...)
			}
			if len(plan.Warnings) > 0 {
				t.Errorf("warnings: %q", plan.Warnings)
			}
		})
	}
}

// Each estimator takes the cases that it reaches in a moment. The weights of
// dominating have a heavy tail wherever overflow is spread far around k*.
func TestOtherEstimatorsMatchReferences(t *testing.T) {
	for _, group := range []struct {
		estimator string
		precision float64
		cases     string
	}{
		{"crude", 0.01, "fgn-not-rare"},
		{"crude", 0.19, "fgn-0.7-b50"},
		{"uniform", 0.03, "fgn-0.7-b50 random-walk fgn-0.3 fgn-not-rare fgn-8-sources farima ar1 fgn-0.9-steady"},
		{"uniform", 0.1, "fgn-0.7-b200 fgn-0.9-b200 fgn-0.7-steady two-hursts"},
		{"dominating", 0.03, "fgn-not-rare"},
		{"dominating", 0.1, "fgn-0.7-b50 fgn-0.7-b200 fgn-0.9-b200 fgn-8-sources fgn-0.9-steady"},
	} {
		for name := range strings.FieldsSeq(group.cases) {
			t.Run(group.estimator+"/"+name, func(t *testing.T) {
				if testing.Short() && group.precision >= 0.1 {
					t.Skip("too slow under the race detector")
				}
				c := referenceNamed(t, name)
				got := run(t, prepare(t, c.model, group.estimator, c.question),
					estimate.Goal{Seed: 2, Precision: precision(group.precision)})
				testkit.Agree(t, "P", got.Value, math.Log(c.P), c.RelativeStdError)
			})
		}
	}
}

func TestBridgeStopsAtACoarsePrecisionWithAnHonestInterval(t *testing.T) {
	seeds := 1000.0
	if testing.Short() {
		seeds = 50
	}
	c, covered := referenceNamed(t, "random-walk"), 0.0
	c.question.Precision = 0.05
	plan := prepare(t, c.model, "bridge", c.question)
	for seed := range uint64(seeds) {
		if got := run(t, plan, estimate.Goal{Seed: seed, Workers: 1, Precision: c.question.Precision}); got.LogLow <= math.Log(c.P) &&
			math.Log(c.P) <= got.LogHigh {
			covered++
		}
	}
	if math.Abs(covered-0.95*seeds) > 3*math.Sqrt(0.95*0.05*seeds) {
		t.Errorf("%g of %g intervals cover the exact value", covered, seeds)
	}
}
