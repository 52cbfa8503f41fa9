package copula

import (
	"math"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

var (
	// lognormal is the traffic of most reference cases.
	lognormal = Spec{Marginal: Lognormal, Mean: 100, Sigma: 50, Hurst: 0.8, Sources: 1}

	// exponential has independent slots, for which the queue's law is known.
	exponential = Spec{Marginal: Gamma, Mean: 1, Sigma: 1, Hurst: 0.5, Sources: 1}
)

// logExponentialTail is log P(Q > level) for that traffic: the waiting time of
// the D/M/1 queue, (1 − γ)·exp(−γ·level) with 1 − γ = exp(−γ·service).
func logExponentialTail(service, level float64) float64 {
	decay, _ := numeric.BisectLog(func(g float64) bool { return math.Log1p(-g) > -g*service }, 1e-9, 1, numeric.Relative(1e-12))
	return -decay * (service + level)
}

// outcome is a finished run.
type outcome struct {
	estimate.Summary
	traffic.Findings
	plan traffic.Plan
}

func (o outcome) warnings() warn.List { return o.plan.Warnings.With(o.Warnings...) }

// run estimates to the question's precision, or 10%. A bias of 0 means 1.
func run(tb testing.TB, s Spec, estimator string, q traffic.Question) outcome {
	tb.Helper()
	if q.Bias == 0 {
		q.Bias = 1
	}
	if q.Precision == 0 {
		q.Precision = 0.1
	}
	plan, err := New(s).Prepare(tb.Context(), estimator, q)
	if err != nil {
		tb.Fatal(err)
	}
	return finish(tb, plan, estimate.Goal{Seed: q.Seed + 1, Precision: q.Precision})
}

func finish(tb testing.TB, plan traffic.Plan, goal estimate.Goal) outcome {
	tb.Helper()
	summary, _, err := estimate.Run(tb.Context(), plan.Plan, goal)
	if err != nil {
		tb.Fatal(err)
	}
	o := outcome{Summary: summary, plan: plan}
	if plan.Review != nil {
		o.Findings = plan.Review(summary)
	}
	return o
}

// draw returns one path of work.
func draw(tb testing.TB, s Spec, length int, seed uint64) []float64 {
	tb.Helper()
	newGenerator, err := New(s).Generators(tb.Context(), int64(length))
	if err != nil {
		tb.Fatal(err)
	}
	generator, rng, work := newGenerator(), random.New(seed, 0), make([]float64, length)
	generator.Start(rng)
	generator.Next(rng, work)
	return work
}

func near(tb testing.TB, name string, got, want, tolerance float64) {
	tb.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		tb.Errorf("%s is %.8g, not %.8g ± %.2g", name, got, want, tolerance)
	}
}

func skipIfShort(tb testing.TB) {
	tb.Helper()
	if testing.Short() {
		tb.Skip("a long statistical test")
	}
}
