package superposition

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/model/empirical"
	"github.com/burstlab/burstlab/sim/internal/model/onoff"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// sawtooth is a trace of whole work whose bursts rise at once and die away slowly, so
// that it differs from its reverse.
func sawtooth(slots int) []float64 {
	rng, values, level := rand.New(rand.NewPCG(3, 4)), make([]float64, slots), 0.0
	for i := range values {
		level *= 0.8
		if rng.IntN(15) == 0 {
			level += 8 + 12*rng.Float64()
		}
		values[i] = math.Round(level) + float64(rng.IntN(3))
	}
	return values
}

func copiesOf(values []float64, count int) Class {
	return empirical.New(empirical.NewSeries(values), count)
}

// geometricSources are on for 5 slots and off for 10, on average.
func geometricSources(tb testing.TB, count int64) Class {
	tb.Helper()
	on, errOn := onoff.ParseLaw("geometric:mean=5")
	off, errOff := onoff.ParseLaw("geometric:mean=10")
	if errOn != nil || errOff != nil {
		tb.Fatal(errOn, errOff)
	}
	return onoff.New(on, off, 1, count)
}

// estimateOf runs an estimator to the question's precision, on one processor.
func estimateOf(tb testing.TB, m traffic.Model, estimator string, q traffic.Question) (estimate.Value, traffic.Plan) {
	tb.Helper()
	q.Bias = 1
	plan, err := m.Prepare(tb.Context(), estimator, q)
	if err != nil {
		tb.Fatal(err)
	}
	summary, _, err := estimate.Run(tb.Context(), plan.Plan, estimate.Goal{Seed: q.Seed, Workers: 1, Precision: q.Precision})
	if err != nil {
		tb.Fatal(err)
	}
	return summary.Value, plan
}
