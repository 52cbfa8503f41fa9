// Package cell reads the text of one cell: a number, a date, a time of day or an
// interval, in the many ways that tools and people write them.
package cell

import (
	"math"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// Kind is what a cell, or most of a column, holds.
type Kind int

// The kinds. Those from Number on are data.
const (
	Empty Kind = iota
	Text
	Number
	Date     // with or without a time of day
	Clock    // a time of day alone
	Interval // from one number or time to another
	Kinds    // how many there are
)

// IsData reports whether the kind is that of numbers or times.
func (k Kind) IsData() bool { return k >= Number }

// Classify returns the kind of a cell, whichever its decimal mark.
func Classify(text string) Kind {
	text = strings.TrimSpace(text)
	if IsMissing(text) {
		return Empty
	}
	if CountDigits(text) == 0 {
		return Text
	}
	switch st, isStamp := ParseStamp(text); {
	case isStamp && st.Dated:
		return Date
	case isStamp:
		return Clock
	}
	for _, mark := range []input.Decimal{input.Point, input.Comma} {
		if _, err := mark.Parse(text); err == nil {
			return Number
		}
	}
	if _, _, ok := CutInterval(text); ok {
		return Interval
	}
	return Text
}

// IsMissing knows how spreadsheets, databases and monitors write "no value".
func IsMissing(text string) bool {
	if StartsWithDigit(text) {
		return false
	}
	switch strings.ToLower(text) {
	case "", "-", "--", "–", "—", "?", ".", "na", "n/a", "nan", "-nan", "null", "none", "nil", "undefined", "u", `\n`,
		"inf", "+inf", "-inf", "infinity", "-infinity", "∞",
		"#n/a", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!":
		return true
	}
	return false
}

// IsSummary reports whether a cell labels its row as a total or an average of the others.
func IsSummary(text string) bool {
	switch strings.ToLower(strings.TrimSuffix(text, ":")) {
	case "total", "totals", "grand total", "sum", "mean", "average":
		return true
	}
	return false
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

// StartsWithDigit is false of empty text.
func StartsWithDigit(text string) bool { return text != "" && isDigit(text[0]) }

// CountDigits counts those of full width too.
func CountDigits(text string) (n int) {
	for _, r := range text {
		if '0' <= r && r <= '9' || '０' <= r && r <= '９' {
			n++
		}
	}
	return n
}

// Numbers are the values down a column.
type Numbers []float64

// NumbersIn returns the values of those cells that are numbers.
func NumbersIn(cells []string, mark input.Decimal) (numbers Numbers) {
	for _, text := range cells {
		if q, err := mark.Parse(text); err == nil {
			numbers = append(numbers, q.Value)
		}
	}
	return numbers
}

// Steps counts the numbers that are above, and below, the one before.
func (n Numbers) Steps() (rises, falls int) {
	for i := 1; i < len(n); i++ {
		if n[i] > n[i-1] {
			rises++
		} else if n[i] < n[i-1] {
			falls++
		}
	}
	return rises, falls
}

// InOrder reports whether the numbers rise or fall as times do, but for one in ten.
func (n Numbers) InOrder() bool {
	rises, falls := n.Steps()
	return min(rises, falls) <= max(rises, falls)/10 && rises+falls > 0
}

// CountRows reports whether the numbers are whole and nearly all 1 apart.
func (n Numbers) CountRows() bool {
	var ones int
	for i := 1; i < len(n); i++ {
		if n[i] != math.Floor(n[i]) {
			return false
		}
		if math.Abs(n[i]-n[i-1]) == 1 {
			ones++
		}
	}
	return ones > 0 && 10*ones >= 9*(len(n)-1) && n.InOrder()
}

// IsMost reports whether part is at least four fifths of all.
func IsMost(part, all int) bool { return 5*part >= 4*all }
