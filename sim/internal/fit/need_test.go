package fit

import (
	"math"
	"slices"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/scenario/scenariotest"
	"github.com/burstlab/burstlab/sim/internal/solve"
)

func TestFastReplayCountsAsThePlainOne(t *testing.T) {
	values := drawn(t, "--mean 10 --hurst 0.8", 2*pieceLength+3)
	for _, n := range []int{1, 3, 4, pieceLength, pieceLength + 1, len(values)} {
		x := newSeries(values[len(values)-n:])
		for _, level := range []float64{0, 5, 50} {
			if got, want := x.slotsAbove(t.Context(), 9.5, level, n),
				queue.Replay(t.Context(), x.Values, 9.5, math.Inf(1), level).Above[0]; got != want {
				t.Errorf("%d slots above %v: got %d, want %d", n, level, got, want)
			}
		}
	}
}

// At a service of 3 this series queues 2 6 3 0 1 0 0 0.
func TestNeedByHand(t *testing.T) {
	x := newSeries([]float64{5, 7, 0, 0, 4, 0, 0, 0})
	for _, c := range []struct {
		flags, key   string
		target, want float64
	}{
		{"--service 3", "buffer", 1e-6, 6},
		{"--service 3", "buffer", 1.0 / 8, 3},
		{"--service 3", "buffer", 0.5, 0},
		{"--service 3", "delay", 1e-6, 2},
		{"--service 6 --growth 100%", "buffer", 1e-6, 12},
		{"--service 3 --loss", "buffer", 2.0 / 16, 4},
		{"--service 3 --buffer 2", "service", 1e-6, 5},                // 5 + 7 − 2μ = 2
		{"--service 3 --buffer 0", "service", 1e-6, 7},                // the peak
		{"--service 3 --buffer 100", "service", 1e-6, 2.0026},         // the mean, and a thousandth of the deviation
		{"--service 3 --delay 1", "service", 1e-6, 4},                 // 5 + 7 − 2μ = μ
		{"--service 3 --buffer 2 --loss", "service", 2.0 / 16, 4},     // 5 + 7 − 2μ = 2 + 2
		{"--service 3 --buffer 1 --drop-at 2", "service", 0.125, 4.0}, // only the second slot ends above 1
		{"--service 3 --buffer 1 --drop-at 2", "service", 0.25, 3},    // the first two do; without drop-at the third would too
	} {
		p := solve.Problem{Scenario: scenariotest.New(t, "--mean 2 "+c.flags), Key: c.key, LogTarget: math.Log(c.target)}
		if got := x.Need(t.Context(), p, 1e-6); !Replays(p) || got < c.want-1e-9 || got > c.want+1e-4 {
			t.Errorf("%v: got %v", c, got)
		}
	}
}

func TestOneReplayAnswersOnlyForOneSteadySource(t *testing.T) {
	for _, flags := range []string{"--sources 2", "--horizon 100"} {
		if Replays(solve.Problem{Scenario: scenariotest.New(t, flags), Key: "buffer"}) {
			t.Errorf("%s: it does", flags)
		}
	}
	if Replays(solve.Problem{Scenario: scenariotest.New(t, ""), Key: "sources"}) {
		t.Error("it does for the number of sources")
	}
}

func TestShownTargets(t *testing.T) {
	for n, want := range map[int][]float64{64: {10.0 / 64}, 999: {0.1}, 1000: {0.01}, 99_999: {0.01, 0.001},
		100_000: {0.01, 0.001, 0.0001}} {
		if got := (Series{Values: make([]float64, n)}).shownTargets(); !slices.Equal(got, want) {
			t.Errorf("%d slots: got %v, want %v", n, got, want)
		}
	}
}
