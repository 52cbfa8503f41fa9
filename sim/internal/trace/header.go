package trace

import (
	"regexp"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/source"
)

// readHeader takes names, and perhaps units, from the rows above the data, or
// else from the comments there.
func (t *table) readHeader(above, comments []source.Row) error {
	t.skipped = len(above)
	above = slices.DeleteFunc(slices.Clone(above), isRule)
	// A row with nothing over the numbers names none: it is a first row that lacks its values.
	for len(above) > 1 && t.namesNoData(above[len(above)-1].Cells) && !isUnitsRow(above[len(above)-1].Cells) {
		above = above[:len(above)-1]
	}
	if n := len(above); n >= 2 && t.spans(above[n-2].Cells) && isUnitsRow(above[n-1].Cells) && (t.width > 1 || above[n-1].Cells[0] != "bytes") {
		for _, c := range t.columns {
			c.unit = strings.Trim(c.whole(above[n-1].Cells), "()[]")
		}
		above, t.skipped = above[:n-1], t.skipped-1
	}
	if len(above) > 0 {
		if err := t.takeNames(above[len(above)-1].Cells); err != nil || t.header != nil {
			t.skipped--
			return err
		}
	}
	if names := t.namesInComments(comments); names != nil {
		t.comments--
		err := t.takeNames(names)
		t.recogniseW3CLog()
		return err
	}
	return nil
}

// recogniseW3CLog knows the access logs of IIS and CloudFront by their field for the
// bytes from server to client.
func (t *table) recogniseW3CLog() {
	if sent := t.first(func(c *column) bool { return c.name == "sc-bytes" }); sent != nil {
		t.Format, t.Events, sent.role = "W3C access log", true, source.Values
	}
}

func (t *table) namesNoData(cells []string) bool {
	return t.first(func(c *column) bool { return c.kind.isData() && !isMissing(c.whole(cells)) }) == nil
}

// spans reports whether a row has a cell for each column. A workbook leaves out
// the empty cells at the end of a row.
func (t *table) spans(cells []string) bool {
	return len(cells) == t.width || t.separator == 0 && len(cells) > 1
}

// takeNames sets the header, unless the row is only a title.
func (t *table) takeNames(header []string) error {
	names := header
	switch lastIsEmpty := t.columns[t.width-1].kind == emptyCell; {
	case t.spans(names), len(names) == t.width-1 && lastIsEmpty, len(names) > t.width && t.separator != spaces:
	case len(names) == t.width-1 && t.separator == ',' && len(names) > 1:
		return t.refuseWidth(t.rows[0], t.width, len(names))
	case len(names) == t.width-1 && len(names) > 1:
		// R names no column of row names, and one name may cover a date and a time.
		names = append([]string{""}, names...)
	default:
		return nil
	}
	t.header = header
	for _, c := range t.columns {
		c.setName(c.whole(names))
	}
	return nil
}

// fieldsDirective starts the comment that names the columns in a W3C log and in Zeek's.
var fieldsDirective = regexp.MustCompile(`(?i)^#fields:? *`)

// checkDirective refuses a comment among the data that names other columns than the
// first did, as a web server writes when its settings change.
func (t *table) checkDirective(row source.Row) error {
	if t.header == nil || !fieldsDirective.MatchString(row.Cells[0]) || slices.Equal(t.namesInComments([]source.Row{row}), t.header) {
		return nil
	}
	return input.Errorf("%s names other columns than those above it: split the file there", t.position(row))
}

// namesInComments returns the names in a directive, or else in the last comment, if
// it has one for each column.
func (t *table) namesInComments(comments []source.Row) []string {
	comments = slices.DeleteFunc(comments, isRule)
	if len(comments) == 0 || t.width == 1 {
		return nil
	}
	i := slices.IndexFunc(comments, func(row source.Row) bool { return fieldsDirective.MatchString(row.Cells[0]) })
	if i < 0 {
		i = len(comments) - 1
	}
	names := slices.Clone(comments[i].Cells)
	names[0] = strings.Trim(strings.TrimLeft(fieldsDirective.ReplaceAllString(names[0], ""), commentMarks), "\" \t")
	if names[0] == "" && (t.separator == spaces || len(names) > t.width) {
		names = names[1:]
	}
	if len(names) != t.width || slices.ContainsFunc(names, func(name string) bool { return classify(name).isData() }) {
		return nil
	}
	return names
}

// isRule reports whether a row only underlines the one above it.
func isRule(row source.Row) bool {
	text := strings.Join(row.Cells, "")
	return len(text) > len(row.Cells) && strings.Trim(text, commentMarks+"-=+:| ") == ""
}

func isUnitsRow(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool {
		return !isMissing(cell) && bracketed.FindString(cell) != cell && parseUnit(cell).Value == 0 && !parseValueUnit(cell).isTraffic() && cell != "UTC"
	})
}

func (t *table) refuseWidth(row source.Row, cells, want int) error {
	return input.Errorf("%s has %d cells where %d are expected: put quotation marks around numbers that hold %q",
		t.position(row), cells, want, string(rune(t.separator)))
}
