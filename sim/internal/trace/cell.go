package trace

import (
	"math"
	"strconv"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// cellKind is what a cell, or most of a column, holds.
type cellKind int

const (
	emptyCell cellKind = iota
	textCell
	numberCell
	dateCell     // with or without a time of day
	clockCell    // a time of day alone
	intervalCell // from one number or time to another
	cellKinds
)

func (k cellKind) isData() bool { return k >= numberCell }

func classify(cell string) cellKind {
	cell = strings.TrimSpace(cell)
	if isMissing(cell) {
		return emptyCell
	}
	if countDigits(cell) == 0 {
		return textCell
	}
	if st, ok := parseStamp(cell); ok && st.dated {
		return dateCell
	} else if ok {
		return clockCell
	}
	for _, mark := range []input.Decimal{input.Point, input.Comma} {
		if _, err := parseNumber(cell, mark); err == nil {
			return numberCell
		}
	}
	if _, _, ok := cutInterval(cell); ok {
		return intervalCell
	}
	return textCell
}

// isMissing knows how spreadsheets, databases and monitors write "no value".
func isMissing(cell string) bool {
	if cell != "" && isDigit(cell[0]) {
		return false
	}
	switch strings.ToLower(cell) {
	case "", "-", "--", "–", "—", "?", ".", "na", "n/a", "nan", "-nan", "null", "none", "nil", "undefined", "u", `\n`,
		"inf", "+inf", "-inf", "infinity", "-infinity", "∞",
		"#n/a", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!":
		return true
	}
	return false
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

func countDigits(text string) (n int) {
	for _, r := range text {
		if '0' <= r && r <= '9' || '０' <= r && r <= '９' {
			n++
		}
	}
	return n
}

// parseNumber is mark.Parse with a short cut for the usual bare number.
func parseNumber(cell string, mark input.Decimal) (input.Quantity, error) {
	for i := range len(cell) {
		if b := cell[i]; !isDigit(b) && b != '-' && b != 'e' && b != '+' && (b != '.' || mark != input.Point) {
			return mark.Parse(cell)
		}
	}
	if value, err := strconv.ParseFloat(cell, 64); err == nil {
		return input.Quantity{Value: value}, nil
	}
	return mark.Parse(cell)
}

// numbersIn returns the values of those cells that are numbers.
func numbersIn(cells []string, mark input.Decimal) []float64 {
	var numbers []float64
	for _, cell := range cells {
		if q, err := parseNumber(cell, mark); err == nil {
			numbers = append(numbers, q.Value)
		}
	}
	return numbers
}

func countSteps(numbers []float64) (rises, falls int) {
	for i := 1; i < len(numbers); i++ {
		if numbers[i] > numbers[i-1] {
			rises++
		} else if numbers[i] < numbers[i-1] {
			falls++
		}
	}
	return rises, falls
}

// inOrder reports whether numbers rise or fall as times do, but for one in ten.
func inOrder(numbers []float64) bool {
	rises, falls := countSteps(numbers)
	return min(rises, falls) <= max(rises, falls)/10 && rises+falls > 0
}

// countsRows reports whether numbers are whole and nearly all 1 apart.
func countsRows(numbers []float64) bool {
	var ones int
	for i := 1; i < len(numbers); i++ {
		if numbers[i] != math.Floor(numbers[i]) {
			return false
		}
		if math.Abs(numbers[i]-numbers[i-1]) == 1 {
			ones++
		}
	}
	return ones > 0 && 10*ones >= 9*(len(numbers)-1) && inOrder(numbers)
}

// parseUnit returns the quantity 1 in the named unit, or the zero Quantity.
func parseUnit(name string) input.Quantity {
	if name == "" || countDigits(name) > 0 {
		return input.Quantity{}
	}
	q, _ := input.Point.Parse("1 " + name)
	return q
}

func isTraffic(q input.Quantity) bool {
	return q.Dimension == input.Data || q.Dimension == input.DataRate
}

// isMost reports whether part is at least four fifths of all.
func isMost(part, all int) bool { return 5*part >= 4*all }
