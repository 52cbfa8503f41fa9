package sim_test

// The survey of reach asks how many plausible scenarios get a sound answer
// quickly. It is timed, so it is a benchmark:
//
//	go test ./sim -run '^$' -bench Reach -v

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strconv"
	"testing"
	"time"

	"github.com/burstlab/burstlab/sim"
)

// plausibleScenarios draws a third each of fGn, Pareto on/off sources and M/G/∞
// flows, at loads from 0.5 to 0.88, with a level of 1 to 100 deviations of a slot's work.
func plausibleScenarios(tb testing.TB, seed uint64, count int) (all []sim.Scenario) {
	rng := rand.New(rand.NewPCG(seed, 0))
	uniform := func(low, high float64) float64 { return low + (high-low)*rng.Float64() }
	logUniform := func(low, high float64) float64 { return low * math.Pow(high/low, rng.Float64()) }
	for i := range count {
		traffic := []string{
			fmt.Sprintf("fgn --hurst %.2f --mean %.3g", uniform(0.6, 0.9), logUniform(3, 30)),
			fmt.Sprintf("onoff --sources %.0f --on pareto:alpha=%.2f,mean=%.3g --off geometric:mean=%.3g",
				logUniform(20, 500), uniform(1.3, 2.5), logUniform(3, 20), logUniform(10, 60)),
			fmt.Sprintf("mginf --hurst %.2f --mean %.3g --r1 %.2f", uniform(0.6, 0.9), logUniform(10, 300), uniform(0.2, 0.9)),
		}[i%3]
		s := scenarioOf(tb, fmt.Sprintf("--model %s --load %.2f --precision 0.05 --time 2s", traffic, uniform(0.5, 0.88)))
		s.Buffer = math.Round(logUniform(1, 100) * math.Sqrt(sim.Spec(s).TotalTraffic().Variance(1)))
		all = append(all, s)
	}
	return all
}

// BenchmarkReach counts the scenarios that reach ±5% within two seconds and
// without a warning. BURSTLAB_SEED draws other scenarios.
func BenchmarkReach(b *testing.B) {
	seed, _ := strconv.ParseUint(os.Getenv("BURSTLAB_SEED"), 10, 64) // 0 if it is not set
	scenarios := plausibleScenarios(b, seed, 36)
	for _, question := range []struct {
		name string
		ask  func(*sim.Scenario)
	}{
		{"unbounded", func(*sim.Scenario) {}},
		{"finite", func(s *sim.Scenario) { s.DropAt = math.Ceil(1.25 * s.Buffer) }},
		{"loss", func(s *sim.Scenario) { s.Loss = true }},
	} {
		b.Run(question.name, func(b *testing.B) {
			answered := 0
			for b.Loop() {
				answered = 0
				for _, s := range scenarios {
					question.ask(&s)
					start := time.Now()
					r, err := sim.Run(b.Context(), s, sim.Options[sim.Result]{})
					if err == nil && len(r.Warnings) == 0 && r.Stopped == sim.StoppedByPrecision && r.HalfWidth <= 0.05 {
						answered++
					} else {
						b.Log(s.Flags(), r.P, "±", r.HalfWidth, r.WarningCodes, err, time.Since(start).Round(time.Millisecond))
					}
				}
			}
			b.ReportMetric(float64(answered), fmt.Sprintf("answered/%d", len(scenarios)))
		})
	}
}
