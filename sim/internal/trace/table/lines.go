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
	"github.com/burstlab/burstlab/sim/internal/trace/cell"
)

const maxLineBytes = 1 << 20

// These bound the start of a file, from which its layout is taken. Comments count only towards the last two.
const (
	headRows     = 1000
	headBytes    = 1 << 18
	maxHeadRows  = 20 * headRows
	maxHeadBytes = 16 * headBytes
)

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

	// marksAreData says that nearly every line starts with a comment's mark, directly
	// followed by text, so that only a mark and a space start a comment.
	marksAreData bool
}

// newLines reads the head of text. It drops an unfinished line where the file was cut short,
// since half a number would pass for a whole one.
func newLines(text io.Reader, cutShort func() bool) (*lines, error) {
	r := &lines{scanner: bufio.NewScanner(text)}
	r.scanner.Buffer(make([]byte, 1<<16), maxLineBytes)
	r.scanner.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		switch endless := (atEOF || len(data) == maxLineBytes) && bytes.IndexByte(data, '\n') < 0; {
		case endless && !atEOF:
			return 0, nil, input.Errorf("line %d is longer than 1 MB: a trace has a value, or a row of a table, on each line", r.number+1)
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

// maxPreamble is how many lines above a header may be its titles.
const maxPreamble = 30

// keepTableWith keeps one of the tables that a text has one after another, as sar -A writes
// them: that which has a column of this name. It does nothing if no header has the name.
func (r *lines) keepTableWith(column string, notes *input.Notes) {
	first := r.findHeader(column)
	if first < 0 {
		return
	}
	note := func() {
		notes.Once("Read the table that has the column %s, and skipped the others.", input.Quote(column))
	}
	if first > maxPreamble {
		r.head, first = r.head[first:], 0
		note()
	}
	start, outside := headerNames(r.head[first].text)[0], false
	r.drops = func(l line) bool {
		// Another table's header follows an empty line, or starts as this one's does.
		if names := headerNames(l.text); names != nil && (outside || l.blanks > 0 || names[0] == start) {
			if outside = !hasName(names, column); outside {
				note()
			}
		}
		return outside
	}
	r.head = append(r.head[:first], slices.DeleteFunc(r.head[first:], r.drops)...)
	r.fillHead()
}

// findHeader extends the head to the first header that names a column, and returns its index there, or -1.
func (r *lines) findHeader(column string) int {
	const maxHeldBytes, bytesPerLine = 256 << 20, 48
	for i, size := 0, 0; column != "" && !isDigits(column) && size < maxHeldBytes && (i < len(r.head) || r.extendHead()); i++ {
		text := r.head[i].text
		if hasName(headerNames(text), column) {
			return i
		} else if i <= maxPreamble && strings.Contains(strings.ToLower(text), strings.ToLower(column)) {
			break // it is in a header of few names, or in a longer name
		}
		size += len(text) + bytesPerLine
	}
	return -1
}

// headerNames returns the fields of a line that may be a header: there are three or
// more, and none but the first starts with a digit.
func headerNames(text string) []string {
	names := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(",;\t |\"#", r) })
	isNumber := func(name string) bool { return cell.StartsWithDigit(name) && !strings.HasSuffix(name, "m") } // a load average is 5m
	if len(names) < 3 || slices.ContainsFunc(names[1:], isNumber) {
		return nil
	}
	return names
}

func hasName(names []string, wanted string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, wanted) })
}
