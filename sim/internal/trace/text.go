package trace

import (
	"context"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
)

func (s *Series) readText(ctx context.Context, r io.Reader, file *stream, opts Options) error {
	lines, err := newLineReader(r, file)
	if err != nil {
		return err
	}
	head, err := lines.head()
	if err != nil {
		return err
	}
	p, err := newRowParser(head, opts)
	if err != nil {
		return err
	}
	for _, l := range p.table.rows {
		if err := p.parse(ctx, l); err != nil {
			return err
		}
	}
	for l, ok := lines.next(); ok; l, ok = lines.next() {
		if err := p.parse(ctx, l); err != nil {
			return err
		}
	}
	if lines.fault != nil {
		return lines.fault
	}
	if err := p.finish(s); err != nil {
		return err
	}
	return s.arrange(ctx, p, opts)
}

// rowParser collects the records of a table.
type rowParser struct {
	table  *table
	values *valueReader
	times  *timeReader // nil if there are none
	rows   records

	cells            []string
	missing, headers int64

	// Lines that are not data may close a file, as a total does. stray is the
	// fault of the first, should more data follow it.
	stray  error
	strays int
}

func newRowParser(head []line, opts Options) (*rowParser, error) {
	t, err := newTable(head, opts)
	if err != nil {
		return nil, err
	}
	settled := t.chooseMark(opts)
	values, times, err := t.chooseColumns(opts)
	if err != nil {
		return nil, err
	}
	for _, c := range []*column{values, times} {
		if c != nil && !settled {
			if err := t.checkMark(c); err != nil {
				return nil, err
			}
		}
	}
	p := &rowParser{table: t, values: newValueReader(t, values, opts), rows: records{place: "line"}}
	if times != nil {
		if p.times, err = newTimeReader(t, times, opts); err != nil {
			return nil, err
		}
		p.rows.absolute = p.times.absolute
	}
	return p, nil
}

func (p *rowParser) parse(ctx context.Context, l line) error {
	if l.isComment() {
		return nil
	}
	t := p.table
	p.cells = t.separator.split(l.text, p.cells)
	var rec record
	var fault error
	timed := false
	if p.times != nil {
		if rec.time, timed = p.times.read(ctx, p.cells, l.number, &p.rows); !timed {
			fault = input.Errorf("%s is not a time like the others: correct it, or see --time-column, --time-unit and --dates",
				input.Quote(p.times.column.in(p.cells)))
		}
	} else if len(p.cells) > 1 && isSummary(p.cells[0]) {
		fault = input.Errorf("%s is a summary among the data: remove it", input.Quote(l.text))
	}
	if fault == nil {
		rec.value, fault = p.values.read(p.cells)
	}
	if fault != nil {
		return p.setAside(l, input.Errorf("line %d: %v", l.number, fault), timed)
	}
	if p.stray != nil {
		return p.stray
	}
	// A comma in a number, unquoted, would shift the cells or cut the number.
	if width := max(len(t.columns), len(t.header)); t.separator == ',' && len(p.cells) > width && classify(p.cells[width]) == numberCell {
		return t.refuseWidth(l.number, len(p.cells), width)
	}
	if math.IsNaN(rec.value) {
		p.missing++
	}
	return p.rows.add(rec, l.number)
}

// setAside passes over a line that is not data, if it may be a repeated header
// or a footer. One that has a proper time is neither.
func (p *rowParser) setAside(l line, fault error, timed bool) error {
	const longestFooter = 20
	if p.table.header != nil && slices.Equal(p.cells, p.table.header) {
		p.headers++
		return nil
	}
	if p.stray == nil {
		p.stray = fault
	}
	if p.strays++; timed || p.strays > longestFooter || l.number == p.table.rows[0].number {
		return p.stray
	}
	return nil
}

func isSummary(cell string) bool {
	return cell != "" && !isDigit(cell[0]) &&
		slices.Contains([]string{"total", "totals", "grand total", "sum", "mean", "average"}, strings.ToLower(strings.TrimSuffix(cell, ":")))
}

// finish tells s what was read.
func (p *rowParser) finish(s *Series) error {
	if p.rows.count == 0 {
		return input.Errorf("the file has a header but no rows of numbers")
	}
	s.Format, s.Column = p.table.separator.format(), p.values.column.label()
	s.Rows, s.Missing = int64(p.rows.count), p.missing
	s.Bytes = p.values.dimension != input.Plain
	if n := p.table.skipped; n > 0 {
		s.note("Skipped %s above the data.", count(n, "line"))
	}
	if p.headers > 0 {
		s.note("Skipped %s among the data.", count(p.headers, "repeated header"))
	}
	if p.strays > 0 {
		s.note("Skipped %s below the data, such as a total.", count(p.strays, "line"))
	}
	if p.table.mark == input.Comma && slices.ContainsFunc(p.values.column.cells, func(cell string) bool { return strings.Contains(cell, ",") }) {
		s.note("Read the comma as the decimal mark.")
	}
	if unit := p.values.unit; unit.Value > 0 && unit != parseUnit("B") {
		s.note("Read bare values in units of %s; --unit sets another.", input.FormatQuantity(unit))
	}
	if s.Bytes && p.values.bare > 0 {
		s.note("Took %s with no unit as bytes (a second, for rates); --unit sets another.", count(p.values.bare, "value"))
	}
	if p.times == nil {
		return nil
	}
	if c := p.times.column; c.kind == numberCell && !p.times.compact {
		s.note("Took the times from column %s, in units of %s; --time-column and --time-unit change that.", c.label(), formatDuration(p.times.unit))
	}
	s.clock = p.times.fileClock()
	return p.times.settled(&p.rows)
}

// arrange makes slots of the rows.
func (s *Series) arrange(ctx context.Context, p *rowParser, opts Options) error {
	rate := p.values.dimension == input.DataRate
	if p.times == nil {
		if opts.Kind == kindPackets {
			return input.Errorf("--kind packets needs a time for each packet: name its column with --time-column")
		}
		s.listRows(ctx, &p.rows, opts)
		return s.finishSeries(rate, opts)
	}
	if note := p.rows.sort(ctx); note != "" {
		s.Notes = append(s.Notes, note)
	}
	sp, kind := measureSpacing(&p.rows), opts.Kind
	var err error
	if kind == "" && (rate || opts.Difference) && sp.repeated < manyRepeats {
		kind = kindSeries
	} else if kind == "" {
		kind, err = chooseKind(ctx, &p.rows, sp, p.values.column.namesLength())
	}
	switch {
	case err != nil:
		return err
	case kind == kindPackets && rate:
		return input.Errorf("the values are rates, which cannot be added as packets: use --kind series")
	case kind == kindPackets:
		s.Format, s.Bytes = s.Format+" packet list", true
		return s.binPackets(ctx, &p.rows, opts)
	case sp.step == 0:
		s.listRows(ctx, &p.rows, opts)
		s.note("The times do not advance, so each row was taken as a slot.")
	default:
		if !sp.regular {
			s.note("The times are uneven, so each row went to the nearest slot of %s.", formatDuration(sp.step))
		}
		err = s.placeRows(ctx, &p.rows, sp.step, opts)
	}
	if err != nil {
		return err
	}
	return s.finishSeries(rate, opts)
}
