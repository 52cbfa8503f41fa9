package fit

import (
	"testing"

	"github.com/burstlab/burstlab/sim/internal/hurst"
	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/scenario/scenariotest"
	"github.com/burstlab/burstlab/sim/internal/simulate"
	"github.com/burstlab/burstlab/sim/internal/trace"
)

// must returns a function that gives a value, or fails the test with its error.
func must[T any](value T, err error) func(testing.TB) T {
	return func(tb testing.TB) T {
		tb.Helper()
		if err != nil {
			tb.Fatal(err)
		}
		return value
	}
}

func skipIfShort(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("it makes many fits or runs")
	}
}

// drawn is a path of the traffic that the flags give.
func drawn(tb testing.TB, flags string, length int64) []float64 {
	tb.Helper()
	return must(simulate.Sample(tb.Context(), scenariotest.New(tb, flags+" --horizon 1"),
		simulate.Generation{Length: length, Paths: 1}))(tb)
}

func traceOf(tb testing.TB, values []float64) *Trace {
	tb.Helper()
	return must(NewTrace(tb.Context(), trace.Series{Values: values}))(tb)
}

// fitOne fits a model's first candidate alone, which spares the scoring of them all.
func fitOne(tb testing.TB, model string, values []float64) scenario.Scenario {
	tb.Helper()
	ctx, t := tb.Context(), traceOf(tb, values)
	var c Candidate
	for i := range fitters {
		if c.fitter == nil && fitters[i].model == model {
			c.fitter = &fitters[i]
		}
	}
	if err := c.fit(ctx, t.Start, newEvidence(ctx, t.Series, must(hurst.Analyse(ctx, values))(tb))); err != nil {
		tb.Fatal(err)
	}
	c.Scenario.Measured = t.measure(ctx)
	return c.Scenario
}
