package report

import (
	"regexp"
	"testing"

	"github.com/burstlab/burstlab/sim"
)

// Every number differs from the others, so that one in the wrong place shows.
func TestEachNumberOfASizingIsUnderItsOwnName(t *testing.T) {
	z := sim.Sizing{
		Solve: "service", Target: sim.Pow10(-4), Value: 16, CI: [2]sim.Number{15.5, 16.5}, ModelValue: 15, ReplayValue: 14,
		Range: [2]sim.Number{13, 19}, TheoryValue: 12, DelaySlots: 3, DelaySeconds: 0.03, Stopped: sim.StoppedByPrecision,
		Solved: scenario(t, "mean=10 service=16 buffer=48"), Record: sim.Record{Scenario: scenario(t, "mean=10 service=11 buffer=48")},
	}
	if text := Size(z).Text(); !regexp.MustCompile(`load +0\.625\n`).MatchString(text) {
		t.Errorf("the load of 10 over 16 is not in\n%s", text)
	}
	z.Trace = &sim.TraceEvidence{Samples: 1000, Rarest: 0.01}
	columns := savedColumns(t, Size(z))
	for name, want := range map[string]string{
		"value": "16", "ci_low": "15.5", "ci_high": "16.5", "model_value": "15", "replay_value": "14",
		"range_low": "13", "range_high": "19", "theory_value": "12", "delay_slots": "3", "delay_seconds": "0.03",
	} {
		if got := columns[name]; len(got) != 1 || got[0] != want {
			t.Errorf("%s is %v, want %s", name, got, want)
		}
	}
}

func TestADelayIsWordedAsOne(t *testing.T) {
	r := result(t, "slot=10ms delay=20ms", -3)
	wantAll(t, Headline(r)+Meaning(r)+Quantity(r.Scenario), "P(delay > 20 ms) = ", "The delay is above 20 ms in about 1 slot of 1,000",
		"P(delay > d)")
}
