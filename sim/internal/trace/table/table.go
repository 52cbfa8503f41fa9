// Package table makes a table of a file: of delimited text, the output of a measuring tool,
// JSON or a workbook. A format gives rows of cells, and may declare their columns. The first
// rows show the rest: the titles, the header, the decimal mark and the kind of each column.
// Which columns a trace is read from is not decided here.
package table

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/cell"
	"github.com/burstlab/burstlab/sim/internal/trace/heading"
)

const maxColumns = 4096

// Hints are the flags that bear on a layout.
type Hints struct{ Column, Decimal, TimeUnit string }

// Table is a file as a stream of rows, with what its format and its first rows say about them.
type Table struct {
	Format   string // its name, such as "web access log"
	Place    string // what Row.Number counts: "line", "record" or "row"
	Columns  []*Column
	Declared bool     // whether the format names the columns, to which it may add during Scan
	Events   bool     // whether the rows are packets or requests, to be added up
	Where    []string // conditions as --where takes them, unless it names their column

	// Scan passes each row to yield, and stops at the first error of either. It is
	// called once. A row's cells are valid until yield returns.
	Scan func(yield func(Row) error) error

	// Notes say what was assumed or left out, and Caveats what the file says is wrong with
	// itself, which also goes with a refusal. They are complete once Scan returns.
	Notes, Caveats input.Notes

	Header []string      // the cells that name the columns, if any do
	Above  []Row         // the titles and comments above the data, but for the header and its units
	Sample []Row         // the rows that the columns are described from
	Mark   input.Decimal // as those show it

	hints       Hints
	separator   separator // 0 unless the file is delimited text
	width       int       // the usual number of cells; 0 if unknown
	markIsKnown bool
}

// Row is one row of a table.
type Row struct {
	Number    int64 // its place in the file, from 1
	Cells     []string
	Commented bool  // whether it starts as a comment does
	Blanks    int64 // how many empty rows come just before it
}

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

// Head holds the first rows of a stream.
type Head struct {
	Rows        []Row
	plain, size int
}

// Add keeps a copy of a row, and reports whether there are now enough.
func (h *Head) Add(row Row) (full bool) {
	row.Cells = slices.Clone(row.Cells)
	h.Rows, h.size = append(h.Rows, row), h.size+len(row.Cells)+len(strings.Join(row.Cells, ""))
	if !row.Commented {
		h.plain++
	}
	return h.plain >= headRows || len(h.Rows) >= maxHeadRows || h.size > maxHeadBytes
}

// LayOut finds the columns and their names in the first rows, and returns those from the first with data on.
func (t *Table) LayOut(head []Row) ([]Row, error) {
	rows := slices.DeleteFunc(slices.Clone(head), func(row Row) bool { return row.Commented })
	if len(rows) == 0 {
		return nil, errNoData
	} else if t.Declared {
		return head, nil
	}
	t.addColumns(rows)
	rows = slices.DeleteFunc(slices.Clone(head), t.IsComment)
	start := t.dataStart(rows)
	if start == len(rows) {
		return nil, t.refuseRows(rows[len(rows)-1])
	}
	from := slices.IndexFunc(head, func(row Row) bool { return row.Number == rows[start].Number })
	t.Above = slices.Clone(head[:from])
	err := t.readHeader(rows[start])
	for _, title := range t.Above {
		t.PassOn(title)
	}
	return head[from:], err
}

// addColumn takes the unit of its bare numbers as --unit does, or "".
func (t *Table) addColumn(name, unit string, role Role) {
	t.Columns = append(t.Columns, &Column{Heading: heading.New(name, unit), Index: len(t.Columns), Role: role})
	t.width = max(t.width, len(t.Columns))
}

func (t *Table) addColumns(rows []Row) {
	if t.width == 0 {
		for _, row := range rows {
			t.width = min(max(t.width, len(row.Cells)), maxColumns)
		}
	}
	// Titles are left out of the tally: it starts at the first full row with data.
	for len(rows) > 0 && (len(rows[0].Cells) < t.width && t.separator != 0 || !slices.ContainsFunc(rows[0].Cells, isData)) {
		rows = rows[1:]
	}
	for i := range t.width {
		t.addColumn("", "", Unknown)
		t.Columns[i].sample(rows)
	}
}

func isData(text string) bool { return cell.Classify(text).IsData() }

