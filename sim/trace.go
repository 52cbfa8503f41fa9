package sim

import (
	"context"
	"slices"
	"time"

	"github.com/burstlab/burstlab/sim/internal/fit"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/trace"
)

// Trace is measured traffic. [ReadTrace] and [NewTrace] make one.
type Trace struct {
	Reading

	trace     *fit.Trace
	firstRows *[][]string // a pointer, so that traces can be compared
}

// NewTrace makes a trace of the work that arrived in consecutive slots, which it copies.
// The slot is their length, or 0 if that is unknown. The unit is "bytes", or empty for any
// other. The name is for messages and titles.
func NewTrace(ctx context.Context, name string, work []float64, slot time.Duration, unit string) (*Trace, error) {
	bad := slices.IndexFunc(work, func(x float64) bool { return !Number(x).Exists() })
	switch {
	case len(work) == 0 || len(work) > trace.MaxSlots:
		return nil, input.Errorf("the trace has %d values: give from 1 to %d", len(work), trace.MaxSlots)
	case bad >= 0:
		return nil, input.Errorf("value %d of the trace is %v: give a finite number for every slot", bad+1, work[bad])
	case slot < 0:
		return nil, input.Errorf("slot %v is negative: give its length, or 0 if that is unknown", slot)
	case unit != "" && unit != scenario.Bytes:
		return nil, input.Errorf("unit %s is not bytes: convert the values to bytes, or leave the unit empty", input.Quote(unit))
	}
	series := trace.Series{Values: slices.Clone(work), Slot: slot.Seconds(), Bytes: unit == scenario.Bytes}
	return newTrace(ctx, series, Reading{
		Name: input.Printable(name), FileFormat: "values", Column: "1", Rows: int64(len(work)), Samples: len(work),
		SlotSeconds: noNumber, Notes: []string{},
	})
}

// needValues refuses a trace that holds only what JSON carries, or the nil one of such a [Fit].
func (t *Trace) needValues() error {
	if t == nil || t.trace == nil {
		return input.Errorf("the trace's values are missing, since JSON does not carry them: read and fit the trace again")
	}
	return nil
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
	return &Trace{reading, t, new(series.Preview)}, nil
}

// FirstRows returns the start of the trace's table as a [TraceQuestion] has it, or nil if it had no table.
func (t *Trace) FirstRows() [][]string { return *t.firstRows }

// Scenario returns a starting point in the trace's units: memoryless traffic of
// its mean and deviation, and a link on which it does queue. [Trace.Fit] gives
// a model of it.
func (t *Trace) Scenario() Scenario { return flatten(t.trace.Start) }
