package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/cell"
)

// readDelimited makes t the rows of a plain table.
func (t *Table) readDelimited(text *lines) (err error) {
	text.keepTableWith(t.hints.Column, &t.Notes)
	plain := text.plainLines()
	if text.err != nil || len(plain) == 0 {
		return cmp.Or(text.err, errNoData)
	}
	if first := strings.TrimSpace(plain[0].text); strings.HasPrefix(first, "<") && strings.HasSuffix(first, ">") {
		return input.Errorf("the file looks like XML or HTML: export the trace as CSV or JSON")
	}
	t.separator, t.width, err = chooseSeparator(slices.Concat(text.markedHeader(plain[0]), plain), t.hints)
	const maxLoneWidth = 16 // a single row with more is a trace written across the page
	if t.width > maxColumns || len(plain) == 1 && t.width > maxLoneWidth {
		return input.Errorf("line %d has %d values: a trace runs down the file, with one slot or packet on each line",
			plain[len(plain)-1].number, t.width)
	}
	t.Format = cmp.Or(map[separator]string{',': "CSV", ';': "CSV", '\t': "TSV"}[t.separator], "text")
	t.Scan = func(yield func(Row) error) error {
		var cells []string
		for l, ok := text.nextRow(); ok; l, ok = text.nextRow() {
			cells = t.separator.split(l.text, cells)
			text.err = yield(Row{Number: l.number, Cells: cells, Commented: text.isComment(l), Blanks: l.blanks})
		}
		return text.err
	}
	return err
}

// markedHeader returns the line before the first plain one, if it is more likely a
// header than a remark: its mark is part of a name, as in "%util,bytes".
func (r *lines) markedHeader(first line) []line {
	areNames := func(text string) bool {
		return strings.Contains(text, ",") && !strings.ContainsAny(text, " 0123456789")
	}
	if i := slices.Index(r.head, first) - 1; i >= 0 && cell.CountDigits(first.text) > 0 && areNames(r.head[i].text) {
		return r.head[i : i+1]
	}
	return nil
}

var errNoData = input.Errorf("the file has no data: a trace has a value on each line, or is a table or a capture")

// plainLines returns the first rows that are not comments, and leaves all rows still to be read.
func (r *lines) plainLines() []line {
	const enough = 200 // to choose a separator from
	var head []line
	for size, found := 0, 0; found < enough && len(head) < maxHeadRows && (size < maxHeadBytes || len(head) < 3); {
		l, ok := r.nextRow()
		if !ok {
			break
		}
		head, size = append(head, l), size+len(l.text)
		if !r.isComment(l) {
			found++
		}
	}
	r.head = slices.Concat(head, r.head)
	plain := func() []line { return slices.DeleteFunc(slices.Clone(head), r.isComment) }
	if len(plain()) <= 1 {
		r.marksAreData = true
		r.marksAreData = len(plain()) > max(len(head)/2, 3)
	}
	return plain()[:min(enough, len(plain()))]
}

// nextRow returns a line, joined to those that a quoted cell in it spans.
func (r *lines) nextRow() (line, bool) {
	const maxLines = 100 // in one quoted cell
	row, ok := r.next()
	for ok && hasOpenQuote(row.text) && !r.isComment(row) {
		l, more := r.next()
		if !more || l.number-row.number > maxLines || len(row.text) > maxLineBytes {
			ok, r.err = false, input.Errorf("line %d: a quotation mark is never closed: close it or remove it", row.number)
		}
		row.text += " " + l.text
	}
	return row, ok
}

// commentMarks start comments: those of shells, of TeX and MATLAB, of C and of Markdown's fences.
const commentMarks = "#%/`"

// isComment reports whether a line starts as a comment does. It may yet be a row
// whose first cell is text, which Table.IsComment decides.
func (r *lines) isComment(l line) bool {
	text := strings.TrimLeft(l.text, " \t")
	if strings.IndexByte(commentMarks, text[0]) < 0 || text[0] == '/' && !strings.HasPrefix(text, "//") {
		return false
	}
	first := text
	if end := strings.IndexAny(text, ",; \t"); end >= 0 {
		first = text[:end]
	}
	// A spreadsheet's #N/A is a value.
	return !cell.IsMissing(first) && (!r.marksAreData || strings.Trim(first, commentMarks) == "")
}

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
