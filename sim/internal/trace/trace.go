// Package trace reads measured traffic, in the forms that people have it, as
// the work of consecutive slots of equal length.
package trace

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/flate"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"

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
	Rows   int64  // rows of data, or packets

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

// Read streams a table, a packet list, a pcap or a pcapng, gzipped or not. A
// fault in the file or the options is an *input.Error.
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
	_, corrupt := errors.AsType[flate.CorruptInputError](err)
	if corrupt || errors.Is(err, gzip.ErrChecksum) || errors.Is(err, gzip.ErrHeader) {
		err = input.Errorf("the gzip data are damaged (%v): copy or compress the file again", err)
	}
	if err != nil {
		return Series{}, err
	}
	return s, nil
}

func (s *Series) read(ctx context.Context, r io.Reader, opts Options) error {
	raw := &stream{ctx: ctx, source: r}
	file := raw
	buffered, head := peek(file)
	gzipped := bytes.HasPrefix(head, []byte{0x1f, 0x8b})
	if gzipped {
		unzipped, err := gzip.NewReader(buffered)
		if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
			err = gzip.ErrHeader
		}
		if err != nil {
			return cmp.Or(raw.failure, err)
		}
		file = &stream{ctx: ctx, source: unzipped}
		buffered, head = peek(file)
	}

	var err error
	if s.Format = captureFormat(head); s.Format != "" {
		err = s.readCapture(ctx, buffered, opts)
	} else if err = refuseForeign(head); err == nil {
		err = s.readText(ctx, buffered, file, opts)
	}
	switch failure := cmp.Or(raw.failure, file.failure); {
	case failure != nil:
		return failure // the cause of whatever else went wrong
	case err != nil && file.cutShort:
		return input.Errorf("the file is cut short, and in what there is, %v", err)
	case err != nil:
		return err
	case file.cutShort:
		s.note("The compressed file is cut short; what comes before the cut was read.")
	}
	if gzipped {
		s.Format += ", gzipped"
	}
	if err := s.aggregate(opts.Aggregate); err != nil {
		return err
	}
	return s.keepPart(opts)
}

// stream ends with io.EOF however its source ends, and remembers how, so that
// the parsers above it cannot mistake a failure to read for a fault in the data.
type stream struct {
	ctx      context.Context
	source   io.Reader
	cutShort bool
	failure  error
}

func (s *stream) Read(p []byte) (int, error) {
	if s.cutShort || s.failure != nil || s.ctx.Err() != nil {
		return 0, io.EOF
	}
	n, err := s.source.Read(p)
	switch {
	case err == nil:
		return n, nil
	case errors.Is(err, io.ErrUnexpectedEOF):
		s.cutShort = true
	case !errors.Is(err, io.EOF):
		s.failure = err
	}
	return n, io.EOF
}

func peek(s *stream) (buffered *bufio.Reader, head []byte) {
	buffered = bufio.NewReaderSize(s, 1<<16)
	head, _ = buffered.Peek(512) // short only at the end, as a stream has no errors
	return buffered, head
}

// refuseForeign names the formats that are likely to be tried but are not read.
func refuseForeign(head []byte) error {
	const unpack, export = "unpack it first, or use gzip", "save the sheet as CSV"
	for _, format := range []struct {
		offset              int
		magic, name, remedy string
	}{
		{0, "PK\x03\x04", "a zip archive or a spreadsheet", "unpack it, or " + export},
		{0, "\xd0\xcf\x11\xe0", "a spreadsheet", export},
		{0, "BZh", "compressed with bzip2", unpack},
		{0, "\xfd7zXZ", "compressed with xz", unpack},
		{0, "\x28\xb5\x2f\xfd", "compressed with zstd", unpack},
		{0, "\x1f\x9d", "compressed with compress", unpack},
		{0, "\x1f\x8b", "gzipped twice", "unpack it once first"},
		{257, "ustar", "a tar archive", "unpack it first"},
	} {
		if bytes.HasPrefix(head[min(format.offset, len(head)):], []byte(format.magic)) {
			return input.Errorf("the file is %s: %s", format.name, format.remedy)
		}
	}
	return nil
}

// aggregate sums every size slots into one.
func (s *Series) aggregate(size int) error {
	if size <= 1 {
		return nil
	}
	if size > len(s.Values) {
		return input.Errorf("the trace has %s, too few to sum %d into one: use a shorter --slot or a smaller --aggregate",
			count(len(s.Values), "slot"), size)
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

// count writes "1 row" or "2 rows".
func count[N int | int64](n N, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

func formatDuration(nanoseconds float64) string {
	return input.FormatDuration(nanoseconds / second)
}
