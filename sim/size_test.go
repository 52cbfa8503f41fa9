package sim_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/burstlab/burstlab/sim"
)

func sizingOf(tb testing.TB, s sim.Scenario, target float64, solve string) sim.Sizing {
	tb.Helper()
	z, err := sim.Size(tb.Context(), s, sim.Pow10(math.Log10(target)), solve, sim.Options[sim.Sizing]{})
	if err != nil {
		tb.Fatal(err)
	}
	return z
}

func TestSizingInvertsTheReferences(t *testing.T) {
	for i, c := range referenceCases(t) {
		if (c.Family != "gaussian" && c.Family != "onoff") || (testing.Short() && i%6 != 0) {
			continue
		}
		s, slack := scenarioOf(t, c.Args+" --precision 0.02"), 0.002
		if c.Family == "onoff" {
			s.Precision, slack = 0.15, 0.011 // a step of the queue
		}
		for solve, want := range map[string]float64{"buffer": s.Buffer, "service": s.Service} {
			if c.Family == "onoff" && solve == "service" && c.Method != "exact" {
				continue
			}
			start, err := s.Apply(map[string]string{solve: fmt.Sprint(1.5 * want)})
			if err != nil {
				t.Fatal(err)
			}
			z := sizingOf(t, start, c.P, solve)
			// Twice the interval's half-width is four standard errors.
			if !(math.Abs(float64(z.Value)-want) <= float64(z.CI[1]-z.CI[0])+slack*want) {
				t.Errorf("%s: %s is %v in %v, want %v", c.Name, solve, z.Value, z.CI, want)
			}
		}
	}
}

func TestSizingABufferToOnePercent(t *testing.T) {
	z := sizingOf(t, scenarioOf(t, "--hurst 0.7 --service 0.5"), 7.75e-13, "buffer")
	if math.Abs(float64(z.Value)/500-1) > 0.01 || z.TheoryValue >= z.Value || z.DelaySlots != z.Value/0.5 {
		t.Errorf("buffer %v, by theory %v, delay %v", z.Value, z.TheoryValue, z.DelaySlots)
	}
}

func TestAdmissionControlGivesTheLastSourceThatFits(t *testing.T) {
	const target = 1e-5
	for _, flags := range []string{"--mean 1 --service 40 --buffer 100", "--model onoff --service 20 --buffer 30",
		"--model mginf --mean 2 --service 40 --horizon 60"} {
		z := sizingOf(t, scenarioOf(t, flags+" --precision 0.1"), target, "sources")
		fits, over := z.Solved, z.Solved
		over.Sources++
		if z.Value != sim.Number(fits.Sources) || resultOf(t, fits).CI[0].Float64() > target || resultOf(t, over).CI[1].Float64() < target {
			t.Errorf("%s: %v sources", flags, z.Value)
		}
	}
}

// The formula for whole-number traffic jumps, and the slope across a jump must
// not shorten the steps.
func TestSizingTakesFewRuns(t *testing.T) {
	for _, solve := range []string{"buffer", "service"} {
		s := scenarioOf(t, "--model mginf --mean 20 --service 30 --buffer 80 --horizon 200 --precision 0.2")
		if z := sizingOf(t, s, 1e-9, solve); z.Runs > 8 {
			t.Errorf("solving for %s took %d runs", solve, z.Runs)
		}
	}
}

func TestSizingSaysWhenThereIsNothingToFind(t *testing.T) {
	for _, c := range []struct {
		flags, solve, note string
		target             float64
	}{
		{"--service 8", "buffer", "no buffer", 1e-3},
		{"--mean 0.4 --service 0.5 --buffer 1", "sources", "cannot be met", 1e-9},
	} {
		z := sizingOf(t, scenarioOf(t, c.flags), c.target, c.solve)
		if !slices.ContainsFunc(z.Notes, func(note string) bool { return strings.Contains(note, c.note) }) {
			t.Errorf("%s: value %v, notes %q", c.flags, z.Value, z.Notes)
		}
	}
	_, err := sim.Size(t.Context(), scenarioOf(t, "--drop-at 90"), sim.Pow10(-3), "buffer", sim.Options[sim.Sizing]{})
	wantRefusal(t, err, "drop-at 90")
	_, err = sim.Size(t.Context(), scenarioOf(t, ""), sim.Pow10(0), "buffer", sim.Options[sim.Sizing]{})
	wantRefusal(t, err, "target 1")
}

// BenchmarkSizing reports a sizing's time in single runs at its answer and precision.
func BenchmarkSizing(b *testing.B) {
	for name, flags := range map[string]string{
		"fgn":   "--mean 1 --sources 20 --service 23 --buffer 400",
		"onoff": "--model onoff --sources 200 --service 80 --buffer 100 --precision 0.05",
		"mginf": "--model mginf --mean 2 --sources 10 --service 30 --buffer 80 --horizon 200 --precision 0.05",
	} {
		for _, solve := range sim.Solvable() {
			b.Run(name+"/"+solve, func(b *testing.B) {
				var sizing, running time.Duration
				for s := scenarioOf(b, flags); b.Loop(); s.Seed++ {
					start := time.Now()
					z := sizingOf(b, s, 1e-9, solve)
					sized := time.Now()
					resultOf(b, z.Solved)
					sizing, running = sizing+sized.Sub(start), running+time.Since(sized)
				}
				b.ReportMetric(float64(sizing)/float64(running), "runs/sizing")
			})
		}
	}
}
