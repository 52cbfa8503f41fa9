package trace

import (
	"bufio"
	"bytes"
	"context"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/capture"
	"github.com/burstlab/burstlab/sim/internal/trace/source"
)

// format is a kind of file, known by its first bytes.
type format struct {
	recognises func(head []byte) bool
	read       func(s *Series, ctx context.Context, f *file, opts Options) error
}

// formats are tried in order. Package source tells the kinds of text apart.
var formats = []format{
	{capture.IsPcap, captureReader("pcap", capture.ReadPcap)},
	{capture.IsPcapng, captureReader("pcapng", capture.ReadPcapng)},
	{hasMagic(0, "PK\x03\x04"), (*Series).readWorkbook},
	{hasMagic(0, "\xd0\xcf\x11\xe0"), refuseFormat("an old or an encrypted workbook: save the sheet as CSV, or as .xlsx")},
	{hasMagic(0, "BZh"), refuseFormat("compressed with bzip2: unpack it first, or use gzip")},
	{hasMagic(0, "\xfd7zXZ"), refuseFormat("compressed with xz: unpack it first, or use gzip")},
	{hasMagic(0, "\x28\xb5\x2f\xfd"), refuseFormat("compressed with zstd: unpack it first, or use gzip")},
	{hasMagic(0, "\x1f\x9d"), refuseFormat("compressed with compress: unpack it first, or use gzip")},
	{hasMagic(0, gzipMagic), refuseFormat("gzipped twice: unpack it once first")},
	{hasMagic(257, "ustar"), refuseFormat("a tar archive: unpack it first")},
	{hasMagic(0, "RRD\x00"), refuseFormat("an RRD database: export it with rrdtool fetch FILE AVERAGE")},
	{hasMagic(0, "\x96\xd5"), refuseFormat("sysstat's binary data: export it with sadf -d FILE -- -n DEV")},
	{hasMagic(0, "\x0c\xa5"), refuseFormat("nfdump's binary data: export it with nfdump -r FILE -o csv")},
	{hasMagic(0, ""), (*Series).readText},
}

func hasMagic(offset int, magic string) func([]byte) bool {
	return func(head []byte) bool { return bytes.HasPrefix(head[min(offset, len(head)):], []byte(magic)) }
}

// refuseFormat names a format that is likely to be tried but is not read.
func refuseFormat(what string) func(*Series, context.Context, *file, Options) error {
	return func(*Series, context.Context, *file, Options) error { return input.Errorf("the file is %s", what) }
}

func (s *Series) readText(ctx context.Context, f *file, opts Options) error {
	decoded, err := input.Decode(f)
	if err != nil {
		return err
	}
	text := bufio.NewReaderSize(decoded, source.HeadBytes)
	start, _ := text.Peek(source.HeadBytes) // short only at the end
	if t := source.JSON(text, start); t != nil {
		return s.readTable(ctx, tableSource{Table: t}, opts)
	}
	lines, err := source.NewLines(text, f.isCutShort)
	if err != nil {
		return err
	}
	if t := source.Tool(lines); t != nil {
		return s.readTable(ctx, tableSource{Table: t}, opts)
	}
	t, err := openDelimited(lines, opts)
	if err != nil {
		return err
	}
	return s.readTable(ctx, t, opts)
}

// readWorkbook takes the sheet from --where sheet=NAME, as if it were a column.
func (s *Series) readWorkbook(ctx context.Context, f *file, opts Options) error {
	sheet, others := "", []string{}
	for _, condition := range opts.Where {
		if name, value := splitCondition(condition); strings.EqualFold(name, "sheet") && sheet == "" {
			sheet = value
		} else {
			others = append(others, condition)
		}
	}
	t, err := source.Workbook(f, sheet)
	if err != nil {
		return err
	}
	opts.Where = others
	return s.readTable(ctx, tableSource{Table: t}, opts)
}
