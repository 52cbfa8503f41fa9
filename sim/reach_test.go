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

// plausibleScenarios draws every family of traffic in turn, alone, beside another class and behind
// one. The loads are from 0.5 to 0.88, and the level is 1 to 100 deviations of a slot's work.
func plausibleScenarios(tb testing.TB, seed uint64, count int) (all []sim.Scenario) {
	rng := rand.New(rand.NewPCG(seed, 0))
	uniform := func(low, high float64) float64 { return low + (high-low)*rng.Float64() }
	logUniform := func(low, high float64) float64 { return low * math.Pow(high/low, rng.Float64()) }
	for i := range count {
		hurst, mean := uniform(0.6, 0.9), logUniform(3, 30)
		gaussian := fmt.Sprintf("--hurst %.2f --mean %.3g", hurst, mean)
		onOff := fmt.Sprintf("onoff --sources %.0f --on pareto:alpha=%.2f,mean=%.3g --off geometric:mean=%.3g",
			logUniform(20, 500), uniform(1.3, 2.5), logUniform(3, 20), logUniform(10, 60))
		flows := fmt.Sprintf("mginf --hurst %.2f --mean %.3g --r1 %.2f", hurst, logUniform(10, 300), uniform(0.2, 0.9))
		skewed := fmt.Sprintf("copula --marginal gamma %s --sigma %.3g", gaussian, mean*uniform(0.2, 1))
		kinds := []struct{ traffic, other string }{
			{traffic: "fgn " + gaussian}, {traffic: "farima " + gaussian}, {traffic: fmt.Sprintf("ar1 --mean %.3g", mean)},
			{traffic: fmt.Sprintf("mfbm --components 0.55:1,%.2f:0.5 --mean %.3g", hurst, mean)},
			{traffic: onOff}, {traffic: flows}, {traffic: flows + " --marginal gamma --sigma 10"}, {traffic: skewed},
			{traffic: fmt.Sprintf("trace --trace synthetic-video --sources %.0f", logUniform(5, 100))},
			{onOff, "beside"}, {skewed, "beside"}, {flows, "ahead"},
		}
		kind := kinds[i%len(kinds)]
		link := fmt.Sprintf(" --load %.2f --precision 0.05 --time 2s", uniform(0.5, 0.88))
		s, other := scenarioOf(tb, "--model "+kind.traffic+link), scenarioOf(tb, "--model fgn "+gaussian+link)
		var err error
		switch kind.other {
		case "beside":
			s, err = s.WithClasses(other)
		case "ahead":
			s, err = s.WithAhead(other)
		}
		if err != nil {
			tb.Fatal(err)
		}
		s.Buffer = math.Round(logUniform(1, 100) * math.Sqrt(sim.Spec(s).TotalTraffic().Variance(1)))
		all = append(all, s)
	}
	return all
}

// BenchmarkReach gives the share of scenarios that reach ±5% within two seconds and
// within a tenth of one, and the share with a warning. BURSTLAB_SEED draws other scenarios.
func BenchmarkReach(b *testing.B) {
	const quick = 100 * time.Millisecond
	seed, _ := strconv.ParseUint(os.Getenv("BURSTLAB_SEED"), 10, 64) // 0 if it is not set
	scenarios := plausibleScenarios(b, seed, 72)
	for _, question := range []struct {
		name string
		ask  func(*sim.Scenario)
	}{
		{"unbounded", func(*sim.Scenario) {}},
		{"finite", func(s *sim.Scenario) { s.DropAt = math.Ceil(1.25 * s.Buffer) }},
		{"loss", func(s *sim.Scenario) { s.Loss = true }},
	} {
		b.Run(question.name, func(b *testing.B) {
			var asked, answered, quickly, warned float64
			for b.Loop() {
				for _, s := range scenarios {
					question.ask(&s)
					start := time.Now()
					r, err := sim.Run(b.Context(), s, sim.Options[sim.Result]{})
					took := time.Since(start)
					asked++
					if len(r.Warnings) > 0 {
						warned++
					}
					if err != nil || r.Stopped != sim.StoppedByPrecision || r.HalfWidth > 0.05 {
						fmt.Println(s.Flags(), r.P, "±", r.HalfWidth, r.WarningCodes, err, took.Round(time.Millisecond))
						continue
					}
					answered++
					if took <= quick {
						quickly++
					}
				}
			}
			b.ReportMetric(100*answered/asked, "%-in-2s")
			b.ReportMetric(100*quickly/asked, "%-in-0.1s")
			b.ReportMetric(100*warned/asked, "%-warned")
		})
	}
}
