package chart

// A terminal can put a label only in the middle of a row, and a label must be true of where it
// stands. So a vertical scale is not the data's range. It is the best of several slightly wider
// ones, each of which puts some round values on the middles of rows.

import (
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/report"
)

const (
	// tickTolerance is how far, in rows, a label's value may be from the middle of
	// its row: half a dot, which cannot be seen.
	tickTolerance = 0.5 / dotsUp

	// overhang is how far, in rows, data may pass the middle of the first or last
	// row. Below a half, they are still in it.
	overhang = 0.4

	// maxSteps is the most steps between ticks on any axis.
	maxSteps = 12
)

// scale maps an axis to cells: low to the middle of the first, and high to that of the last.
type scale struct {
	low, high float64
	cells     int
	ticks     []report.Tick
	skipped   int // ticks in view that have no label, since they fall between cells
}

// at returns the position of a value, in cells.
func (s scale) at(value float64) float64 {
	// Far outside, a position only has to stay outside, and to fit an int.
	const far = 1e6
	return min(max((value-s.low)/(s.high-s.low)*float64(max(s.cells-1, 1)), -far), far)
}

func (s scale) cell(value float64) int { return subdivision(s.at(value), 1) }

func (s scale) holds(cell int) bool { return cell >= 0 && cell < s.cells }

// offCentre returns how far a value is from the middle of its cell, in cells.
func (s scale) offCentre(value float64) float64 {
	return math.Abs(s.at(value) - float64(s.cell(value)))
}

// labelled returns the scale with those ticks that are in view, and within tolerance of a cell's middle.
func (s scale) labelled(ticks []report.Tick, tolerance float64) scale {
	inView := slices.DeleteFunc(slices.Clone(ticks), func(t report.Tick) bool { return !s.holds(s.cell(t.At)) })
	s.ticks = slices.DeleteFunc(inView, func(t report.Tick) bool { return s.offCentre(t.At) > tolerance })
	s.skipped = len(inView) - len(s.ticks)
	return s
}

// crowded reports whether any two ticks are nearer than their labels need.
func (s scale) crowded(needs func(label string) int) bool {
	for i := 1; i < len(s.ticks); i++ {
		if s.cell(s.ticks[i].At)-s.cell(s.ticks[i-1].At) < needs(s.ticks[i].Label) {
			return true
		}
	}
	return false
}

// tickSets returns the axis's different sets of ticks, from the fewest up to the given number of steps.
func tickSets(a report.Axis, steps int) (sets [][]report.Tick) {
	for n := range steps {
		sets = append(sets, a.Ticks(n+1))
	}
	return slices.CompactFunc(sets, slices.Equal)
}

// horizontalScale has as many ticks as leave room between their labels, and goes on to the one that ends the data.
func horizontalScale(a report.Axis, cells int) (best scale) {
	// On a wide chart, labels as close as they could be would be clutter.
	const labelGap, maxLabels, widestSpacing = 3, 8, 12
	needs := func(label string) int { return max(len(label)+labelGap, min(cells/maxLabels, widestSpacing)) }
	for _, ticks := range tickSets(a, maxSteps) {
		s := scale{low: a.Min, high: a.Reaching(ticks).Max, cells: cells}.labelled(ticks, 1)
		if len(best.ticks) < 2 || !s.crowded(needs) {
			best = s
		}
	}
	return best
}

// verticalScale widens the axis a little, so that round ticks fall on the middles
// of rows. That also keeps it still while the data move.
func verticalScale(a report.Axis, rows int) scale {
	if len(a.Names) > 0 {
		return namedScale(a, rows)
	}
	sets := tickSets(a, min(max(4, rows/2+1), maxSteps))
	// Whatever else fails, the outermost ticks can go on the first and last rows.
	ends := sets[len(sets)-1]
	best := scale{low: a.Min, high: a.Max, cells: rows}
	if len(ends) >= 2 {
		best.low, best.high = ends[0].At, ends[len(ends)-1].At
	}
	best = best.labelled(ends, tickTolerance)
	for _, ticks := range sets {
		for _, s := range alignedScales(a, ticks, rows) {
			if s.cost(a) < best.cost(a) {
				best = s
			}
		}
	}
	return best
}

// cost weighs a vertical scale's faults. The weights were chosen by eye: a third
// label is worth about a third more range, and labels that crowd are worse than either.
// Skipped ticks leave the labels uneven, which is hard to read values from.
func (s scale) cost(a report.Axis) float64 {
	const wasteWeight, skipWeight, crowdingCost, enoughLabels, rowsForWiderSpacing = 1.5, 1.5, 2, 6, 24
	if len(s.ticks) < 2 {
		return math.Inf(1)
	}
	cost := wasteWeight*((s.high-s.low)/(a.Max-a.Min)-1) + 2/(float64(min(len(s.ticks), enoughLabels))-0.5)
	cost += skipWeight * float64(s.skipped) / float64(s.skipped+len(s.ticks))
	if s.crowded(func(string) int { return min(2+s.cells/rowsForWiderSpacing, max(1, s.cells/2)) }) {
		cost += crowdingCost
	}
	return cost
}

// alignedScales returns scales that put some of the ticks on rows. Evenly spaced ticks
// all fall on rows if two neighbours do. On a logarithmic axis, those within a decade
// are uneven, and each pair of them is tried.
func alignedScales(a report.Axis, ticks []report.Tick, rows int) (scales []scale) {
	if len(ticks) < 2 {
		return nil
	}
	if step := ticks[1].At - ticks[0].At; !a.Log || step > 1-1e-9 {
		s, fits := align(a, ticks[0].At, step, rows)
		if !fits {
			return nil
		}
		a.Min, a.Max = s.low, s.high
		return []scale{s.labelled(a.TicksEvery(step), tickTolerance)}
	}
	for i, first := range ticks {
		for _, second := range ticks[i+1:] {
			if s, fits := align(a, first.At, second.At-first.At, rows); fits {
				scales = append(scales, s.labelled(ticks, tickTolerance))
			}
		}
	}
	return scales
}

// align puts anchor and anchor + step on rows, as far apart as still lets the axis fit.
func align(a report.Axis, anchor, step float64, rows int) (s scale, fits bool) {
	for apart := rows - 1; apart > 0; apart-- {
		row := step / float64(apart)
		low := anchor + row*math.Floor((a.Min-anchor)/row+overhang)
		s = scale{low: low, high: low + row*float64(rows-1), cells: rows}
		if s.high+overhang*row < a.Max {
			continue
		}
		if a.Log && a.Max <= 0 && s.high > 0 {
			// A probability goes no higher than 1, so spare rows go below.
			spare := row * math.Floor(s.high/row+tickTolerance)
			s.low, s.high = s.low-spare, s.high-spare
		}
		return s, true
	}
	return s, false
}

// namedScale centres the names, from the top down and a few rows apart at most.
func namedScale(a report.Axis, rows int) scale {
	const maxApart = 3
	n := len(a.Names)
	apart := min(maxApart, max(1, (rows-1)/max(n-1, 1)))
	top := 1 - float64(max(0, rows-1-apart*(n-1))/2)/float64(apart)
	return scale{low: top + float64(max(rows-1, 1))/float64(apart), high: top, cells: rows, ticks: a.Ticks(n)}
}
