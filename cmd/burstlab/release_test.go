package main

// These benchmarks time this program beside an earlier build of it, in one run:
//
//	BURSTLAB_RELEASE=path/to/burstlab go test ./cmd/burstlab -run '^$' -bench AgainstRelease -benchtime 1x -v
//
// Those on measured traces also need BURSTLAB_SHARED, a folder with the traces in corpus/.

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"
)

// timing is the seconds that a command took: by the clock, and by its own account, which leaves out starting and reading.
type timing struct{ clock, own float64 }

func timeCommand(b *testing.B, binary string, args []string) timing {
	b.Helper()
	start := time.Now()
	output, err := exec.CommandContext(b.Context(), binary, append(args, "--json")...).Output()
	clock := time.Since(start).Seconds()
	var result struct{ Seconds float64 }
	if err == nil {
		err = json.Unmarshal(output, &result)
	}
	if err != nil {
		b.Fatalf("%s %q: %v", binary, args, err)
	}
	return timing{clock, result.Seconds}
}

// compareBuilds reports how many times as fast as the release this build is. Each command runs with
// so many seeds, since a run's length is a matter of chance too.
func compareBuilds(b *testing.B, commands [][]string, seeds int, measure func(timing) float64) {
	release, current := os.Getenv("BURSTLAB_RELEASE"), filepath.Join(b.TempDir(), "burstlab")
	if release == "" || len(commands) == 0 {
		b.Skip("BURSTLAB_RELEASE names no earlier build, or BURSTLAB_SHARED no traces")
	}
	if output, err := exec.CommandContext(b.Context(), "go", "build", "-o", current, ".").CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, output)
	}
	var ratios []float64
	for b.Loop() {
		for _, args := range commands {
			var before, now float64
			for seed := range seeds {
				seeded := slices.Concat(args, []string{"--seed", fmt.Sprint(seed + 1)})
				before += measure(timeCommand(b, release, seeded)) / float64(seeds)
				now += measure(timeCommand(b, current, seeded)) / float64(seeds)
			}
			ratios = append(ratios, before/now)
			fmt.Printf("%5.2f× %7.3f s  %s\n", before/now, now, strings.Join(args, " "))
		}
	}
	b.ReportMetric(stat.GeometricMean(ratios, nil), "geomean")
	b.ReportMetric(slices.Min(ratios), "least")
}

// infiniteVarianceRuns draws on/off scenarios whose on periods have a tail index below 2. Every second asks for the loss.
func infiniteVarianceRuns(count int) (commands [][]string) {
	rng := rand.New(rand.NewPCG(1, 0))
	logUniform := func(low, high float64) float64 { return low * math.Pow(high/low, rng.Float64()) }
	for i := range count {
		sources := logUniform(10, 500)
		line := fmt.Sprintf("run --model onoff --precision 0.05 --sources %.0f --load %.2f --buffer %.0f --loss=%t "+
			"--on pareto:alpha=%.2f,mean=%.3g --off geometric:mean=%.3g",
			sources, logUniform(0.5, 0.88), logUniform(1, 300)*math.Sqrt(sources), i%2 == 1,
			logUniform(1.3, 1.95), logUniform(3, 20), logUniform(10, 60))
		commands = append(commands, strings.Fields(line))
	}
	return commands
}

func BenchmarkAgainstRelease(b *testing.B) {
	corpus := filepath.Join(os.Getenv("BURSTLAB_SHARED"), "corpus")
	traces, _ := filepath.Glob(filepath.Join(corpus, "*.txt")) // the pattern is well formed
	byClock := func(t timing) float64 { return t.clock }
	b.Run("onoff", func(b *testing.B) {
		compareBuilds(b, infiniteVarianceRuns(24), 3, func(t timing) float64 { return t.own })
	})
	b.Run("plan", func(b *testing.B) {
		var commands [][]string
		for _, trace := range traces {
			commands = append(commands, []string{"size", trace, "--solve", "service"})
		}
		compareBuilds(b, commands, 3, byClock)
	})
	b.Run("beside", func(b *testing.B) {
		var commands [][]string
		if movie := filepath.Join(corpus, "movie.txt"); slices.Contains(traces, movie) {
			link := strings.Fields("--slot 33.3ms --unit bytes --service 1Gbit/s --buffer 20ms --target 1e-4 --solve sources")
			commands = append(commands, append(link, movie, "--with", "--hurst 0.8 --mean 300Mbit/s --sigma 30Mbit/s"))
			commands[0] = slices.Insert(commands[0], 0, "size")
		}
		compareBuilds(b, commands, 1, byClock)
	})
}
