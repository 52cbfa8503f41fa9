// Package trace reads measured traffic, in the forms that people have it, as
// the work of consecutive slots of equal length.
//
// A reading is right, or says in a note what it assumed, or stops with an
// [input.Question] whose choices settle it. A file passes through four stages:
//
//  1. It becomes a table, with a header and a kind for each column (package table).
//  2. The columns get their roles, as the values, the times and the durations (roles.go).
//  3. Each row that --where keeps becomes a record (rows.go).
//  4. The records become slots (package slots), as a series or as a list (kind.go).
//
// A capture has no columns, so its packets go straight to the last stage.
package trace

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/capture"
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
	where filter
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
	err = cmp.Or(r.Aggregate(opts.Aggregate), r.KeepPart(opts.From, opts.To, opts.Busiest))
	return r.Series, err
}

// unread are the formats that are likely to be tried but are not read, by their first bytes.
var unread = map[string]string{
	"\xd0\xcf\x11\xe0": "an old or an encrypted workbook: save the sheet as CSV, or as .xlsx",
	"BZh":              "compressed with bzip2: unpack it first, or use gzip",
	"\xfd7zXZ":         "compressed with xz: unpack it first, or use gzip",
	"\x28\xb5\x2f\xfd": "compressed with zstd: unpack it first, or use gzip",
	"\x1f\x9d":         "compressed with compress: unpack it first, or use gzip",
	gzipMagic:          "gzipped twice: unpack it once first",
	"RRD\x00":          "an RRD database: export it with rrdtool fetch FILE AVERAGE",
	"\x96\xd5":         "sysstat's binary data: export it with sadf -d FILE -- -n DEV",
	"\x0c\xa5":         "nfdump's binary data: export it with nfdump -r FILE -o csv",
}

// readFormat tells the format by the first bytes. Package table tells the kinds of text apart.
func (r *reading) readFormat(ctx context.Context, f *file) (err error) {
	const tarMagicOffset = 257
	content := bufio.NewReaderSize(f, bufferBytes)
	head, _ := content.Peek(2 * tarMagicOffset) // short only at the end
	for magic, what := range unread {
		if bytes.HasPrefix(head, []byte(magic)) {
			return input.Errorf("the file is %s", what)
		}
	}
	hints := table.Hints{Column: r.opts.Column, Decimal: r.opts.Decimal, TimeUnit: r.opts.TimeUnit}
	switch format := capture.Format(head); {
	case format != "":
		r.Format = format
		return r.readCapture(content)
	case bytes.HasPrefix(head, []byte("PK\x03\x04")):
		r.table, err = table.OfWorkbook(ctx, content, r.opts.takeSheet(), hints)
	case bytes.HasPrefix(head[min(tarMagicOffset, len(head)):], []byte("ustar")):
		err = input.Errorf("the file is a tar archive: unpack it first")
	default:
		r.table, err = table.OfText(content, func() bool { return f.cutShort }, hints)
	}
	if err != nil {
		return err
	}
	if err = r.readTable(ctx); err != nil && len(r.table.Caveats) > 0 {
		return input.Errorf("%w. %s", err, strings.Join(r.table.Caveats, " "))
	}
	r.Notes = slices.Concat(r.table.Caveats, r.table.Notes, r.Notes)
	return err
}
