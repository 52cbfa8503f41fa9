package sim_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/burstlab/burstlab/sim"
)

func traceReplay(t *testing.T, trace *sim.Trace, settings string) sim.Replay {
	t.Helper()
	return traceMust(trace.Replay(t.Context(), traceWith(t, trace.Scenario(), settings)))(t)
}

func TestKnownReplays(t *testing.T) {
	ethernet := traceKnown(t, traceEthernet, sim.TraceOptions{})
	if r := traceReplay(t, ethernet, "service=1500 buffer=20000"); r.P != 1264.0/4000 || r.MaxQueue != 276212 {
		t.Errorf("ethernet: P %v, longest queue %v", r.P, r.MaxQueue)
	}
	if r := traceReplay(t, ethernet, "service=2200"); r.MaxQueue != 149776 {
		t.Errorf("ethernet at 2200: longest queue %v", r.MaxQueue)
	}
	bellcore := traceKnown(t, traceBellcore, sim.TraceOptions{Slot: 10 * time.Millisecond})
	if r := traceReplay(t, bellcore, "service=3.2Mbit/s buffer=50kB"); r.P != 664.0/25208 || r.MaxQueue != 154044 {
		t.Errorf("Bellcore: P %v, longest queue %v", r.P, r.MaxQueue)
	}
}

func TestReplayByHand(t *testing.T) {
	trace := traceOf(t, []float64{5, 7, 0, 0, 4, 0, 0, 0}, sim.TraceOptions{})
	for _, c := range []struct {
		settings            string
		above               int
		longest, mean, loss float64
		warning             string
	}{
		{"service=3 buffer=3", 1, 6, 12.0 / 8, -1, ""}, // 2 6 3 0 1 0 0 0
		{"service=3 buffer=0", 4, 6, 12.0 / 8, -1, ""},
		{"service=3 buffer=1 drop-at=4", 2, 4, 1, 2.0 / 16, ""}, // 2 4 1 0 1 0 0 0
		{"service=3 buffer=3 sources=10 per-source=true", 1, 6, 12.0 / 8, -1, "one source"},
		{"load=1 buffer=4", 3, 8, 33.0 / 8, -1, "not above the trace's mean"}, // 3 8 6 4 6 4 2 0
	} {
		r := traceReplay(t, trace, c.settings)
		if r.SlotsAbove != c.above || r.MaxQueue != c.longest || r.MeanQueue != c.mean || r.Loss.Exists() != (c.loss >= 0) ||
			r.Loss.Exists() && float64(r.Loss) != c.loss || traceSays(r.Warnings, c.warning) != (c.warning != "") {
			t.Errorf("%v: got %d, %v, %v, %v, %q", c, r.SlotsAbove, r.MaxQueue, r.MeanQueue, r.Loss, r.Warnings)
		}
	}
}

// The queue ends the slots at 2 6 3 0 1 0 0 0. Of the 16 units of work, 7 arrive as it rises
// from 2 to 6, so the last 1.6 of them find more than 6 − 4·1.6/7.
func TestReplayDelayByHand(t *testing.T) {
	trace := traceOf(t, []float64{5, 7, 0, 0, 4, 0, 0, 0}, sim.TraceOptions{})
	r := traceReplay(t, trace, "service=3")
	if want := (sim.DelayPercentiles{P50: 0, P90: 2, P99: 2, P999: 2, P9999: 2, Max: 2}); r.Delay != want {
		t.Errorf("by time: got %v, want %v", r.Delay, want)
	}
	if got, want := float64(r.DelayByWork.P90), (6-4*1.6/7)/3; math.Abs(got-want) > 1e-5 || r.DelayByWork.Max != 2 {
		t.Errorf("by work: got %v, want %v at 90%% and 2 at worst", r.DelayByWork, want)
	}
	if r := traceReplay(t, trace, "service=0"); r.Delay.P50.Exists() {
		t.Errorf("work waits for %v slots on a link that serves nothing", r.Delay.P50)
	}
}

// Steps of +1 and −1 in random order, up with probability p, give
// P(Q > b) = (p/(1 − p))^(b+1). In order, this trace queues all its peak.
func TestShuffleRemovesMemory(t *testing.T) {
	const length = 60000
	values := make([]float64, length)
	for i := range length / 3 {
		values[i] = 2
	}
	r := traceReplay(t, traceOf(t, values, sim.TraceOptions{}), "service=1 buffer=2")
	const memory = 20 // slots for which this queue remembers its length
	if r.MaxQueue != length/3 || math.Abs(r.ShuffledP-0.125) > 3.5*math.Sqrt(0.125*0.875*memory/length) {
		t.Errorf("longest queue %v, shuffled P %v", r.MaxQueue, r.ShuffledP)
	}
}

func TestTrueModelFollowsItsReplay(t *testing.T) {
	traceSkipIfShort(t)
	const length = 1 << 16
	for model, settings := range map[string]string{
		"ar1":   "r1=0.5 mean=10 service=10.5",
		"fgn":   "hurst=0.5 mean=10 service=10.2 buffer=1 drop-at=12",
		"mginf": "hurst=0.55 r1=0.2 mean=10 sigma=8 marginal=gamma service=15",
	} {
		r := traceMust(traceDrawn(t, model, settings, length).Replay(t.Context(), traceSource(t, model, settings)))(t)
		compared := 0
		for _, at := range traceMust(r.WithModel(t.Context(), sim.Options[sim.Replay]{}))(t).Tail {
			if !at.Model.Exists() || at.Trace < 0.02 {
				continue
			}
			// The model's value is good to 10%; the trace's visits last 50 slots or less.
			compared++
			if math.Abs(math.Log(at.Model.Float64()/at.Trace)) > 3.5*math.Sqrt(0.01+50/(at.Trace*length)) {
				t.Errorf("%s: %+v", model, at)
			}
		}
		if compared == 0 {
			t.Errorf("%s has no tail to compare", model)
		}
	}
}

func TestReplayOfACounterSaysSo(t *testing.T) {
	total, work := make([]float64, 100), make([]float64, 100)
	for i := 1; i < len(work); i++ {
		work[i] = float64(1 + i*i%7)
		total[i] = total[i-1] + work[i]
	}
	for isCounter, values := range map[bool][]float64{true: total, false: work} {
		r := traceReplay(t, traceOf(t, values, sim.TraceOptions{}), "service=1000")
		if slices.Contains(r.WarningCodes, "running_total") != isCounter {
			t.Errorf("a counter: %v; warnings %q", isCounter, r.Warnings)
		}
	}
}
