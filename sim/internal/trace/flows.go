package trace

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/input"
)

var (
	durationWords = newVocabulary("duration dur td dauer lifetime fct")
	// flowWords say what it is that starts, lasts or ends.
	flowWords = newVocabulary("conn connection session call transfer bidirectional")
)

func (c *column) namesDuration() bool {
	return c.hasWord(durationWords) && c.hasOnlyWords(durationWords, flowWords, fillerWords, timeWords)
}

// chooseExtent returns the column that says how long each row lasts, or nil. A
// duration is finer than an end in nfdump's output, but elsewhere its unit may be
// unknown, and an end needs none.
func (t *table) chooseExtent(chosen selection, opts Options) (*column, error) {
	if chosen.times == nil || opts.Kind != "" && opts.Kind != kindFlows {
		return nil, nil
	}
	if opts.DurationColumn != "" {
		return t.findData("--duration-column", opts.DurationColumn)
	}
	free := func(c *column) bool { return c != chosen.values && c != chosen.times && c.kind.isData() && !t.Events }
	duration := t.first(func(c *column) bool { return free(c) && c.kind != dateCell && c.namesDuration() })
	end := t.first(func(c *column) bool {
		return free(c) && c.namesEnd() && c.varies() && (c.kind == chosen.times.kind || c.kind == clockCell)
	})
	switch {
	case duration != nil && (end == nil || duration.name == "td" || timeUnitOf(duration, opts.DurationUnit) > 0):
		return duration, nil
	case end == nil && opts.Kind == kindFlows:
		return nil, input.Errorf("--kind flows needs the duration or the end of each: choose one of %s with --duration-column", listColumns(t.columns))
	}
	return end, nil
}

// noteUnusedExtent names a column that may say how long each row lasts, where the rows
// are counted at their starts though --kind did not ask for that.
func (p *rowParser) noteUnusedExtent(s *Series, opts Options) {
	c := p.table.first(func(c *column) bool {
		lasts := c.hasWord(durationWords) || c.hasWord(endWords) || slices.Contains(c.words, "elapsed") || parseUnit(c.name).Dimension == input.Duration && len(c.name) > 1
		return lasts && c.kind.isData() && c != p.values.column && c != p.times.column && c != p.times.clock
	})
	if c != nil && opts.Kind == "" && !p.table.Events {
		s.note("Column %s may say how long each row lasts, but each was counted at its start; --duration-column %d spreads it.", c.label(), c.index+1)
	}
}

// noteSampling warns of an exporter that saw only one packet in so many.
func (t *table) noteSampling(s *Series) {
	c := t.first(func(c *column) bool { return slices.Contains(c.words, "sampling") })
	if c != nil && slices.ContainsFunc(numbersIn(c.cells, t.mark), func(n float64) bool { return n > 1 }) {
		s.note("Column %s says that the packets were sampled, but the values were not scaled up: check that the exporter did so.", c.label())
	}
}

// extents collects how long each row lasts, in the order of the file.
type extents struct {
	column    *column
	read      func(cells []string) (int64, bool)
	durations chunks[int64] // in nanoseconds
	unknown   int64         // how many rows gave none

	assumedUnit float64 // in nanoseconds, if nothing gave the unit of bare durations
}

// newExtents returns nil if there is no column. One of dates, one that is named as an
// end, and one of numbers as large as times since 1970 hold ends.
func newExtents(t *table, c *column, times *timeReader, opts Options) *extents {
	if c == nil {
		return nil
	}
	e := &extents{column: c}
	switch {
	case c.kind == dateCell || c.namesEnd() || isRecent(numbersIn(c.cells, t.mark)) && !c.namesDuration():
		e.read = func(cells []string) (int64, bool) { return times.between(times.text(cells), c.in(cells)) }
	case c.kind == clockCell:
		e.read = func(cells []string) (int64, bool) {
			st, ok := parseStamp(c.in(cells))
			return st.clock, ok
		}
	default:
		unit := timeUnitOf(c, opts.DurationUnit)
		if example, _ := parseNumber(c.example(), t.mark); unit == 0 && example.Dimension == input.Plain && c.name != "td" {
			e.assumedUnit = second
			if numbers, ok := times.timeParser.(*numberTimes); ok && numbers.unit < second {
				e.assumedUnit = numbers.unit // a file that counts its times in ms counts its durations so
			}
		}
		lengths := numberTimes{timeScale: timeScale{unit: cmp.Or(unit, e.assumedUnit, second)}, mark: t.mark}
		e.read = func(cells []string) (int64, bool) { return lengths.parse(c.in(cells)) }
	}
	return e
}

