package trace

import (
	"cmp"
	"context"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/trace/cell"
	"github.com/burstlab/burstlab/sim/internal/trace/source"
	"github.com/burstlab/burstlab/sim/internal/trace/table"
)

// sampler holds the first rows of a table until they show its layout and the roles of
// its columns, and then streams the rest to a rowParser. If the first rows have little of
// what the flags ask for, it looks through the whole file for more.
type sampler struct {
	*reading
	source *source.Table
	parser *rowParser

	first, found table.Head    // the first rows of data, and the wanted ones among later rows
	passed       int64         // how many later rows were not wanted
	values       *table.Column // that --column names
	unknown      error         // why something that the flags name is not among the columns so far
}

// readTable takes a stream of rows through every stage.
func (r *reading) readTable(ctx context.Context, src *source.Table) error {
	s := sampler{reading: r, source: src}
	err := src.Scan(func(row source.Row) error {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		return s.add(row)
	})
	if err == nil && s.table == nil {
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

func (s *sampler) add(row source.Row) error {
	switch {
	case s.parser != nil:
		return s.parser.parse(row)
	case s.table == nil && s.first.Add(row):
		return s.layOut()
	case s.table == nil:
		return nil
	case s.table.AddDeclared():
		s.findNamed()
	}
	if !s.wants(row) {
		s.passed++
	} else if s.found.Add(row) {
		return s.startParser()
	}
	return nil
}

// layOut makes the table, and starts the parser unless there is more to look for.
func (s *sampler) layOut() (err error) {
	const enough = 20 // wanted rows, to tell the roles from
	s.table, s.first.Rows, err = table.New(s.source, s.first.Rows)
	if err != nil {
		return err
	}
	s.findNamed()
	// Where each time is a gap, a row that is passed over would stop the clock.
	hasGaps := s.opts.Times == timesGaps || s.table.First((*table.Column).NamesGaps) != nil
	if len(s.wanted()) >= enough || s.unknown == nil && hasGaps || s.unknown != nil && s.table.Declared == nil {
		return s.startParser()
	}
	return nil
}

func (s *sampler) findNamed() {
	s.where, s.unknown = newFilter(s.table, s.opts.Where, s.table.Where)
	if s.opts.Column != "" && s.unknown == nil {
		s.values, s.unknown = s.table.Find("column", s.opts.Column)
	}
}

func (s *sampler) wants(row source.Row) bool {
	return s.unknown == nil && !s.table.IsComment(row) && s.where.keeps(row.Cells) &&
		(s.values == nil || !cell.IsMissing(s.values.Whole(row.Cells)))
}

func (s *sampler) wanted() []source.Row {
	return slices.DeleteFunc(slices.Concat(s.first.Rows, s.found.Rows), func(row source.Row) bool { return !s.wants(row) })
}

func (s *sampler) startParser() (err error) {
	sample := s.wanted()
	if len(sample) == 0 && s.unknown == nil {
		s.unknown = s.where.finish(&s.Notes, 0, 0)
	}
	if len(sample) == 0 {
		sample = s.first.Rows
	}
	s.Preview = s.table.Preview(sample)
	if err := cmp.Or(s.unknown, s.table.Describe(sample, s.opts.hints())); err != nil {
		return err
	}
	s.parser, err = s.newRowParser(s.passed)
	for _, row := range slices.Concat(s.first.Rows, s.found.Rows) {
		if err == nil {
			err = s.parser.parse(row)
		}
	}
	return err
}
