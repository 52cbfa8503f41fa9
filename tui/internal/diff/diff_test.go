package diff

import (
	"maps"
	"testing"

	"github.com/burstlab/burstlab/sim"
)

func TestSettingsRepeatTheChanges(t *testing.T) {
	from, err := sim.Default("fgn")
	if err != nil {
		t.Fatal(err)
	}
	from.Mean, from.Service = 1, 2
	for _, changes := range []map[string]string{
		{}, {"hurst": "0.8", "loss": "true"}, {"service": "4"}, {"mean": "1.5"}, {"load": "0.5"}, {"buffer": "50B"},
	} {
		to, err := from.Apply(changes)
		if got := Settings(from, to); err != nil || !maps.Equal(got, changes) {
			t.Errorf("the changes %v come back as %v (%v)", changes, got, err)
		}
	}
}
