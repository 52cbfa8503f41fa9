package chart

import (
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/report"
)

// scale maps an axis to the middles of a number of cells.
type scale struct {
	low, high float64
	cells     int
	ticks     []report.Tick
}

// at is the position of a value, in cells. Far outside, it only has to stay outside.
func (s scale) at(value float64) float64 {
	return min(max((value-s.low)/(s.high-s.low)*float64(max(s.cells-1, 1)), -1e6), 1e6)
}

func (s scale) cell(value float64) int { return int(math.Floor(s.at(value) + 0.5)) }

func (s scale) holds(cell int) bool { return cell >= 0 && cell < s.cells }

// across spans exactly the axis, with a tick every dozen cells or so.
func across(a report.Axis, cells int) scale {
	s := scale{low: a.Min, high: a.Max, cells: cells}
	for steps := max(2, cells/9); len(s.ticks) < 2 && steps < cells; steps *= 2 {
		s.ticks = slices.DeleteFunc(a.Ticks(steps), func(t report.Tick) bool { return !s.holds(s.cell(t.At)) })
	}
	return s
}

// upward widens the axis as little as it can so that round ticks fall exactly on
// rows, evenly spaced. That also keeps it still while the data move a little.
func upward(a report.Axis, rows int) scale {
	if n := len(a.Names); n > 0 {
		gap := min(2, max(1, (rows-1)/max(n-1, 1)))
		top := 1 - float64((rows-1-gap*(n-1))/2)/float64(gap)
		return scale{low: top + float64(max(rows-1, 1))/float64(gap), high: top, cells: rows, ticks: a.Ticks(n)}
	}
	best := across(a, rows)
	best.ticks = nil
	widest := 1.6 * (a.Max - a.Min)
	for steps := 1; steps <= max(2, rows/2); steps++ {
		if s, aligned := align(a, a.Ticks(steps), rows); aligned && s.high-s.low <= widest*(1+1e-9) {
			best, widest = s, s.high-s.low
		}
	}
	for steps := max(2, rows/3); len(best.ticks) < 2 && steps < 20*rows; steps *= 2 {
		best.ticks = slices.DeleteFunc(a.Ticks(steps), func(t report.Tick) bool { return !best.holds(best.cell(t.At)) })
	}
	return best
}

// align gives each step between ticks as many rows as still lets the axis fit.
func align(a report.Axis, ticks []report.Tick, rows int) (s scale, aligned bool) {
	if len(ticks) < 2 {
		return s, false
	}
	step := ticks[1].At - ticks[0].At
	if math.Abs(ticks[len(ticks)-1].At-ticks[len(ticks)-2].At-step) > 1e-6*step || (a.Log && step < 0.99) {
		return s, false
	}
	for each := rows - 1; each >= min(2, rows/3) && each > 0; each-- {
		row := step / float64(each)
		low := ticks[0].At + row*math.Floor((a.Min-ticks[0].At)/row+0.4)
		if s = (scale{low: low, high: low + row*float64(rows-1), cells: rows}); s.high+0.4*row < a.Max {
			continue
		}
		a.Max = s.high
		for _, t := range a.TicksEvery(step) {
			if s.holds(s.cell(t.At)) {
				s.ticks = append(s.ticks, t)
			}
		}
		return s, len(s.ticks) >= 2
	}
	return s, false
}
