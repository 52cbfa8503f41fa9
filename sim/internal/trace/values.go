package trace

import (
	"math"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// chooseMark sets the decimal mark from the options, or from the cells that
// read only one way. It reports whether either settled it.
func (t *table) chooseMark(opts Options) (settled bool) {
	votes := 0 // for the comma
	for _, c := range t.numeric() {
		votes += len(numbersIn(c.cells, input.Comma)) - len(numbersIn(c.cells, input.Point))
	}
	t.mark = input.Point
	if opts.Decimal == "comma" || opts.Decimal == "" && (votes > 0 || votes == 0 && t.separator == ';') {
		t.mark = input.Comma
	}
	return opts.Decimal != "" || votes != 0
}

// checkMark refuses a column of numbers such as 1,234 or 1.234 that nothing
// has settled, unless custom leaves little doubt.
func (t *table) checkMark(c *column) error {
	var first, commas, points, bare int
	for i, cell := range c.cells {
		withPoint, err := parseNumber(cell, input.Point)
		withComma, _ := parseNumber(cell, input.Comma)
		switch {
		case err != nil || withPoint.Value == 0:
			continue
		case withPoint == withComma:
			bare++
			continue
		case math.Abs(withPoint.Value) > math.Abs(withComma.Value):
			commas++
		default:
			points++
		}
		if commas+points == 1 {
			first = i
		}
	}
	// Fractions have all three places in every row, or else vary in length.
	// Among whole numbers below 1000, then, the mark is one for thousands.
	amongWhole := bare > 0 && commas+points >= 5
	if commas > 0 && (t.separator != ',' || bare == 0) || points > 0 && (t.separator == ';' || amongWhole) {
		return input.Errorf("line %d: the mark in %s could start a fraction or group thousands: use --decimal point or --decimal comma",
			t.rows[first].number, input.Quote(c.cells[first]))
	}
	return nil
}

// valueReader turns the value cells of successive rows into numbers.
type valueReader struct {
	column *column
	mark   input.Decimal
	unit   input.Quantity // of a bare number; zero if unknown

	dimension input.Dimension // of the values so far
	bare      int64           // how many had no unit at all, and were not 0
}

func newValueReader(t *table, c *column, opts Options) *valueReader {
	r := &valueReader{column: c, mark: t.mark}
	for _, unit := range []input.Quantity{unitInName(c.name, isTraffic), parseUnit(c.unit), parseUnit(opts.Unit)} {
		if isTraffic(unit) {
			r.unit = unit
		}
	}
	return r
}

// read returns NaN for a missing value.
func (r *valueReader) read(cells []string) (float64, error) {
	const largest = 1e100 // so that no sum or rate overflows
	cell := r.column.in(cells)
	if isMissing(cell) {
		return math.NaN(), nil
	}
	q, err := parseNumber(cell, r.mark)
	if err != nil {
		if classify(cell) == numberCell {
			return 0, input.Errorf("%s does not have %q as its decimal mark, as the file was taken to: correct it, or set --decimal",
				input.Quote(cell), string(rune(r.mark)))
		}
		return 0, err
	}
	if q.Dimension == input.Plain && r.unit.Value > 0 {
		q = input.Quantity{Value: q.Value * r.unit.Value, Dimension: r.unit.Dimension}
	}
	switch {
	case math.Abs(q.Value) > largest:
		return 0, input.Errorf("%s is too large: values end at %g", input.Quote(cell), largest)
	case q.Dimension == input.Duration:
		return 0, input.Errorf("%s is a duration, not an amount of work: check --column", input.Quote(cell))
	case q.Dimension == input.Plain:
		if q.Value != 0 {
			r.bare++
		}
	case r.dimension == input.Plain:
		r.dimension = q.Dimension
	case r.dimension != q.Dimension:
		return 0, input.Errorf("%s is %v, but an earlier row is %v: keep to one of them", input.Quote(cell), q.Dimension, r.dimension)
	}
	return q.Value, nil
}
