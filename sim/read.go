package sim

import (
	"context"
	"io"
	"strings"
	"time"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace"
)

// TraceOptions settle what a trace's file leaves open. The zero value suits most
// files. Each is a flag of the commands that read traces.
type TraceOptions struct {
	Column     string // the values, by name or by number from 1
	TimeColumn string // likewise, or "none"

	// DurationColumn holds the duration or the end of each flow, and DurationUnit
	// is that of a bare duration, such as s or ms.
	DurationColumn, DurationUnit string

	// Where keeps the rows that meet conditions such as "iface=eth0", one on each
	// line. Several values of one column, or the value *, are added together.
	Where string

	// Slot bins packets, aggregates a series that has times, and states the
	// length of a row of one that has none.
	Slot time.Duration

	Unit     string // of a bare value, such as bytes, bits or Mbit/s
	TimeUnit string // of a bare time, such as s, ms or 100ns
	Times    string // instants, or the gaps between rows
	Decimal  string // point or comma
	Dates    string // dmy or mdy
	Kind     string // series, packets, arrivals, flows or mahimahi
	Gaps     string // linear, mean, zero or skip

	Difference bool // the values are a running total
	Aggregate  int  // sum this many slots into one

	// From and To keep a part of the trace. Each is a slot number from 1, an
	// offset such as "2h" (from the end if negative), or a time as the file tells
	// it, such as "2024-03-13 10:00" or "10:00". A slot that To numbers is kept.
	From, To string

	// Busiest keeps the stretch of this length that has the most work, within
	// From and To: a duration such as "1h", or a number of slots.
	Busiest string
}

// Reading says what was read from a trace.
type Reading struct {
	Name        string   `json:"name"`         // as given to [ReadTrace]
	FileFormat  string   `json:"file_format"`  // such as "CSV" or "pcap, gzipped"
	Column      string   `json:"column"`       // of the values: a name, or a number from 1
	Rows        int64    `json:"rows"`         // rows of data, or packets, that were kept
	Samples     int      `json:"samples"`      // slots
	SlotSeconds Number   `json:"slot_seconds"` // above 0, or absent if the trace has no times
	Mean        float64  `json:"mean"`         // of the work in a slot, in bytes if the unit is known
	Sigma       float64  `json:"sigma"`        // its standard deviation, in the same unit
	Gaps        int64    `json:"gaps"`         // slots that had no row
	Repeated    int64    `json:"repeated"`     // rows in the same slot as an earlier one
	Missing     int64    `json:"missing"`      // rows that had no value
	Notes       []string `json:"notes"`        // what was found, and what was done about it

	// The columns that the times, and the durations or ends of flows, were read from, if any.
	TimeColumn     string `json:"time_column,omitempty"`
	DurationColumn string `json:"duration_column,omitempty"`
}

// TraceQuestion is what a trace's file leaves open, with the choices that would settle it.
// An [*InputError] from [ReadTrace] wraps one where the reader would otherwise have to guess.
type TraceQuestion = input.Question

// TraceChoice is one answer to a [TraceQuestion]: a flag for reading traces, and its value.
type TraceChoice = input.Choice

// InputErrorf returns an [*InputError], for a package that reads files or flags on
// behalf of this one. As with [fmt.Errorf], a %w verb wraps its argument.
//
// Deprecated: only the command needs it. A program's own faults need no InputError.
func InputErrorf(format string, args ...any) error { return input.Errorf(format, args...) }

// ReadTrace streams a series, a table, a list of packets or flows, a capture, JSON, a
// workbook or the output of a measuring tool, gzipped or not.
// The name is for messages and titles.
func ReadTrace(ctx context.Context, name string, r io.Reader, opts TraceOptions) (*Trace, error) {
	series, err := trace.Read(ctx, r, trace.Options{
		Column: opts.Column, TimeColumn: opts.TimeColumn, Slot: opts.Slot.Seconds(), Unit: opts.Unit, TimeUnit: opts.TimeUnit,
		Decimal: opts.Decimal, Dates: opts.Dates, Kind: opts.Kind, Gaps: opts.Gaps, Difference: opts.Difference, Aggregate: opts.Aggregate,
		From: opts.From, To: opts.To, Busiest: opts.Busiest, Times: opts.Times,
		DurationColumn: opts.DurationColumn, DurationUnit: opts.DurationUnit,
		Where: strings.FieldsFunc(opts.Where, func(r rune) bool { return r == '\n' }),
	})
	if err != nil {
		return nil, err
	}
	return newTrace(ctx, series, Reading{
		Name: input.Printable(name), FileFormat: series.Format, Column: series.Column, Rows: series.Rows, Samples: len(series.Values),
		SlotSeconds: noNumber, Gaps: series.Gaps, Repeated: series.Repeated, Missing: series.Missing,
		Notes:      append([]string{}, series.Notes...),
		TimeColumn: series.TimeColumn, DurationColumn: series.DurationColumn,
	})
}
