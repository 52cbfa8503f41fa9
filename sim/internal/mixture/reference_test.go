package mixture_test

import (
	"math"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/testkit"
)

// The families' own tests cover their unbounded references. Here they are bare
// sources, as a class of a shared link is.
func TestABareSourceMatchesTheReferences(t *testing.T) {
	for _, c := range references(t, "onoff", "mginf") {
		m, q := pose(t, c.Args)
		plan, err := mixture.Prepare(t.Context(), m, q)
		if err != nil {
			t.Fatal(err)
		}
		testkit.Agree(t, c.Name, run(t, plan, 0.07).Value, math.Log(c.P), c.RelativeStdError)
		if logP := math.Log(c.P); !(2*logP-5 < plan.LogLower && plan.LogLower < logP && logP < plan.LogUpper && plan.LogUpper < logP+7) {
			t.Errorf("%s: bounds %v round log P = %g", c.Name, plan.Bounds, logP)
		}
	}
}

func TestTheoryOfABareSourceMatchesTheFamilysOwn(t *testing.T) {
	for _, c := range references(t, "onoff", "mginf") {
		m, q := pose(t, c.Args)
		for _, q.Horizon = range []int64{q.Horizon, 0} {
			own, err := m.Theory(t.Context(), q)
			if err != nil {
				t.Fatal(err)
			}
			// Ours aims half a work unit past the level, which moves the rate by half a θ at most.
			got, err := mixture.Theory(t.Context(), m, q)
			if err != nil || math.Abs(got.KStar-own.KStar) > 1 || math.Abs(got.LogAsymptote-own.LogAsymptote) > 0.55*got.Figures[1].Value {
				t.Errorf("%s: k* = %g and asymptote %g, want %g and %g: %v",
					c.Name, got.KStar, got.LogAsymptote, own.KStar, own.LogAsymptote, err)
			}
			if logP := math.Log(c.P); !(logP < got.LogUpper && got.LogUpper < logP+9) {
				t.Errorf("%s, horizon %d: bounds %v round log P = %g", c.Name, q.Horizon, got.Bounds, logP)
			}
		}
	}
}

func TestFiniteBuffersMatchTheReferences(t *testing.T) {
	for _, c := range references(t, "finite", "loss") {
		m, q := pose(t, c.Args)
		plan := prepared(t, m, q)
		got := run(t, plan, 0.05)
		testkit.Agree(t, c.Name, got.Value, math.Log(c.P), c.RelativeStdError)
		if len(got.Warnings) > 0 || plan.LogUpper < math.Log(c.P) || q.Loss && *got.Loss != got.Value {
			t.Errorf("%s: warnings %q, bounds %v and loss %v", c.Name, got.Warnings, plan.Bounds, got.Loss)
		}
	}
}
