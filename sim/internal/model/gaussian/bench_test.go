//go:build unix

package gaussian

import (
	"fmt"
	"math"
	"syscall"
	"testing"
	"time"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// processorTime is this process's own, so other programs do not move it.
func processorTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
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

// BenchmarkFiniteBuffer reports the processor time to ±1%, set-up included, of
// P(Q > b) in a finite buffer and of its loss, over that of P(Q > b) in an
// unbounded one. The level b is nine tenths of the buffer, or 0.999 of it for
// the nearly full one.
func BenchmarkFiniteBuffer(b *testing.B) {
	const mean = 10
	seconds := func(b *testing.B, m *Model, q traffic.Question, precision float64) float64 {
		start := processorTime(b)
		plan := prepare(b, m, "bridge", q)
		ready := processorTime(b)
		shortfall := run(b, plan, estimate.Goal{Workers: 1, Precision: precision}).HalfWidth / 0.01
		return (ready - start).Seconds() + (processorTime(b)-ready).Seconds()*shortfall*shortfall
	}
	for _, c := range []struct{ hurst, drain, size float64 }{
		{0.7, 0.5, 50}, {0.7, 0.5, 200}, {0.9, 2, 200}, {0.8, 0.3, 5000}, {0.7, 0.1, 20000},
		{0.6, 1, 10}, {0.55, 0.1, 300}, {0.5, 0.2, 40}, {0.5, 0.01, 500}, {0.3, 0.05, 15},
	} {
		b.Run(fmt.Sprintf("H=%g,drain=%g,size=%g", c.hurst, c.drain, c.size), func(b *testing.B) {
			m, service := FGN(mean, 1, c.hurst), mean+c.drain
			var unbounded, finite, full, loss float64
			for b.Loop() {
				unbounded += seconds(b, m, ask(service, 0.9*c.size, traffic.Steady), 0.01)
				finite += seconds(b, m, askFinite(service, 0.9*c.size, c.size), 0.015)
				full += seconds(b, m, askFinite(service, 0.999*c.size, c.size), 0.03)
				loss += seconds(b, m, askFinite(service, c.size, c.size), 0.04)
			}
			b.ReportMetric(unbounded/float64(b.N), "unbounded-s")
			b.ReportMetric(finite/unbounded, "×finite")
			b.ReportMetric(full/unbounded, "×nearly-full")
			b.ReportMetric(loss/unbounded, "×loss")
		})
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
