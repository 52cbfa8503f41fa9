package hurst

import (
	"flag"
	"fmt"
	"math"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/model/gaussian"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

var studyRuns = flag.Int("study", 0, "series for each row of TestStudy")

// TestStudy prints the figures of docs/methods/fitting.md: how often intervals
// cover the true H, and how often a true model draws a warning.
func TestStudy(t *testing.T) {
	if *studyRuns == 0 {
		t.Skip("takes minutes: ask for it with -study 300")
	}
	for _, n := range []int{256, 4096, 32768} {
		for _, h := range []float64{0.3, 0.5, 0.7, 0.9} {
			study(t, fmt.Sprintf("fGn    n %5d H %g", n, h), h, sampler(t, gaussian.FGN(10, 2, h), n))
			if h != 0.5 { // where the two are the same
				study(t, fmt.Sprintf("FARIMA n %5d H %g", n, h), h, sampler(t, gaussian.FARIMA(10, 2, h), n))
			}
		}
	}
}

func study(t *testing.T, name string, h float64, draw func() []float64) {
	const maxAlarms = 0.02
	runs := float64(*studyRuns)
	var covered, bias [6]float64
	var mixtures, alarms float64
	causes := map[string]int{}
	for range *studyRuns {
		fit := analyse(t, draw())
		for i, e := range estimates(fit) {
			bias[i] += (e.Hurst - h) / runs
			if covers(e, h) {
				covered[i] += 100 / runs
			}
		}
		if len(fit.Components) > 1 {
			mixtures += 1 / runs
		}
		// An interval that reaches 1 is a fact about a short sample, and no false alarm.
		if len(fit.Warnings) > 0 && fit.Warnings[0].Code != warn.CodeHurstNearOne {
			alarms += 1 / runs
			causes[string(fit.Warnings[0].Code)]++
		}
	}
	fmt.Printf("%s  covered %.1f  bias %+.3f  mixtures %.1f%%  warned %.1f%% %v\n",
		name, covered[:4], bias, 100*mixtures, 100*alarms, causes)
	if alarms > maxAlarms+3*math.Sqrt(maxAlarms/runs) {
		t.Errorf("%s: warnings in %.1f%% of series", name, 100*alarms)
	}
}
