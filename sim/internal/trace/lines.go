package trace

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
	"unicode"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// line is a line of text that is not blank, or several that a quoted cell spans.
type line struct {
	number int64
	text   string
}

func (l line) isComment() bool {
	text := strings.TrimLeft(l.text, " \t")
	switch text[0] {
	case '#': // but a spreadsheet's #N/A is a value
		first, _, _ := strings.Cut(strings.NewReplacer(",", " ", ";", " ", "\t", " ").Replace(text), " ")
		return !isMissing(first)
	case '%', '`':
		return true
	}
	return strings.HasPrefix(text, "//")
}

type lineReader struct {
	scanner *bufio.Scanner
	number  int64
	fault   error
}

const longestLine = 1 << 20

func newLineReader(r io.Reader, file *stream) (*lineReader, error) {
	text, err := input.Decode(r)
	if err != nil {
		return nil, err
	}
	scanner := bufio.NewScanner(text)
	scanner.Buffer(make([]byte, 1<<16), longestLine)
	scanner.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		// Half a number would pass for a whole one.
		if atEOF && file.cutShort && bytes.IndexByte(data, '\n') < 0 {
			return len(data), nil, nil
		}
		return bufio.ScanLines(data, atEOF)
	})
	return &lineReader{scanner: scanner}, nil
}

// next returns false at the end of the text, or with fault set.
func (r *lineReader) next() (line, bool) {
	for r.fault == nil && r.scanner.Scan() {
		r.number++
		l := line{r.number, r.scanner.Text()}
		if !strings.ContainsFunc(l.text, isContent) {
			continue
		}
		const mostLines = 100
		for hasOpenQuote(l.text) && !l.isComment() {
			if r.number-l.number == mostLines || len(l.text) > longestLine || !r.scanner.Scan() {
				r.fault = input.Errorf("line %d: a quotation mark is never closed: close it or remove it", l.number)
				return line{}, false
			}
			r.number++
			l.text += " " + r.scanner.Text()
		}
		return l, true
	}
	if errors.Is(r.scanner.Err(), bufio.ErrTooLong) {
		r.fault = input.Errorf("line %d is longer than 1 MB: a trace has one value, or one row of a table, on each line", r.number+1)
	}
	return line{}, false
}

// isContent is false of all that an empty row, or the padding of a file, may hold.
func isContent(r rune) bool { return !unicode.IsSpace(r) && !strings.ContainsRune(",;\"\x00\x1a", r) }

// hasOpenQuote reports whether text ends inside a quoted cell. A quotation mark
// in the middle of a cell, as in 19" rack, opens none.
func hasOpenQuote(text string) bool {
	if strings.IndexByte(text, '"') < 0 {
		return false
	}
	open, before := false, byte(',')
	for i := range len(text) {
		if text[i] == '"' {
			open = !open && strings.IndexByte(",;\t|\"", before) >= 0
		}
		if text[i] != ' ' {
			before = text[i]
		}
	}
	return open
}

// head returns the first lines, which are enough to show a file's layout.
func (r *lineReader) head() ([]line, error) {
	const mostLines, mostBytes = 1000, 1 << 18
	var lines []line
	for size, rows := 0, 0; rows < mostLines && (size < mostBytes || rows < 3); {
		l, ok := r.next()
		if !ok {
			break
		}
		if !l.isComment() {
			size, rows = size+len(l.text), rows+1
		} else if last := len(lines) - 1; last >= 0 && lines[last].isComment() {
			lines = lines[:last] // only the last of a run can be a header
		}
		lines = append(lines, l)
		if len(lines) <= 2 && isBinary(l.text) {
			return nil, input.Errorf("the file is not text, pcap or pcapng: use a table, or a value on each line")
		}
	}
	return lines, r.fault
}

func isBinary(text string) bool {
	controls := 0
	for i := range len(text) {
		if text[i] < ' ' && text[i] != '\t' && text[i] != '\x1b' {
			controls++
		}
	}
	return controls > 2 && controls > len(text)/20
}
