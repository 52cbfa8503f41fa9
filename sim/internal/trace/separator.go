package trace

import (
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/source"
)

// separator is the character between cells.
type separator byte

const (
	noSeparator separator = '\n' // a value on each line
	spaces      separator = ' '  // any run of spaces and tabs
)

func (s separator) format() string {
	switch s {
	case ',', ';':
		return "CSV"
	case '\t':
		return "TSV"
	}
	return "text"
}

// split appends the cells of text to cells[:0], trimmed and unquoted. Unlike
// encoding/csv, it takes runs of spaces, and lines one by one.
func (s separator) split(text string, cells []string) []string {
	cells = cells[:0]
	padding := " \t"
	if s == '\t' {
		padding = " "
	}
	for more, afterQuotes := true, false; more; {
		text = strings.TrimLeft(text, padding)
		quoted := quotedLength(text)
		end := strings.IndexByte(text[quoted:], byte(s))
		if s == spaces {
			end = strings.IndexAny(text[quoted:], padding)
		}
		cell := text
		more = end >= 0
		if more {
			cell, text = text[:quoted+end], text[quoted+end+1:]
		}
		cell = strings.TrimSpace(cell)
		if quoted > 0 && quoted == len(cell) {
			cell = strings.TrimSpace(cell[1 : quoted-1])
		}
		switch last := len(cells) - 1; {
		case s == spaces && last < 0 && len(cell) >= len("999999999:") && strings.TrimLeft(cell, "0123456789") == ":":
			cells = append(cells, cell[:len(cell)-1]) // rrdtool puts a colon after its time since 1970
		case s == spaces && cell == "" && quoted == 0:
		case s == spaces && last >= 0 && !afterQuotes && isSuffix(cells[last], cell):
			cells[last] += " " + cell
		default:
			cells = append(cells, cell)
		}
		afterQuotes = quoted > 0
	}
	if s == spaces {
		return joinNamedDate(cells)
	}
	return cells
}

// joinNamedDate makes one cell of a date that names its month, as in "Mar 13 10:00:00"
// and "Wed Mar 13 10:00:00 CET 2024". The year follows the time only after a weekday,
// as date writes it: elsewhere that number is more likely a value.
func joinNamedDate(cells []string) []string {
	const maxWords = 6
	month := slices.IndexFunc(cells, func(cell string) bool {
		return cell != "" && cell[0] >= 'A' && nameIndex(monthNames, strings.TrimPrefix(cell, "[")) > 0
	})
	if month < 0 {
		return cells
	}
	for start := max(0, month-2); start <= month; start++ {
		hasWeekday := nameIndex(weekdayNames, strings.TrimPrefix(cells[start], "[")) > 0
		for end := min(len(cells), start+maxWords); end > month+1; end-- {
			text := strings.Join(cells[start:end], " ")
			endsInClock := strings.Contains(cells[end-1], ":")
			if st, ok := parseStamp(text); ok && st.dated && (endsInClock || hasWeekday && st.year > 1900 && st.year < 2100) {
				return slices.Replace(cells, start, end, text)
			}
		}
	}
	return cells
}

// quotedLength is that of the quoted text at the start, with its marks, or 0.
func quotedLength(text string) int {
	if text == "" || text[0] != '"' {
		return 0
	}
	for i := 1; i < len(text); i++ {
		if text[i] == '"' {
			if !strings.HasPrefix(text[i+1:], `"`) {
				return i + 1
			}
			i++
		}
	}
	return 0
}

// isSuffix reports whether a word belongs to the cell before it, as in
// "1.5 MB", "2:30 PM" and "10:00:02 +0100".
func isSuffix(cell, word string) bool {
	if cell == "" || word == "" || !isDigit(cell[len(cell)-1]) {
		return false
	}
	if word[0] < 'A' {
		zone := strings.TrimSuffix(word, "]")
		return len(zone) == len("+0100") && (zone[0] == '+' || zone[0] == '-') && zone[1] <= '1' && zone[4] == '0' && strings.Contains(cell, ":") ||
			cell[0] == '[' && strings.HasSuffix(word, "]")
	}
	if strings.EqualFold(word, "AM") || strings.EqualFold(word, "PM") || word == "UTC" {
		return true
	}
	return isTraffic(parseUnit(word)) && classify(cell) == numberCell
}

