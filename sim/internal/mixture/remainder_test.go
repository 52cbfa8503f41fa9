package mixture_test

import (
	"math"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/testkit"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// shortSighted is a source whose twists end early, so that the remainder is
// large and a far longer run can still check it.
type shortSighted struct {
	traffic.Twistable
	slots int64
}

func (s shortSighted) MaxTwistSlots() int64 { return s.slots }

func runWithin(tb testing.TB, flags string, slots int64, goal estimate.Goal) (traffic.Plan, outcome) {
	tb.Helper()
	m, q := pose(tb, flags)
	q.Precision = goal.Precision
	plan, err := mixture.PrepareWithin(tb.Context(), shortSighted{m, min(slots, m.MaxTwistSlots())}, q, mixture.NoLimits())
	if err != nil {
		tb.Fatal(err)
	}
	return plan, runTo(tb, plan, goal)
}

// heavyTails are queues whose first overflows come after the given slot a tenth
// to a quarter of the time. The series' constants were fitted to other ones.
var heavyTails = map[string]int64{
	"--model onoff --sources 14 --on pareto:alpha=1.35,mean=2 --off geometric:mean=6 --service 5.4 --buffer 6":         32,
	"--model onoff --sources 24 --on zeta:rho=1.5 --off pareto:alpha=1.3,mean=5 --service 9.2 --buffer 5":              24,
	"--model mginf --mean 4 --hurst 0.82 --r1 0.4 --service 6.5 --buffer 8":                                            32,
	"--model mginf --mean 4 --hurst 0.88 --r1 0.4 --service 6.5 --buffer 8 --horizon 300":                              32,
	"--model onoff --sources 14 --on pareto:alpha=1.35,mean=2 --off geometric:mean=6 --service 5.4 --buffer 16 --loss": 32,
}

func TestTheRemainderMatchesAFarLongerHorizon(t *testing.T) {
	if testing.Short() {
		t.Skip("needs long horizons")
	}
	for flags, slots := range heavyTails {
		plan, short := runWithin(t, flags, slots, estimate.Goal{Seed: 1, Precision: 0.03})
		_, long := runWithin(t, flags, 64*slots, estimate.Goal{Seed: 2, Precision: 0.03})
		testkit.Agree(t, flags, short.Value, long.Log, long.RelativeError)
		seen := short.Columns[0]
		// The remainder must be needed, and must widen the interval.
		if long.Log-seen.Log < 3*math.Hypot(seen.RelativeError, long.RelativeError) || short.RelativeError < 1.2*seen.RelativeError {
			t.Errorf("%s: %+v, from %+v within the horizon, against %+v", flags, short.Value, seen, long.Value)
		}
		if plan.Horizon != slots || !strings.Contains(strings.Join(plan.Notes, ""), "are an estimate") {
			t.Errorf("%s: horizon %d and notes %q", flags, plan.Horizon, plan.Notes)
		}
	}
}

func TestOnlyARemainderOutOfReachIsWarnedOf(t *testing.T) {
	const flags = "--model onoff --sources 3 --on pareto:alpha=1.1,mean=5 --off geometric:mean=10 --service 1.9 --buffer 30"
	if _, got := runWithin(t, flags, 128, estimate.Goal{Seed: 1, Precision: 0.1}); !got.Warnings.Has(warn.CodeDistantOverflows) {
		t.Errorf("figures %v, and warnings %q", got.Figures, got.Warnings)
	}
	m, q := pose(t, "--model onoff --sources 100 --on pareto:alpha=1.4,mean=5 --off pareto:alpha=1.2,mean=10 --service 45 --buffer 100")
	if got := run(t, prepared(t, m, q), 0.1); len(got.Warnings) > 0 {
		t.Errorf("the textbook case warns %q", got.Warnings)
	}
}