// Describe fills in each column from a sample of the rows of data, which is not empty.
func (t *Table) Describe(sample []Row) error {
	t.Sample = sample
	for _, c := range t.Columns {
		c.sample(sample)
	}
	if t.First(func(c *Column) bool { return c.Kind.IsData() }) == nil {
		return t.refuseRows(sample[len(sample)-1])
	}
	t.findTimes()
	votes := 0 // for the decimal comma, by the cells that read only one way
	for _, c := range t.All((*Column).MayMeasure) {
		votes += len(cell.NumbersIn(c.Cells, input.Comma)) - len(cell.NumbersIn(c.Cells, input.Point))
	}
	t.Mark, t.markIsKnown = input.Point, t.hints.Decimal != "" || votes != 0 || t.markIsKnown
	if t.hints.Decimal == "comma" || t.hints.Decimal == "" && (votes > 0 || votes == 0 && t.separator == ';') {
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
	var withCommas, withPoints []int // the rows whose numbers read two ways
	var bare bool                    // whether a row of data has a number with no mark
	for i, text := range c.Cells {
		byPoint, err := input.Point.Parse(text)
		switch byComma, _ := input.Comma.Parse(text); {
		case err != nil || byPoint.Value == 0:
		case byPoint == byComma:
			bare = bare || !t.isMisfit(t.Sample[i].Cells)
		case math.Abs(byPoint.Value) > math.Abs(byComma.Value):
			withCommas = append(withCommas, i)
		default:
			withPoints = append(withPoints, i)
		}
	}
	// Fractions have all three places in every row, or else vary in length.
	// Among whole numbers below 1000, then, the mark is one for thousands.
	const minMarked = 5
	marked := slices.Sorted(slices.Values(slices.Concat(withCommas, withPoints)))
	amongWhole := bare && len(marked) >= minMarked
	if withCommas != nil && (t.separator != commas || !bare) || withPoints != nil && (t.separator == ';' || amongWhole) {
		problem := fmt.Sprintf("%s: the mark in %s could start a fraction or group thousands",
			t.Position(t.Sample[marked[0]]), input.Quote(c.Cells[marked[0]]))
		return input.Ask(problem, input.Option("decimal", "point", ""), input.Option("decimal", "comma", ""))
	}
	return nil
}

// Preview returns the names of the columns, and then the first of some rows, to be shown.
func (t *Table) Preview(rows []Row) [][]string {
	const maxRows = 12
	preview := [][]string{shortNames(t.Columns)}
	for _, row := range rows[:min(maxRows, len(rows))] {
		cells := make([]string, len(t.Columns))
		copy(cells, row.Cells)
		preview = append(preview, input.Shorten(cells))
	}
	return preview
}

// Position names a row for a message, as in "line 7".
func (t *Table) Position(row Row) string { return fmt.Sprintf("%s %d", t.Place, row.Number) }

// Text returns a row much as the file has it.
func (t *Table) Text(row Row) string {
	return strings.Join(row.Cells, string(rune(max(t.separator, spaces))))
}

func (t *Table) refuseRows(last Row) error {
	text := t.Text(last)
	_, why := input.ParseQuantity(text)
	if why == nil || cell.CountDigits(text) == 0 || t.width > 1 {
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
func (t *Table) CheckWidth(row Row) (shifted bool, err error) {
	cells, width := row.Cells, max(t.width, len(t.Header))
	switch {
	case t.separator == 0 || len(cells) == t.width:
		return false, nil
	case t.separator == commas && len(cells) > width && cell.Classify(cells[width]) == cell.Number:
		return false, t.refuseWidth(row, width)
	}
	return t.isMisfit(cells) || len(cells) < t.width && t.Columns[t.width-1].Kind.IsData(), nil
}

func (t *Table) refuseWidth(row Row, want int) error {
	return input.Errorf(`%s has %d cells where %d are expected: put quotation marks around numbers that hold ","`,
		t.Position(row), len(row.Cells), want)
}

// IsComment reports whether a row is a comment. One that starts as a comment does is data
// all the same, as in "#3 uplink,1978", if the table starts with text and the rest fits it.
func (t *Table) IsComment(row Row) bool {
	if !row.Commented || len(row.Cells) != t.width || t.Columns[0].Kind.IsData() {
		return row.Commented
	}
	right, wrong := t.fit(row.Cells)
	return right == 0 || wrong > 0 || t.separator == spaces && strings.Trim(row.Cells[0], commentMarks) == ""
}
