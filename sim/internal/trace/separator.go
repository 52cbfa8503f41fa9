package trace

import (
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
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
		if more = end >= 0; more {
			cell, text = text[:quoted+end], text[quoted+end+1:]
		}
		if cell = strings.TrimSpace(cell); quoted > 0 && quoted == len(cell) {
			cell = strings.TrimSpace(cell[1 : quoted-1])
		}
		switch last := len(cells) - 1; {
		case s == spaces && last < 0 && len(cell) > 9 && strings.TrimLeft(cell, "0123456789") == ":":
			cells = append(cells, cell[:len(cell)-1]) // rrdtool's way with a time
		case s == spaces && cell == "" && quoted == 0:
		case s == spaces && last >= 0 && !afterQuotes && isSuffix(cells[last], cell):
			cells[last] += " " + cell
		default:
			cells = append(cells, cell)
		}
		afterQuotes = quoted > 0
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
// "1.5 MB" and "2:30 PM".
func isSuffix(cell, word string) bool {
	if cell == "" || word == "" || !isDigit(cell[len(cell)-1]) || word[0] < 'A' {
		return false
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

func (s separator) try(lines []line) splitting {
	byWidth := map[int]splitting{}
	var best splitting
	var cells []string
	for _, l := range lines {
		cells = s.split(l.text, cells)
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
func chooseSeparator(lines []line, opts Options) (separator, int, error) {
	const enough = 200
	lines = lines[:min(enough, len(lines))]
	whole, bySpaces := noSeparator.try(lines), spaces.try(lines)
	for _, s := range []separator{'\t', ';', '|'} {
		// Spaces may do a little better by finding numbers in a column of remarks.
		if split := s.try(lines); split.width > 1 && split.digits > 0 && split.digits >= max(whole.digits, bySpaces.digits*3/4) {
			return s, split.width, nil
		}
	}
	// Commas and spaces also occur within numbers.
	s, split := separator(','), separator(',').try(lines)
	if split.width == 1 || bySpaces.width > 1 && bySpaces.digits > split.digits {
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
func (s separator) isMeant(lines []line, width int, opts Options) (bool, error) {
	first := 0
	for first < len(lines)-1 && !classify(lines[first].text).isData() {
		first++
	}
	var starts []string
	padded := false
	for _, l := range lines[first:] {
		cells := s.split(l.text, nil)
		last := cells[len(cells)-1]
		starts, padded = append(starts, cells[0]), padded || len(last) > 1 && last[0] == '0' && isDigit(last[1])
	}
	numbers := numbersIn(starts, input.Point)
	switch {
	case classify(lines[first].text) != numberCell:
		return true, nil
	case first > 0 && s == ',' && len(s.split(lines[first-1].text, nil)) == width:
		return true, nil
	case opts.Decimal != "" && opts.Column == "":
		return false, nil
	case len(numbers) > 2 && inOrder(numbers) && numbers[0] != numbers[1] && numbers[1] != numbers[2]:
		return true, nil
	case first > 0 && len(s.split(lines[first-1].text, nil)) == 1:
		return false, nil
	case opts.Column != "":
		return true, nil
	case padded:
		return false, nil
	}
	return false, input.Errorf("line %d: %s could be one number or %d columns: use --decimal point or comma for one number, or --column",
		lines[first].number, input.Quote(lines[first].text), width)
}