func (e *extents) add(cells []string) {
	const maxDuration = 366 * day
	duration, ok := e.read(cells)
	if !ok || duration < 0 || duration > maxDuration {
		duration = 0
		e.unknown++
	}
	e.durations.append(duration)
}

// median is that of the first durations, in nanoseconds.
func (e *extents) median() float64 {
	first := slices.Sorted(slices.Values(e.durations.parts[0][:min(chunkSize, e.durations.count)]))
	return float64(first[len(first)/2])
}

// holdsFlows reports whether the rows are to be spread over their durations. Rows
// that come evenly, and end before the next begins, are a series: its durations are
// the step itself, or how long each poll took.
func (p *rowParser) holdsFlows(opts Options) bool {
	switch {
	case p.extents == nil || p.values.isRate():
		return false
	case opts.Kind == kindFlows || opts.DurationColumn != "":
		return true
	case opts.Difference || p.values.suggestsRate():
		return false
	}
	// The rows must keep the order of their durations, so a copy of the first is sorted.
	starts := make([]int64, min(chunkSize, p.rows.count))
	for i := range starts {
		starts[i] = p.rows.at(i).time
	}
	slices.Sort(starts)
	sp := measureSpacing(slices.Values(starts))
	duration := p.extents.median()
	const minTimes = 3 // fewer are evenly spaced by chance
	isSeries := len(slices.Compact(starts)) > minTimes && sp.clocked && sp.steady && (duration < sp.step || isNear(duration, sp.step))
	return !isSeries || isNear(duration, sp.step) && opts.Slot > 0 && float64(opts.slot()) < sp.step && sp.repeated == 0
}

// dropTotal leaves out the last row of a series of intervals, if it spans all the others.
func (p *rowParser) dropTotal(s *Series) {
	last := p.rows.count - 1
	if p.extents != nil && last > 1 && p.rows.at(last).time == p.rows.earliest && *p.extents.durations.at(last) > p.rows.latest-p.rows.earliest {
		p.rows.count, s.Rows = last, s.Rows-1
		s.note("The last row spans all the others, so it was left out as their summary.")
	}
}

// spreadFlows shares each flow's work among the slots that it lasts through.
func (s *Series) spreadFlows(ctx context.Context, flows *records, e *extents, opts Options) error {
	if e.assumedUnit > 0 && e.median() > float64(flows.latest-flows.earliest)/2 && flows.count > 2 {
		return input.Errorf("in units of %s, the durations in column %s are about as long as the whole trace: give their unit with --duration-unit, or ignore them with --kind packets",
			formatDuration(e.assumedUnit), e.column.label())
	}
	for i, flow := range flows.all(ctx) {
		flows.latest = max(flows.latest, min(flow.time+*e.durations.at(i), maxTime))
	}
	g, err := s.newGrid(flows, opts)
	if err != nil {
		return err
	}
	// A long flow adds to the slots within it by two changes of a running level.
	type change struct {
		work  float64
		flows int
	}
	changes := make([]change, len(s.Values)+1)
	for i, flow := range flows.all(ctx) {
		if math.IsNaN(flow.value) {
			continue
		}
		start, end := flow.time-g.origin, min(flow.time+*e.durations.at(i), maxTime)-g.origin
		first, last := start/g.slot, end/g.slot
		if first == last {
			s.Values[first] += flow.value
			continue
		}
		rate := flow.value / float64(end-start)
		s.Values[first] += rate * float64((first+1)*g.slot-start)
		s.Values[last] += rate * float64(end-last*g.slot)
		changes[first+1] = change{changes[first+1].work + rate*float64(g.slot), changes[first+1].flows + 1}
		changes[last] = change{changes[last].work - rate*float64(g.slot), changes[last].flows - 1}
	}
	var level change
	for i := range s.Values {
		level = (change{level.work + changes[i].work, level.flows + changes[i].flows})
		if level.flows == 0 {
			level.work = 0 // rather than what rounding has left
		}
		s.Values[i] += level.work
	}
	s.note("Spread each row evenly over the time that column %s gives, which hides the bursts within it; --kind packets counts each at its start.", e.column.label())
	if e.assumedUnit > 0 {
		s.note("Took the durations in units of %s; --duration-unit sets another.", formatDuration(e.assumedUnit))
	}
	s.noteCount("Counted %s with no usable duration at the start alone.", e.unknown, "row")
	s.finishGrid(g, flows, "flow")
	return nil
}
