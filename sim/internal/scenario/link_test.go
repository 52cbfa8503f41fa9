package scenario_test

import (
	"math"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/scenario/scenariotest"
)

// Four sources with a mean of 3 each, in slots of 10 ms.
func TestTheLinksTotalsByHand(t *testing.T) {
	unbounded := math.Inf(1)
	for flags, want := range map[string]struct{ service, level, capacity, delay float64 }{
		"--service 20 --buffer 10":                              {20, 10, unbounded, 0.5},
		"--service 5 --buffer 10 --per-source":                  {20, 40, unbounded, 2},
		"--load 0.5 --buffer 12":                                {24, 12, unbounded, 0.5},
		"--load 0.5 --buffer 12 --per-source":                   {24, 48, unbounded, 2},
		"--load 0.5 --buffer 12 --growth 50%":                   {36, 12, unbounded, 1.0 / 3},
		"--service 20 --buffer 30ms":                            {20, 60, unbounded, 3},
		"--service 5 --buffer 30ms --per-source":                {20, 60, unbounded, 3},
		"--load 0.5 --delay 30ms --per-source":                  {24, 72, unbounded, 3},
		"--service 20 --delay 1.5":                              {20, 30, unbounded, 1.5},
		"--service 5 --buffer 10 --drop-at 15 --per-source":     {20, 40, 60, 2},
		"--service 5 --buffer 10 --drop-at 4slots --per-source": {20, 40, 80, 2},
		"--service 5 --buffer 10 --loss --per-source":           {20, 40, 40, 2},
	} {
		s := scenariotest.New(t, "--mean 3 --sources 4 --slot 10ms "+flags)
		got := want
		got.service, got.level, got.capacity, got.delay = s.TotalService(), s.TotalBuffer(), s.Capacity(), s.Slots(s.Level)
		if got != want {
			t.Errorf("%s: got %+v, want %+v", flags, got, want)
		}
	}
}

func TestGrowthScalesEverySlotOfEveryModel(t *testing.T) {
	for _, flags := range []string{
		"--model fgn --mean 3", "--model farima --mean 3", "--model mfbm --mean 3", "--model onoff", "--model copula",
		"--model mginf --marginal lognormal", "--model trace --trace synthetic-video",
	} {
		s := scenariotest.New(t, flags+" --sources 3 --load 0.5")
		before := s.TotalTraffic()
		s.Growth = 0.3
		after := s.TotalTraffic()
		for name, ratio := range map[string]float64{
			"mean": after.Mean() / before.Mean(), "stated mean": s.MeanRate() / before.Mean(),
			"deviation":             math.Sqrt(after.Variance(1) / before.Variance(1)),
			"deviation of 50 slots": math.Sqrt(after.Variance(50) / before.Variance(50)),
		} {
			if math.Abs(ratio-1.3) > 1e-6 {
				t.Errorf("%s: the %s grows by a factor of %v", flags, name, ratio)
			}
		}
	}
}
