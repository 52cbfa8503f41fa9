package trace

import (
	"bufio"
	"context"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/capture"
	"github.com/burstlab/burstlab/sim/internal/trace/source"
	"github.com/burstlab/burstlab/sim/internal/trace/table"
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
func (r *reading) readFormat(ctx context.Context, f *file) error {
	const tarMagicOffset = 257
	head := string(f.head())
	for magic, what := range unread {
		if strings.HasPrefix(head, magic) {
			return input.Errorf("the file is %s", what)
		}
	}
	open := r.openText
	switch {
	case capture.IsPcap(f.head()):
		return r.readCapture(ctx, f, "pcap", capture.ReadPcap)
	case capture.IsPcapng(f.head()):
		return r.readCapture(ctx, f, "pcapng", capture.ReadPcapng)
	case strings.HasPrefix(head, "PK\x03\x04"):
		open = func(f *file) (table.Source, error) { return r.openWorkbook(ctx, f) }
	case strings.HasPrefix(head[min(tarMagicOffset, len(head)):], "ustar"):
		return input.Errorf("the file is a tar archive: unpack it first")
	}
	src, err := open(f)
	if err != nil {
		return err
	}
	err = r.readTable(ctx, src)
	if err != nil && len(src.Caveats) > 0 {
		return input.Errorf("%w. %s", err, strings.Join(src.Caveats, " "))
	}
	r.Notes = slices.Concat(src.Caveats, src.Notes, r.Notes)
	return err
}

func (r *reading) hints() table.Hints {
	return table.Hints{Column: r.opts.Column, Decimal: r.opts.Decimal, TimeUnit: r.opts.TimeUnit}
}

func (r *reading) openText(f *file) (table.Source, error) {
	decoded, err := input.Decode(f)
	if err != nil {
		return table.Source{}, err
	}
	text := bufio.NewReaderSize(decoded, source.HeadBytes)
	start, _ := text.Peek(source.HeadBytes) // short only at the end
	if t := source.JSON(text, start); t != nil {
		return table.Source{Table: t}, nil
	}
	lines, err := source.NewLines(text, f.isCutShort)
	if err != nil {
		return table.Source{}, err
	}
	if t := source.Tool(lines, r.opts.Column); t != nil {
		return table.Source{Table: t}, nil
	}
	return table.Delimited(lines, r.hints())
}

// openWorkbook takes the sheet from --where sheet=NAME, as if it were a column.
func (r *reading) openWorkbook(ctx context.Context, f *file) (table.Source, error) {
	sheet := ""
	for i, condition := range r.opts.Where {
		if name, value := splitCondition(condition); strings.EqualFold(name, "sheet") {
			sheet, r.opts.Where = value, slices.Concat(r.opts.Where[:i], r.opts.Where[i+1:])
			break
		}
	}
	t, err := source.Workbook(ctx, f, sheet)
	return table.Source{Table: t}, err
}
