package presets_test

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
)

func TestTheSharedLinkPresetsSayWhatTheyGive(t *testing.T) {
	skipIfShort(t)
	copies := setupOf(t, "video-copies")
	wantQuoted(t, copies.About, "2.1e-10", probability(run(t, copies.Scenario).Estimate))

	admission := setupOf(t, "video-admission")
	rough := with(t, admission.Scenario, "precision", "15%")
	wantQuoted(t, admission.About, "146", exactly(float64(rough.Sources)))
	if !probability(run(t, rough).Estimate).below(1e-9) || !probability(run(t, with(t, rough, "sources", "147")).Estimate).above(1e-9) {
		t.Error("146 is not the most sources that meet the target")
	}

	gain := setupOf(t, "video-gain")
	mean, _, _ := with(t, gain.Scenario, "sources", "1").Totals()
	wantQuoted(t, gain.About, "4.1", exactly(mean*8/gain.Scenario.Slot.Seconds()/1e6))

	three := setupOf(t, "three-classes").Scenario
	if small, large := paths(t, three).Shares[2], paths(t, with(t, three, "buffer", "5MB")).Shares[2]; large.Share < 2*small.Share {
		t.Errorf("the background's share goes from %v to %v", small, large)
	}
}

// A field of sim.TraceOptions whose name is not its flag's would be lost from saved files.
func TestEveryTraceFlagIsRecorded(t *testing.T) {
	values := map[string]string{"slot": "10ms", "aggregate": "2", "where": "a=b c"}
	for _, f := range presets.TraceFlags() {
		value := cmp.Or(values[f.Name], append(f.Choices, "x")[0])
		var o presets.Opener
		if err := o.Set(f.Name, value); err != nil {
			t.Fatal(err)
		}
		want := []string{"--" + f.Name, value}
		if value == "true" {
			want = want[:1]
		}
		if got := presets.TraceWords(o); o.Trace != (sim.TraceOptions{}) && !slices.Equal(got, want) {
			t.Errorf("%s is recorded as %q", strings.Join(want, " "), got)
		}
	}
}
