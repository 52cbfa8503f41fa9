package sim

import (
	"context"
	"math"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/scenario"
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
	if size := math.Abs(t.Mean) + t.Sigma; !(size < param.MaxWork/1e9) || (t.Sigma > 0 && t.Sigma < 1e3*param.MinWork) {
		return nil, input.Errorf("the values, of about %.0e, are too large or too small: give them in another unit", size)
	}
	s := Scenario(scenario.Scenario{Model: scenario.DefaultModel}.Defaults())
	if series.Slot > 0 {
		t.SlotSeconds, s.Slot = Number(series.Slot), time.Duration(math.Round(min(series.Slot, 1e9)*1e9))
	}
	if s.Unit = scenario.UnknownUnit; series.Bytes {
		s.Unit = scenario.Bytes
	}
	s.Hurst, s.Mean, s.Sigma = 0.5, param.Round(t.Mean, t.digits()), max(param.Round(t.Sigma, 5), param.MinWork)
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
	return max(0, param.Round(t.Mean+deviations*t.Sigma, t.digits()-3))
}

func (t *Trace) halfLongestQueue(ctx context.Context, service float64, digits int) float64 {
	return param.Round(queue.Replay(ctx, t.values, service, math.Inf(1)).Longest/2, digits)
}

// measure replays the trace on several links. On each it takes half the longest
// queue: a level that the trace does reach, and by more than a moment.
func (t *Trace) measure(ctx context.Context) string {
	const minSlots = 10
	var points [][]float64
	for _, deviations := range []float64{0.25, 0.5, 1, 2} {
		service := t.serviceAbove(deviations)
		level := t.halfLongestQueue(ctx, service, 3)
		if above := queue.Replay(ctx, t.values, service, math.Inf(1), level).Above[0]; level > 0 && above >= minSlots {
			points = append(points, []float64{service, level, param.Round(float64(above)/float64(len(t.values)), 3)})
		}
	}
	return param.FormatTuples(points)
}
