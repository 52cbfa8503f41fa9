package trace

import (
	"cmp"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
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

// textRow is a line, or several that a quoted cell spans.
type textRow struct {
	source.Line
	last int64 // the number of its last line
}

func openDelimited(lines *source.Lines, opts Options) (tableSource, error) {
	d := &delimited{lines: lines}
	head, plain := d.readHead()
	switch {
	case d.fault != nil:
		return tableSource{}, d.fault
	case len(plain) == 0:
		return tableSource{}, errNoData
	case strings.HasPrefix(strings.TrimSpace(plain[0].Text), "<") && strings.HasSuffix(strings.TrimSpace(plain[0].Text), ">"):
		return tableSource{}, input.Errorf("the file looks like XML or HTML: export the trace as CSV or JSON, or as a value on each line")
	}
	sep, width, err := chooseSeparator(slices.Concat(markedHeader(head, plain[0]), plain), opts)
	if err != nil {
		return tableSource{}, err
	}
	const maxLoneWidth = 16 // a single row with more is a trace written across the page
	if width > source.MaxColumns || len(plain) == 1 && width > maxLoneWidth {
		return tableSource{}, input.Errorf("line %d has %d values: a trace runs down the file, with one slot or packet on each line", plain[len(plain)-1].Number, width)
	}
	t := &source.Table{Format: sep.format(), Place: "line"}
	t.Scan = func(yield func(source.Row) error) error { return d.scan(head, sep, yield) }
	return tableSource{t, sep, width}, nil
}

// markedHeader returns the line before the first plain one, if it is more likely a
// header than a remark: its mark is part of a name, as in "%util,bytes".
func markedHeader(head []textRow, first source.Line) []source.Line {
	i := slices.IndexFunc(head, func(row textRow) bool { return row.Number == first.Number })
	if i == 0 || countDigits(first.Text) == 0 {
		return nil
	}
	if before := head[i-1]; strings.Contains(before.Text, ",") && !strings.Contains(before.Text, " ") && countDigits(before.Text) == 0 {
		return []source.Line{before.Line}
	}
	return nil
}

var errNoData = input.Errorf("the file has no data: a trace has a value on each line, or is a table or a capture")

// readHead returns the first rows, and those of them that are not comments.
func (d *delimited) readHead() (head []textRow, plain []source.Line) {
	const enough = 200 // rows that are not comments, to choose a separator from
	for size := 0; len(plain) < enough && len(head) < maxHeadRows && (size < maxHeadBytes || len(head) < 3); {
		row, ok := d.next()
		if !ok {
			break
		}
		head, size = append(head, row), size+len(row.Text)
		if !d.isComment(row.Text) {
			plain = append(plain, row.Line)
		}
	}
	if len(plain) <= 1 {
		d.marksAreData, plain = true, nil
		for _, row := range head {
			if !d.isComment(row.Text) {
				plain = append(plain, row.Line)
			}
		}
		d.marksAreData = len(plain) > len(head)/2 && len(plain) > 3
	}
	plain = slices.DeleteFunc(plain, func(l source.Line) bool { return d.isComment(l.Text) })
	return head, plain[:min(enough, len(plain))]
}

func (d *delimited) scan(head []textRow, sep separator, yield func(source.Row) error) error {
	var cells []string
	var previous int64
	for {
		var row textRow
		var more bool
		if len(head) > 0 {
			row, head = head[0], head[1:]
		} else if row, more = d.next(); !more {
			return cmp.Or(d.fault, d.lines.Err())
		}
		cells = sep.split(row.Text, cells)
		if err := yield(source.Row{Number: row.Number, Cells: cells, Commented: d.isComment(row.Text), Blanks: row.Number - previous - 1}); err != nil {
			return err
		}
		previous = row.last
	}
}

// next returns false at the end of the text, or with fault set.
func (d *delimited) next() (textRow, bool) {
	const maxLines = 100 // in one quoted cell
	l, ok := d.lines.Next()
	row := textRow{l, l.Number}
	for ok && hasOpenQuote(row.Text) && !d.isComment(row.Text) {
		l, ok = d.lines.Next()
		if !ok || l.Number-row.Number > maxLines || len(row.Text) > source.MaxLineBytes {
			d.fault = input.Errorf("line %d: a quotation mark is never closed: close it or remove it", row.Number)
			return textRow{}, false
		}
		row.Text, row.last = row.Text+" "+l.Text, l.Number
	}
	return row, ok
}

// commentMarks start comments: those of shells, of TeX and MATLAB, of C and of Markdown's fences.
const commentMarks = "#%/`"

// isComment reports whether a line starts as a comment does. It may yet be a row
// whose first cell is text: see table.isMarkedRow.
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
	return !isMissing(first) && (!d.marksAreData || strings.Trim(first, commentMarks) == "")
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
