package sim_test

// The calibration study takes most of an hour, so it runs only when BURSTLAB_CALIBRATE is
// set. It logs the rows that docs/validation.md sums up.

import (
	"fmt"
	"math"
	"os"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/burstlab/burstlab/sim"
)

func needCalibration(t *testing.T) {
	t.Helper()
	if os.Getenv("BURSTLAB_CALIBRATE") == "" {
		t.Skip("BURSTLAB_CALIBRATE is not set")
	}
}

// overSeeds runs a scenario once for each seed from 1, each on one processor.
func overSeeds(t *testing.T, s sim.Scenario, seeds int) []sim.Result {
	t.Helper()
	results, workers := make([]sim.Result, seeds), runtime.GOMAXPROCS(0)
	var group sync.WaitGroup
	for first := range workers {
		group.Go(func() {
			s := s
			for i := first; i < seeds; i += workers {
				var err error
				s.Seed = int64(i + 1)
				results[i], err = sim.Run(t.Context(), s, sim.Options[sim.Result]{Workers: 1})
				if err != nil {
					t.Error(err)
				}
			}
		})
	}
	group.Wait()
	return results
}

// coverage is the share of intervals that hold the reference, with their mean half-width.
func (c referenceCase) coverage(results []sim.Result) (share, halfWidth float64) {
	for _, r := range results {
		if r.CI[0].Float64() <= c.P && c.P <= r.CI[1].Float64() {
			share++
		}
		halfWidth += float64(r.HalfWidth)
	}
	return share / float64(len(results)), halfWidth / float64(len(results))
}

func TestCalibrationOfTheDefaultEstimator(t *testing.T) {
	needCalibration(t)
	for _, c := range referenceCases(t) {
		t.Run(c.Name, func(t *testing.T) {
			// With 1,000 seeds, chance alone would put one of so many sound cases below 93%.
			results := overSeeds(t, c.scenario(t, "--precision 0.1"), 4000)
			share, halfWidth := c.coverage(results)
			wrong, silent := c.countWrong(results)
			t.Logf("| `%s` | `%s` | ±%.1f%% | %.2f%% | %.1f%% |",
				c.Name, results[0].Estimator, 100*halfWidth, 100*c.RelativeStdError, 100*share)
			if share < 0.93 || share > 0.97 || silent > 0 {
				t.Errorf("the interval covers %.1f%% of the time, want 93%% to 97%%; %d runs were wrong, %d of them without a warning",
					100*share, wrong, silent)
			}
		})
	}
}

func TestCalibrationOfSplitting(t *testing.T) {
	needCalibration(t)
	const seeds = 200
	for _, c := range referenceCases(t) {
		if c.Family != "finite" || c.Method != "exact" {
			continue
		}
		share, halfWidth := c.coverage(overSeeds(t, scenarioOf(t, c.Args+" --estimator splitting --precision 0.2"), seeds))
		t.Logf("| `%s` | ±%.1f%% | %.1f%% |", c.Name, 100*halfWidth, 100*share)
		if share < 0.95-3*math.Sqrt(0.95*0.05/seeds) {
			t.Errorf("%s: the interval covers %.1f%% of the time", c.Name, 100*share)
		}
	}
}

// A run is wrong if it misses the reference by three half-widths. It must then warn.
func TestCalibrationOfTheWarnings(t *testing.T) {
	needCalibration(t)
	const seeds = 50
	gaussian, onOff := []string{"bridge", "uniform", "dominating", "crude"},
		[]string{"mixture", "one-run", "some-runs", "many-runs", "crude"}
	estimators := map[string][]string{
		"fgn-0.7-b50": gaussian, "fgn-0.7-b200": gaussian, "random-walk": gaussian, "fgn-0.3": gaussian,
		"geometric-b0.1": onOff, "geometric-b0.5": onOff, "mginf-small": {"mixture", "crude"},
		"copula": {"scan"}, "fgn-loss": {"bridge"}, "geometric-loss": {"mixture"}, "geometric-split": {"mixture"},
		"video-scene-8": {"mixture"},
		"delay-rare":    {"mixture"}, "backlog": {"mixture"}, "loss-small-class": {"mixture"},
	}
	for _, c := range referenceCases(t) {
		for _, estimator := range estimators[c.Name] {
			t.Run(c.Name+"/"+estimator, func(t *testing.T) {
				var runs, wrong, silent int
				for _, bias := range []float64{0, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4} {
					if estimator == "crude" && bias != 1 {
						continue // it has no change of measure
					}
					replications := 2000
					if strings.HasSuffix(estimator, "-runs") || estimator == "mixture" || estimator == "scan" || c.Family == "loss" {
						replications = 200 // each is many runs, pairs, places or beginnings
					}
					s := c.scenario(t, fmt.Sprintf("--estimator %s --bias %g --replications %d", estimator, bias, replications))
					wrongHere, silentHere := c.countWrong(overSeeds(t, s, seeds))
					runs, wrong, silent = runs+seeds, wrong+wrongHere, silent+silentHere
					if silentHere > 0 {
						t.Logf("%s by %s at bias %g: %d silent", c.Name, estimator, bias, silentHere)
					}
				}
				t.Logf("| `%s` | `%s` | %d | %d | %d |", c.Name, estimator, runs, wrong, silent)
				if 100*silent >= runs {
					t.Errorf("%s by %s: %d of %d runs were wrong without a warning", c.Name, estimator, silent, runs)
				}
			})
		}
	}
}

func (c referenceCase) countWrong(results []sim.Result) (wrong, silent int) {
	for _, r := range results {
		if p := r.P.Float64(); !(math.Abs(p-c.P) <= 3*p*float64(r.HalfWidth)) {
			wrong++
			if len(r.Warnings) == 0 {
				silent++
			}
		}
	}
	return wrong, silent
}
