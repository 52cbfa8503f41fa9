// Package trace reads measured traffic, in the forms that people have it, as
// the work of consecutive slots of equal length.
//
// A reading is right, or says in a note what it assumed, or stops and names the flag
// that settles it. Every file takes the same steps:
//
//  1. The table of formats turns its bytes into rows of cells (package source) or
//     into packets (package capture).
//  2. The first rows show a table's header, and which columns hold the values, the
//     times and the keys of separate series.
//  3. Each row that --where keeps becomes a record: a time and a value.
//  4. The records are arranged in slots, as a series, as packets or as flows.
//  5. The slots are aggregated, and the part that is asked for is kept.
package trace

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// MaxSlots limits both the rows of a file and the slots made from them, so
// that reading and fitting stay under 2 GB.
const MaxSlots = 20_000_000

// Series is a trace as the work of consecutive slots. Its text is safe to print.
type Series struct {
	Values []float64 // finite, and at least one
	Slot   float64   // seconds; 0 if unknown
	Bytes  bool      // whether the values are known to be bytes a slot

	Column string // where the values came from: a name, or a number from 1
	Format string // such as "CSV", "text packet list" or "pcap, gzipped"
	Rows   int64  // rows of data, or packets, that were kept

	Gaps     int64 // slots that had no row
	Repeated int64 // rows in the same slot as an earlier one
	Missing  int64 // rows that had no value

	// Wrapping says that the values look like a 32-bit counter that wraps often.
	Wrapping bool

	Skipped int // slots that come before the part that was kept
	clock   clock

	Notes []string // what was found, and what was done about it
}

func (s *Series) note(format string, args ...any) {
	s.Notes = append(s.Notes, input.Printable(fmt.Sprintf(format, args...)))
}

// noteCount adds a note about n things, unless there are none.
func (s *Series) noteCount(format string, n int64, noun string) {
	if n > 0 {
		s.note(format, input.Count(n, noun))
	}
}

// Read streams a file in any of the formats, gzipped or not. A fault in the file
// or the options is an *input.Error.
//
// So that the context can end a wait on a pipe, r is read by a goroutine. After
// an error, that may be in one last read of r when Read returns.
func Read(ctx context.Context, r io.Reader, opts Options) (Series, error) {
	if err := opts.validate(); err != nil {
		return Series{}, err
	}
	source, sink := io.Pipe()
	go func() {
		_, err := io.Copy(sink, r)
		sink.CloseWithError(err)
	}()
	defer source.CloseWithError(nil)
	defer context.AfterFunc(ctx, func() { sink.CloseWithError(ctx.Err()) })()

	var s Series
	err := s.read(ctx, source, opts)
	if ctx.Err() != nil {
		return Series{}, ctx.Err()
	}
	if err != nil {
		return Series{}, err
	}
	return s, nil
}

func (s *Series) read(ctx context.Context, r io.Reader, opts Options) error {
	f, err := openFile(ctx, r)
	if err != nil {
		return err
	}
	head := f.head()
	err = formats[slices.IndexFunc(formats, func(f format) bool { return f.recognises(head) })].read(s, ctx, f, opts)
	switch {
	case f.failure() != nil:
		return f.failure() // the cause of whatever else went wrong
	case err != nil && f.isCutShort():
		return input.Errorf("the file is cut short, and in what there is, %v", err)
	case err != nil:
		return err
	case f.isCutShort():
		s.note("The compressed file is cut short; what comes before the cut was read.")
	}
	if f.members != nil {
		s.Format += ", gzipped"
	}
	if err := s.aggregate(opts.Aggregate); err != nil {
		return err
	}
	return s.keepPart(opts)
}

// aggregate sums every size slots into one.
func (s *Series) aggregate(size int) error {
	if size <= 1 {
		return nil
	}
	if size > len(s.Values) {
		return input.Errorf("the trace has %s, too few to sum %d into one: use a shorter --slot or a smaller --aggregate",
			input.Count(len(s.Values), "slot"), size)
	}
	sums := make([]float64, len(s.Values)/size)
	for i, value := range s.Values[:len(sums)*size] {
		sums[i/size] += value
	}
	if left := len(s.Values) % size; left > 0 {
		s.note("Summed every %d slots into one, and left out the last %d.", size, left)
	} else {
		s.note("Summed every %d slots into one.", size)
	}
	s.Values, s.Slot = sums, s.Slot*float64(size)
	return nil
}

func formatDuration(nanoseconds float64) string {
	return input.FormatDuration(nanoseconds / second)
}
