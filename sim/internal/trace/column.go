package trace

import (
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/source"
)

// column is what the first rows of a table show of one of its columns.
type column struct {
	index int
	name  string // "" if there is no header
	unit  string // from a row of units, or from the format
	role  source.Role
	kind  cellKind
	cells []string // from the first rows

	// ranged says that each cell is an interval, such as 0.0-1.0. Its start then
	// stands for it, in kind, in cells and in what in returns.
	ranged bool

	words []string // of the name, in lower case
}

func (c *column) setName(name string) {
	c.name, c.words = name, words(name)
	for i, word := range c.words {
		c.words[i] = strings.ToLower(word)
	}
}

// whole returns the column's cell of a row, which may be short.
func (c *column) whole(cells []string) string {
	if c.index < len(cells) {
		return cells[c.index]
	}
	return ""
}

// in is whole, but for an interval, of which it returns the start.
func (c *column) in(cells []string) string {
	cell := c.whole(cells)
	if c.ranged {
		if start, _, ok := cutInterval(cell); ok {
			return start
		}
	}
	return cell
}

// label is the column as --column takes it, short enough for a message.
func (c *column) label() string {
	if c.name == "" {
		return strconv.Itoa(c.index + 1)
	}
	return strings.Trim(input.Quote(c.name), `"`)
}

// example returns a cell from the middle of the first rows that has a value, or "".
func (c *column) example() string {
	for i := range c.cells {
		if cell := c.cells[(i+len(c.cells)/2)%len(c.cells)]; !isMissing(cell) {
			return cell
		}
	}
	return ""
}

// varies reports whether the first rows differ in this column.
func (c *column) varies() bool {
	return slices.ContainsFunc(c.cells, func(cell string) bool { return cell != c.cells[0] })
}

// hasWord reports whether the name has a word of a vocabulary.
func (c *column) hasWord(v vocabulary) bool { return slices.ContainsFunc(c.words, v.has) }

// hasOnlyWords reports whether each word of the name is in one of the vocabularies.
func (c *column) hasOnlyWords(vocabularies ...vocabulary) bool {
	return !slices.ContainsFunc(c.words, func(word string) bool {
		return !slices.ContainsFunc(vocabularies, func(v vocabulary) bool { return v.has(word) })
	})
}

// vocabulary is a set of words in lower case.
type vocabulary []string

func newVocabulary(words string) vocabulary { return strings.Fields(words) }

func (v vocabulary) has(word string) bool { return slices.Contains(v, word) }

func (t *table) first(wanted func(*column) bool) *column {
	if i := slices.IndexFunc(t.columns, wanted); i >= 0 {
		return t.columns[i]
	}
	return nil
}

// find returns the column that a flag names or numbers. A name may leave out a
// unit in brackets, or the keys that lead to a field of JSON.
func (t *table) find(flag, wanted string) (*column, error) {
	wanted = norm.NFC.String(strings.TrimSpace(wanted))
	number, _ := strconv.Atoi(wanted)
	for _, matches := range []func(*column) bool{
		func(c *column) bool { return c.name == wanted },
		func(c *column) bool { return strings.EqualFold(norm.NFC.String(c.name), wanted) },
		func(c *column) bool { return c.index == number-1 },
		func(c *column) bool {
			return strings.EqualFold(strings.TrimSpace(bracketed.ReplaceAllString(c.name, "")), wanted)
		},
		func(c *column) bool { return strings.HasSuffix(c.name, "."+wanted) },
	} {
		if c := t.first(matches); c != nil {
			return c, nil
		}
	}
	return nil, input.Errorf("%s %s is not in the file: its columns are %s", flag, input.Quote(wanted), listColumns(t.columns))
}

// findData is find for a column of numbers or times.
func (t *table) findData(flag, wanted string) (*column, error) {
	c, err := t.find(flag, wanted)
	if err == nil && !c.kind.isData() {
		return nil, input.Errorf("%s %s holds no numbers or times: %s has %s there", flag, input.Quote(wanted), t.position(t.rows[0]), input.Quote(c.cells[0]))
	}
	return c, err
}

// maxListed is how many columns or values a message names.
const maxListed = 8

// listColumns names columns as --column takes them.
func listColumns(columns []*column) string {
	var names []string
	for _, c := range columns {
		name := strconv.Itoa(c.index + 1)
		if c.name != "" {
			name += " " + input.Quote(c.name)
		}
		names = append(names, name)
	}
	return joinListed(names)
}

// listValues quotes the values of a column.
func listValues(values []string) string {
	quoted := make([]string, min(len(values), maxListed+1))
	for i := range quoted {
		quoted[i] = input.Quote(values[i])
	}
	return joinListed(quoted)
}

func joinListed(items []string) string {
	if len(items) > maxListed {
		items = append(items[:maxListed], "...")
	}
	return strings.Join(items, ", ")
}
