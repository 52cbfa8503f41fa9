package trace

import (
	"math"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/source"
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
	return opts.Decimal != "" || votes != 0 || t.DecimalPoint
}

// checkMark refuses a column of numbers such as 1,234 or 1.234 that nothing
// has settled, unless its separator makes one reading the usual one.
func (t *table) checkMark(c *column) error {
	var first, commas, points int
	var bare bool // whether a row of data has a number with no mark
	for i, cell := range c.cells {
		withPoint, err := parseNumber(cell, input.Point)
		withComma, _ := parseNumber(cell, input.Comma)
		switch {
		case err != nil || withPoint.Value == 0:
			continue
		case withPoint == withComma:
			bare = bare || !t.isMisfit(t.rows[i].Cells)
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
	const minMarked = 5
	amongWhole := bare && commas+points >= minMarked
	if commas > 0 && (t.separator != ',' || !bare) || points > 0 && (t.separator == ';' || amongWhole) {
		return input.Errorf("%s: the mark in %s could start a fraction or group thousands: use --decimal point or --decimal comma",
			t.position(t.rows[first]), input.Quote(c.cells[first]))
	}
	return nil
}

// valueReader turns the value cells of successive rows into numbers.
type valueReader struct {
	column *column
	mark   input.Decimal
	unit   valueUnit // of a bare number
	named  string    // the name that gave the unit

	units *column // the column that names each row's unit, or nil

	dimension input.Dimension // of the values so far
	bare      int64           // how many had no unit of their own, and were not 0
}

var (
	unitWords = newVocabulary("unit units einheit")
	// metricWords head a column that says what the values measure. "list" is the key of a list in JSON.
	metricWords = newVocabulary("metric measurement field target counter list")
)

// newValueReader takes the unit from the first of these that gives one: --unit, a row
// of units, the column's name, a column of units, a value that --where keeps, as in
// --where metric=rx_bytes_per_sec, and the name of the only metric in the file.
func newValueReader(t *table, c *column, where *filter, opts Options) *valueReader {
	r := &valueReader{column: c, mark: t.mark, unit: opts.unit()}
	if r.unit.Value > 0 || c.unit != "" && r.takeUnit("("+c.unit+")") || r.takeUnit(c.name) && r.unit.unsettled == "" {
		return r
	}
	r.units = t.first(func(c *column) bool {
		return c.role == source.Units || c.kind == textCell && len(c.words) == 1 && c.hasWord(unitWords)
	})
	for _, condition := range where.conditions {
		if r.unit.Value == 0 && r.units == nil && len(condition.values) == 1 {
			r.takeUnit(condition.values[0])
		}
	}
	metric := t.first(func(c *column) bool { return c.kind == textCell && c.hasWord(metricWords) && !c.varies() })
	if r.unit == (valueUnit{}) && r.units == nil && metric != nil {
		r.takeUnit(metric.example())
	}
	return r
}

// takeUnit reports whether a name gives a unit. It also keeps one that the name leaves unsettled.
func (r *valueReader) takeUnit(name string) bool {
	u := parseValueUnit(name)
	if u != (valueUnit{}) {
		r.unit, r.named = u, name
	}
	return u.Value > 0
}

func (r *valueReader) isRate() bool {
	return r.dimension == input.DataRate || r.unit.countRate && r.dimension == input.Plain
}

func (r *valueReader) suggestsRate() bool { return r.isRate() || r.column.hasWord(rateWords) }

// describe tells s what the values are, and what was assumed of them.
func (r *valueReader) describe(s *Series) {
	s.Column, s.Bytes = r.column.label(), r.dimension != input.Plain
	if r.mark == input.Comma && slices.ContainsFunc(r.column.cells, func(cell string) bool { return strings.Contains(cell, ",") }) {
		s.note("Read the comma as the decimal mark.")
	}
	switch {
	case r.bare == 0:
	case r.unit.unsettled != "":
		s.note("The name %s %s; --unit settles it.", input.Quote(r.named), r.unit.unsettled)
	case r.unit.isTraffic() && r.unit.Quantity != parseUnit("B"):
		s.note("Read bare values in units of %s; --unit sets another.", r.unit)
	case s.Bytes && !r.unit.isTraffic():
		s.note("Took %s with no unit as bytes (a second, for rates); --unit sets another.", input.Count(r.bare, "value"))
	}
}

// read returns NaN for a missing value.
func (r *valueReader) read(cells []string) (float64, error) {
	const maxValue = 1e100 // so that no sum or rate overflows
	cell := r.column.whole(cells)
	if isMissing(cell) {
		return math.NaN(), nil
	}
	if r.units != nil && r.units.whole(cells) != r.named {
		r.named = r.units.whole(cells)
		r.unit = parseStatedUnit(r.named)
	}
	q, err := parseNumber(cell, r.mark)
	if err != nil {
		if classify(cell) == numberCell {
			return 0, input.Errorf("%s does not have %q as its decimal mark, as the file was taken to: correct it, or set --decimal",
				input.Quote(cell), string(rune(r.mark)))
		}
		return 0, err
	}
	if q.Dimension == input.Plain && q.Value != 0 {
		r.bare++
	}
	if q.Dimension == input.Plain && r.unit.Value > 0 {
		q = input.Quantity{Value: q.Value * r.unit.Value, Dimension: r.unit.Dimension}
	}
	switch {
	case math.Abs(q.Value) > maxValue:
		return 0, input.Errorf("%s is too large: values end at %g", input.Quote(cell), maxValue)
	case q.Dimension == input.Duration:
		return 0, input.Errorf("%s is a duration, not an amount of work: check --column", input.Quote(cell))
	case q.Dimension == input.Plain:
	case r.dimension == input.Plain:
		r.dimension = q.Dimension
	case r.dimension != q.Dimension:
		return 0, input.Errorf("%s is %v, but an earlier row is %v: keep to one of them", input.Quote(cell), q.Dimension, r.dimension)
	}
	return q.Value, nil
}
