package table

import (
	"bufio"
	"bytes"
	"cmp"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/burstlab/burstlab/sim/internal/input"
)

const maxLineBytes = 1 << 20

// These bound the start of a file, from which its layout is taken. Comments count only towards the last two.
const (
	headRows     = 1000
	headBytes    = 1 << 18
	maxHeadRows  = 20 * headRows
	maxHeadBytes = 16 * headBytes
)

// OfText returns the table in JSON, in the output of a known tool, or else in delimited text.
// cutShort is asked at the end whether the file was cut there.
func OfText(file io.Reader, cutShort func() bool, hints Hints) (*Table, error) {
	decoded, err := input.Decode(file)
	if err != nil {
		return nil, err
	}
	t, text := &Table{Place: "line", hints: hints}, bufio.NewReaderSize(decoded, headBytes)
	start, _ := text.Peek(headBytes) // short only at the end
	if survey, isJSON := surveyJSON(start); isJSON {
		t.readJSON(text, survey.shape())
		return t, nil
	}
	lines, err := newLines(text, cutShort)
	if err == nil && !t.readTool(lines) {
		err = t.readDelimited(lines)
	}
	return t, err
}

// line is a line of text that is not blank.
type line struct {
	number int64 // from 1, counting the blank ones too
	text   string
	blanks int64 // how many come just before it
}

// lines streams the lines of a text, and shows the first ones in advance.
type lines struct {
	head []line // the first lines, which next has still to return
	err  error  // what ends the text early

	scanner *bufio.Scanner
	number  int64
	drops   func(line) bool // nil unless one of several tables is kept
}

// newLines reads the head of text. It drops an unfinished line where the file was cut short,
// since half a number would pass for a whole one.
func newLines(text io.Reader, cutShort func() bool) (*lines, error) {
	r := &lines{scanner: bufio.NewScanner(text)}
	r.scanner.Buffer(make([]byte, 1<<16), maxLineBytes)
	r.scanner.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		switch endless := (atEOF || len(data) == maxLineBytes) && bytes.IndexByte(data, '\n') < 0; {
		case endless && !atEOF:
			return 0, nil, input.Errorf("line %d is longer than 1 MB: a trace has one value, or one row of a table, on a line", r.number+1)
		case endless && cutShort():
			return len(data), nil, nil
		}
		return bufio.ScanLines(data, atEOF)
	})
	r.fillHead()
	if slices.ContainsFunc(r.head[:min(2, len(r.head))], isBinary) {
		return nil, input.Errorf("the file is not text, a capture or a workbook: use a table, or a value on each line")
	}
	return r, r.err
}

func (r *lines) fillHead() {
	for size := 0; len(r.head) < headRows && size < headBytes && r.extendHead(); {
		size += len(r.head[len(r.head)-1].text)
	}
}

func (r *lines) extendHead() bool {
	l, ok := r.scan()
	if ok {
		r.head = append(r.head, l)
	}
	return ok
}

// next returns false at the end of the text, or once err is set.
func (r *lines) next() (l line, ok bool) {
	if len(r.head) == 0 {
		return r.scan()
	}
	l, r.head = r.head[0], r.head[1:]
	return l, r.err == nil
}

func (r *lines) scan() (l line, ok bool) {
	for r.err == nil && r.scanner.Scan() {
		r.number++
		l.number, l.text = r.number, r.scanner.Text()
		// A lone "" is how a table of one column writes a missing value.
		if !strings.ContainsFunc(l.text, isContent) && strings.TrimSpace(l.text) != `""` && l.text != `"` {
			l.blanks++
		} else if r.drops == nil || !r.drops(l) {
			return l, true
		}
	}
	r.err = cmp.Or(r.err, r.scanner.Err())
	return line{}, false
}

// isContent is false of all that an empty row, or the padding of a file, may hold.
func isContent(r rune) bool { return !unicode.IsSpace(r) && !strings.ContainsRune(",;\"\x00\x1a", r) }

// control matches the characters that text does not have.
var control = regexp.MustCompile(`[\x00-\x08\x0a-\x1a\x1c-\x1f]`)

// isBinary reports whether more than a few stray bytes, and one in twenty, are controls.
func isBinary(l line) bool {
	return len(control.FindAllStringIndex(l.text, -1)) > max(2, len(l.text)/20)
}
