package cell

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// Stamp is a date, a time of day or both, as written.
type Stamp struct {
	Dated            bool
	Year, Month, Day int  // the year is 0 if it is not written
	EitherOrder      bool // as in 01/02/2024; it is held day first

	Clocked bool
	Clock   int64 // nanoseconds since midnight
	Offset  int64 // of the time zone, in nanoseconds
	Zoned   bool  // whether the zone is written
}

// Nanoseconds returns the time since 1970, and whether it is within MaxTime.
func Nanoseconds(t time.Time) (int64, bool) {
	return t.UnixNano(), max(t.Unix(), -t.Unix()) < MaxTime/Second
}

// Instant returns the time since 1970, taking a time with no zone as UTC.
func (s Stamp) Instant() (int64, bool) {
	date := time.Date(s.Year, time.Month(s.Month), s.Day, 0, 0, 0, 0, time.UTC)
	midnight, ok := Nanoseconds(date)
	return midnight + s.Clock - s.Offset, ok && s.Month >= 1 && s.Month <= 12 && date.Day() == s.Day
}

// Yearless reports whether the stamp has a date but no year.
func (s Stamp) Yearless() bool { return s.Dated && s.Year == 0 }

// InOrder returns the stamp as it reads in an order of day and month, "dmy" or "mdy".
func (s Stamp) InOrder(order string) Stamp {
	if s.EitherOrder && order == "mdy" {
		s.Day, s.Month = s.Month, s.Day
	}
	return s
}

// colonless is a date and a time of day as in the names of files, where a colon
// cannot be: 2024.03.13_10.00.00, 2024-03-13T10-00-00Z, 20240313-1000. Oracle's
// 13-MAR-24 10.00.00 AM has none either.
var colonless = regexp.MustCompile(`^(?:(\d{4}[-./_]\d\d?[-./_]\d\d?|\d\d?[-./]\d\d?[-./]\d{4})[-T_ .]+|` +
	`(\d{8}|\d\d?[-./]\d\d?[-./]\d\d|\d\d?-[A-Za-z]{3}-\d\d(?:\d\d)?)[-T_ ])` +
	`(\d\d|\d\b)[-._h]?(\d\d)(?:[-._m]?(\d\d)(?:[.,_](\d+))?s?)?( ?[AP]M)?( ?(?:Z|UTC|[-+]\d{4}))?$`)

// eastAsianDate rewrites a date such as 2024年3月13日.
var eastAsianDate = strings.NewReplacer("年", "-", "月", "-", "日", " ")

// ParseStamp reads the common ways to write a time. It is by hand because
// time.Parse needs the one exact layout, and files vary within a column.
func ParseStamp(text string) (Stamp, bool) {
	const minColonless, maxBytes = len("20240313T1000"), 64
	var s Stamp
	if len(text) > maxBytes {
		return s, false
	}
	text = strings.TrimSuffix(strings.TrimPrefix(text, "["), "]")
	if region := strings.IndexByte(text, '['); region > minColonless && strings.Contains(text[region:], "/") {
		text = text[:region] // Java's 2024-03-13T10:00+01:00[Europe/Paris]
	}
	if strings.Contains(text, "年") {
		text = eastAsianDate.Replace(text)
	}
	colon := strings.IndexByte(text, ':')
	if colon < 0 && len(text) >= minColonless {
		if m := colonless.FindStringSubmatch(text); m != nil {
			clock := m[3] + ":" + m[4] + ":" + cmp.Or(m[5], "00") + "." + cmp.Or(m[6], "0")
			return ParseStamp(m[1] + m[2] + " " + clock + m[7] + m[8])
		}
	}
	date := text
	if colon >= 0 {
		start := len(strings.TrimRight(text[:colon], "0123456789"))
		date = strings.TrimSuffix(text[:start], "T")
		if start > 0 && text[start-1] != ' ' && text[start-1] != 'T' && new(Stamp).readFullDate(text[:colon]) {
			date, start = text[:colon], colon+1 // a web server's 13/Mar/2024:10:00:02
		}
		rest, ok := s.readClock(text[start:])
		if !ok {
			return s, false
		}
		if rest != "" {
			date += " " + rest // the year, in Fri Mar 1 12:00:00 2024
		}
		if date == "" {
			return s, true
		}
	}
	s.Dated = true
	return s, s.readDate(date) && s.Clock <= Day+Second
}

func (s *Stamp) readFullDate(text string) bool {
	return s.readDate(text) && s.Year > 0 && !strings.Contains(text, " ")
}

// cutNumber takes up to maxDigits digits from the front of text.
func cutNumber(text string, maxDigits int) (value int64, digits int, rest string) {
	for digits < min(maxDigits, len(text)) && input.IsDigit(text[digits]) {
		value = 10*value + int64(text[digits]-'0')
		digits++
	}
	return value, digits, text[digits:]
}

// cutFraction takes the digits of a fraction of a second, as nanoseconds.
func cutFraction(text string) (int64, string) {
	value, digits, rest := cutNumber(text, 9)
	return value * int64(math.Pow10(9-digits)), strings.TrimLeft(rest, "0123456789")
}

// readClock reads 14:05, 2:05:09.25 PM and the like, with any zone.
func (s *Stamp) readClock(text string) (rest string, ok bool) {
	hours, hourDigits, rest := cutNumber(text, 4)
	rest, colon := strings.CutPrefix(rest, ":")
	minutes, minuteDigits, rest := cutNumber(rest, 2)
	// A stopwatch passes 24 hours. With no seconds, 25:00 is more likely minutes.
	var seconds int64
	maxHours := int64(24)
	if after, found := strings.CutPrefix(rest, ":"); found {
		seconds, _, rest = cutNumber(after, 2)
		maxHours = 9999
		if len(rest) > 1 && (rest[0] == '.' || rest[0] == ',' || rest[0] == ':') {
			s.Clock, rest = cutFraction(rest[1:])
		}
	}
	rest = strings.TrimLeft(rest, " \u00a0\u202f")
	if half := rest[:min(2, len(rest))]; strings.EqualFold(half, "AM") {
		hours, rest = hours%12, rest[2:]
	} else if strings.EqualFold(half, "PM") {
		hours, rest = hours%12+12, rest[2:]
	}
	s.Clocked = true
	s.Clock += (3600*hours + 60*minutes + seconds) * Second
	inRange := hours <= maxHours && minutes < 60 && seconds <= 60
	return s.readZone(rest), colon && hourDigits > 0 && minuteDigits == 2 && inRange
}

// readZone reads an offset. It passes over a zone's name, which many share.
func (s *Stamp) readZone(text string) (rest string) {
	inName := func(r rune) bool { return r == ' ' || 'A' <= r && r <= 'Z' }
	s.Zoned = strings.HasPrefix(text, "Z") || strings.HasPrefix(text, "UTC") || strings.HasPrefix(text, "GMT")
	text = strings.TrimLeftFunc(text, inName)
	if text == "" || text[0] != '+' && text[0] != '-' {
		return text
	}
	s.Zoned = true
	hours, _, rest := cutNumber(text[1:], 2)
	minutes, _, rest := cutNumber(strings.TrimPrefix(rest, ":"), 2)
	s.Offset = (3600*hours + 60*minutes) * Second
	if text[0] == '-' {
		s.Offset = -s.Offset
	}
	return strings.TrimLeftFunc(rest, inName)
}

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
		case input.IsDigit(text[0]) && p.count < len(p.numbers):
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
