package trace

import (
	"cmp"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/cell"
	"github.com/burstlab/burstlab/sim/internal/trace/slots"
	"github.com/burstlab/burstlab/sim/internal/trace/table"
)

// rowParser turns the rows of a table into records.
type rowParser struct {
	*reading
	keys    keys
	values  *valueReader // nil for arrivals
	times   *timeReader  // nil if there are none
	extents *extents     // nil unless the rows have lengths
	arrival float64      // the work of a row, if there are no values

	// The rows that were not read as they stand, by kind.
	passed, rejected, headers, comments, marked, blanks, untimed int64

	// How many rows have cells that may be out of place, and the number of the first.
	shifted, firstShifted int64
	// Rows that are not data may close a file, as a total does. footerFault is why
	// the first is not data, which becomes an error should more data follow it.
	footerFault error
	footerRows  int64
}

// newRowParser is told how many rows were passed over in the search for a sample.
func (r *reading) newRowParser(passed int64) (*rowParser, error) {
	t := r.table
	chosen, err := r.decideRoles()
	if err := cmp.Or(err, t.CheckMark(chosen.values), t.CheckMark(chosen.times), t.CheckMark(chosen.extent)); err != nil {
		return nil, err
	}
	p := &rowParser{reading: r, passed: passed, arrival: cmp.Or(r.opts.unit().Value, 1)}
	r.Format, r.Place = t.Format, t.Place
	if chosen.values != nil {
		p.values = r.newValueReader(chosen.values)
	}
	var clock *table.Column
	if chosen.times != nil {
		if p.times, err = r.newTimeReader(chosen.times); err != nil {
			return nil, err
		}
		clock = cmp.Or(p.times.clock, chosen.times)
		if clock.Ranged && r.opts.DurationColumn == "" {
			chosen.extent = clock
		}
	}
	if chosen.extent != nil {
		p.extents = r.newExtents(chosen.extent, p.times)
	}
	p.keys = r.newKeys(chosen.values == nil, chosen.values, chosen.times, chosen.extent, clock)
	return p, nil
}

func (p *rowParser) parse(row table.Row) error {
	switch t := p.table; {
	case t.IsComment(row):
		p.comments++
		return t.CheckComment(row)
	case len(t.Columns) > 1 && len(row.Cells) == 1 && row.Cells[0] == "":
		p.blanks++
	case t.Header != nil && slices.Equal(row.Cells, t.Header):
		p.headers++
	case !p.where.keeps(row.Cells):
		p.rejected++
		if p.times != nil && p.times.gaps {
			p.times.read(row.Cells) // its gap still moves the clock on
		}
	case t.Declared && p.times != nil && !p.times.gaps && p.times.text(row.Cells) == "":
		p.untimed++
	default:
		return p.add(row)
	}
	return nil
}

// record reads a row. timed says that it has a proper time, whatever else is amiss.
func (p *rowParser) record(cells []string) (rec slots.Record, timed bool, fault error) {
	if p.times != nil {
		if rec.Time, timed = p.times.read(cells); !timed {
			return rec, false, input.Errorf("%s is not a time like the others: correct it, or see --time-column, --time-unit and --dates",
				input.Quote(p.times.text(cells)))
		}
	} else if len(cells) > 1 && cell.IsSummary(cells[0]) && p.where.on(p.table.Columns[0]) == nil {
		return rec, false, input.Errorf("%s is a summary among the data: remove it", input.Quote(cells[0]))
	}
	if p.extents != nil {
		rec.Length = p.extents.read(cells)
	}
	rec.Value = p.arrival
	if p.values != nil {
		rec.Value, fault = p.values.read(cells)
	}
	return rec, timed, fault
}

func (p *rowParser) add(row table.Row) error {
	const maxFooterRows = 20
	rec, timed, fault := p.record(row.Cells)
	if fault != nil {
		p.footerFault = cmp.Or(p.footerFault, input.Errorf("%s: %v", p.table.Position(row), fault))
		p.footerRows++
		p.table.PassOn(row)
		if !timed && p.footerRows <= maxFooterRows && p.Rows > 0 {
			return nil
		}
	}
	shifted, err := p.table.CheckWidth(row)
	if p.footerFault != nil || err != nil {
		return cmp.Or(p.footerFault, err)
	}
	if math.IsNaN(rec.Value) {
		p.Missing++
	} else if shifted {
		p.shifted, p.firstShifted = p.shifted+1, cmp.Or(p.firstShifted, row.Number)
	}
	if row.Commented {
		p.marked++
	}
	if p.Rows > 0 {
		p.blanks += row.Blanks
	}
	for _, k := range p.keys {
		k.observe(row.Cells, rec)
	}
	p.Rows++
	return p.Add(rec, row.Number)
}

// describe says what was read, and accounts for every row that was not.
func (p *rowParser) describe() error {
	t, notes := p.table, &p.Notes
	if len(p.where) > 0 {
		p.rejected, p.passed = p.rejected+p.passed, 0
	}
	if err := p.where.finish(notes, p.Rows, p.rejected); err != nil {
		return err
	}
	if p.Rows == 0 {
		return input.Errorf("the file has a header but no rows of numbers")
	}
	titles := len(slices.DeleteFunc(slices.Clone(t.Above), t.IsComment))
	notes.Count("Skipped %s above the data.", int64(titles), t.Place)
	notes.Count("Skipped %s.", p.comments+int64(len(t.Above)-titles), "comment line")
	notes.Count("Read %s as data, though each starts as a comment does.", p.marked, "row")
	notes.Count("Skipped %s among the data.", p.blanks, "empty "+t.Place)
	notes.Count("Skipped %s among the data.", p.headers, "repeated header")
	notes.Count("Skipped %s with no time.", p.untimed, t.Place)
	notes.Count("Skipped %s with no value.", p.passed, t.Place)
	notes.Count("Skipped %s below the data, such as a total.", p.footerRows, t.Place)
	notes.Count("Found %s with too few or too many cells, from %s %d on, whose values may be those of another column: check them.",
		p.shifted, "row", t.Place, p.firstShifted)
	if p.values != nil {
		p.values.describe(&p.Series)
	}
	if p.times == nil {
		return nil
	}
	return p.times.describe(&p.Series)
}
