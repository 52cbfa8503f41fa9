package input

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

const byteOrderMark = '\uFEFF'

// Decode streams text as UTF-8 with LF line ends and no byte-order marks. It
// recognises UTF-16 with or without a mark and UTF-32 with one, and takes any
// byte that is not valid UTF-8 as Windows-1252.
func Decode(r io.Reader) (io.Reader, error) {
	const headBytes = 512 // enough characters to show UTF-16 that has no mark
	head := make([]byte, headBytes)
	n, err := io.ReadAtLeast(r, head, len(head))
	head = head[:n]
	if err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, err
	}
	// The rest is read even after a short head, so that a reader which was cut
	// short gets to say so.
	text := io.MultiReader(bytes.NewReader(head), bufio.NewReaderSize(r, 1<<16))
	if wide := wideEncoding(head); wide != nil {
		text = wide.NewDecoder().Reader(text)
	}
	return transform.NewReader(text, new(normaliser)), nil
}

// wideEncoding returns the encoding of text that starts with head, or nil if
// its code unit is a byte.
func wideEncoding(head []byte) encoding.Encoding {
	// Without a mark, UTF-16 shows in the zero half of each ASCII character.
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	mostly := func(half int) bool { return zeros[half] > len(head)/8 && zeros[1-half] <= zeros[half]/8 }
	switch {
	case bytes.HasPrefix(head, []byte{0xff, 0xfe, 0, 0}):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(head, []byte{0, 0, 0xfe, 0xff}):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(head, []byte{0xff, 0xfe}), mostly(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(head, []byte{0xfe, 0xff}), mostly(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// normaliser does the part of Decode that is common to all encodings.
type normaliser struct{ afterReturn bool }

func (t *normaliser) Reset() { t.afterReturn = false }

func (t *normaliser) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		b, size := src[read], 1
		switch {
		case b == '\n' && t.afterReturn:
		case b == '\r':
			dst[written] = '\n'
			written++
		case b < utf8.RuneSelf:
			dst[written] = b
			written++
		case !atEOF && !utf8.FullRune(src[read:]):
			return written, read, transform.ErrShortSrc
		default:
			var r rune
			r, size = utf8.DecodeRune(src[read:])
			if size == 1 {
				r = charmap.Windows1252.DecodeByte(b)
			}
			if r != byteOrderMark {
				written += utf8.EncodeRune(dst[written:], r)
			}
		}
		t.afterReturn = b == '\r'
		read += size
	}
	return written, read, nil
}
