package trace

import (
	"slices"
	"strconv"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// table is the layout of a text file, as its first lines show it.
type table struct {
	separator separator
	mark      input.Decimal
	columns   []*column
	header    []string // the cells that name the columns, if any do
	rows      []line   // the first lines of data
	skipped   int      // lines of title above them
}

type column struct {
	index int
	name  string // "" if there is no header
	unit  string // from a row of units
	kind  cellKind
	cells []string // from the first rows
}

// in returns the column's cell of a row, which may be short.
func (c *column) in(cells []string) string {
	if c.index < len(cells) {
		return cells[c.index]
	}
	return ""
}

// label is the column as --column takes it.
func (c *column) label() string {
	if c.name == "" {
		return strconv.Itoa(c.index + 1)
	}
	return strings.Trim(input.Quote(c.name), `"`)
}

func (c *column) hasWord(wanted ...string) bool {
	return slices.ContainsFunc(words(c.name), func(word string) bool { return slices.Contains(wanted, strings.ToLower(word)) })
}

func (t *table) first(wanted func(*column) bool) *column {
	if i := slices.IndexFunc(t.columns, wanted); i >= 0 {
		return t.columns[i]
	}
	return nil
}

func newTable(head []line, opts Options) (*table, error) {
	lines := slices.DeleteFunc(slices.Clone(head), line.isComment)
	if len(lines) == 0 {
		return nil, input.Errorf("the file has no data: a trace has a value on each line, or is a table or a capture")
	}
	if text := strings.TrimSpace(lines[0].text); text[0] == '{' || text[0] == '<' || text == "[" || strings.HasPrefix(text, "[{") {
		return nil, input.Errorf("the file looks like JSON or XML: export the trace as CSV, or as a value on each line")
	}
	sep, width, err := chooseSeparator(lines, opts)
	if err != nil {
		return nil, err
	}
	const mostColumns = 4096
	if width > mostColumns || len(lines) == 1 && width > 16 {
		return nil, input.Errorf("line %d has %d values: a trace runs down the file, with one slot or packet on each line", lines[len(lines)-1].number, width)
	}
	t := &table{separator: sep}
	rows := make([][]string, len(lines))
	for i, l := range lines {
		rows[i] = sep.split(l.text, nil)
	}
	for i := range width {
		c := &column{index: i}
		c.kind = c.commonestKind(rows, width)
		t.columns = append(t.columns, c)
	}
	start := t.dataStart(rows)
	if start == len(rows) || t.first(func(c *column) bool { return c.kind.isData() }) == nil {
		last := lines[len(lines)-1]
		_, why := input.ParseQuantity(last.text)
		if why == nil || countDigits(last.text) == 0 || width > 1 {
			why = input.Errorf("%s is not data", input.Quote(last.text))
		}
		return nil, input.Errorf("the file has no rows of numbers; on line %d, %v", last.number, why)
	}
	t.rows = lines[start:]
	for _, c := range t.columns {
		for _, cells := range rows[start:] {
			c.cells = append(c.cells, c.in(cells))
		}
	}
	above := rows[:start]
	if start == 0 && head[0].isComment() {
		above = [][]string{sep.split(strings.TrimLeft(head[0].text, "#%/` \t"), nil)}
		if len(above[0]) != width || width == 1 {
			above = nil
		}
	}
	return t, t.readHeader(above)
}

// commonestKind ignores empty cells, and favours data over the text of titles.
func (c *column) commonestKind(rows [][]string, width int) cellKind {
	var tally [cellKinds]int
	started := false
	for _, cells := range rows {
		started = started || len(cells) >= width && slices.ContainsFunc(cells, func(cell string) bool { return classify(cell).isData() })
		if started {
			tally[classify(c.in(cells))]++
		}
	}
	tally[emptyCell] = 0
	commonest := emptyCell
	for kind := textCell; kind < cellKinds; kind++ {
		if tally[kind] > 0 && tally[kind] >= tally[commonest] {
			commonest = kind
		}
	}
	return commonest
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

// dataStart returns the index of the first row of data: the one after the last
// header among the leading rows that have text in them.
func (t *table) dataStart(rows [][]string) int {
	const mostTitles = 100
	start := 0
	for i, cells := range rows {
		right, wrong := t.fit(cells)
		hasText := slices.ContainsFunc(cells, func(cell string) bool { return classify(cell) == textCell })
		switch {
		case right == 0 && i == start:
			// A missing first value is data, but a row of units may be only dashes.
			if !hasText && len(t.columns) == 1 && cells[0] != "-" {
				return start
			}
			start++
		case right == 0 && wrong > 0 && i < len(rows)-2:
			start = i + 1
		case len(cells) < len(t.columns) && i == start && hasText:
			start++
		case !hasText || i > start+mostTitles || t.isDated(cells):
			return start
		}
	}
	return start
}

// isDated reports whether a row has a time where times are, and nothing amiss.
func (t *table) isDated(cells []string) bool {
	_, wrong := t.fit(cells)
	return wrong == 0 && t.first(func(c *column) bool { return c.kind >= dateCell && classify(c.in(cells)) == c.kind }) != nil
}

// readHeader takes names, and perhaps units, from the rows above the data.
func (t *table) readHeader(above [][]string) error {
	width := len(t.columns)
	if n := len(above); n >= 2 && len(above[n-2]) == width && isUnitsRow(above[n-1]) && (width > 1 || above[n-1][0] != "bytes") {
		for _, c := range t.columns {
			c.unit = strings.Trim(c.in(above[n-1]), "()[]")
		}
		above = above[:n-1]
	}
	if t.skipped = len(above); t.skipped == 0 {
		return nil
	}
	header := above[len(above)-1]
	names := header
	switch lastIsEmpty := t.columns[width-1].kind == emptyCell; {
	case len(names) == width, len(names) == width-1 && lastIsEmpty, len(names) > width && t.separator != spaces:
	case len(names) == width-1 && t.separator == ',' && len(names) > 1:
		return t.refuseWidth(t.rows[0].number, width, len(names))
	case len(names) == width-1 && len(names) > 1:
		// R names no column of row names, and one name may cover a date and a time.
		names = append([]string{""}, names...)
	default:
		return nil // a title
	}
	t.header, t.skipped = header, t.skipped-1
	for _, c := range t.columns {
		c.name = c.in(names)
	}
	return nil
}

func isUnitsRow(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool {
		return !isMissing(cell) && bracketed.FindString(cell) != cell && parseUnit(cell).Value == 0 && cell != "UTC"
	})
}

func (t *table) refuseWidth(number int64, cells, want int) error {
	return input.Errorf("line %d has %d cells where %d are expected: put quotation marks around numbers that hold %q",
		number, cells, want, string(rune(t.separator)))
}