// splitting is how well a separator does on the first lines.
type splitting struct {
	width  int // the commonest number of cells
	lines  int // how many have it
	digits int // how many digits of those lines are in numbers and times
}

func (s separator) try(lines []source.Line) splitting {
	byWidth := map[int]splitting{}
	var best splitting
	var cells []string
	for _, l := range lines {
		cells = s.split(l.Text, cells)
		tally := byWidth[len(cells)]
		tally.width, tally.lines = len(cells), tally.lines+1
		for _, cell := range cells {
			if classify(cell).isData() {
				tally.digits += countDigits(cell)
			}
		}
		byWidth[len(cells)] = tally
		if tally.digits > best.digits || tally.digits == best.digits && tally.lines >= best.lines {
			best = tally
		}
	}
	return best
}

// chooseSeparator returns the separator of lines that are not comments, and
// how many cells it makes of a row.
func chooseSeparator(lines []source.Line, opts Options) (separator, int, error) {
	whole, bySpaces, byCommas := noSeparator.try(lines), spaces.try(lines), separator(',').try(lines)
	commasFitHeader := func(rival splitting) bool {
		return countDigits(lines[0].Text) == 0 && len(separator(',').split(lines[0].Text, nil)) == byCommas.width && byCommas.lines > rival.lines && byCommas.digits > 0
	}
	for _, s := range []separator{'\t', ';', '|'} {
		// Spaces may do a little better by finding numbers in a column of remarks. If
		// commas do better on as many lines, s is only part of such remarks.
		split := s.try(lines)
		inRemarks := byCommas.width > 1 && (byCommas.lines >= split.lines && byCommas.digits > split.digits || commasFitHeader(split))
		if !inRemarks && split.width > 1 && split.digits > 0 && split.digits >= max(whole.digits, bySpaces.digits*3/4) {
			return s, split.width, nil
		}
	}
	// Commas and spaces also occur within numbers.
	s, split := separator(','), byCommas
	if split.width == 1 || bySpaces.width > 1 && bySpaces.digits > split.digits && !commasFitHeader(bySpaces) {
		s, split = spaces, bySpaces
	}
	if split.width <= 1 || split.digits < whole.digits {
		return noSeparator, 1, nil
	}
	if split.digits > whole.digits {
		return s, split.width, nil
	}
	if columns, err := s.isMeant(lines, split.width, opts); !columns {
		return noSeparator, 1, err
	}
	return s, split.width, nil
}

// isMeant settles lines such as "12,5" and "1 234", which read as well whole
// as split: by the header, by the options, by a first column that counts up, or
// by a leading zero, as in "12,05".
func (s separator) isMeant(lines []source.Line, width int, opts Options) (bool, error) {
	first := 0
	for first < len(lines)-1 && !classify(lines[first].Text).isData() {
		first++
	}
	var starts []string
	padded := false
	for _, l := range lines[first:] {
		cells := s.split(l.Text, nil)
		last := cells[len(cells)-1]
		starts, padded = append(starts, cells[0]), padded || len(last) > 1 && last[0] == '0' && isDigit(last[1])
	}
	numbers := numbersIn(starts, input.Point)
	switch {
	case classify(lines[first].Text) != numberCell:
		return true, nil
	case first > 0 && s == ',' && len(s.split(lines[first-1].Text, nil)) == width:
		return true, nil
	case opts.Decimal != "" && opts.Column == "":
		return false, nil
	case len(numbers) > 2 && inOrder(numbers) && numbers[0] != numbers[1] && numbers[1] != numbers[2]:
		return true, nil
	case first > 0 && len(s.split(lines[first-1].Text, nil)) == 1:
		return false, nil
	case opts.Column != "":
		return true, nil
	case padded:
		return false, nil
	}
	return false, input.Errorf("line %d: %s could be one number or %d columns: use --decimal point or comma for one number, or --column",
		lines[first].Number, input.Quote(lines[first].Text), width)
}
