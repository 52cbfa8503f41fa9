// Package trace reads measured traffic, in the forms that people have it, as
// the work of consecutive slots of equal length.
//
// A reading is right, or says in a note what it assumed, or stops with an
// [input.Question] whose choices settle it. A file passes through four stages:
//
//  1. It becomes a table: package source makes rows of cells, and package table finds
//     their header and the kind of each column.
//  2. The columns get their roles, as the values, the times and the durations (roles.go).
//  3. Each row that --where keeps becomes a record (rows.go).
//  4. The records become slots (package slots), as a series or as a list (kind.go).
//
// A capture has no columns, so its packets go straight to the last stage.
package trace

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/slots"
	"github.com/burstlab/burstlab/sim/internal/trace/table"
)

// Series is a trace as the work of consecutive slots.
type Series = slots.Series

// MaxSlots limits both the rows of a file and the slots made from them.
const MaxSlots = slots.Max

// reading is one file on its way to a Series.
type reading struct {
	slots.Builder
	opts  Options
	table *table.Table // nil for a capture
	where *filter
}

// Read streams a file in any of the formats, gzipped or not. A fault in the file or the
// options is an *input.Error. After an error, from may be in one last read when Read returns.
func Read(ctx context.Context, from io.Reader, opts Options) (Series, error) {
	if err := opts.validate(); err != nil {
		return Series{}, err
	}
	ctx, closeFile := context.WithCancel(ctx)
	defer closeFile()
	f, r := openFile(ctx, from), reading{opts: opts.expanded()}
	r.Plan = slots.Plan{Slot: opts.Slot, Gaps: opts.Gaps, Difference: opts.Difference}
	err := r.readFormat(ctx, f)
	if q, isQuestion := errors.AsType[*input.Question](err); isQuestion {
		q.Rows = r.Preview
	}
	if err != nil && f.cutShort {
		err = input.Errorf("the file is cut short, and in what there is, %w", err)
	} else if f.cutShort {
		r.Notes.Add("The compressed file is cut short; what comes before the cut was read.")
	}
	// A failure to read is the cause of whatever else went wrong.
	if err := cmp.Or(ctx.Err(), f.failure, err); err != nil {
		return Series{}, err
	}
	if f.gzipped {
		r.Format += ", gzipped"
	}
	if err := r.Aggregate(opts.Aggregate); err != nil {
		return Series{}, err
	}
	err = r.KeepPart(opts.From, opts.To, opts.Busiest)
	return r.Series, err
}
