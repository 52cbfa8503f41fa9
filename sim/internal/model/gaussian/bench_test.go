//go:build unix

package gaussian

import (
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"strconv"
	"syscall"
	"testing"
	"time"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// processorTime is the baseline's clock too, and other programs do not move it.
func processorTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// BenchmarkGeneration reports how many times faster fGn is drawn than by FFTW and GSL.
func BenchmarkGeneration(b *testing.B) {
	peer := filepath.Join(b.TempDir(), "fftw_fgn")
	build := exec.CommandContext(b.Context(), "cc", "-O3", "-march=native", "testdata/fftw_fgn.c", "-o", peer, "-lfftw3", "-lgsl", "-lm")
	if output, err := build.CombinedOutput(); err != nil {
		b.Skipf("the baseline needs cc, FFTW and GSL: %v\n%s", err, output)
	}
	for _, length := range []int{1 << 10, 1 << 16, 1 << 20} {
		b.Run(strconv.Itoa(length), func(b *testing.B) {
			output, err := exec.CommandContext(b.Context(), peer, strconv.Itoa(length)).Output()
			if err != nil {
				b.Fatal(err)
			}
			var theirs float64
			if _, err := fmt.Sscanf(string(output), "n=%d ns_per_sample=%f", new(int), &theirs); err != nil {
				b.Fatal(err)
			}
			generator, rng, work := newGenerator(b, FGN(0, 1, 0.7), length), random.New(1, 0), make([]float64, length)
			start := processorTime(b)
			for b.Loop() {
				generator.Start(rng)
				generator.Next(rng, work)
			}
			ours := float64(processorTime(b)-start) / float64(b.N*length)
			b.ReportMetric(ours, "ns/sample")
			b.ReportMetric(theirs, "fftw-ns/sample")
			b.ReportMetric(theirs/ours, "×fftw")
		})
	}
}

// BenchmarkOnePercent times each reference case, and its steady version, to ±1%
// on one worker, set-up included.
func BenchmarkOnePercent(b *testing.B) {
	cases := references(b)
	for _, c := range cases {
		if c.question.Horizon != traffic.Steady {
			c.Name, c.question.Horizon = c.Name+"/steady", traffic.Steady
			cases = append(cases, c)
		}
	}
	for _, c := range cases {
		b.Run(c.Name, func(b *testing.B) {
			var setUp time.Duration
			var last estimate.Summary
			for seed := uint64(0); b.Loop(); seed++ {
				start := time.Now()
				plan := prepare(b, c.model, "bridge", c.question)
				setUp += time.Since(start)
				last = run(b, plan, estimate.Goal{Seed: seed, Workers: 1, Precision: 0.01})
			}
			b.ReportMetric(b.Elapsed().Seconds()/float64(b.N), "s")
			b.ReportMetric(1000*setUp.Seconds()/float64(b.N), "set-up-ms")
			b.ReportMetric(math.Sqrt(last.RelativeVariance()), "cv")
		})
	}
}

// secondsToOnePercent scales a run's time on one worker to ±1%, and adds the set-up.
func secondsToOnePercent(b *testing.B, c reference, estimator string, bias, precision float64) float64 {
	c.question.Bias = bias
	start := time.Now()
	plan := prepare(b, c.model, estimator, c.question)
	ready := time.Now()
	got := run(b, plan, estimate.Goal{Workers: 1, Precision: precision})
	shortfall := got.HalfWidth / 0.01
	return ready.Sub(start).Seconds() + time.Since(ready).Seconds()*shortfall*shortfall
}

// BenchmarkBridgeAgainstUniform reports how many times sooner bridge reaches
// ±1% than uniform does at the best of a range of biases.
func BenchmarkBridgeAgainstUniform(b *testing.B) {
	c := referenceNamed(b, "fgn-0.7-b200")
	for b.Loop() {
		uniform, bestBias := math.Inf(1), 0.0
		for _, bias := range []float64{0.9, 1, 1.1, 1.2, 1.3} {
			if seconds := secondsToOnePercent(b, c, "uniform", bias, 0.03); seconds < uniform {
				uniform, bestBias = seconds, bias
			}
		}
		bridge := secondsToOnePercent(b, c, "bridge", 1, 0.003)
		b.ReportMetric(bestBias, "best-bias")
		b.ReportMetric(uniform, "uniform-s")
		b.ReportMetric(bridge, "bridge-s")
		b.ReportMetric(uniform/bridge, "×sooner")
	}
}

// BenchmarkTwoWorkers reports the rate of two workers over that of one, which
// needs two idle processors, and the processor time that they take over its.
func BenchmarkTwoWorkers(b *testing.B) {
	c := referenceNamed(b, "fgn-0.7-b200")
	plan := prepare(b, c.model, "bridge", c.question)
	var spent, worked [2]time.Duration
	for b.Loop() {
		for i := range spent {
			start, before := time.Now(), processorTime(b)
			run(b, plan, estimate.Goal{Workers: i + 1, Replications: 30_000})
			spent[i] += time.Since(start)
			worked[i] += processorTime(b) - before
		}
	}
	b.ReportMetric(float64(worked[1])/float64(worked[0]), "×processor-time")
	b.ReportMetric(float64(spent[0])/float64(spent[1]), "×one-worker")
}

func BenchmarkTheory(b *testing.B) {
	c := referenceNamed(b, "fgn-0.9-steady")
	for b.Loop() {
		if _, err := c.model.Theory(b.Context(), c.question); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkPaths(b *testing.B) {
	c := referenceNamed(b, "fgn-0.7-b4000-steady")
	for b.Loop() {
		if _, err := c.model.Paths(b.Context(), c.question, 1, 8); err != nil {
			b.Fatal(err)
		}
	}
}
