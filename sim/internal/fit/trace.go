// Package fit builds models of a measured trace, scores them against the trace's
// own queue, and sizes a link from both. docs/methods/fitting.md has the method.
package fit

import (
	"context"
	"math"
	"sync"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/burstlab/burstlab/sim/internal/hurst"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/trace"
)

// Trace is measured traffic, with a link to start from.
type Trace struct {
	Series

	// Start is memoryless traffic of the trace's mean, deviation and units, on a
	// link where the trace does queue.
	Start scenario.Scenario

	file     func() scenario.TraceFile // made when first needed, as it takes a pass and a copy
	timeline hurst.Timeline
	wrapping bool // the values look like readings of a 32-bit counter
}

// Series is the work of consecutive slots, and its summary.
type Series struct {
	Values      []float64 // at least one
	Mean, Sigma float64   // of a slot's work

	least, peak float64
}

func newSeries(values []float64) Series {
	x := Series{Values: values, least: floats.Min(values), peak: floats.Max(values)}
	x.Mean, x.Sigma = stat.PopMeanStdDev(values, nil)
	return x
}

// grown returns the series as the scenario has it, with the work of every slot grown.
func (x Series) grown(s scenario.Scenario) Series {
	if s.Growth == 0 {
		return x
	}
	return newSeries(floats.ScaleTo(make([]float64, len(x.Values)), s.GrowthFactor(), x.Values))
}

// NewTrace summarises what a reader found.
func NewTrace(ctx context.Context, read trace.Series) (*Trace, error) {
	// These leave room within a scenario's range for many sources, and for small steps.
	const maxSize, minSigma = param.MaxWork / scenario.MaxSources, 1e3 * param.MinWork
	t := &Trace{Series: newSeries(read.Values), timeline: hurst.Timeline{Slot: read.Slot, Skipped: read.Skipped}, wrapping: read.Wrapping}
	if size := math.Abs(t.Mean) + t.Sigma; !(size < maxSize) || (t.Sigma > 0 && t.Sigma < minSigma) {
		return nil, input.Errorf("the values, of about %.0e, are too large or too small: give them in another unit", size)
	}
	s := scenario.DefaultOf(scenario.DefaultModel)
	const maxSlot = 1e9 // seconds, the most that the parameter takes
	s.Slot = time.Duration(math.Round(min(read.Slot, maxSlot) * float64(time.Second)))
	s.Unit = scenario.UnknownUnit
	if read.Bytes {
		s.Unit = scenario.Bytes
	}
	s.Hurst, s.Mean, s.Sigma = 0.5, t.roundedMean(), t.roundedSigma()
	// A round rate half a deviation above the mean, and a level that the trace then reaches.
	s.Service = max(0, numeric.Round(t.Mean+t.Sigma/2, t.digits()-3))
	s.Level.Value = numeric.Round(queue.Replay(ctx, t.Values, s.Service, math.Inf(1)).Longest/2, 2)
	t.Start, t.file = s, sync.OnceValue(func() scenario.TraceFile { return scenario.NewTraceFile(t.Values, "trace", nil) })
	return t, ctx.Err()
}

// Copies returns a scenario with copies of the trace, each from a random start, in
// place of its own sources. It is for solving and not for saving, as it names no real file.
func (t *Trace) Copies(s scenario.Scenario) scenario.Scenario { return s.WithTrace(t.file()) }

// sigmaDigits is more than any trace determines of its deviation.
const sigmaDigits = 5

// digits is how many a rate needs, to be exact beside the deviation.
func (x Series) digits() int {
	const usual, all = 6, 17
	if x.Sigma == 0 || math.Abs(x.Mean) < x.Sigma {
		return usual
	}
	return min(all, usual+int(math.Log10(math.Abs(x.Mean)/x.Sigma)))
}

func (x Series) roundedMean() float64 { return numeric.Round(x.Mean, x.digits()) }

func (x Series) roundedSigma() float64 {
	return max(numeric.Round(x.Sigma, sigmaDigits), param.MinWork)
}
