package table

import (
	"regexp"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/cell"
	"github.com/burstlab/burstlab/sim/internal/trace/heading"
)

// dataStart returns the index of the first row of data: the one after the last
// header among the leading rows that have text in them.
func (t *Table) dataStart(rows []Row) int {
	// A few rows with numbers, such as "Rows,3", may be a preamble; many are data.
	const maxTitles, maxPreamble = 100, 20
	start, named := 0, false
	for i, row := range rows {
		right, wrong := t.fit(row.Cells)
		hasText := slices.ContainsFunc(row.Cells, func(text string) bool { return cell.Classify(text) == cell.Text })
		mayBeHeader := wrong > 0 && i < len(rows)-2 && i-start <= maxPreamble && !cell.IsSummary(row.Cells[0])
		switch {
		case right == 0 && i == start:
			// A missing first value is data, but a row of units may be only dashes.
			if !hasText && t.width == 1 && row.Cells[0] != "-" && !textFollows(rows[i:]) {
				return start
			}
			start, named = start+1, len(row.Cells) >= t.width
		case mayBeHeader && right == 0:
			start, named = i+1, true
		case mayBeHeader && !named && t.namesFirstData(row.Cells): // some names are numbers, such as 5m or 95
			start = i + 1
		case len(row.Cells) < t.width && i == start && hasText && !t.isDated(row.Cells):
			start++
		case !hasText || i > start+maxTitles || t.isDated(row.Cells):
			return start
		}
	}
	return start
}

// namesFirstData reports whether a full row has a word where the first column of data is.
func (t *Table) namesFirstData(cells []string) bool {
	text := t.First(func(c *Column) bool { return c.Kind.IsData() }).Whole(cells)
	return len(cells) >= t.width && cell.Classify(text) == cell.Text && !cell.StartsWithDigit(text)
}

// textFollows reports whether the first of the rows that is not empty starts with text.
func textFollows(rows []Row) bool {
	i := slices.IndexFunc(rows, func(row Row) bool { return cell.Classify(row.Cells[0]) != cell.Empty })
	return i >= 0 && cell.Classify(rows[i].Cells[0]) == cell.Text
}

// isDated reports whether a row has a time where times are, and nothing amiss.
func (t *Table) isDated(cells []string) bool {
	right, wrong := t.fit(cells)
	dates := t.First(func(c *Column) bool { return c.Kind >= cell.Date && cell.Classify(c.In(cells)) == c.Kind })
	return wrong == 0 && (right > 1 || len(cells) >= t.width) && dates != nil
}

// readHeader takes names, and perhaps units, from the rows above the data, or else
// from the comments there. first is the first row of data.
func (t *Table) readHeader(first Row) error {
	above := slices.DeleteFunc(slices.Clone(t.Above), func(row Row) bool { return row.Commented || isRule(row) })
	// A row with nothing over the numbers names none: it is a first row that lacks its values.
	for len(above) > 1 && t.namesNoData(above[len(above)-1].Cells) && !isUnitsRow(above[len(above)-1].Cells) {
		above = above[:len(above)-1]
	}
	if n := len(above); n >= 2 && t.spans(above[n-2].Cells) && isUnitsRow(above[n-1].Cells) &&
		(t.width > 1 || above[n-1].Cells[0] != "bytes") {
		for _, c := range t.Columns {
			c.Unit = strings.Trim(c.Whole(above[n-1].Cells), "()[]")
		}
		t.claim(above[n-1])
		above = above[:n-1]
	}
	if n := len(above); n > 0 {
		if names := above[n-1].Cells; t.separator == commas && len(names) > 1 && len(names) == t.width-1 && !t.endsEmpty() {
			return t.refuseWidth(first, len(names))
		}
		t.takeNames(above[n-1], above[n-1].Cells)
	}
	comments := slices.DeleteFunc(slices.Clone(t.Above), func(row Row) bool { return !row.Commented || isRule(row) })
	if t.Header != nil || len(comments) == 0 || t.width == 1 {
		return nil
	}
	comment := comments[len(comments)-1]
	if i := slices.IndexFunc(comments, isDirective); i >= 0 {
		comment = comments[i]
	}
	if names := t.namesInComment(comment); names != nil {
		t.takeNames(comment, names)
	}
	// The access logs of IIS and CloudFront have this field for the bytes from server to client.
	if sent := t.First(func(c *Column) bool { return c.Name == "sc-bytes" }); sent != nil {
		t.Format, t.Events, sent.Role = "W3C access log", true, Values
	}
	return nil
}

