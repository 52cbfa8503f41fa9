package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/cell"
	"github.com/burstlab/burstlab/sim/internal/trace/source"
)

// delimited reads a plain table, whose cells a separator parts.
type delimited struct {
	lines *source.Lines
	fault error

	// marksAreData says that nearly every line starts with a comment's mark, directly
	// followed by text, so that only a mark and a space start a comment.
	marksAreData bool
}

// Delimited returns the rows of a plain table.
func Delimited(lines *source.Lines, hints Hints) (Source, error) {
	t := &source.Table{Place: "line"}
	lines.KeepTableWith(hints.Column, &t.Notes)
	d := &delimited{lines: lines}
	head, plain := d.readHead()
	if d.fault != nil || len(plain) == 0 {
		return Source{}, cmp.Or(d.fault, errNoData)
	}
	if first := strings.TrimSpace(plain[0].Text); strings.HasPrefix(first, "<") && strings.HasSuffix(first, ">") {
		return Source{}, input.Errorf("the file looks like XML or HTML: export the trace as CSV or JSON")
	}
	sep, width, err := chooseSeparator(slices.Concat(markedHeader(head, plain[0]), plain), hints)
	if err != nil {
		return Source{}, err
	}
	const maxLoneWidth = 16 // a single row with more is a trace written across the page
	if width > source.MaxColumns || len(plain) == 1 && width > maxLoneWidth {
		return Source{}, input.Errorf("line %d has %d values: a trace runs down the file, with one slot or packet on each line",
			plain[len(plain)-1].Number, width)
	}
	t.Format = sep.format()
	t.Scan = func(yield func(source.Row) error) error { return d.scan(head, sep, yield) }
	return Source{t, sep, width}, nil
}

// markedHeader returns the line before the first plain one, if it is more likely a
// header than a remark: its mark is part of a name, as in "%util,bytes".
func markedHeader(head []source.Line, first source.Line) []source.Line {
	i := slices.IndexFunc(head, func(row source.Line) bool { return row.Number == first.Number })
	if i == 0 || cell.CountDigits(first.Text) == 0 {
		return nil
	}
	if before := head[i-1]; strings.Contains(before.Text, ",") && !strings.ContainsAny(before.Text, " 0123456789") {
		return []source.Line{before}
	}
	return nil
}

var errNoData = input.Errorf("the file has no data: a trace has a value on each line, or is a table or a capture")

// readHead returns the first rows, and those of them that are not comments.
func (d *delimited) readHead() (head, plain []source.Line) {
	const enough = 200 // rows that are not comments, to choose a separator from
	for size, found := 0, 0; found < enough && len(head) < maxHeadRows && (size < maxHeadBytes || len(head) < 3); {
		row, ok := d.next()
		if !ok {
			break
		}
		head, size = append(head, row), size+len(row.Text)
		if !d.isComment(row.Text) {
			found++
		}
	}
	withoutComments := func() []source.Line {
		return slices.DeleteFunc(slices.Clone(head), func(l source.Line) bool { return d.isComment(l.Text) })
	}
	if len(withoutComments()) <= 1 {
		d.marksAreData = true
		d.marksAreData = len(withoutComments()) > max(len(head)/2, 3)
	}
	plain = withoutComments()
	return head, plain[:min(enough, len(plain))]
}

func (d *delimited) scan(head []source.Line, sep separator, yield func(source.Row) error) error {
	var cells []string
	for {
		var row source.Line
		more := len(head) > 0
		if more {
			row, head = head[0], head[1:]
		} else {
			row, more = d.next()
		}
		if !more {
			return cmp.Or(d.fault, d.lines.Err())
		}
		cells = sep.split(row.Text, cells)
		err := yield(source.Row{Number: row.Number, Cells: cells, Commented: d.isComment(row.Text), Blanks: row.Blanks})
		if err != nil {
			return err
		}
	}
}

// next returns a line, joined to those that a quoted cell in it spans. It returns false
// at the end of the text, or with fault set.
func (d *delimited) next() (source.Line, bool) {
	const maxLines = 100 // in one quoted cell
	row, ok := d.lines.Next()
	for ok && hasOpenQuote(row.Text) && !d.isComment(row.Text) {
		l, more := d.lines.Next()
		if !more || l.Number-row.Number > maxLines || len(row.Text) > source.MaxLineBytes {
			d.fault = input.Errorf("line %d: a quotation mark is never closed: close it or remove it", row.Number)
			return source.Line{}, false
		}
		row.Text += " " + l.Text
	}
	return row, ok
}

// commentMarks start comments: those of shells, of TeX and MATLAB, of C and of Markdown's fences.
const commentMarks = "#%/`"

// isComment reports whether a line starts as a comment does. It may yet be a row
// whose first cell is text: see Table.IsComment.
func (d *delimited) isComment(text string) bool {
	text = strings.TrimLeft(text, " \t")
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
