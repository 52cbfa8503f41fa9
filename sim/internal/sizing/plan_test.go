package sizing

import (
	"math"
	"slices"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/fit"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

func TestHeadroomFollowsTheSpreadOfTheNeeds(t *testing.T) {
	for want, needs := range map[float64][]float64{0.1: {5, 5, 5}, 0.6: {8, 10, 12}, 2.6: {0, 10, 20}} {
		var parts []fit.Part
		for _, need := range needs {
			parts = append(parts, fit.Part{Need: need})
		}
		if got := headroomOf(parts); got != want {
			t.Errorf("%v: got %v, want %v", needs, got, want)
		}
	}
}

func TestPlanAddsTheHeadroomToEveryServiceShown(t *testing.T) {
	check := func(z Result) {
		if math.IsNaN(z.Value) {
			return
		}
		if math.Abs(z.Plan/z.Value-1-z.Headroom) > 1e-12 || z.Range() != [2]float64{z.Value, z.Plan} {
			t.Errorf("got a plan of %v for %v, with a headroom of %v", z.Plan, z.Value, z.Headroom)
		}
	}
	z := sized(t, requestFor(t, "fgn", "service", "--buffer 5"), check)
	check(z)
	// One part needs 395, and the 31 others about 116: a coefficient of variation of 0.4.
	if math.Abs(z.Headroom-1.1) > 0.05 || !z.Warnings.Has(warn.CodeLargeHeadroom) {
		t.Errorf("got a headroom of %v, with %q", z.Headroom, z.Warnings)
	}
}

func TestPlanStopsAtAStatedPeak(t *testing.T) {
	r := requestFor(t, "copula", "service", "--buffer 5 --peak 450")
	if got, headroom := plannedService(r.Scenario, 400, []fit.Part{{Need: 100}, {Need: 400}}); got != 450 || headroom != 0.125 {
		t.Errorf("got %v, with a headroom of %v", got, headroom)
	}
}

// The spike of 400 is all that queues on these links, and the Gaussian model asks for less.
func TestPlanForALevelIsTheAnswerOnASlowerLink(t *testing.T) {
	for _, key := range []string{"buffer", "delay"} {
		z := sized(t, requestFor(t, "fgn", key, "--service 350"), nil)
		slower := 350 / (1 + z.Headroom)
		want := 400 - slower
		if key == "delay" {
			want /= slower
		}
		if z.Headroom < 0.5 || math.Abs(z.Plan/want-1) > 1e-3 {
			t.Errorf("%s: got %v with a headroom of %v, want %v", key, z.Plan, z.Headroom, want)
		}
	}
}

func TestNoPlanWhereTheHeadroomFillsTheLink(t *testing.T) {
	z := sized(t, requestFor(t, "fgn", "buffer", "--service 108"), nil)
	if span := z.Range(); !math.IsNaN(z.Plan) || span[0] != z.Value || !math.IsNaN(span[1]) || !z.Warnings.Has(warn.CodePartOverloads) {
		t.Errorf("got a plan of %v in %v, with %q", z.Plan, span, z.Warnings)
	}
}

// On 5,000 a slot the load is the limit, and a link slower by the headroom carries that many fewer.
func TestPlanForSourcesLeavesTheHeadroom(t *testing.T) {
	z := sized(t, requestFor(t, "fgn", "sources", "--service 5000 --buffer 1e5"), nil)
	if want := math.Floor(5000 / (1 + z.Headroom) / z.Scenario.Mean); z.Value != 49 || z.Headroom < 0.1 || z.Plan != want {
		t.Errorf("got %v and a plan of %v with a headroom of %v, want %v", z.Value, z.Plan, z.Headroom, want)
	}
}

// At a service of μ deviations above the mean, white noise has P(Q > b) ≈ exp(−2μ(b + 0.583)) in deviations.
func TestPercentilesOfDelayBesideTheTraces(t *testing.T) {
	r := requestFor(t, "fgn", "delay", "--hurst 0.5 --mean 100 --sigma 10 --service 103")
	z := sized(t, r, nil)
	for i, share := range fit.PercentileShares()[1:5] {
		// A rough run's 10% in P is under 6% of these delays.
		if got, want := z.ModelDelays[i+1], 10*(-math.Log(share)/0.6-0.583)/103; math.Abs(got/want-1) > 0.15 {
			t.Errorf("the model waits %v slots for %v of the time, want %v", got, share, want)
		}
	}
	replayed, err := r.Fit.Replay(t.Context(), r.Scenario)
	if err != nil || !math.IsNaN(z.ModelDelays[5]) || !slices.EqualFunc(z.ReplayDelays, replayed.ByTime, func(delay, level float64) bool {
		return math.Abs(103*delay-level) <= 1e-3*level
	}) {
		t.Errorf("got the delays %v for the levels %v, %v", z.ReplayDelays, replayed.ByTime, err)
	}
}

func TestNegativeSlotsAreNoticedUnlessTheyAreNoise(t *testing.T) {
	if noise, mixed := signWarnings([]float64{500, -1, 500}), signWarnings([]float64{5, -9, 5}); noise != nil ||
		!mixed.Has(warn.CodeNegativeTraffic) {
		t.Errorf("got %q and %q", noise, mixed)
	}
}
