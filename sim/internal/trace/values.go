package trace

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/cell"
	"github.com/burstlab/burstlab/sim/internal/trace/heading"
	"github.com/burstlab/burstlab/sim/internal/trace/table"
)

// valueReader turns the value cells of successive rows into numbers.
type valueReader struct {
	column *table.Column
	mark   input.Decimal
	unit   heading.Unit  // of a bare number
	named  string        // the name that gave the unit
	units  *table.Column // the column that names each row's unit, or nil

	dimension input.Dimension // of the values so far
	bare      int64           // how many had no unit of their own, and were not 0
}

// newValueReader takes the unit from the first of these that gives one: --unit, a row of
// units, the column's name, a column of units, a value that --where keeps, as in --where
// metric=rx_bytes_per_sec, the name of the only metric in the file, and a title.
func (r *reading) newValueReader(c *table.Column) *valueReader {
	v := &valueReader{column: c, mark: r.table.Mark, unit: r.opts.unit()}
	if v.unit.Value == 0 {
		v.findUnit(r.table, r.where)
		v.takeTitle(r.table, &r.Notes)
	}
	return v
}

func (v *valueReader) findUnit(t *table.Table, where filter) {
	if c := v.column; c.Unit != "" && v.takeUnit("("+c.Unit+")") || v.takeUnit(c.Name) && v.unit.Doubt == "" {
		return
	}
	v.units = t.First(func(c *table.Column) bool {
		return c.Role == table.Units || c.Kind == cell.Text && c.Is(heading.UnitLabel, "")
	})
	for _, condition := range where {
		if v.units == nil && v.unit.Value == 0 && len(condition.values) == 1 {
			v.takeUnit(condition.values[0])
		}
	}
	metric := t.First(func(c *table.Column) bool { return c.Kind == cell.Text && c.Has(heading.Metric) && c.Distinct() == 1 })
	if v.units == nil && v.unit == (heading.Unit{}) && metric != nil {
		v.takeUnit(metric.Example())
	}
}

// takeUnit reports whether a name gives a unit. It also keeps one that the name leaves in doubt.
func (v *valueReader) takeUnit(name string) bool {
	u := heading.UnitIn(name)
	if u != (heading.Unit{}) {
		v.unit, v.named = u, name
	}
	return u.Value > 0
}

// quantity matches a number and the word after it, which in a title describes the link: "10 Gbit/s uplink".
var quantity = regexp.MustCompile(`\b\d[\d.,]* ?[A-Za-z/]+`)

// takeTitle looks for a unit above the header. It takes one that is labelled as the unit,
// or stands alone over the column, and only notes one that a title mentions or a name contradicts.
func (v *valueReader) takeTitle(t *table.Table, notes *input.Notes) {
	var mentions input.Notes
	for _, row := range t.Above {
		title := quantity.ReplaceAllString(strings.Join(row.Cells, " "), "")
		labelled := heading.New(title, "").Has(heading.UnitLabel + "label axis ")
		if over := v.column.Whole(row.Cells); input.ParseUnit(strings.Trim(over, "()[]")).IsTraffic() && len(over) > 1 {
			title, labelled = over, labelled || len(row.Cells) == len(t.Columns) || len(row.Cells) == 1
		}
		switch u := heading.UnitIn(title); {
		case !u.IsTraffic() || u.Quantity == v.unit.Quantity || v.units != nil || v.column.Has(heading.Count):
		case labelled && v.unit.Value == 0:
			v.takeUnit(title)
			notes.Add("Took the unit from %s, %s; --unit sets another.", t.Position(row), input.Quote(t.Text(row)))
			return
		case mentions == nil:
			mentions.Add("The title on %s suggests units of %s, which were not applied; --unit applies them.", t.Position(row), u)
		}
	}
	*notes = append(*notes, mentions...)
}

func (v *valueReader) isRate() bool {
	return v.dimension == input.DataRate || v.unit.CountRate && v.dimension == input.Plain
}

func (v *valueReader) suggestsRate() bool { return v.isRate() || v.column.Has(heading.Rate) }

// describe tells s what the values are, and what was assumed of them.
func (v *valueReader) describe(s *Series) {
	s.Column, s.Bytes = v.column.Label(), v.dimension != input.Plain
	if v.mark == input.Comma && slices.ContainsFunc(v.column.Cells, func(text string) bool { return strings.Contains(text, ",") }) {
		s.Notes.Add("Read the comma as the decimal mark.")
	}
	if v.isRate() && v.column.Is("sum ", "") {
		s.Notes.Add("The sum of a rate grows with the number of samples in a period: use their average.")
	} else if !v.isRate() && v.column.Is(heading.Statistic, "") {
		s.Notes.Add("Only a sum is the total of a period; column %s describes single samples, and may understate the traffic.", s.Column)
	}
	switch {
	case v.bare == 0:
	case v.unit.Doubt != "":
		s.Notes.Add("The name %s %s; --unit settles it.", input.Quote(v.named), v.unit.Doubt)
	case v.named != "" && v.unit.Quantity == input.ParseUnit("bit"):
		s.Notes.Add("Read bare values as the bits of each row; if they are a rate, use --unit bit/s.")
	case v.unit.IsTraffic() && v.unit.Quantity != input.ParseUnit("B"):
		s.Notes.Add("Read bare values in units of %s; --unit sets another.", v.unit)
	case s.Bytes && !v.unit.IsTraffic():
		s.Notes.Count("Took %s with no unit as bytes (a second, for rates); --unit sets another.", v.bare, "value")
	}
}

// read returns NaN for a missing value.
func (v *valueReader) read(cells []string) (float64, error) {
	const maxValue = 1e100 // so that no sum or rate overflows
	text := v.column.Whole(cells)
	if cell.IsMissing(text) {
		return math.NaN(), nil
	}
	if v.units != nil && v.units.Whole(cells) != v.named {
		v.named = v.units.Whole(cells)
		v.unit = heading.StatedUnit(v.named)
	}
	q, err := v.mark.Parse(text)
	if err != nil && cell.Classify(text) == cell.Number {
		return 0, input.Errorf("%s does not have %q as its decimal mark, as the file was taken to: correct it, or set --decimal",
			input.Quote(text), string(rune(v.mark)))
	} else if err != nil {
		return 0, err
	}
	if q.Dimension == input.Plain && q.Value != 0 {
		v.bare++
	}
	if q.Dimension == input.Plain && v.unit.Value > 0 {
		q = input.Quantity{Value: q.Value * v.unit.Value, Dimension: v.unit.Dimension}
	}
	switch {
	case math.Abs(q.Value) > maxValue:
		return 0, input.Errorf("%s is too large: values end at %g", input.Quote(text), maxValue)
	case q.Dimension == input.Duration:
		return 0, input.Errorf("%s is a duration, not an amount of work: check --column", input.Quote(text))
	case q.Dimension == input.Plain:
	case v.dimension == input.Plain:
		v.dimension = q.Dimension
	case v.dimension != q.Dimension:
		return 0, input.Errorf("%s is %v, but an earlier row is %v: keep to one of them", input.Quote(text), q.Dimension, v.dimension)
	}
	return q.Value, nil
}
