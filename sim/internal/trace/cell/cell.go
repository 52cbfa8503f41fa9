// Package cell reads the text of one cell: a number, a date, a time of day or an
// interval, in the many ways that tools and people write them.
package cell

import (
	"math"
	"slices"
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

// missing is how spreadsheets, databases and monitors write "no value".
var missing = []string{"", "-", "--", "–", "—", "?", ".", "na", "n/a", "nan", "-nan", "null", "none", "nil", "undefined", "u", `\n`,
	"inf", "+inf", "-inf", "infinity", "-infinity", "∞", "#n/a", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!"}

// IsMissing reports whether a cell has no value.
func IsMissing(text string) bool {
	return !StartsWithDigit(text) && slices.Contains(missing, strings.ToLower(text))
}

// IsSummary reports whether a cell labels its row as a total or an average of the others.
func IsSummary(text string) bool {
	labels := []string{"total", "totals", "grand total", "sum", "mean", "average"}
	return slices.Contains(labels, strings.ToLower(strings.TrimSuffix(text, ":")))
}

// StartsWithDigit is false of empty text.
func StartsWithDigit(text string) bool { return text != "" && input.IsDigit(text[0]) }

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

// Steps counts the numbers that are above the one before, those below it, and those just 1 from it.
func (n Numbers) Steps() (rises, falls, ones int) {
	for i := 1; i < len(n); i++ {
		if n[i] > n[i-1] {
			rises++
		} else if n[i] < n[i-1] {
			falls++
		}
		if math.Abs(n[i]-n[i-1]) == 1 {
			ones++
		}
	}
	return rises, falls, ones
}

// InOrder reports whether the numbers rise or fall as times do, but for one in ten.
func (n Numbers) InOrder() bool {
	rises, falls, _ := n.Steps()
	return min(rises, falls) <= max(rises, falls)/10 && rises+falls > 0
}

// CountRows reports whether the numbers are whole and nearly all 1 apart.
func (n Numbers) CountRows() bool {
	_, _, ones := n.Steps()
	return n.InOrder() && 10*ones >= 9*(len(n)-1) && !slices.ContainsFunc(n[1:], func(v float64) bool { return v != math.Floor(v) })
}

// IsMost reports whether part is at least four fifths of all.
func IsMost(part, all int) bool { return 5*part >= 4*all }
