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
	"context"
	"errors"
	"io"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/slots"
)

// Series is a trace as the work of consecutive slots.
type Series = slots.Series

// MaxSlots limits both the rows of a file and the slots made from them.
const MaxSlots = slots.Max

// reading is one file on its way to a Series.
type reading struct {
	Series
	opts Options
}

// Read streams a file in any of the formats, gzipped or not. A fault in the file
// or the options is an *input.Error.
//
// So that the context can end a wait on a pipe, from is read by a goroutine. After
// an error, that may be in one last read when Read returns.
func Read(ctx context.Context, from io.Reader, opts Options) (Series, error) {
	if err := opts.validate(); err != nil {
		return Series{}, err
	}
	source, sink := io.Pipe()
	go func() {
		_, err := io.Copy(sink, from)
		sink.CloseWithError(err)
	}()
	defer source.CloseWithError(nil)
	defer context.AfterFunc(ctx, func() { sink.CloseWithError(ctx.Err()) })()

	r := reading{opts: opts.expanded()}
	err := r.read(ctx, source)
	if ctx.Err() != nil {
		return Series{}, ctx.Err()
	}
	if q, isQuestion := errors.AsType[*input.Question](err); isQuestion {
		q.Rows = r.Preview
	}
	if err != nil {
		return Series{}, err
	}
	return r.Series, nil
}

func (r *reading) read(ctx context.Context, from io.Reader) error {
	f, err := openFile(ctx, from)
	if err != nil {
		return err
	}
	err = r.readFormat(ctx, f)
	switch {
	case f.failure() != nil:
		return f.failure() // the cause of whatever else went wrong
	case err != nil && f.isCutShort():
		return input.Errorf("the file is cut short, and in what there is, %w", err)
	case err != nil:
		return err
	case f.isCutShort():
		r.Notes.Add("The compressed file is cut short; what comes before the cut was read.")
	}
	if f.members != nil {
		r.Format += ", gzipped"
	}
	if err := r.Aggregate(r.opts.Aggregate); err != nil {
		return err
	}
	return r.KeepPart(r.opts.From, r.opts.To, r.opts.Busiest)
}

func (r *reading) plan() slots.Plan {
	return slots.Plan{Slot: r.opts.Slot, Gaps: r.opts.Gaps, Difference: r.opts.Difference}
}
