package trace

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/source"
)

const (
	second = 1e9 // nanoseconds
	day    = 86400 * second

	// maxTime bounds times, so that their differences fit an int64: the years
	// 1825 to 2115.
	maxTime = 4.6e18
)

// timeParser reads the cells of one column of times, in the order of the rows.
type timeParser interface {
	// parse returns a time in nanoseconds.
	parse(text string) (int64, bool)

	// between returns the nanoseconds from one time to another of the same row.
	between(start, end string) (int64, bool)

	// finish describes the times once all are read, or refuses them if they
	// never showed which way they are to be read.
	finish(rows *records) (c clock, note string, err error)
}

// timeReader turns the time cells of successive rows into nanoseconds.
type timeReader struct {
	timeParser
	column       *column
	clock        *column      // the time of day or the hour, where it has a column of its own
	compactClock *compactForm // the form of that column, if it is one such as 1005

	gaps    bool  // whether each cell is the time since the row before
	elapsed int64 // the sum of those so far
}

var hourWords, minuteWords = newVocabulary("hour hr"), newVocabulary("minute min")

// newTimeReader takes the records that the times will go to, since a late date may
// show that the earlier ones were read the wrong way round.
func newTimeReader(t *table, c *column, earlier *records, opts Options) (*timeReader, error) {
	r := &timeReader{column: c, gaps: opts.Times == timesGaps || opts.Times == "" && c.namesGaps() && !isRecent(numbersIn(c.cells, t.mark))}
	expand := stampExpander(c, opts)
	if c.kind == numberCell && expand == nil {
		numbers, err := newNumberTimes(t, c, r.gaps, opts)
		if err == nil && opts.Times == "" && !r.gaps && !numbers.absolute && !c.ranged && c.role != source.Times && mayBeGaps(numbersIn(c.cells, t.mark)) {
			err = input.Errorf("the times in column %s are in no order: use --times gaps if each is the time since the row before, or --times instants to sort them", c.label())
		}
		r.timeParser = numbers
		return r, err
	}
	stamps := newStampTimes(c, expand, earlier, opts)
	r.timeParser = stamps
	if stamps.datesOnly {
		r.clock = cmp.Or(t.first(func(c *column) bool { return c.kind == clockCell && c.varies() }), t.first(func(c *column) bool { return c.kind == clockCell }))
	}
	if stamps.datesOnly && r.clock == nil && t.first(func(c *column) bool { return c.hasWord(minuteWords) }) == nil {
		r.clock = t.first(func(c *column) bool { return c.kind == numberCell && len(c.words) == 1 && c.hasWord(hourWords) })
	}
	if stamps.datesOnly && r.clock == nil {
		r.clock = t.first(func(other *column) bool { return other != c && other.namesOnlyTime() && compactClockOf(other) != nil })
		if r.clock != nil {
			r.compactClock = compactClockOf(r.clock)
		}
	}
	if r.gaps && stamps.dated {
		return nil, input.Errorf("column %s holds dates, which are no gaps between rows: use --times instants", c.label())
	}
	return r, nil
}

// mayBeGaps reports whether numbers are unlike times, even shuffled ones: they show
// no trend down the file, and are not spread evenly from near 0.
func mayBeGaps(numbers []float64) bool {
	const minRows, minTrend, maxPeakToMean = 20, 0.5, 3
	if len(numbers) < minRows || inOrder(numbers) || slices.Min(numbers) < 0 {
		return false
	}
	trend := stat.Correlation(numbers, floats.Span(make([]float64, len(numbers)), 0, 1), nil)
	even := slices.Max(numbers) < maxPeakToMean*stat.Mean(numbers, nil) && slices.Min(numbers) < slices.Max(numbers)/2
	return max(trend, -trend) < minTrend && !even
}

func (r *timeReader) hasDatesOnly() bool {
	stamps, ok := r.timeParser.(*stampTimes)
	return ok && stamps.datesOnly && r.clock == nil
}

// text returns a row's time as one piece.
func (r *timeReader) text(cells []string) string {
	switch text := r.column.in(cells); {
	case r.clock == nil:
		return text
	case r.compactClock != nil:
		return text + " " + r.compactClock.expand(r.clock.in(cells))
	case r.clock.kind == numberCell:
		return text + " " + r.clock.in(cells) + ":00"
	default:
		return text + " " + r.clock.in(cells)
	}
}

func (r *timeReader) read(cells []string) (int64, bool) {
	text := r.text(cells)
	if r.gaps && isMissing(text) {
		return r.elapsed, r.elapsed == 0 // the first row has none before it
	}
	at, ok := r.parse(text)
	if !r.gaps || !ok {
		return at, ok
	}
	if abs(r.elapsed+at) > maxTime {
		return 0, false
	}
	r.elapsed += at
	return r.elapsed, true
}

// describe tells s how the times were read.
func (r *timeReader) describe(s *Series, rows *records) error {
	c, note, err := r.finish(rows)
	if r.gaps {
		c.kind = elapsedClock
		s.note("Took column %s as the time since the row before; --times instants changes that.", r.column.label())
	}
	if r.compactClock != nil {
		s.note("Read times of day such as %s as %s.", r.clock.example(), r.compactClock.expand(r.clock.example()))
	}
	s.clock = c
	if note != "" {
		s.note("%s", note)
	}
	return err
}
