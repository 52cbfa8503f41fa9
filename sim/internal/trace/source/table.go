// Package source turns text, the output of measuring tools, JSON and workbooks into rows of
// cells. It knows each format's layout and nothing of what the cells mean: package trace
// reads times, numbers and units from them, alike for all.
package source

import (
	"bufio"
	"io"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// MaxColumns limits the width of a table.
const MaxColumns = 4096

// Hints are the flags that bear on a layout.
type Hints struct{ Column, Decimal, TimeUnit string }

// Table is a file as a stream of rows, with what its format says about them.
type Table struct {
	Format string // its name, such as "web access log"
	Place  string // what Row.Number counts: "line", "record" or "row"

	Separator Separator // 0 unless the file is delimited text
	Width     int       // the usual number of cells; 0 if unknown

	// Declared is nil if the rows hold their own header. It may grow during Scan.
	Declared []Column

	Events       bool     // whether the rows are packets or requests, to be added up
	DecimalPoint bool     // whether numbers are known to have a point as their mark
	Where        []string // conditions as --where takes them, unless it names their column

	// Scan passes each row to yield, and stops at the first error of either. It is
	// called once. A row's cells are valid until yield returns.
	Scan func(yield func(Row) error) error

	// Notes say what was assumed or left out, and Caveats what the file says is wrong with
	// itself, which also goes with a refusal. They are complete once Scan returns.
	Notes, Caveats input.Notes
}

// Row is one row of a table.
type Row struct {
	Number    int64 // its place in the file, from 1
	Cells     []string
	Commented bool  // whether it starts as a comment does
	Blanks    int64 // how many empty rows come just before it
}

// Column is what a format says about one of its columns.
type Column struct {
	Name string
	Unit string // of its bare numbers, as --unit takes it; "" if unknown
	Role Role
}

// Role is the use of a column.
type Role int

// The roles. From Label on, a column holds no measurement, and from Key on it parts series.
const (
	Unknown Role = iota // to be told from its name and its cells
	Values              // the values, unless --column names others
	Times               // the times, unless --time-column names others
	Label               // neither, even if it holds numbers
	Key                 // a label whose values are separate series
	Units               // a key whose text names the unit of the values
)

// Text returns the table in JSON, in the output of a known tool, or else in delimited text.
// cutShort is asked at the end whether the file was cut there.
func Text(file io.Reader, cutShort func() bool, hints Hints) (*Table, error) {
	decoded, err := input.Decode(file)
	if err != nil {
		return nil, err
	}
	t, text := &Table{Place: "line"}, bufio.NewReaderSize(decoded, headBytes)
	start, _ := text.Peek(headBytes) // short only at the end
	if survey, isJSON := surveyJSON(start); isJSON {
		t.readJSON(text, survey.shape())
		return t, nil
	}
	lines, err := newLines(text, cutShort)
	if err == nil && !t.readTool(lines, hints.Column) {
		err = t.readDelimited(lines, hints)
	}
	return t, err
}
