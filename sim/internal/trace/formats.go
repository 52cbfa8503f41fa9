package trace

import (
	"bufio"
	"bytes"
	"context"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/capture"
	"github.com/burstlab/burstlab/sim/internal/trace/source"
)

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

// readFormat tells the format by the first bytes. Package source tells the kinds of text apart.
func (r *reading) readFormat(ctx context.Context, f *file) (err error) {
	const tarMagicOffset = 257
	content := bufio.NewReaderSize(f, bufferBytes)
	head, _ := content.Peek(2 * tarMagicOffset) // short only at the end
	for magic, what := range unread {
		if bytes.HasPrefix(head, []byte(magic)) {
			return input.Errorf("the file is %s", what)
		}
	}
	var src *source.Table
	switch format := capture.Format(head); {
	case format != "":
		r.Format = format
		return r.readCapture(content)
	case bytes.HasPrefix(head, []byte("PK\x03\x04")):
		src, err = source.Workbook(ctx, content, r.opts.takeSheet())
	case bytes.HasPrefix(head[min(tarMagicOffset, len(head)):], []byte("ustar")):
		err = input.Errorf("the file is a tar archive: unpack it first")
	default:
		src, err = source.Text(content, func() bool { return f.cutShort }, r.opts.hints())
	}
	if err != nil {
		return err
	}
	if err = r.readTable(ctx, src); err != nil && len(src.Caveats) > 0 {
		return input.Errorf("%w. %s", err, strings.Join(src.Caveats, " "))
	}
	r.Notes = slices.Concat(src.Caveats, src.Notes, r.Notes)
	return err
}
