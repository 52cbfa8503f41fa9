package sim

import (
	"context"
	"io"
	"math"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace"
)

// TraceOptions settle what a trace's file leaves open. The zero value suits most
// files. Each is a flag of the commands that read traces.
type TraceOptions struct {
	Column     string // the values, by name or by number from 1
	TimeColumn string // likewise, or "none"

	// Slot bins packets, aggregates a series that has times, and states the
	// length of a row of one that has none.
	Slot time.Duration

	Unit     string // of a bare value, such as bytes, bits or Mbit/s
	TimeUnit string // of a bare time, such as s or ms
	Decimal  string // point or comma
	Dates    string // dmy or mdy
	Kind     string // series or packets
	Gaps     string // linear, mean, zero or skip

	Difference bool // the values are a running total
	Aggregate  int  // sum this many slots into one
}

// Reading says what was read from a trace.
type Reading struct {
	Name        string   `json:"name"`
	FileFormat  string   `json:"file_format"`
	Column      string   `json:"column"`
	Rows        int64    `json:"rows"`
	Samples     int      `json:"samples"` // slots
	SlotSeconds Number   `json:"slot_seconds"`
	Mean        float64  `json:"mean"` // per slot
	Sigma       float64  `json:"sigma"`
	Gaps        int64    `json:"gaps"`     // slots that had no row
	Repeated    int64    `json:"repeated"` // rows in the same slot as an earlier one
	Missing     int64    `json:"missing"`  // rows that had no value
	Notes       []string `json:"notes"`    // what was found, and what was done about it
}

// Trace is measured traffic.
type Trace struct {
	Reading

	values []float64 // the work of consecutive slots
	start  Scenario

	wrapping bool // the values look like readings of a 32-bit counter
}

// ReadTrace streams a series, a table, a packet list, a pcap or a pcapng,
// gzipped or not. The name is for messages and titles.
func ReadTrace(ctx context.Context, name string, r io.Reader, opts TraceOptions) (*Trace, error) {
	series, err := trace.Read(ctx, r, trace.Options{
		Column: opts.Column, TimeColumn: opts.TimeColumn, Slot: opts.Slot.Seconds(), Unit: opts.Unit, TimeUnit: opts.TimeUnit,
		Decimal: opts.Decimal, Dates: opts.Dates, Kind: opts.Kind, Gaps: opts.Gaps, Difference: opts.Difference, Aggregate: opts.Aggregate,
	})
	if err != nil {
		return nil, err
	}
	t := &Trace{values: series.Values, wrapping: series.Wrapping, Reading: Reading{
		Name: input.Printable(name), FileFormat: series.Format, Column: series.Column, Rows: series.Rows, Samples: len(series.Values),
		SlotSeconds: noNumber, Gaps: series.Gaps, Repeated: series.Repeated, Missing: series.Missing, Notes: append([]string{}, series.Notes...),
	}}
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
