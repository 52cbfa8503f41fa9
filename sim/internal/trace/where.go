package trace

import (
	"fmt"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/cell"
	"github.com/burstlab/burstlab/sim/internal/trace/table"
)

// anyValue, in --where, keeps every series of a column, to be added together.
const anyValue = "*"

// filter keeps the rows that --where asks for.
type filter []*condition

// condition keeps the rows that have any of some values in one column.
type condition struct {
	column  *table.Column
	values  []string
	matched []bool // whether each value has occurred
	others  listed // values that were not asked for
}

// listed holds different texts, up to one more than a message lists.
type listed []string

func (l *listed) add(text string) {
	if len(*l) <= input.MaxListed && !slices.Contains(*l, text) {
		*l = append(*l, strings.Clone(text))
	}
}

func splitCondition(text string) (column, value string) {
	column, value, _ = strings.Cut(text, "=")
	value = strings.TrimSpace(value)
	if len(value) >= 2 && value[0] == '"' && value[len(value)-1] == '"' {
		value = value[1 : len(value)-1]
	}
	return strings.TrimSpace(column), value
}

// whereChoice is the choice of a value of a column, which it names unless that would not do.
func whereChoice(c *table.Column, value string) input.Choice {
	name := c.Name
	if c.Label() != name || strings.Contains(name, "=") {
		name = c.Number()
	}
	return input.Option("where", name+"="+value, "")
}

// newFilter applies a default only to a column that no wanted condition names.
func newFilter(t *table.Table, wanted, defaults []string) (f filter, err error) {
	for i, text := range slices.Concat(wanted, defaults) {
		name, value := splitCondition(text)
		column, err := t.Find("where", name)
		if err != nil {
			return nil, err
		}
		if c := f.on(column); c == nil {
			f = append(f, &condition{column: column, values: []string{value}, matched: []bool{false}})
		} else if i < len(wanted) && !slices.Contains(c.values, value) {
			c.values, c.matched = append(c.values, value), append(c.matched, false)
		}
	}
	return f, nil
}

// on returns the condition on a column, or nil.
func (f filter) on(column *table.Column) *condition {
	if i := slices.IndexFunc(f, func(c *condition) bool { return c.column == column }); i >= 0 {
		return f[i]
	}
	return nil
}

// adds reports whether several series were asked for, which are then added together.
func (f filter) adds() bool {
	return slices.ContainsFunc(f, func(c *condition) bool { return len(c.values) > 1 || c.values[0] == anyValue })
}

// keeps tries every condition, so that each learns which of its values occur.
func (f filter) keeps(cells []string) bool {
	keep := true
	for _, c := range f {
		keep = c.keeps(c.column.Whole(cells)) && keep
	}
	return keep
}

func (c *condition) keeps(text string) bool {
	for i, value := range c.values {
		// A tool's own total would count the other series twice.
		if strings.EqualFold(text, value) || value == anyValue && !cell.IsSummary(text) && !strings.EqualFold(text, "all") {
			c.matched[i] = true
			return true
		}
	}
	c.others.add(text)
	return false
}

// finish refuses a value that never occurred, and notes how many rows were left out.
func (f filter) finish(notes *input.Notes, kept, rejected int64) error {
	var typed []string
	for _, c := range f {
		for i, value := range c.values {
			typed = append(typed, whereChoice(c.column, value).String())
			problem := fmt.Sprintf("%s matches no row", typed[len(typed)-1])
			if !c.matched[i] && len(c.others) == 0 {
				return input.Errorf("%s: leave it out", problem)
			} else if !c.matched[i] {
				return input.Errorf("%s: column %s has %s", problem, c.column.Label(), input.ListQuoted(c.others))
			}
		}
	}
	if len(typed) > 0 && kept == 0 {
		return input.Errorf("no row of data meets all of %s: change or leave out one", strings.Join(typed, " "))
	} else if rejected > 0 {
		notes.Count("Kept %s and left out %d, by %s.", kept, "row", rejected, strings.Join(typed, " "))
	}
	return nil
}
