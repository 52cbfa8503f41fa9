package sim

import (
	"context"
	"math"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace"
)

// Trace is measured traffic.
type Trace struct {
	Reading

	values []float64 // the work of consecutive slots
	start  Scenario

	wrapping bool // the values look like readings of a 32-bit counter
}

// newTrace completes the reading with the series' slot and moments.
func newTrace(ctx context.Context, series trace.Series, reading Reading) (*Trace, error) {
	t := &Trace{values: series.Values, wrapping: series.Wrapping, Reading: reading}
	t.Mean, t.Sigma = stat.PopMeanStdDev(t.values, nil)
	if size := math.Abs(t.Mean) + t.Sigma; !(size < largestWork/1e9) || (t.Sigma > 0 && t.Sigma < 1e3*smallestWork) {
		return nil, input.Errorf("the values, of about %.0e, are too large or too small: give them in another unit", size)
	}
	s := models[0].defaults()
	if series.Slot > 0 {
		t.SlotSeconds, s.Slot = Number(series.Slot), time.Duration(math.Round(min(series.Slot, 1e9)*1e9))
	}
	if s.Unit = unknownUnit; series.Bytes {
		s.Unit = bytesUnit
	}
	s.Hurst, s.Mean, s.Sigma = 0.5, roundTo(t.Mean, t.digits()), max(roundTo(t.Sigma, 5), smallestWork)
	s.Service = t.serviceAbove(0.5)
	s.Buffer = t.halfLongestQueue(ctx, s.Service, 2)
	t.start = s
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return t, nil
}

// Scenario returns a starting point in the trace's units: memoryless traffic of
// its mean and deviation, and a link on which it does queue. [Trace.Fit] gives
// a model of it.
func (t *Trace) Scenario() Scenario { return t.start }

// digits is how many the mean needs, to be exact beside the deviation.
func (t *Trace) digits() int {
	if t.Sigma == 0 || math.Abs(t.Mean) < t.Sigma {
		return 6
	}
	return min(17, 6+int(math.Log10(math.Abs(t.Mean)/t.Sigma)))
}

// serviceAbove is a round rate, some deviations above the mean.
func (t *Trace) serviceAbove(deviations float64) float64 {
	return max(0, roundTo(t.Mean+deviations*t.Sigma, t.digits()-3))
}

func (t *Trace) halfLongestQueue(ctx context.Context, service float64, digits int) float64 {
	return roundTo(replay(ctx, t.values, service, bottomless).longest/2, digits)
}
