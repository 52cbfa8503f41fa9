package trace

import (
	"fmt"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/source"
)

// tableSource is a stream of rows and, for delimited text, how it was split.
type tableSource struct {
	*source.Table
	separator separator // 0 for other formats
	width     int       // the usual number of cells; 0 if unknown
}

// table is the layout of a file, as its first rows show it.
type table struct {
	tableSource
	mark    input.Decimal
	columns []*column
	header  []string     // the cells that name the columns, if any do
	rows    []source.Row // the first rows of data
	skipped int          // rows of title above them

	// from is the index in the head of the first row of data, and comments is how
	// many comments come before it.
	from, comments int
}

// position names a row for a message, as in "line 7".
func (t *table) position(row source.Row) string { return fmt.Sprintf("%s %d", t.Place, row.Number) }

func (t *table) text(row source.Row) string {
	between := " "
	if t.separator > spaces {
		between = string(rune(t.separator))
	}
	return strings.Join(row.Cells, between)
}

func newTable(src tableSource, head []source.Row) (*table, error) {
	t := &table{tableSource: src}
	isComment := func(row source.Row) bool { return row.Commented }
	rows := slices.DeleteFunc(slices.Clone(head), isComment)
	if len(rows) == 0 {
		return nil, errNoData
	}
	t.addColumns(rows)
	rows = slices.DeleteFunc(slices.Clone(head), func(row source.Row) bool { return row.Commented && !t.isMarkedRow(row) })
	start := 0
	if t.Columns == nil {
		start = t.dataStart(rows)
	}
	if start == len(rows) || t.first(func(c *column) bool { return c.kind.isData() }) == nil {
		return nil, t.refuseRows(rows[len(rows)-1])
	}
	t.rows = rows[start:]
	t.from = slices.IndexFunc(head, func(row source.Row) bool { return row.Number == t.rows[0].Number })
	t.comments = t.from - start
	if t.Columns == nil {
		comments := slices.DeleteFunc(slices.Clone(head[:t.from]), func(row source.Row) bool { return !row.Commented })
		if err := t.readHeader(rows[:start], comments); err != nil {
			return nil, err
		}
	}
	for _, c := range t.columns {
		for _, row := range t.rows {
			c.cells = append(c.cells, c.whole(row.Cells))
		}
		c.findIntervals()
		c.findDottedClock()
	}
	return t, nil
}

func (t *table) addColumns(rows []source.Row) {
	switch {
	case t.Columns != nil:
		t.width = len(t.Columns)
	case t.width == 0:
		for _, row := range rows {
			t.width = min(max(t.width, len(row.Cells)), source.MaxColumns)
		}
	}
	// Titles are left out of the tally: it starts at the first full row with data.
	first := slices.IndexFunc(rows, func(row source.Row) bool {
		return (len(row.Cells) >= t.width || t.separator == 0) && slices.ContainsFunc(row.Cells, func(cell string) bool { return classify(cell).isData() })
	})
	for i := range t.width {
		c := &column{index: i}
		if first >= 0 {
			c.kind = c.commonestKind(rows[first:])
		}
		if t.Columns != nil {
			c.setName(t.Columns[i].Name)
			c.unit, c.role = t.Columns[i].Unit, t.Columns[i].Role
		}
		t.columns = append(t.columns, c)
	}
}

// commonestKind ignores empty cells, and favours data over the text of titles.
func (c *column) commonestKind(rows []source.Row) cellKind {
	var tally [cellKinds]int
	for _, row := range rows {
		tally[classify(c.whole(row.Cells))]++
	}
	commonest, count := emptyCell, 1
	for kind := textCell; kind < cellKinds; kind++ {
		if tally[kind] >= count {
			commonest, count = kind, tally[kind]
		}
	}
	return commonest
}

func (t *table) refuseRows(last source.Row) error {
	text := t.text(last)
	_, why := input.ParseQuantity(text)
	if why == nil || countDigits(text) == 0 || t.width > 1 {
		why = input.Errorf("%s is not data", input.Quote(text))
	}
	return input.Errorf("the file has no rows of numbers; on %s, %v", t.position(last), why)
}

// fit counts the cells of a row that hold their column's kind of data, and
// those that hold something else in its place.
func (t *table) fit(cells []string) (right, wrong int) {
	for _, c := range t.columns {
		if kind := classify(c.in(cells)); c.kind.isData() && kind == c.kind {
			right++
		} else if c.kind.isData() && kind != emptyCell {
			wrong++
		}
	}
	return right, wrong
}

// mayBeShifted reports whether a row of delimited text lacks a cell, or has one that a
// separator split in two, so that later cells are under the wrong columns. Text in
// the last column may have any number of words.
func (t *table) mayBeShifted(cells []string) bool {
	if t.separator == 0 || len(cells) == t.width {
		return false
	}
	return t.isMisfit(cells) || len(cells) < t.width && t.columns[t.width-1].kind.isData()
}

// isMisfit reports whether a row has something else where its columns have data, as a footer does.
func (t *table) isMisfit(cells []string) bool {
	_, wrong := t.fit(cells)
	return wrong > 0
}

// isMarkedRow reports whether a row that starts as a comment does is data all the
// same, as in "#3 uplink,1978": the table starts with text, and the rest fits it.
func (t *table) isMarkedRow(row source.Row) bool {
	if len(row.Cells) != t.width || t.columns[0].kind.isData() || t.separator == spaces && strings.Trim(row.Cells[0], commentMarks) == "" {
		return false
	}
	right, wrong := t.fit(row.Cells)
	return right > 0 && wrong == 0
}

// dataStart returns the index of the first row of data: the one after the last
// header among the leading rows that have text in them.
func (t *table) dataStart(rows []source.Row) int {
	const maxTitles = 100
	start := 0
	for i, row := range rows {
		right, wrong := t.fit(row.Cells)
		hasText := slices.ContainsFunc(row.Cells, func(cell string) bool { return classify(cell) == textCell })
		switch {
		case right == 0 && i == start:
			// A missing first value is data, but a row of units may be only dashes.
			if !hasText && t.width == 1 && row.Cells[0] != "-" && !textFollows(rows[i:]) {
				return start
			}
			start++
		case right == 0 && wrong > 0 && i < len(rows)-2 && t.mayBeHeader(row, i-start):
			start = i + 1
		case len(row.Cells) < t.width && i == start && hasText && !t.isDated(row.Cells):
			start++
		case !hasText || i > start+maxTitles || t.isDated(row.Cells):
			return start
		}
	}
	return start
}

// textFollows reports whether the first of the rows that is not empty starts with text.
func textFollows(rows []source.Row) bool {
	i := slices.IndexFunc(rows, func(row source.Row) bool { return classify(row.Cells[0]) != emptyCell })
	return i >= 0 && classify(rows[i].Cells[0]) == textCell
}

// mayBeHeader reports whether a row with no data can be the header, though rowsAbove
// rows before it have some. A few, such as "Rows,3", may be a preamble; many are data.
func (t *table) mayBeHeader(row source.Row, rowsAbove int) bool {
	const maxPreamble = 20
	return rowsAbove <= maxPreamble && !isSummary(row.Cells[0])
}

// isDated reports whether a row has a time where times are, and nothing amiss.
func (t *table) isDated(cells []string) bool {
	right, wrong := t.fit(cells)
	return wrong == 0 && (right > 1 || len(cells) >= t.width) && t.first(func(c *column) bool { return c.kind >= dateCell && classify(c.in(cells)) == c.kind }) != nil
}
