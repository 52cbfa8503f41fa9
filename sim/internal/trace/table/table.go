// Package table lays rows of cells out as a table. From the first rows it finds the titles, the
// header, the decimal mark and the kind of each column. It does not decide which columns a
// trace is read from.
package table

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/cell"
	"github.com/burstlab/burstlab/sim/internal/trace/heading"
	"github.com/burstlab/burstlab/sim/internal/trace/source"
)

// Head holds the first rows of a stream.
type Head struct {
	Rows        []source.Row
	plain, size int
}

// Add keeps a copy of a row, and reports whether there are now enough.
func (h *Head) Add(row source.Row) (full bool) {
	row.Cells = slices.Clone(row.Cells)
	h.Rows, h.size = append(h.Rows, row), h.size+len(row.Cells)+len(strings.Join(row.Cells, ""))
	if !row.Commented {
		h.plain++
	}
	return h.plain >= source.HeadRows || len(h.Rows) >= source.MaxHeadRows || h.size > source.MaxHeadBytes
}

// Table is the layout of a file.
type Table struct {
	*source.Table
	Columns []*Column
	Header  []string     // the cells that name the columns, if any do
	Above   []source.Row // the titles and comments above the data, but for the header and its units

	// These are set by Describe.
	Sample      []source.Row
	Mark        input.Decimal
	markIsKnown bool
}

// New finds the columns and their names in the first rows, and returns the rows from
// the first with data on.
func New(src *source.Table, head []source.Row) (*Table, []source.Row, error) {
	t := &Table{Table: src}
	rows := slices.DeleteFunc(slices.Clone(head), func(row source.Row) bool { return row.Commented })
	if len(rows) == 0 {
		return nil, nil, source.ErrNoData
	}
	if t.Declared != nil {
		t.AddDeclared()
		return t, head, nil
	}
	t.addColumns(rows)
	rows = slices.DeleteFunc(slices.Clone(head), t.IsComment)
	start := t.dataStart(rows)
	if start == len(rows) {
		return nil, nil, t.refuseRows(rows[len(rows)-1])
	}
	from := slices.IndexFunc(head, func(row source.Row) bool { return row.Number == rows[start].Number })
	t.Above = slices.Clone(head[:from])
	return t, head[from:], t.readHeader(rows[start])
}

// AddDeclared adds the columns that the format has declared since the last call, and
// reports whether there were any.
func (t *Table) AddDeclared() bool {
	known := len(t.Columns)
	for _, c := range t.Declared[min(known, len(t.Declared)):] {
		t.Columns = append(t.Columns, &Column{Heading: heading.New(c.Name, c.Unit), Index: len(t.Columns), Role: c.Role})
	}
	t.Width = len(t.Columns)
	return len(t.Columns) > known
}

func (t *Table) addColumns(rows []source.Row) {
	if t.Width == 0 {
		for _, row := range rows {
			t.Width = min(max(t.Width, len(row.Cells)), source.MaxColumns)
		}
	}
	// Titles are left out of the tally: it starts at the first full row with data.
	for len(rows) > 0 && (len(rows[0].Cells) < t.Width && t.Separator != 0 || !slices.ContainsFunc(rows[0].Cells, isData)) {
		rows = rows[1:]
	}
	for i := range t.Width {
		t.Columns = append(t.Columns, &Column{Index: i})
		t.Columns[i].sample(rows)
	}
}

func isData(text string) bool { return cell.Classify(text).IsData() }

// Describe fills in each column from a sample of the rows of data, which is not empty.
func (t *Table) Describe(sample []source.Row, hints source.Hints) error {
	t.Sample = sample
	for _, c := range t.Columns {
		c.sample(sample)
	}
	if t.First(func(c *Column) bool { return c.Kind.IsData() }) == nil {
		return t.refuseRows(sample[len(sample)-1])
	}
	t.findTimes(hints)
	votes := 0 // for the decimal comma, by the cells that read only one way
	for _, c := range t.All((*Column).MayMeasure) {
		votes += len(cell.NumbersIn(c.Cells, input.Comma)) - len(cell.NumbersIn(c.Cells, input.Point))
	}
	t.Mark, t.markIsKnown = input.Point, hints.Decimal != "" || votes != 0 || t.DecimalPoint
	if hints.Decimal == "comma" || hints.Decimal == "" && (votes > 0 || votes == 0 && t.Separator == ';') {
		t.Mark = input.Comma
	}
	for _, c := range t.All(func(c *Column) bool { return c.Kind == cell.Number }) {
		c.Numbers = cell.NumbersIn(c.Cells, t.Mark)
	}
	return nil
}