// claim takes a row out of the titles.
func (t *Table) claim(row Row) {
	t.Above = slices.DeleteFunc(t.Above, func(title Row) bool { return title.Number == row.Number })
}

func (t *Table) namesNoData(cells []string) bool {
	return t.First(func(c *Column) bool { return c.Kind.IsData() && !cell.IsMissing(c.Whole(cells)) }) == nil
}

// spans reports whether a row has a cell for each column. A workbook leaves out
// the empty cells at the end of a row.
func (t *Table) spans(cells []string) bool {
	return len(cells) == t.width || t.separator == 0 && len(cells) > 1
}

func (t *Table) endsEmpty() bool { return t.Columns[t.width-1].Kind == cell.Empty }

// takeNames makes the names in a row the header, unless the row is only a title.
func (t *Table) takeNames(row Row, header []string) {
	names := header
	switch {
	case t.spans(names), len(names) == t.width-1 && t.endsEmpty(), len(names) > t.width && t.separator != spaces:
	case len(names) == t.width-1 && len(names) > 1:
		// R names no column of row names, and one name may cover a date and a time.
		names = append([]string{""}, names...)
	default:
		return
	}
	t.Header = header
	t.claim(row)
	for _, c := range t.Columns {
		c.Heading = heading.New(c.Whole(names), c.Unit)
	}
}

// fieldsDirective starts the comment that names the columns in a W3C log and in Zeek's.
var fieldsDirective = regexp.MustCompile(`(?i)^#fields:? *`)

func isDirective(row Row) bool { return fieldsDirective.MatchString(row.Cells[0]) }

// caveat matches a remark that the rows are not all there, or not to scale.
var caveat = regexp.MustCompile(`(?i)\b(partial|truncated|incomplete|limit (reached|exceeded)|thousands|millions)\b`)

// PassOn quotes a title, a comment or a footer that has a caveat.
func (t *Table) PassOn(row Row) {
	if len(t.Caveats) < input.MaxListed && caveat.MatchString(t.Text(row)) {
		t.Caveats.Add("Check what %s says: %s.", t.Position(row), input.Quote(t.Text(row)))
	}
}

// CheckComment refuses a comment among the data that names other columns than the
// first did, as a web server writes when its settings change.
func (t *Table) CheckComment(row Row) error {
	t.PassOn(row)
	if t.Header == nil || !isDirective(row) || slices.Equal(t.namesInComment(row), t.Header) {
		return nil
	}
	return input.Errorf("%s names other columns than those above it: split the file there", t.Position(row))
}

// namesInComment returns nil unless the comment has a name for each column.
func (t *Table) namesInComment(comment Row) []string {
	names := slices.Clone(comment.Cells)
	names[0] = strings.Trim(strings.TrimLeft(fieldsDirective.ReplaceAllString(names[0], ""), commentMarks), "\" \t")
	if names[0] == "" && (t.separator == spaces || len(names) > t.width) {
		names = names[1:]
	}
	isBareData := func(name string) bool { return isData(name) && !strings.ContainsAny(name[len(name)-1:], "smh") }
	if len(names) != t.width || slices.ContainsFunc(names, isBareData) {
		return nil
	}
	return names
}

// isRule reports whether a row only underlines the one above it.
func isRule(row Row) bool {
	text := strings.Join(row.Cells, "")
	return len(text) > len(row.Cells) && strings.Trim(text, commentMarks+"-=+:| ") == ""
}

func isUnitsRow(cells []string) bool {
	return !slices.ContainsFunc(cells, func(text string) bool {
		isUnit := input.ParseUnit(text).Value > 0 || heading.UnitIn(text).IsTraffic() || text == "UTC"
		return !isUnit && !cell.IsMissing(text) && heading.WithoutBrackets(text) != ""
	})
}
