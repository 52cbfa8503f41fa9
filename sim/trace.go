package sim

import (
	"context"

	"github.com/burstlab/burstlab/sim/internal/fit"
	"github.com/burstlab/burstlab/sim/internal/trace"
)

// Trace is measured traffic. [ReadTrace] makes one.
type Trace struct {
	Reading

	trace *fit.Trace
}

// newTrace completes the reading with the series' slot and moments.
func newTrace(ctx context.Context, series trace.Series, reading Reading) (*Trace, error) {
	t, err := fit.NewTrace(ctx, series)
	if err != nil {
		return nil, err
	}
	reading.Mean, reading.Sigma = t.Mean, t.Sigma
	if series.Slot > 0 {
		reading.SlotSeconds = Number(series.Slot)
	}
	return &Trace{reading, t}, nil
}

// Scenario returns a starting point in the trace's units: memoryless traffic of
// its mean and deviation, and a link on which it does queue. [Trace.Fit] gives
// a model of it.
func (t *Trace) Scenario() Scenario { return Scenario(t.trace.Start) }
