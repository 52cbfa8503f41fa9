package trace

import (
	"context"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// describe tells s what was read, and accounts for every row that was not.
func (p *rowParser) describe(s *Series) error {
	t := p.table
	s.Format, s.Column, s.Rows, s.Missing = t.Format, kindArrivals, int64(p.rows.count), p.missing
	for _, note := range t.Notes {
		s.note("%s", note)
	}
	if err := p.where.finish(s, s.Rows); err != nil {
		return err
	}
	if p.rows.count == 0 {
		return input.Errorf("the file has a header but no rows of numbers")
	}
	s.noteCount("Skipped %s above the data.", int64(t.skipped), t.Place)
	s.noteCount("Skipped %s.", p.comments, "comment line")
	s.noteCount("Read %s as data, though each starts as a comment does.", p.marked, "row")
	s.noteCount("Skipped %s among the data.", p.blanks, "empty "+t.Place)
	s.noteCount("Skipped %s among the data.", p.headers, "repeated header")
	s.noteCount("Skipped %s with no time.", p.untimed, t.Place)
	s.noteCount("Skipped %s below the data, such as a total.", p.footerRows, t.Place)
	if p.shifted > 0 {
		s.note("Found %s with too few or too many cells, from %s %d on, whose values may be those of another column: check them.",
			input.Count(p.shifted, "row"), t.Place, p.firstShifted)
	}
	if p.intervals != nil {
		p.intervals.describe(s)
	}
	if p.values != nil {
		p.values.describe(s)
	}
	if p.unusedTimes != "" {
		s.note("%s", p.unusedTimes)
	}
	if p.times == nil {
		return nil
	}
	return p.times.describe(s, &p.rows)
}

// arrange makes slots of the rows.
func (s *Series) arrange(ctx context.Context, p *rowParser, opts Options) error {
	if err := p.keys.checkEvident(s, opts); err != nil {
		return err
	}
	switch {
	case p.times == nil && opts.Kind != "" && opts.Kind != kindSeries:
		return input.Errorf("--kind %s needs a time for each row: name its column with --time-column", opts.Kind)
	case p.times == nil:
		p.keys.checkUntimed(s)
		s.listRows(ctx, &p.rows, opts)
		return s.finishSeries(p.values.isRate(), opts)
	case opts.Kind == kindArrivals:
		s.Format += " list of arrivals"
		return s.binPackets(ctx, &p.rows, opts)
	case p.holdsFlows(opts):
		s.describeList(p, " flow list")
		return s.spreadFlows(ctx, &p.rows, p.extents, opts)
	}
	p.dropTotal(s)
	sorted := p.rows.sort(ctx)
	sp := measureSpacing(p.rows.times())
	if p.intervals != nil {
		sp.step, sp.regular, sp.clocked = p.intervals.step, true, true
	}
	kind, err := p.chooseKind(ctx, s, sp, opts)
	if err != nil {
		return err
	}
	// Series that were asked for together seldom come in one order.
	if sorted != "" && !p.where.adds() {
		s.note("%s", sorted)
	}
	if kind == kindPackets {
		s.describeList(p, " packet list")
		p.noteUnusedExtent(s, opts)
		return s.binPackets(ctx, &p.rows, opts)
	}
	return s.arrangeSeries(ctx, p, sp, opts)
}

// describeList tells s that the rows are events to be added up, and whether of bytes.
func (s *Series) describeList(p *rowParser, suffix string) {
	if !p.table.Events {
		s.Format += suffix
	}
	p.table.noteSampling(s)
	switch c := p.values.column; {
	case s.Bytes:
	case c.namesBytes():
		s.Bytes = true
		if len(c.words) == 0 {
			s.note("Took column %s as lengths in bytes; --unit sets another unit.", c.label())
		}
	default:
		s.note("Column %s names no unit of data, so its values were added up as plain counts; --unit gives one.", c.label())
	}
}

// chooseKind tells a series from a list of packets, unless --kind does.
func (p *rowParser) chooseKind(ctx context.Context, s *Series, sp spacing, opts Options) (string, error) {
	// Lengths may be those of queues or of frames too, if they come by the second or slower.
	lengths := p.values.column.hasWord(lengthWords)
	if opts.Kind != kindPackets && (!lengths || sp.regular && sp.step >= second) {
		if err := p.keys.checkTimed(s, sp, p.rows.count); err != nil {
			return "", err
		}
	}
	isSum := p.where.adds() && sp.regular && sp.steady
	switch {
	case opts.Kind == kindSeries:
		return kindSeries, nil
	case p.values.isRate() && opts.Kind != "":
		return "", input.Errorf("the values are rates, which cannot be added as %s: use --kind series", opts.Kind)
	case opts.Kind == kindPackets || p.table.Events:
		return kindPackets, nil
	case isSum, (p.values.suggestsRate() || opts.Difference) && (sp.repeated < manyRepeats || p.where.adds()):
		return kindSeries, nil
	}
	kind, err := guessKind(ctx, &p.rows, sp, lengths)
	if kind == kindPackets && p.values.isRate() {
		return "", input.Errorf("the values are rates, but many rows repeat a time: use --kind series to average them, or --where")
	}
	return kind, err
}

func (s *Series) arrangeSeries(ctx context.Context, p *rowParser, sp spacing, opts Options) error {
	switch adding := p.where.adds(); {
	case sp.step == 0:
		s.listRows(ctx, &p.rows, opts)
		s.note("The times do not advance, so each row was taken as a slot.")
	case adding && opts.Difference && sp.repeated > 0:
		return input.Errorf("--difference cannot add counters, as each wraps and restarts by itself: keep one series with --where")
	default:
		if !sp.regular {
			s.note("The times are uneven, so each row went to the nearest slot of %s.", formatDuration(sp.step))
		}
		if err := s.placeRows(ctx, &p.rows, sp.step, adding, opts); err != nil {
			return err
		}
	}
	return s.finishSeries(p.values.isRate(), opts)
}
