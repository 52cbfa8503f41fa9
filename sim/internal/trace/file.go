package trace

import (
	"bufio"
	"cmp"
	"compress/flate"
	"compress/gzip"
	"context"
	"errors"
	"io"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/capture"
)

const gzipMagic, bufferBytes = "\x1f\x8b", 1 << 16

// file is the content of a trace's file. It ends with io.EOF however its source ends, and
// remembers how, so that the parsers cannot mistake a failure to read for a fault in the data.
type file struct {
	pipe              *io.PipeReader
	gzipped, cutShort bool
	failure           error
}

// openFile unpacks from in a goroutine, so that a wait on a pipe ends with the context.
func openFile(ctx context.Context, from io.Reader) *file {
	pipe, sink := io.Pipe()
	f := &file{pipe: pipe}
	context.AfterFunc(ctx, func() { sink.CloseWithError(ctx.Err()) })
	go func() { sink.CloseWithError(f.unpack(bufio.NewReaderSize(from, bufferBytes), sink)) }()
	return f
}

func (f *file) unpack(from *bufio.Reader, to io.Writer) error {
	head, err := from.Peek(len(gzipMagic))
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	if f.gzipped = string(head) == gzipMagic; !f.gzipped {
		_, err = from.WriteTo(to)
		return err
	}
	// The members are read one by one, to allow the zeros that tapes and some uploads add after one.
	member, err := gzip.NewReader(from)
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return gzip.ErrHeader
	}
	for err == nil {
		member.Multistream(false)
		if _, err = io.Copy(to, member); err == nil {
			err = cmp.Or(capture.SkipZeros(from), member.Reset(from))
		}
	}
	return err
}

func (f *file) Read(p []byte) (int, error) {
	n, err := f.pipe.Read(p)
	switch _, corrupt := errors.AsType[flate.CorruptInputError](err); {
	case err == nil || errors.Is(err, io.EOF):
		return n, err
	case errors.Is(err, io.ErrUnexpectedEOF):
		f.cutShort = true
	case corrupt || errors.Is(err, gzip.ErrChecksum) || errors.Is(err, gzip.ErrHeader):
		f.failure = input.Errorf("the gzip data are damaged (%v): copy or compress the file again", err)
	default:
		f.failure = err
	}
	return n, io.EOF
}
