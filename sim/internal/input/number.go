package input

import (
	"math"
	"strconv"
	"strings"
	"unicode"
)

// Decimal is the mark that starts a number's fraction. The other of the two
// may group its digits.
type Decimal byte

// The decimal marks.
const (
	Point Decimal = '.'
	Comma Decimal = ','
)

// number is a decimal number that has not been rounded yet, so that a unit's
// power of ten can be applied exactly.
type number struct {
	mantissa string
	exponent int
}

// scaled returns the number times 10^shift, which is infinite if too large.
func (n number) scaled(shift int) float64 {
	text := n.mantissa
	if exponent := n.exponent + shift; exponent != 0 {
		text += "e" + strconv.Itoa(exponent)
	}
	value, _ := strconv.ParseFloat(text, 64) // well formed by construction
	return value
}

// plainText replaces typographic spaces, signs and digits by their ASCII twins.
func plainText(text string) string {
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case r <= unicode.MaxASCII:
			return r
		case r == '−' || unicode.Is(unicode.Pd, r):
			return '-'
		case r == '’':
			return '\''
		case r == 'µ' || r == 'μ':
			return 'u'
		case '！' <= r && r <= '～':
			return r - '！' + '!'
		case unicode.Is(unicode.Cf, r):
			return -1
		}
		return r
	}, text))
}

// IsDigit reports whether b is an ASCII digit.
func IsDigit(b byte) bool { return '0' <= b && b <= '9' }

// CutDigits takes the ASCII digits from the front of text.
func CutDigits(text string) (digits, rest string) {
	n := 0
	for n < len(text) && IsDigit(text[n]) {
		n++
	}
	return text[:n], text[n:]
}

// parseBare is a short cut for the usual number, of which a trace has millions.
func (d Decimal) parseBare(text string) (float64, bool) {
	for i := range len(text) {
		if b := text[i]; !IsDigit(b) && b != '-' && b != 'e' && b != '+' && (b != '.' || d != Point) {
			return 0, false
		}
	}
	value, err := strconv.ParseFloat(text, 64)
	return value, err == nil
}

// cutNumber takes an unsigned number from the front of plain text.
func (d Decimal) cutNumber(text string) (n number, rest string, ok bool) {
	whole, rest := d.cutWhole(text)
	fraction := ""
	if rest != "" && rest[0] == byte(d) {
		fraction, rest = CutDigits(rest[1:])
	}
	if whole == "" && fraction == "" {
		return n, text, false
	}
	n.mantissa = whole
	if fraction != "" {
		n.mantissa += "." + fraction
	}
	n.exponent, rest = cutExponent(rest)
	return n, rest, true
}

// cutWhole takes the digits before the decimal mark, without their grouping.
// Groups are in threes, or in the Indian twos before the last three.
func (d Decimal) cutWhole(text string) (digits, rest string) {
	first, after := CutDigits(text)
	if first == "" || len(first) > 3 || first[0] == '0' || after == "" ||
		after[0] == byte(d) || strings.IndexByte(".,' _", after[0]) < 0 {
		return first, after
	}
	digits, rest = first, after
	grouped := first
	for mark := after[0]; after != "" && after[0] == mark; {
		var group string
		group, after = CutDigits(after[1:])
		grouped += group
		if len(group) == 3 {
			digits, rest = grouped, after
		} else if len(group) != 2 || mark != ',' {
			break
		}
	}
	return digits, rest
}

func cutExponent(text string) (exponent int, rest string) {
	if len(text) < 2 || text[0] != 'e' && text[0] != 'E' {
		return 0, text
	}
	sign, rest := cutSign(text[1:])
	digits, rest := CutDigits(rest)
	if digits == "" {
		return 0, text
	}
	// Out of range, this gives the largest value, which overflows as it should.
	size, _ := strconv.ParseInt(digits, 10, 24)
	return sign * int(size), rest
}

func cutSign(text string) (sign int, rest string) {
	if rest, negative := strings.CutPrefix(text, "-"); negative {
		return -1, rest
	}
	return 1, strings.TrimPrefix(text, "+")
}

// IsFailedPoll reports whether a counter's reading is what a poller may store when it
// fails: 0, or all ones in 32 or 64 bits, with or without a sign.
func IsFailedPoll(reading float64) bool {
	return reading == 0 || reading == -1 || reading == math.MaxUint32 || reading == math.MaxUint64
}
