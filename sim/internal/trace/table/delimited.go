package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/cell"
)

// delimited reads a plain table, whose cells a separator parts.
type delimited struct {
	*lines

	// marksAreData says that nearly every line starts with a comment's mark, directly
	// followed by text, so that only a mark and a space start a comment.
	marksAreData bool
}

// readDelimited makes t the rows of a plain table.
func (t *Table) readDelimited(text *lines) (err error) {
	text.keepTableWith(t.hints.Column, &t.Notes)
	d := &delimited{lines: text}
	plain := d.plainLines()
	if d.err != nil || len(plain) == 0 {
		return cmp.Or(d.err, errNoData)
	}
	if first := strings.TrimSpace(plain[0].text); strings.HasPrefix(first, "<") && strings.HasSuffix(first, ">") {
		return input.Errorf("the file looks like XML or HTML: export the trace as CSV or JSON")
	}
	t.separator, t.width, err = chooseSeparator(slices.Concat(d.markedHeader(plain[0]), plain), t.hints)
	const maxLoneWidth = 16 // a single row with more is a trace written across the page
	if t.width > maxColumns || len(plain) == 1 && t.width > maxLoneWidth {
		return input.Errorf("line %d has %d values: a trace runs down the file, with one slot or packet on each line",
			plain[len(plain)-1].number, t.width)
	}
	t.Format = cmp.Or(map[separator]string{',': "CSV", ';': "CSV", '\t': "TSV"}[t.separator], "text")
	t.Scan = func(yield func(Row) error) error {
		var cells []string
		for l, ok := d.nextRow(); ok; l, ok = d.nextRow() {
			cells = t.separator.split(l.text, cells)
			d.err = yield(Row{Number: l.number, Cells: cells, Commented: d.isComment(l), Blanks: l.blanks})
		}
		return d.err
	}
	return err
}

// markedHeader returns the line before the first plain one, if it is more likely a
// header than a remark: its mark is part of a name, as in "%util,bytes".
func (d *delimited) markedHeader(first line) []line {
	i := slices.Index(d.head, first)
	return slices.DeleteFunc(slices.Clone(d.head[max(0, i-1):i]), func(l line) bool {
		return cell.CountDigits(first.text) == 0 || !strings.Contains(l.text, ",") || strings.ContainsAny(l.text, " 0123456789")
	})
}

var errNoData = input.Errorf("the file has no data: a trace has a value on each line, or is a table or a capture")

// plainLines returns the first rows that are not comments, and leaves all rows still to be read.
func (d *delimited) plainLines() []line {
	const enough = 200 // to choose a separator from
	var head []line
	for size, found := 0, 0; found < enough && len(head) < maxHeadRows && (size < maxHeadBytes || len(head) < 3); {
		l, ok := d.nextRow()
		if !ok {
			break
		}
		head, size = append(head, l), size+len(l.text)
		if !d.isComment(l) {
			found++
		}
	}
	d.head = slices.Concat(head, d.head)
	plain := func() []line { return slices.DeleteFunc(slices.Clone(head), d.isComment) }
	if len(plain()) <= 1 {
		d.marksAreData = true
		d.marksAreData = len(plain()) > max(len(head)/2, 3)
	}
	return plain()[:min(enough, len(plain()))]
}

// nextRow returns a line, joined to those that a quoted cell in it spans.
func (d *delimited) nextRow() (line, bool) {
	const maxLines = 100 // in one quoted cell
	row, ok := d.next()
	for ok && hasOpenQuote(row.text) && !d.isComment(row) {
		l, more := d.next()
		if !more || l.number-row.number > maxLines || len(row.text) > maxLineBytes {
			ok, d.err = false, input.Errorf("line %d: a quotation mark is never closed: close it or remove it", row.number)
		}
		row.text += " " + l.text
	}
	return row, ok
}

// commentMarks start comments: those of shells, of TeX and MATLAB, of C and of Markdown's fences.
const commentMarks = "#%/`"

// isComment reports whether a line starts as a comment does. It may yet be a row
// whose first cell is text, which Table.IsComment decides.
func (d *delimited) isComment(l line) bool {
	text := strings.TrimLeft(l.text, " \t")
	if strings.IndexByte(commentMarks, text[0]) < 0 || text[0] == '/' && !strings.HasPrefix(text, "//") {
		return false
	}
	first := text
	if end := strings.IndexAny(text, ",; \t"); end >= 0 {
		first = text[:end]
	}
	// A spreadsheet's #N/A is a value.
	return !cell.IsMissing(first) && (!d.marksAreData || strings.Trim(first, commentMarks) == "")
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
