package trace

import (
	"strings"
	"time"
)

const (
	second = 1e9 // nanoseconds
	day    = 86400 * second

	// maxTime bounds times, so that their differences fit an int64: the years
	// 1825 to 2115.
	maxTime = 4.6e18
)

func nanoseconds(t time.Time) (int64, bool) {
	return t.UnixNano(), abs(t.Unix()) < maxTime/second
}

// stamp is a date, a time of day or both, as written.
type stamp struct {
	dated            bool
	year, month, day int
	eitherOrder      bool // as in 01/02/2024; it is held day first

	clocked bool
	clock   int64 // nanoseconds since midnight
	offset  int64 // of the time zone, in nanoseconds
	zoned   bool  // whether the zone is written
}

// instant returns the time since 1970, taking a time with no zone as UTC.
func (s stamp) instant() (int64, bool) {
	date := time.Date(s.year, time.Month(s.month), s.day, 0, 0, 0, 0, time.UTC)
	midnight, ok := nanoseconds(date)
	return midnight + s.clock - s.offset, ok && s.month >= 1 && s.month <= 12 && date.Day() == s.day
}

// parseStamp reads the common ways to write a time. It is by hand because
// time.Parse needs the one exact layout, and files vary within a column.
func parseStamp(text string) (stamp, bool) {
	var s stamp
	date := text
	if colon := strings.IndexByte(text, ':'); colon >= 0 {
		start := colon
		for start > 0 && isDigit(text[start-1]) {
			start--
		}
		rest, ok := s.readClock(text[start:])
		if !ok {
			return s, false
		}
		if date = strings.TrimSuffix(text[:start], "T"); rest != "" {
			date += " " + rest // the year, in Fri Mar 1 12:00:00 2024
		}
		if date == "" {
			return s, true
		}
	}
	s.dated = true
	return s, s.readDate(date)
}

// cutNumber takes up to most digits from the front of text.
func cutNumber(text string, most int) (value, digits int, rest string) {
	for digits < min(most, len(text)) && isDigit(text[digits]) {
		value = 10*value + int(text[digits]-'0')
		digits++
	}
	return value, digits, text[digits:]
}

// cutFraction takes the digits of a fraction of a second, as nanoseconds.
func cutFraction(text string) (int64, string) {
	value, digits, rest := cutNumber(text, 9)
	for range 9 - digits {
		value *= 10
	}
	return int64(value), strings.TrimLeft(rest, "0123456789")
}

// readClock reads 14:05, 2:05:09.25 PM and the like, with any zone.
func (s *stamp) readClock(text string) (rest string, ok bool) {
	hours, hourDigits, rest := cutNumber(text, 2)
	rest, colon := strings.CutPrefix(rest, ":")
	minutes, minuteDigits, rest := cutNumber(rest, 2)
	seconds := 0
	if after, found := strings.CutPrefix(rest, ":"); found {
		seconds, _, rest = cutNumber(after, 2)
		if len(rest) > 1 && (rest[0] == '.' || rest[0] == ',') {
			s.clock, rest = cutFraction(rest[1:])
		}
	}
	rest = strings.TrimLeft(rest, " \u00a0\u202f")
	if len(rest) >= 2 && strings.EqualFold(rest[:2], "AM") {
		hours, rest = hours%12, rest[2:]
	} else if len(rest) >= 2 && strings.EqualFold(rest[:2], "PM") {
		hours, rest = hours%12+12, rest[2:]
	}
	s.clocked = true
	s.clock += int64(3600*hours+60*minutes+seconds) * second
	return s.readZone(rest), colon && hourDigits > 0 && minuteDigits == 2 && hours <= 24 && minutes < 60 && seconds <= 60
}

// readZone reads an offset. It passes over a zone's name, which many share.
func (s *stamp) readZone(text string) (rest string) {
	skipName := func(text string) string {
		return strings.TrimLeftFunc(text, func(r rune) bool { return r == ' ' || 'A' <= r && r <= 'Z' })
	}
	s.zoned = strings.HasPrefix(text, "Z") || strings.HasPrefix(text, "UTC") || strings.HasPrefix(text, "GMT")
	if text = skipName(text); text == "" || text[0] != '+' && text[0] != '-' {
		return text
	}
	s.zoned = true
	hours, _, rest := cutNumber(text[1:], 2)
	minutes, _, rest := cutNumber(strings.TrimPrefix(rest, ":"), 2)
	if s.offset = int64(3600*hours+60*minutes) * second; text[0] == '-' {
		s.offset = -s.offset
	}
	return skipName(rest)
}

// dateParts are a date's numbers in their order, and its month if that is named.
type dateParts struct {
	numbers, digits [3]int
	count, month    int
}

func splitDate(text string) (p dateParts, ok bool) {
	const months, weekdays = "jan feb mar apr may jun jul aug sep oct nov dec ", "mon tue wed thu fri sat sun "
	for text != "" {
		switch {
		case strings.IndexByte(" -/.,", text[0]) >= 0:
			text = text[1:]
		case isDigit(text[0]) && p.count < len(p.numbers):
			p.numbers[p.count], p.digits[p.count], text = cutNumber(text, 9)
			p.count++
		default:
			rest := strings.TrimLeftFunc(text, func(r rune) bool { return 'a' <= r|0x20 && r|0x20 <= 'z' })
			if len(text)-len(rest) < 3 {
				return p, false
			}
			name := strings.ToLower(text[:3]) + " "
			if i := strings.Index(months, name); i >= 0 {
				p.month = i/4 + 1
			} else if !strings.Contains(weekdays, name) {
				return p, false
			}
			text = rest
		}
	}
	return p, true
}

func (s *stamp) readDate(text string) bool {
	p, ok := splitDate(text)
	n, yearFirst := p.numbers, p.digits[0] == 4
	yearDigits := 4
	switch {
	case !ok:
		return false
	case p.month > 0 && p.count == 2 && yearFirst:
		s.year, s.month, s.day = n[0], p.month, n[1]
	case p.month > 0 && p.count == 2:
		s.year, s.month, s.day, yearDigits = n[1], p.month, n[0], p.digits[1]
	case p.month > 0 || p.count != 3 || !sameMarks(text):
		return false
	case yearFirst:
		s.year, s.month, s.day = n[0], n[1], n[2]
	default:
		s.year, s.month, s.day, yearDigits = n[2], n[1], n[0], p.digits[2]
		s.eitherOrder = !strings.Contains(text, ".") // with points, the day is always first
	}
	if yearDigits == 2 {
		s.year = 1970 + (s.year+30)%100
	}
	return yearDigits%2 == 0 && yearDigits <= 4 && min(s.day, s.month) >= 1 && min(s.day, s.month) <= 12 && max(s.day, s.month) <= 31
}

// sameMarks tells a date from three numbers that merely stand together.
func sameMarks(text string) bool {
	return strings.Count(text, "-") == 2 || strings.Count(text, "/") == 2 || strings.Count(text, ".") == 2
}
