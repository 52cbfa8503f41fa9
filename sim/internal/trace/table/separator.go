package table

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/cell"
)

// separator is the character between cells.
type separator byte

const (
	spaces      separator = ' ' // any run of spaces and tabs
	commas      separator = ','
	noSeparator separator = '\n' // a value on each line
)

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
		field := text
		more = end >= 0
		if more {
			field, text = text[:quoted+end], text[quoted+end+1:]
		}
		field = strings.TrimSpace(field)
		if quoted > 0 && quoted == len(field) {
			field = strings.TrimSpace(field[1 : quoted-1])
		}
		switch last := len(cells) - 1; {
		case s == spaces && last < 0 && len(field) >= len("999999999:") && strings.TrimLeft(field, "0123456789") == ":":
			cells = append(cells, field[:len(field)-1]) // rrdtool puts a colon after its time since 1970
		case s == spaces && field == "" && quoted == 0:
		case s == spaces && last >= 0 && !afterQuotes && isSuffix(cells[last], field):
			cells[last] += " " + field
		default:
			cells = append(cells, field)
		}
		afterQuotes = quoted > 0
	}
	if s == spaces {
		return cell.JoinNamedDate(cells)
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
func isSuffix(field, word string) bool {
	if field == "" || word == "" || !cell.StartsWithDigit(field[len(field)-1:]) {
		return false
	}
	if word[0] < 'A' {
		zone := strings.TrimSuffix(word, "]")
		isZone := len(zone) == len("+0100") && (zone[0] == '+' || zone[0] == '-') && zone[1] <= '1' && zone[4] == '0'
		return isZone && strings.Contains(field, ":") || field[0] == '[' && strings.HasSuffix(word, "]")
	}
	if strings.EqualFold(word, "AM") || strings.EqualFold(word, "PM") || word == "UTC" {
		return true
	}
	return input.ParseUnit(word).IsTraffic() && cell.Classify(field) == cell.Number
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
		for _, field := range cells {
			if isData(field) {
				tally.digits += cell.CountDigits(field)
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
func chooseSeparator(lines []line, hints Hints) (separator, int, error) {
	whole, bySpaces, byCommas := noSeparator.try(lines), spaces.try(lines), commas.try(lines)
	hasCommaHeader := cell.CountDigits(lines[0].text) == 0 && len(commas.split(lines[0].text, nil)) == byCommas.width
	commasFitHeader := func(rival splitting) bool {
		return hasCommaHeader && byCommas.lines > rival.lines && byCommas.digits > 0
	}
	for _, s := range []separator{'\t', ';', '|'} {
		// Spaces may do a little better by finding numbers in a column of remarks. If
		// commas do better on as many lines, s is only part of such remarks.
		split := s.try(lines)
		commasDoBetter := byCommas.lines >= split.lines && byCommas.digits > split.digits
		inRemarks := byCommas.width > 1 && (commasDoBetter || commasFitHeader(split))
		if !inRemarks && split.width > 1 && split.digits > 0 && split.digits >= max(whole.digits, bySpaces.digits*3/4) {
			return s, split.width, nil
		}
	}
	// Commas and spaces also occur within numbers.
	s, split := commas, byCommas
	if split.width == 1 || bySpaces.width > 1 && bySpaces.digits > split.digits && !commasFitHeader(bySpaces) {
		s, split = spaces, bySpaces
	}
	if split.width <= 1 || split.digits < whole.digits {
		return noSeparator, 1, nil
	}
	if split.digits > whole.digits {
		return s, split.width, nil
	}
	if columns, err := s.isMeant(lines, split.width, hints); !columns {
		return noSeparator, 1, err
	}
	return s, split.width, nil
}

// isMeant settles lines such as "12,5" and "1 234", which read as well whole
// as split: by the header, by the options, by a first column that counts up, or
// by a leading zero, as in "12,05".
func (s separator) isMeant(lines []line, width int, hints Hints) (bool, error) {
	first := 0
	for first < len(lines)-1 && !isData(lines[first].text) {
		first++
	}
	var starts []string
	padded := false
	for _, l := range lines[first:] {
		cells := s.split(l.text, nil)
		last := cells[len(cells)-1]
		starts, padded = append(starts, cells[0]), padded || strings.HasPrefix(last, "0") && cell.StartsWithDigit(last[1:])
	}
	numbers := cell.NumbersIn(starts, input.Point)
	switch {
	case cell.Classify(lines[first].text) != cell.Number:
		return true, nil
	case first > 0 && s == ',' && len(s.split(lines[first-1].text, nil)) == width:
		return true, nil
	case hints.Decimal != "" && hints.Column == "":
		return false, nil
	case len(numbers) > 2 && numbers.InOrder() && numbers[0] != numbers[1] && numbers[1] != numbers[2]:
		return true, nil
	case first > 0 && len(s.split(lines[first-1].text, nil)) == 1:
		return false, nil
	case hints.Column != "":
		return true, nil
	case padded:
		return false, nil
	}
	l := lines[first]
	return false, input.Ask(fmt.Sprintf("line %d: %s could be one number or %d columns", l.number, input.Quote(l.text), width),
		input.Option("decimal", "comma", "for one number with a decimal comma"), input.Option("decimal", "point", "for one without"),
		input.Option("column", "1", "for the first column"), input.Option("column", strconv.Itoa(width), "for the last"))
}
