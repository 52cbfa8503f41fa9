package table

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/cell"
	"github.com/burstlab/burstlab/sim/internal/trace/heading"
)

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

// Column is what a sample of the rows shows of one column.
type Column struct {
	heading.Heading
	Index   int
	Role    Role
	Kind    cell.Kind
	Cells   []string     // of the sample, as In returns them
	Numbers cell.Numbers // the values of those, if Kind is cell.Number

	// Ranged says that each cell is an interval, such as 0.0-1.0, whose start stands for it.
	Ranged bool

	// Written is a cell as the file has it, if the column's times need respelling.
	Written string
	respell func(string) string
}

// sample takes the column's cells from rows, and their commonest kind. That ignores
// empty cells, and favours data over the text of titles.
func (c *Column) sample(rows []Row) {
	var tally [cell.Kinds]int
	c.Cells, c.Kind = make([]string, len(rows)), cell.Empty
	for i, row := range rows {
		c.Cells[i] = c.Whole(row.Cells)
		tally[cell.Classify(c.Cells[i])]++
	}
	for kind, most := cell.Text, 1; kind < cell.Kinds; kind++ {
		if tally[kind] >= most {
			c.Kind, most = kind, tally[kind]
		}
	}
}

// Whole returns the column's cell of a row, which may be short.
func (c *Column) Whole(cells []string) string {
	if c.Index < len(cells) {
		return cells[c.Index]
	}
	return ""
}

// In is Whole, but with a time respelled as package cell reads it.
func (c *Column) In(cells []string) string {
	if c.respell != nil {
		return c.respell(c.Whole(cells))
	}
	return c.Whole(cells)
}

// Number is the column's place from 1, as a flag takes it.
func (c *Column) Number() string { return strconv.Itoa(c.Index + 1) }

// Label names the column for a message.
func (c *Column) Label() string { return cmp.Or(input.Shorten([]string{c.Name})[0], c.Number()) }

// Example returns a cell from the middle of the sample that has a value like the others, or "".
func (c *Column) Example() string {
	for i := range c.Cells {
		if text := c.Cells[(i+len(c.Cells)/2)%len(c.Cells)]; !cell.IsMissing(text) && (!c.Kind.IsData() || isData(text)) {
			return text
		}
	}
	return ""
}

// Distinct counts the different cells of the sample.
func (c *Column) Distinct() int { return len(slices.Compact(slices.Sorted(slices.Values(c.Cells)))) }

// MayMeasure reports whether the column holds numbers that its format does not call labels.
func (c *Column) MayMeasure() bool { return c.Kind == cell.Number && c.Role < Label }

// All returns the columns that are wanted.
func (t *Table) All(wanted func(*Column) bool) []*Column {
	return slices.DeleteFunc(slices.Clone(t.Columns), func(c *Column) bool { return !wanted(c) })
}

// First returns the first column that is wanted, or nil.
func (t *Table) First(wanted func(*Column) bool) *Column {
	if i := slices.IndexFunc(t.Columns, wanted); i >= 0 {
		return t.Columns[i]
	}
	return nil
}

// Find returns the column that a flag names or numbers. A name may leave out a unit in
// brackets, or the keys that lead to a field of JSON, if it then fits only one column.
func (t *Table) Find(flag, wanted string) (*Column, error) {
	wanted = norm.NFC.String(strings.TrimSpace(wanted))
	for _, matches := range []func(*Column) bool{
		func(c *Column) bool { return c.Name == wanted },
		func(c *Column) bool { return strings.EqualFold(norm.NFC.String(c.Name), wanted) },
		func(c *Column) bool { return c.Number() == wanted },
		func(c *Column) bool { return strings.EqualFold(heading.WithoutBrackets(c.Name), wanted) },
		func(c *Column) bool { return strings.HasSuffix(c.Name, "."+wanted) },
	} {
		switch found := t.All(matches); {
		case len(found) == 1:
			return found[0], nil
		case len(found) > 1:
			return nil, Ask(fmt.Sprintf("--%s %s fits several columns", flag, input.Quote(wanted)), flag, found)
		}
	}
	return nil, Ask(fmt.Sprintf("--%s %s is not in the file", flag, input.Quote(wanted)), flag, t.Columns)
}

func shortNames(columns []*Column) (names []string) {
	for _, c := range columns {
		names = append(names, c.Name)
	}
	return input.Shorten(names)
}

// Ask returns the question of which of some columns a flag is to name.
func Ask(problem, flag string, columns []*Column) error {
	var listed []string
	var choices []input.Choice
	for i, name := range shortNames(columns) {
		choices = append(choices, input.Option(flag, columns[i].Number(), name))
		listed = append(listed, strings.TrimSuffix(columns[i].Number()+` "`+name+`"`, ` ""`))
	}
	if flag == "where" { // whose value is more than a column
		return input.Errorf("%s: use one of the columns %s", problem, input.List(listed))
	}
	return input.AskWith(problem, fmt.Sprintf("choose one of %s with --%s", input.List(listed), flag), choices)
}
