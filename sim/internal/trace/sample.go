package trace

import (
	"cmp"
	"context"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/trace/cell"
	"github.com/burstlab/burstlab/sim/internal/trace/table"
)

// sampler holds the first rows of a table until they show its layout and the roles of
// its columns, and then streams the rest to a rowParser. If the first rows have little of
// what the flags ask for, it looks through the whole file for more.
type sampler struct {
	*reading
	ctx     context.Context
	laidOut bool
	parser  *rowParser

	held    table.Head    // the first rows, and then the wanted ones among later rows
	passed  int64         // how many later rows were not wanted
	columns int           // how many there were when the flags were last looked up
	values  *table.Column // that --column names
	unknown error         // why something that the flags name is not among the columns so far
}

// readTable takes a stream of rows through every stage.
func (r *reading) readTable(ctx context.Context) error {
	s := sampler{reading: r, ctx: ctx}
	err := r.table.Scan(s.add)
	if err == nil && !s.laidOut {
		err = s.layOut()
	}
	if err == nil && s.parser == nil {
		err = s.startParser()
	}
	if err != nil {
		return err
	}
	return s.parser.makeSlots(ctx)
}

func (s *sampler) add(row table.Row) error {
	switch {
	case s.ctx.Err() != nil:
		return s.ctx.Err()
	case s.parser != nil:
		return s.parser.parse(row)
	case !s.laidOut && s.held.Add(row):
		return s.layOut()
	case !s.laidOut:
		return nil
	case len(s.table.Columns) > s.columns:
		s.findNamed()
	}
	if !s.wants(row) {
		s.passed++
	} else if s.held.Add(row) {
		return s.startParser()
	}
	return nil
}

// layOut finds the header, and starts the parser unless there is more to look for.
func (s *sampler) layOut() error {
	const enough = 20 // wanted rows, to tell the roles from
	rows, err := s.table.LayOut(s.held.Rows)
	if err != nil {
		return err
	}
	s.held, s.laidOut = table.Head{Rows: rows}, true
	s.findNamed()
	// Where each time is a gap, a row that is passed over would stop the clock.
	hasGaps := s.opts.Times == timesGaps || s.table.First((*table.Column).NamesGaps) != nil
	if len(s.wanted()) >= enough || s.unknown == nil && hasGaps || s.unknown != nil && !s.table.Declared {
		return s.startParser()
	}
	return nil
}

func (s *sampler) findNamed() {
	s.columns = len(s.table.Columns)
	s.where, s.unknown = newFilter(s.table, s.opts.Where, s.table.Where)
	if s.opts.Column != "" && s.unknown == nil {
		s.values, s.unknown = s.table.Find("column", s.opts.Column)
	}
}

func (s *sampler) wants(row table.Row) bool {
	return s.unknown == nil && !s.table.IsComment(row) && s.where.keeps(row.Cells) &&
		(s.values == nil || !cell.IsMissing(s.values.Whole(row.Cells)))
}

func (s *sampler) wanted() []table.Row {
	return slices.DeleteFunc(slices.Clone(s.held.Rows), func(row table.Row) bool { return !s.wants(row) })
}

func (s *sampler) startParser() (err error) {
	sample := s.wanted()
	if len(sample) == 0 {
		sample, s.unknown = s.held.Rows, cmp.Or(s.unknown, s.where.finish(&s.Notes, 0, 0))
	}
	s.Preview = s.table.Preview(sample)
	if err := cmp.Or(s.unknown, s.table.Describe(sample)); err != nil {
		return err
	}
	s.parser, err = s.newRowParser(s.passed)
	for i := 0; i < len(s.held.Rows) && err == nil; i++ {
		err = s.parser.parse(s.held.Rows[i])
	}
	return err
}
