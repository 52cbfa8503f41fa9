package source

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// MaxLineBytes limits the length of a line.
const MaxLineBytes = 1 << 20

// HeadRows and HeadBytes bound the start of a file from which its layout is taken.
const (
	HeadRows  = 1000
	HeadBytes = 1 << 18
)

// Line is a line of text that is not blank.
type Line struct {
	Number int64 // from 1, counting the blank ones too
	Text   string
	Blanks int64 // how many come just before it
}

// Lines streams the lines of a text, and shows the first ones in advance.
type Lines struct {
	Head []Line // the first lines, which Next has still to return

	scanner *bufio.Scanner
	number  int64
	section *section // nil unless one of several tables is kept
}

// NewLines reads the head of text, which is UTF-8. cutShort is asked at the end
// whether the file was cut there, in which case an unfinished line is dropped.
func NewLines(text io.Reader, cutShort func() bool) (*Lines, error) {
	r := &Lines{scanner: bufio.NewScanner(text)}
	r.scanner.Buffer(make([]byte, 1<<16), MaxLineBytes)
	r.scanner.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		// Half a number would pass for a whole one.
		if atEOF && cutShort() && bytes.IndexByte(data, '\n') < 0 {
			return len(data), nil, nil
		}
		return bufio.ScanLines(data, atEOF)
	})
	r.fillHead()
	if slices.ContainsFunc(r.Head[:min(2, len(r.Head))], isBinary) {
		return nil, input.Errorf("the file is not text, a capture or a workbook: use a table, or a value on each line")
	}
	return r, r.Err()
}

func (r *Lines) fillHead() {
	for size := 0; len(r.Head) < HeadRows && size < HeadBytes; {
		l, ok := r.scan()
		if !ok {
			return
		}
		r.Head, size = append(r.Head, l), size+len(l.Text)
	}
}

// Next returns false at the end of the text, or when Err has an error.
func (r *Lines) Next() (l Line, ok bool) {
	if len(r.Head) == 0 {
		return r.scan()
	}
	l, r.Head = r.Head[0], r.Head[1:]
	return l, true
}

func (r *Lines) scan() (l Line, ok bool) {
	for r.scanner.Err() == nil && r.scanner.Scan() {
		r.number++
		l.Number, l.Text = r.number, r.scanner.Text()
		// A lone "" is how a table of one column writes a missing value.
		switch hasContent := strings.ContainsFunc(l.Text, isContent) || strings.TrimSpace(l.Text) == `""` || l.Text == `"`; {
		case !hasContent:
			l.Blanks++
		case r.section == nil || !r.section.drops(l):
			return l, true
		}
	}
	return Line{}, false
}

// Err returns what stopped Next before the end of the text, if anything did.
func (r *Lines) Err() error {
	if errors.Is(r.scanner.Err(), bufio.ErrTooLong) {
		return input.Errorf("line %d is longer than 1 MB: a trace has one value, or one row of a table, on each line", r.number+1)
	}
	return r.scanner.Err()
}

// isContent is false of all that an empty row, or the padding of a file, may hold.
func isContent(r rune) bool { return !unicode.IsSpace(r) && !strings.ContainsRune(",;\"\x00\x1a", r) }

// isBinary reports whether more than a few stray bytes, and one in twenty, are controls.
func isBinary(l Line) bool {
	controls, text := 0, l.Text
	for i := range len(text) {
		if text[i] < ' ' && text[i] != '\t' && text[i] != '\x1b' {
			controls++
		}
	}
	return controls > 2 && controls > len(text)/20
}
