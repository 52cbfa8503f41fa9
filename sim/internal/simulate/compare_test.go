package simulate

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/scenario/scenariotest"
)

// entryOf took half a second to set up, and two more for 2,000 replications.
func entryOf(t *testing.T, flags string, v estimate.Value) Entry {
	t.Helper()
	summary := sound()
	summary.Value = v
	o := outcomeOf(t, flags, summary)
	o.Setup, o.Elapsed = 500*time.Millisecond, 2500*time.Millisecond
	return Entry{Outcome: o}
}

func TestSpeedFollowsFromVarianceAndTime(t *testing.T) {
	fast := valueOf(1e-3, 0.02)
	for name, c := range map[string]struct {
		flags      string
		hits       int64
		efficiency float64
	}{
		"crude's own variance":    {"", 25, 100},
		"that of counting":        {"", 24, 999 / (0.02 * 0.02 * 2000)},
		"a finite buffer's crude": {"--drop-at 60", 24, 100},
	} {
		counted := valueOf(1.1e-3, 0.2)
		counted.Hits = c.hits
		entries := []Entry{entryOf(t, c.flags, fast), entryOf(t, c.flags+" --estimator crude", counted)}
		judge(entries, estimate.Unseen())
		// A half-width of 3.92% takes 3.92² times as long to reach 1%.
		if e := entries[0]; math.Abs(e.SecondsToOnePercent-(0.5+2*3.92*3.92)) > 1e-9 ||
			math.Abs(e.LogEfficiency-math.Log(c.efficiency)) > 1e-9 {
			t.Errorf("%s: %g s to ±1%%, and an efficiency of %g", name, e.SecondsToOnePercent, math.Exp(e.LogEfficiency))
		}
		if entries[1].LogEfficiency != 0 {
			t.Errorf("%s: crude is %g times as efficient as itself", name, math.Exp(entries[1].LogEfficiency))
		}
	}
}

func TestTheOddOneOutIsMarked(t *testing.T) {
	marked := func(check estimate.Value, effectiveSize float64, values ...estimate.Value) (disagree []bool) {
		var entries []Entry
		for _, v := range values {
			entries = append(entries, entryOf(t, "--estimator crude", v))
		}
		entries[0].Summary.EffectiveSize = effectiveSize
		judge(entries, check)
		for _, e := range entries {
			disagree = append(disagree, e.Disagrees)
		}
		return disagree
	}
	none, exact, near, far := estimate.Unseen(), valueOf(1e-3, 0), valueOf(1e-3/1.034, 0.01), valueOf(1e-3/1.036, 0.01)
	for name, c := range map[string][2][]bool{
		"3.4 errors":         {marked(none, 400, exact, exact, near), {false, false, false}},
		"3.6 errors":         {marked(none, 400, exact, exact, far), {false, false, true}},
		"uneven has no vote": {marked(none, 24, exact, far), {true, false}},
		"nor has unseen":     {marked(none, 400, exact, none, far), {true, false, true}},
		"the check decides":  {marked(exact, 400, far, far, exact), {true, true, false}},
	} {
		if !slices.Equal(c[0], c[1]) {
			t.Errorf("%s: marked %v, want %v", name, c[0], c[1])
		}
	}
}

func TestOnlyTheLastRoundFinishesAnEntry(t *testing.T) {
	s := scenariotest.New(t, "--buffer 5 --horizon 20 --drop-at never --replications 100")
	var finished []int
	entries, err := Compare(t.Context(), s, time.Second, Options{}, func(entries []Entry) {
		finished = append(finished, len(slices.DeleteFunc(slices.Clone(entries), func(e Entry) bool { return e.Stop == Running })))
	})
	if want := []int{0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 3, 4}; err != nil || !slices.Equal(finished, want) {
		t.Fatalf("finished entries %v, error %v", finished, err)
	}
	for i, name := range s.Estimators() {
		if e := entries[i]; e.Estimator != name || e.Summary.Replications != 100 {
			t.Errorf("entry %d is %s, with %d replications", i, e.Estimator, e.Summary.Replications)
		}
	}
}

func TestAComparisonRunsPastThePrecision(t *testing.T) {
	s := scenariotest.New(t, "--buffer 1 --horizon 10 --precision 0.5 --estimator crude")
	e := Entry{Outcome: NotStarted(s)}
	if err := e.run(t.Context(), 50*time.Millisecond, true, nil); err != nil || e.Stop != ByTime {
		t.Errorf("stopped by %q, error %v", e.Stop, err)
	}
}
