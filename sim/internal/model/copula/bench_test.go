package copula

import (
	"fmt"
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
		newGenerator, err := m.Generators(b.Context(), plan.Horizon)
		if err != nil {
			b.Fatal(err)
		}
		b.Run(fmt.Sprint(plan.Horizon, "slots"), func(b *testing.B) {
			sampler, generator, rng, work := plan.NewSampler(), newGenerator(), random.New(1, 0), make([]float64, plan.Horizon)
			batch := make(estimate.Batch, 1+plan.ExtraColumns)
			for c := range batch {
				batch[c] = make([]float64, plan.BatchSize)
			}
			var scanning, generating time.Duration
			for b.Loop() {
				start := time.Now()
				sampler.Fill(b.Context(), rng, batch)
				middle := time.Now()
				for range plan.BatchSize {
					generator.Start(rng)
					generator.Next(rng, work)
				}
				scanning, generating = scanning+middle.Sub(start), generating+time.Since(middle)
			}
			b.ReportMetric(float64(scanning)/float64(b.N*plan.BatchSize*len(work)), "ns/slot")
			b.ReportMetric(float64(scanning)/float64(generating), "×path")
		})
	}
}
