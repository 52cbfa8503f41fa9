package trace

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// anyValue, in --where, keeps every series of a column, to be added together.
const anyValue = "*"

// filter keeps the rows that --where asks for.
type filter struct {
	conditions []*condition
	rejected   int64
}

// condition keeps the rows that have any of some values in one column.
type condition struct {
	column  *column
	values  []string
	matched []bool   // whether each value has occurred
	others  []string // values that were not asked for, up to one more than a message lists
}

func splitCondition(text string) (column, value string) {
	column, value, _ = strings.Cut(text, "=")
	value = strings.TrimSpace(value)
	if len(value) >= 2 && value[0] == '"' && value[len(value)-1] == '"' {
		value = value[1 : len(value)-1]
	}
	return strings.TrimSpace(column), value
}

var shellSafe = regexp.MustCompile(`^[\w@%+=:,./-]*$`)

// formatCondition writes a condition as it is typed in a shell.
func formatCondition(column, value string) string {
	text := column + "=" + value
	if shellSafe.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

// condition is formatCondition for the column, by name unless that would not do.
func (c *column) condition(value string) string {
	if c.name == "" || c.label() != c.name || strings.Contains(c.name, "=") {
		return formatCondition(strconv.Itoa(c.index+1), value)
	}
	return formatCondition(c.name, value)
}

// newFilter applies a default only to a column that no wanted condition names.
func newFilter(t *table, wanted, defaults []string) (*filter, error) {
	f := &filter{}
	for i, text := range slices.Concat(wanted, defaults) {
		name, value := splitCondition(text)
		c, err := t.find("--where", name)
		if err != nil {
			return nil, err
		}
		at := slices.IndexFunc(f.conditions, func(other *condition) bool { return other.column == c })
		if at < 0 {
			f.conditions = append(f.conditions, &condition{column: c, values: []string{value}, matched: []bool{false}})
		} else if other := f.conditions[at]; i < len(wanted) && !slices.Contains(other.values, value) {
			other.values, other.matched = append(other.values, value), append(other.matched, false)
		}
	}
	return f, nil
}

// names reports whether a condition is on the column.
func (f *filter) names(c *column) bool {
	return slices.ContainsFunc(f.conditions, func(other *condition) bool { return other.column == c })
}

// adds reports whether several series were asked for, which are then added together.
func (f *filter) adds() bool {
	return slices.ContainsFunc(f.conditions, func(c *condition) bool { return len(c.values) > 1 || c.values[0] == anyValue })
}

// keeps tries every condition, so that each learns which of its values occur.
func (f *filter) keeps(cells []string) bool {
	keep := true
	for _, c := range f.conditions {
		keep = c.keeps(c.column.whole(cells)) && keep
	}
	if !keep {
		f.rejected++
	}
	return keep
}

func (c *condition) keeps(cell string) bool {
	for i, value := range c.values {
		// A tool's own total would count the other series twice.
		if strings.EqualFold(cell, value) || value == anyValue && !isSummary(cell) && !strings.EqualFold(cell, "all") {
			c.matched[i] = true
			return true
		}
	}
	if len(c.others) <= maxListed && !slices.Contains(c.others, cell) {
		c.others = append(c.others, strings.Clone(cell))
	}
	return false
}

// finish refuses a value that never occurred, and tells s what was left out.
func (f *filter) finish(s *Series, kept int64) error {
	var typed []string
	for _, c := range f.conditions {
		if i := slices.Index(c.matched, false); i >= 0 && len(c.others) == 0 {
			return input.Errorf("--where %s matches no row: leave it out", c.column.condition(c.values[i]))
		} else if i >= 0 {
			return input.Errorf("--where %s matches no row: column %s has %s", c.column.condition(c.values[i]), c.column.label(), listValues(c.others))
		}
		for _, value := range c.values {
			typed = append(typed, "--where "+c.column.condition(value))
		}
	}
	switch {
	case len(typed) > 0 && kept == 0:
		return input.Errorf("no row of data meets all of %s: change or leave out one", strings.Join(typed, " "))
	case f.rejected > 0:
		s.note("Kept %s and left out %d, by %s.", input.Count(kept, "row"), f.rejected, strings.Join(typed, " "))
	}
	return nil
}
