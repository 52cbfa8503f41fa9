package sim_test

import (
	"math"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/sim"
)

// oneBurst is copies of 20,000 slots that bring 0 and 2 in turn, but for one that brings 4,000.
func oneBurst(t *testing.T, settings map[string]string) sim.Scenario {
	t.Helper()
	text := strings.Repeat("0\n2\n", 9999) + "0\n4000\n"
	trace, err := sim.ReadTrace(t.Context(), "burst", strings.NewReader(text), sim.TraceOptions{})
	if err != nil {
		t.Fatal(err)
	}
	s, err := trace.Copies("burst").Apply(settings)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestSizingOneCopyFindsTheStepOfItsReplay(t *testing.T) {
	// After the burst the queue is 3997, 3994, 3993, 3990, 3989, 3986, …
	s := oneBurst(t, map[string]string{"service": "3"})
	for slotsAbove, want := range map[float64]float64{0.5: 3997, 2.5: 3993, 5.5: 3986} {
		z, err := sim.Size(t.Context(), s, sim.Pow10(math.Log10(slotsAbove/20_000)), "buffer", sim.Options[sim.Sizing]{})
		if err != nil || math.Abs(float64(z.Value)-want) > 1e-3 {
			t.Errorf("for %g slots above it, the buffer is %v, %v; want %g", slotsAbove, z.Value, err, want)
		}
	}
}

// A run that starts full stays too high until the burst has come round.
func TestAForwardRunWarmsUpOverTheWholeTrace(t *testing.T) {
	s := oneBurst(t, map[string]string{"load": "1.02", "drop-at": "1e6", "buffer": "998000", "precision": "0.02"})
	exact := resultOf(t, s)
	s.Estimator = "crude"
	crude := resultOf(t, s)
	agree(t, "crude", crude.Estimate, exact.P.Float64(), 1e-9)
	if len(crude.Warnings) > 0 {
		t.Errorf("the warnings are %q", crude.Warnings)
	}
}
