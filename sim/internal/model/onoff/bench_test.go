package onoff

import (
	"math"
	"testing"
	"time"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/testkit"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// fastest times f by its best of several calls, which a busy machine disturbs least.
func fastest(calls int, f func()) (seconds float64) {
	seconds = math.Inf(1)
	for range calls {
		start := time.Now()
		f()
		seconds = min(seconds, time.Since(start).Seconds())
	}
	return seconds
}

// replicationSeconds times one batch, the same every time.
func replicationSeconds(b *testing.B, plan traffic.Plan) float64 {
	sampler, batch := plan.NewSampler(), testkit.NewBatch(plan.Plan, max(plan.BatchSize, 4))
	return fastest(15, func() { sampler.Fill(b.Context(), random.New(1, 0), batch) }) / float64(len(batch[0]))
}

// effort is the time that an estimator takes on a cell, from a new model.
type effort struct{ setUp, toFivePercent, cv float64 }

// effortOf takes the variance from a run to some precision.
func effortOf(b *testing.B, c cell, estimator string, precision float64) effort {
	const halfWidthInErrors = 1.96
	var plan traffic.Plan
	setUp := fastest(5, func() {
		m, q := c.pose(b, 200)
		plan = prepared(b, m, estimator, q)
	})
	variance := simulate(b, plan, estimate.Goal{Seed: 1, Precision: precision}).RelativeVariance()
	replications := variance * (halfWidthInErrors / 0.05) * (halfWidthInErrors / 0.05)
	return effort{setUp, setUp + replications*replicationSeconds(b, plan), math.Sqrt(variance)}
}

func eachCell(b *testing.B, measure func(*testing.B, cell)) {
	for _, c := range tableCells(b) {
		b.Run(c.Name, func(b *testing.B) {
			for b.Loop() {
				measure(b, c)
			}
			b.ReportMetric(0, "ns/op")
		})
	}
}

// The times are those of one core, set-up included.
func BenchmarkMixtureAgainstManyRuns(b *testing.B) {
	eachCell(b, func(b *testing.B, c cell) {
		mixed, many := effortOf(b, c, mixture.Name, 0.03), effortOf(b, c, manyRuns, 0.15)
		b.ReportMetric(many.toFivePercent/mixed.toFivePercent, "times-sooner")
		b.ReportMetric(mixed.cv, "cv")
		b.ReportMetric(1000*mixed.toFivePercent, "ms-to-5%")
		b.ReportMetric(1000*mixed.setUp, "ms-set-up")
	})
}

func BenchmarkHundredfoldSources(b *testing.B) {
	eachCell(b, func(b *testing.B, c cell) {
		cost := func(sources int64) float64 {
			m, q := c.pose(b, sources)
			plan := prepared(b, m, mixture.Name, q)
			return replicationSeconds(b, plan)
		}
		b.ReportMetric(cost(20_000)/cost(200), "times-the-cost")
	})
}

// Turning a knob makes a new model, and asks it for theory and a plan.
func BenchmarkKnobTurn(b *testing.B) {
	eachCell(b, func(b *testing.B, c cell) {
		for unit, steady := range map[string]bool{"ms": false, "ms-steady": true} {
			b.ReportMetric(1000*fastest(5, func() {
				m, q := c.pose(b, 200)
				if steady {
					q.Horizon = traffic.Steady
				}
				theoryOf(b, m, q)
				prepared(b, m, mixture.Name, q)
			}), unit)
		}
	})
}
