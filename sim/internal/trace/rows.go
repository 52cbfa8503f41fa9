package trace

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/source"
)

// Comments do not count towards source.HeadRows, so these bound the head with them.
const (
	maxHeadRows  = 20 * source.HeadRows
	maxHeadBytes = 16 * source.HeadBytes
)

// readTable is the pipeline for every format but captures. It holds the first rows
// until they have shown the layout, and streams the rest.
func (s *Series) readTable(ctx context.Context, src tableSource, opts Options) error {
	var p *rowParser
	var head []source.Row
	var plain, size int
	err := src.Scan(func(row source.Row) (err error) {
		if row.Number%chunkSize == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if p != nil {
			return p.parse(row)
		}
		row.Cells = slices.Clone(row.Cells)
		head, size = append(head, row), size+len(row.Cells)+len(strings.Join(row.Cells, ""))
		if !row.Commented {
			plain++
		}
		if plain == source.HeadRows || len(head) == maxHeadRows || size > maxHeadBytes {
			p, err = newRowParser(src, head, opts)
		}
		return err
	})
	if err == nil && p == nil {
		p, err = newRowParser(src, head, opts)
	}
	if err != nil {
		return err
	}
	if err := p.describe(s); err != nil {
		return err
	}
	return s.arrange(ctx, p, opts)
}

// rowParser collects the records of a table.
type rowParser struct {
	table     *table
	where     *filter
	keys      *keys
	values    *valueReader // nil for arrivals
	times     *timeReader  // nil if there are none
	intervals *intervals   // nil unless the times are intervals
	extents   *extents     // nil unless the rows have durations
	rows      records

	unusedTimes string // a note on a column that may hold times

	// The rows that were not read as they stand, by kind.
	missing, headers, comments, marked, blanks, untimed int64

	// How many rows have cells that may be out of place, and the number of the first.
	shifted, firstShifted int64
	// Rows that are not data may close a file, as a total does. footerFault is why
	// the first is not data, which becomes an error should more data follow it.
	footerFault error
	footerRows  int64
}

// newRowParser takes the layout from the first rows, and parses them.
func newRowParser(src tableSource, head []source.Row, opts Options) (*rowParser, error) {
	t, err := newTable(src, head)
	if err != nil {
		return nil, err
	}
	p := &rowParser{table: t, rows: records{place: t.Place}, comments: int64(t.comments)}
	p.where, err = newFilter(t, opts.Where, t.Where)
	if err != nil {
		return nil, err
	}
	if err := p.openColumns(opts); err != nil {
		return nil, err
	}
	for _, row := range head[t.from:] {
		if err := p.parse(row); err != nil {
			return nil, err
		}
	}
	return p, nil
}

func (p *rowParser) openColumns(opts Options) error {
	t := p.table
	settled := t.chooseMark(opts)
	chosen, err := t.choose(p.where, opts)
	if err != nil {
		return err
	}
	for _, c := range []*column{chosen.values, chosen.times, chosen.extent} {
		if c != nil && !settled {
			if err := t.checkMark(c); err != nil {
				return err
			}
		}
	}
	if chosen.values != nil {
		p.values = newValueReader(t, chosen.values, p.where, opts)
	}
	if chosen.times != nil {
		p.times, err = newTimeReader(t, chosen.times, &p.rows, opts)
		if err != nil {
			return err
		}
		p.intervals, p.extents = newIntervals(t, p.times), newExtents(t, chosen.extent, p.times, opts)
	}
	p.keys = newKeys(t, chosen, p.times, p.where)
	p.unusedTimes, err = t.checkUnusedTimes(chosen, p.times, opts)
	return err
}

func (p *rowParser) parse(row source.Row) error {
	t := p.table
	switch {
	case row.Commented && !t.isMarkedRow(row):
		p.comments++
		return t.checkDirective(row)
	case t.width > 1 && len(row.Cells) == 1 && row.Cells[0] == "":
		p.blanks++
		return nil
	case t.header != nil && slices.Equal(row.Cells, t.header):
		p.headers++
		return nil
	case !p.where.keeps(row.Cells):
		if p.times != nil && p.times.gaps {
			p.times.read(row.Cells) // its gap still moves the clock on
		}
		return nil
	case t.Columns != nil && p.times != nil && !p.times.gaps && p.times.text(row.Cells) == "":
		p.untimed++
		return nil
	}
	rec, timed, fault := p.record(row.Cells)
	switch {
	case fault != nil:
		return p.setAside(row, input.Errorf("%s: %v", t.position(row), fault), timed)
	case p.footerFault != nil:
		return p.footerFault
	case p.intervals != nil && !p.intervals.keeps(row.Cells, rec.time):
		return nil
	}
	return p.add(row, rec)
}

// record reads a row. timed says that it has a proper time, whatever else is amiss.
func (p *rowParser) record(cells []string) (rec record, timed bool, fault error) {
	if p.times != nil {
		rec.time, timed = p.times.read(cells)
		if !timed {
			return rec, false, input.Errorf("%s is not a time like the others: correct it, or see --time-column, --time-unit and --dates", input.Quote(p.times.text(cells)))
		}
	} else if len(cells) > 1 && isSummary(cells[0]) && !p.where.names(p.table.columns[0]) {
		return rec, false, input.Errorf("%s is a summary among the data: remove it", input.Quote(cells[0]))
	}
	rec.value = 1
	if p.values != nil {
		rec.value, fault = p.values.read(cells)
	}
	return rec, timed, fault
}

func (p *rowParser) add(row source.Row, rec record) error {
	t := p.table
	// A comma in a number, unquoted, would shift the cells or cut the number.
	if width := max(t.width, len(t.header)); t.separator == ',' && len(row.Cells) > width && classify(row.Cells[width]) == numberCell {
		return t.refuseWidth(row, len(row.Cells), width)
	}
	if math.IsNaN(rec.value) {
		p.missing++
	} else if t.mayBeShifted(row.Cells) {
		p.shifted, p.firstShifted = p.shifted+1, cmp.Or(p.firstShifted, row.Number)
	}
	if row.Commented {
		p.marked++
	}
	if p.rows.count > 0 {
		p.blanks += row.Blanks
	}
	if p.extents != nil {
		p.extents.add(row.Cells)
	}
	p.keys.observe(row.Cells, rec)
	return p.rows.add(rec, row.Number)
}

// setAside passes over a row that is not data, if it may be a footer. One that has
// a proper time is none.
func (p *rowParser) setAside(row source.Row, fault error, timed bool) error {
	const maxFooterRows = 20
	if p.footerFault == nil {
		p.footerFault = fault
	}
	p.footerRows++
	if timed || p.footerRows > maxFooterRows || row.Number == p.table.rows[0].Number {
		return p.footerFault
	}
	return nil
}

var summaryWords = vocabulary{"total", "totals", "grand total", "sum", "mean", "average"}

func isSummary(cell string) bool {
	return cell != "" && !isDigit(cell[0]) && summaryWords.has(strings.ToLower(strings.TrimSuffix(cell, ":")))
}
