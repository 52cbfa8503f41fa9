package source

import (
	"cmp"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// The columns that say which list a record is in, where JSON has several.
const (
	listColumn  = "list"  // its key
	groupColumn = "group" // its number, from 1
)

// maxNameBytes limits the name of a field, which nested keys make up.
const maxNameBytes = 1024

var errTooWide = input.Errorf("the JSON has more than %d names of fields, or a very long one: "+
	"export a list of records that share their names", MaxColumns)

// jsonRows makes rows of records, with a column for each name that has occurred.
type jsonRows struct {
	table *Table
	shape jsonShape
	adapt func([]field) ([]field, bool) // nil if the shape has none
	yield func(Row) error

	columns         map[string]int // by the name in the file
	cells           []string
	count, rejected int64
}

func newJSONRows(t *Table, shape jsonShape, yield func(Row) error) jsonRows {
	rows := jsonRows{table: t, shape: shape, yield: yield, columns: map[string]int{}}
	if shape.adapt != nil {
		rows.adapt = shape.adapt(t)
	}
	return rows
}

func (r *jsonRows) add(fields []field) error {
	if r.adapt != nil {
		var keep bool
		fields, keep = r.adapt(fields)
		if !keep {
			r.rejected++
			return nil
		}
	}
	clear(r.cells)
	for _, f := range fields {
		i, known := r.columns[f.name]
		if !known {
			i = len(r.cells)
			if i == MaxColumns {
				return errTooWide
			}
			r.columns[f.name], r.cells = i, append(r.cells, "")
			r.table.Declared = append(r.table.Declared, r.shape.column(f))
		}
		r.cells[i] = f.value
	}
	r.count++
	return r.yield(Row{Number: r.count, Cells: r.cells})
}

// addZipped adds a row for each position in the longest lists. Shorter lists are
// no columns of the same table.
func (r *jsonRows) addZipped(fields []field, lists []list) error {
	if len(lists) == 0 {
		return nil
	}
	length := len(slices.MaxFunc(lists, func(a, b list) int { return cmp.Compare(len(a.values), len(b.values)) }).values)
	lists = slices.DeleteFunc(lists, func(l list) bool {
		short := len(l.values) < length
		if short && 2*len(l.values) > length {
			r.table.Notes.Add("Left out the list %s, which is shorter than the others.", input.Quote(l.name))
		}
		return short
	})
	for i := range fields {
		fields[i].outer = true
	}
	scalars := len(fields)
	for i := range length {
		fields = fields[:scalars]
		for _, l := range lists {
			fields = append(fields, field{name: l.name, value: l.values[i]})
		}
		if err := r.add(fields); err != nil {
			return err
		}
	}
	return nil
}

func (s jsonShape) column(f field) Column {
	name := f.name
	if prefix, rest, dotted := strings.Cut(name, "."); dotted {
		if other, found := s.renames[prefix+"."]; found {
			name = other + rest
		}
	}
	c := Column{Name: cmp.Or(s.renames[name], name)}
	c.Role = s.roles[c.Name]
	switch {
	case c.Role != Unknown:
	case name == listColumn && strings.Contains(s.records, anyKey), f.outer && s.keys:
		c.Role = Key
	case name == groupColumn:
		c.Role = Label
	}
	return c
}
