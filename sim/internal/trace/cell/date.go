package cell

import (
	"slices"
	"strings"
)

var (
	monthNames   = []string{"jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"}
	weekdayNames = []string{"mon", "tue", "wed", "thu", "fri", "sat", "sun"}
)

// nameIndex returns the place from 1 of a word among English names, by its first three letters, or 0.
func nameIndex(names []string, word string) int {
	if len(word) < 3 || len(word) > len("wednesday") {
		return 0
	}
	return 1 + slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, word[:3]) })
}

// dateParts are a date's numbers in their order, and its month if that is named.
type dateParts struct {
	numbers, digits [3]int
	count, month    int
}

func isLetter(r rune) bool { return 'a' <= r|0x20 && r|0x20 <= 'z' }

func splitDate(text string) (p dateParts, ok bool) {
	for text != "" {
		switch {
		case strings.IndexByte(" -/.,_@", text[0]) >= 0:
			text = text[1:]
		case isDigit(text[0]) && p.count < len(p.numbers):
			var number int64
			number, p.digits[p.count], text = cutNumber(text, 9)
			p.numbers[p.count] = int(number)
			p.count++
		default:
			rest := strings.TrimLeftFunc(text, isLetter)
			word := text[:len(text)-len(rest)]
			isOrdinal := p.count > 0 && (word == "st" || word == "nd" || word == "rd" || word == "th")
			if month := nameIndex(monthNames, word); month > 0 {
				p.month = month
			} else if nameIndex(weekdayNames, word) == 0 && !isOrdinal && word != "at" {
				return p, false
			}
			text = rest
		}
	}
	return p, true
}

// readDate needs to know whether the stamp has a time of day: only beside one can
// 20240313 and 13-03 be told from a number and a range.
func (s *Stamp) readDate(text string) bool {
	p, ok := splitDate(text)
	n, yearFirst := p.numbers, p.digits[0] == 4
	yearDigits := 4
	// With points, the day is always first.
	eitherOrder := !strings.Contains(text, ".")
	switch {
	case !ok:
		return false
	case p.month == 0 && p.count == 0 && s.Clocked:
		s.Dated = false // only a weekday
		return true
	case p.month > 0 && p.count == 1:
		s.Month, s.Day, yearDigits = p.month, n[0], 0
	case p.month > 0 && p.count == 2 && yearFirst:
		s.Year, s.Month, s.Day = n[0], p.month, n[1]
	case p.month > 0 && p.count == 2:
		s.Year, s.Month, s.Day, yearDigits = n[1], p.month, n[0], p.digits[1]
	case p.month > 0:
		return false
	case s.Clocked && p.count == 1 && p.digits[0] == 8:
		s.Year, s.Month, s.Day = n[0]/10000, n[0]/100%100, n[0]%100
	case s.Clocked && p.count == 2 && strings.ContainsAny(text, "-/."):
		s.Month, s.Day, yearDigits, s.EitherOrder = n[1], n[0], 0, eitherOrder
	case p.count != 3 || !sameMarks(text):
		return false
	case yearFirst:
		s.Year, s.Month, s.Day = n[0], n[1], n[2]
	default:
		s.Year, s.Month, s.Day, yearDigits, s.EitherOrder = n[2], n[1], n[0], p.digits[2], eitherOrder
	}
	if yearDigits == 2 {
		s.Year = 1970 + (s.Year+30)%100 // 70 is 1970, and 69 is 2069
	}
	return yearDigits%2 == 0 && yearDigits <= 4 && (yearDigits == 0) == (s.Year == 0) &&
		min(s.Day, s.Month) >= 1 && min(s.Day, s.Month) <= 12 && max(s.Day, s.Month) <= 31
}

// sameMarks tells a date from three numbers that merely stand together.
func sameMarks(text string) bool {
	text = strings.TrimRight(text, "-_. ")
	return slices.ContainsFunc([]string{"-", "/", ".", "_"}, func(mark string) bool { return strings.Count(text, mark) == 2 })
}

// JoinNamedDate makes one cell of a date that names its month, as in "Mar 13 10:00:00"
// and "Wed Mar 13 10:00:00 CET 2024". The year follows the time only after a weekday,
// as date writes it: elsewhere that number is more likely a value.
func JoinNamedDate(words []string) []string {
	const maxWords = 6
	month := slices.IndexFunc(words, func(word string) bool {
		return word != "" && word[0] >= 'A' && nameIndex(monthNames, strings.TrimPrefix(word, "[")) > 0
	})
	for start := max(0, month-2); start <= month; start++ {
		hasWeekday := nameIndex(weekdayNames, strings.TrimPrefix(words[start], "[")) > 0
		for end := min(len(words), start+maxWords); end > month+1; end-- {
			text := strings.Join(words[start:end], " ")
			endsInClock := strings.Contains(words[end-1], ":")
			if st, ok := ParseStamp(text); ok && st.Dated && (endsInClock || hasWeekday && st.Year > 1900 && st.Year < 2100) {
				return slices.Replace(words, start, end, text)
			}
		}
	}
	return words
}