// CheckMark asks about a column of numbers such as 1,234 or 1.234 that nothing has
// settled, unless its separator makes one reading the usual one.
func (t *Table) CheckMark(c *Column) error {
	if c == nil || t.markIsKnown {
		return nil
	}
	var first, withCommas, withPoints int
	var bare bool // whether a row of data has a number with no mark
	for i, text := range c.Cells {
		byPoint, err := input.Point.Parse(text)
		byComma, _ := input.Comma.Parse(text)
		switch {
		case err != nil || byPoint.Value == 0:
			continue
		case byPoint == byComma:
			bare = bare || !t.isMisfit(t.Sample[i].Cells)
			continue
		case math.Abs(byPoint.Value) > math.Abs(byComma.Value):
			withCommas++
		default:
			withPoints++
		}
		if withCommas+withPoints == 1 {
			first = i
		}
	}
	// Fractions have all three places in every row, or else vary in length.
	// Among whole numbers below 1000, then, the mark is one for thousands.
	const minMarked = 5
	amongWhole := bare && withCommas+withPoints >= minMarked
	if withCommas > 0 && (t.Separator != source.Commas || !bare) || withPoints > 0 && (t.Separator == ';' || amongWhole) {
		problem := fmt.Sprintf("%s: the mark in %s could start a fraction or group thousands",
			t.Position(t.Sample[first]), input.Quote(c.Cells[first]))
		return input.Ask(problem, input.Option("decimal", "point", ""), input.Option("decimal", "comma", ""))
	}
	return nil
}

// Preview returns the names of the columns, and then the first of some rows, to be shown.
func (t *Table) Preview(rows []source.Row) [][]string {
	const maxRows = 12
	preview := make([][]string, 1+min(maxRows, len(rows)))
	for _, c := range t.Columns {
		preview[0] = append(preview[0], c.Name)
		for i, row := range rows[:len(preview)-1] {
			preview[i+1] = append(preview[i+1], c.Whole(row.Cells))
		}
	}
	for i, cells := range preview {
		preview[i] = input.Shorten(cells)
	}
	return preview
}

// Position names a row for a message, as in "line 7".
func (t *Table) Position(row source.Row) string { return fmt.Sprintf("%s %d", t.Place, row.Number) }

// Text returns a row much as the file has it.
func (t *Table) Text(row source.Row) string {
	return strings.Join(row.Cells, string(rune(max(t.Separator, source.Spaces))))
}

func (t *Table) refuseRows(last source.Row) error {
	text := t.Text(last)
	_, why := input.ParseQuantity(text)
	if why == nil || cell.CountDigits(text) == 0 || t.Width > 1 {
		why = input.Errorf("%s is not data", input.Quote(text))
	}
	return input.Errorf("the file has no rows of numbers; on %s, %v", t.Position(last), why)
}

// fit counts the cells of a row that hold their column's kind of data, and
// those that hold something else in its place.
func (t *Table) fit(cells []string) (right, wrong int) {
	for _, c := range t.Columns {
		if kind := cell.Classify(c.In(cells)); c.Kind.IsData() && kind == c.Kind {
			right++
		} else if c.Kind.IsData() && kind != cell.Empty {
			wrong++
		}
	}
	return right, wrong
}

// isMisfit reports whether a row has something else where its columns have data, as a footer does.
func (t *Table) isMisfit(cells []string) bool {
	_, wrong := t.fit(cells)
	return wrong > 0
}

// CheckWidth reports whether a row of delimited text lacks a cell, or has one that a
// separator split in two, so that later cells may be under the wrong columns. Text in
// the last column may have any number of words. It refuses a number that a comma split.
func (t *Table) CheckWidth(row source.Row) (shifted bool, err error) {
	cells, width := row.Cells, max(t.Width, len(t.Header))
	switch {
	case t.Separator == 0 || len(cells) == t.Width:
		return false, nil
	case t.Separator == source.Commas && len(cells) > width && cell.Classify(cells[width]) == cell.Number:
		return false, t.refuseWidth(row, width)
	}
	return t.isMisfit(cells) || len(cells) < t.Width && t.Columns[t.Width-1].Kind.IsData(), nil
}

func (t *Table) refuseWidth(row source.Row, want int) error {
	return input.Errorf(`%s has %d cells where %d are expected: put quotation marks around numbers that hold ","`,
		t.Position(row), len(row.Cells), want)
}

// IsComment reports whether a row is a comment. One that starts as a comment does is data
// all the same, as in "#3 uplink,1978", if the table starts with text and the rest fits it.
func (t *Table) IsComment(row source.Row) bool {
	if !row.Commented || len(row.Cells) != t.Width || t.Columns[0].Kind.IsData() {
		return row.Commented
	}
	right, wrong := t.fit(row.Cells)
	return right == 0 || wrong > 0 || t.Separator == source.Spaces && strings.Trim(row.Cells[0], source.CommentMarks) == ""
}
