package trace

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/flate"
	"compress/gzip"
	"context"
	"errors"
	"io"

	"github.com/burstlab/burstlab/sim/internal/input"
)

const gzipMagic = "\x1f\x8b"

// file is the content of a trace's file, unpacked if it is gzipped.
type file struct {
	*bufio.Reader
	raw, content *stream  // the same, unless the file is gzipped
	members      *members // nil unless it is
}

func openFile(ctx context.Context, r io.Reader) (*file, error) {
	const bufferBytes = 1 << 16
	raw := &stream{ctx: ctx, source: r}
	f := &file{Reader: bufio.NewReaderSize(raw, bufferBytes), raw: raw, content: raw}
	if !bytes.HasPrefix(f.head(), []byte(gzipMagic)) {
		return f, nil
	}
	f.members = &members{packed: f.Reader}
	if err := f.members.start(); err != nil {
		return nil, cmp.Or(raw.failure, refuseGzip(gzip.ErrHeader))
	}
	f.content = &stream{ctx: ctx, source: f.members}
	f.Reader = bufio.NewReaderSize(f.content, bufferBytes)
	return f, nil
}

// head returns enough of the start to show the format.
func (f *file) head() []byte {
	const tarHeaderBytes = 512
	head, _ := f.Peek(tarHeaderBytes) // short only at the end, as a stream has no errors
	return head
}

func (f *file) isCutShort() bool { return f.content.cutShort }

// failure returns why the file could not be read or unpacked, or nil.
func (f *file) failure() error {
	err := cmp.Or(f.raw.failure, f.content.failure)
	_, corrupt := errors.AsType[flate.CorruptInputError](err)
	if corrupt || errors.Is(err, gzip.ErrChecksum) || errors.Is(err, gzip.ErrHeader) {
		return refuseGzip(err)
	}
	return err
}

func refuseGzip(cause error) error {
	return input.Errorf("the gzip data are damaged (%v): copy or compress the file again", cause)
}

// members reads the members of a gzip file in turn. Unlike gzip.Reader, it allows
// the zeros that tapes, block devices and some uploads add after one.
type members struct {
	packed *bufio.Reader
	member gzip.Reader
}

func (m *members) start() error {
	err := m.member.Reset(m.packed)
	m.member.Multistream(false)
	return err
}

func (m *members) Read(p []byte) (int, error) {
	for {
		n, err := m.member.Read(p)
		switch {
		case !errors.Is(err, io.EOF):
			return n, err
		case n > 0:
			return n, nil // the next call finds the member's end again
		}
		if err := m.skipZeros(); err != nil {
			return 0, err
		}
		if err := m.start(); err != nil {
			return 0, err
		}
	}
}

func (m *members) skipZeros() error {
	for {
		b, err := m.packed.ReadByte()
		if err != nil {
			return err
		}
		if b != 0 {
			return m.packed.UnreadByte()
		}
	}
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
