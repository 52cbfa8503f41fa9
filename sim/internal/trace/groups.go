package trace

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/trace/cell"
	"github.com/burstlab/burstlab/sim/internal/trace/slots"
)

// maxGroups is how many values of a column are followed. The times cannot show one
// with more to be a key.
const maxGroups = 1024

// groups sums up the rows of a file by their value in one column.
type groups struct {
	all     []*group // in the order that they first occur
	byValue map[string]*group
	latest  *group
	changes int // how often the value differed from that of the row before
}

// group sums up the rows that share a value.
type group struct {
	value         string
	rows, repeats int // the repeats have the time of the group's row before
	even          int // how many intervals were about as long as the one before

	first, last, previous int64   // times, in nanoseconds
	interval, step        float64 // the latest interval, and the latest that was even
	peak                  float64 // the most work in a row
}

func (gs *groups) observe(value string, row slots.Record) {
	if gs.overflow() {
		return
	}
	if gs.latest == nil || gs.latest.value != value {
		gs.latest, gs.changes = gs.byValue[value], gs.changes+1
	}
	if gs.latest == nil {
		gs.latest = &group{value: strings.Clone(value), first: row.Time, last: row.Time}
		gs.all, gs.byValue[gs.latest.value] = append(gs.all, gs.latest), gs.latest
	}
	g := gs.latest
	if row.Value > g.peak {
		g.peak = row.Value
	}
	switch interval := math.Abs(float64(row.Time - g.previous)); {
	case g.rows == 0:
	case interval == 0:
		g.repeats++
	default:
		if slots.IsNear(interval, g.interval) {
			g.even, g.step = g.even+1, interval
		}
		g.interval = interval
	}
	g.rows, g.previous, g.first, g.last = g.rows+1, row.Time, min(g.first, row.Time), max(g.last, row.Time)
}

func (gs *groups) overflow() bool { return len(gs.all) > maxGroups }

// busiest returns the value in the row with the most work.
func (gs *groups) busiest() string {
	return slices.MaxFunc(gs.all, func(a, b *group) int { return cmp.Compare(a.peak, b.peak) }).value
}

func (gs *groups) values() (values []string) {
	for _, g := range gs.all {
		values = append(values, g.value)
	}
	return values
}

// recur reports whether two values or more recur, and values are on most rows.
// Remarks on a few rows are no series.
func (gs *groups) recur() bool {
	var recurring, labelled, rows int
	signed := gs.byValue["+"] != nil // then a "-" is an event, and not a missing value
	for _, g := range gs.all {
		rows += g.rows
		if g.rows > 1 && (!cell.IsMissing(g.value) || signed && g.value == "-") {
			recurring, labelled = recurring+1, labelled+g.rows
		}
	}
	return recurring > 1 && 2*labelled > rows
}

// followInTurn reports whether each value has one block of rows, and the times start again for the second.
func (gs *groups) followInTurn() bool {
	return gs.recur() && gs.changes == len(gs.all) && gs.all[1].first < gs.all[0].last
}

// areConcurrent reports whether the two largest groups are each evenly spaced, by the
// same step, and between them have more rows than their span has steps.
func (gs *groups) areConcurrent() bool {
	const minOverlap = 1.2
	a, b, ok := gs.largestEvenPair()
	if !ok {
		return false
	}
	steps := float64(max(a.last, b.last)-min(a.first, b.first))/a.step + 1
	return slots.IsNear(a.step, b.step) && float64(a.rows+b.rows) > minOverlap*steps
}

// shareTimes reports whether the file's repeated times, of which there are so many,
// come from a second series that is shorter or slower than the first.
func (gs *groups) shareTimes(repeats int) bool {
	a, b, ok := gs.largestEvenPair()
	return ok && a.repeats+b.repeats == 0 && cell.IsMost(repeats, b.rows) && b.first < a.last && a.first < b.last
}

// largestEvenPair returns the two groups with the most rows, if each is evenly spaced.
func (gs *groups) largestEvenPair() (a, b *group, ok bool) {
	if gs.overflow() || len(gs.all) < 2 {
		return nil, nil, false
	}
	largest := slices.SortedFunc(slices.Values(gs.all), func(a, b *group) int { return cmp.Compare(b.rows, a.rows) })
	isEven := func(g *group) bool { return g.even > 0 && cell.IsMost(g.even, g.rows-2) }
	return largest[0], largest[1], isEven(largest[0]) && isEven(largest[1])
}

// areAtEveryTime reports whether two groups or more have a row at most of so many times.
func (gs *groups) areAtEveryTime(times int) bool {
	isAbsent := func(g *group) bool { return !cell.IsMost(g.rows-g.repeats, times) }
	return gs.recur() && !gs.overflow() && len(slices.DeleteFunc(slices.Clone(gs.all), isAbsent)) > 1
}
