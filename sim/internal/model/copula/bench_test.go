package copula

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// BenchmarkReplication reports the cost of one of scan's replications, over that
// of generating as many slots of work. The target is 4.
func BenchmarkReplication(b *testing.B) {
	m := New(Spec{Marginal: Lognormal, Mean: 100, Sigma: 50, Hurst: 0.8, Sources: 1})
	for _, link := range [][2]float64{{260, 2000}, {190, 12000}, {145, 100000}} {
		plan, err := m.Prepare(b.Context(), Scan, traffic.Question{Service: link[0], Buffer: link[1], Bias: 1, Precision: 0.05})
		if err != nil {
			b.Fatal(err)
		}
		period := plan.Horizon / plan.Stride
		newGenerator, err := m.Generators(b.Context(), period)
		if err != nil {
			b.Fatal(err)
		}
		b.Run(fmt.Sprint(period, "slots"), func(b *testing.B) {
			sampler, generator, rng, work := plan.NewSampler(), newGenerator(), random.New(1, 0), make([]float64, period)
			batch := newBatch(plan)
			var scanning, generating []float64 // medians of these resist a busy machine
			for b.Loop() {
				start := time.Now()
				sampler.Fill(b.Context(), rng, batch)
				middle := time.Now()
				for range plan.BatchSize {
					generator.Start(rng)
					generator.Next(rng, work)
				}
				scanning, generating = append(scanning, float64(middle.Sub(start))), append(generating, float64(time.Since(middle)))
			}
			b.ReportMetric(median(scanning)/float64(plan.BatchSize*len(work)), "ns/slot")
			b.ReportMetric(median(scanning)/median(generating), "×path")
		})
	}
}

func median(x []float64) float64 { return slices.Sorted(slices.Values(x))[len(x)/2] }

// BenchmarkReferences times each reference case to ±10% on one worker, from empty
// caches. The target is 0.1 s.
func BenchmarkReferences(b *testing.B) {
	for _, c := range referenceCases(b) {
		b.Run(c.Name, func(b *testing.B) {
			c.question.Bias, c.question.Precision = 1, 0.1
			for b.Loop() {
				sources.Clear()
				varianceCurves.Clear()
				c.question.Seed++
				plan, err := New(c.spec).Prepare(b.Context(), Scan, c.question)
				if err != nil {
					b.Fatal(err)
				}
				finish(b, plan, estimate.Goal{Seed: c.question.Seed, Workers: 1, Precision: 0.1})
			}
		})
	}
}

// BenchmarkFit shows the time and the memory of a fit as the trace grows. Ten
// million rows must take well under 1 GB.
func BenchmarkFit(b *testing.B) {
	for _, rows := range []int{1e5, 1e6, 1e7} {
		b.Run(fmt.Sprint(rows, "rows"), func(b *testing.B) {
			level := 0.0
			values := series(rows, func(_ int, rng *random.Stream) float64 {
				level += (rng.Exponential() - level) / 100
				return level * level * rng.Exponential()
			})
			needs := needsOf(values[:1e5], 1e-3)
			b.ReportAllocs()
			for b.Loop() {
				if _, err := sampleOf(b, values).FitToNeeds(b.Context(), needs, rows/8, 0.7); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
