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

// loose spans exactly the axis, and puts each tick in its nearest cell.
func loose(a report.Axis, ticks []report.Tick, cells int) scale {
	s := scale{low: a.Min, high: a.Max, cells: cells}
	s.ticks = slices.DeleteFunc(ticks, func(t report.Tick) bool { return !s.holds(s.cell(t.At)) })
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

// across takes as many ticks as leave room between their labels.
func across(a report.Axis, cells int) scale {
	best := loose(a, a.Ticks(1), cells)
	for steps := 2; steps <= 12; steps++ {
		s := loose(a, a.Ticks(steps), cells)
		if len(best.ticks) < 2 || !s.crowded(func(label string) int { return max(len(label)+3, min(cells/8, 12)) }) {
			best = s
		}
	}
	return best
}

// upward prefers to widen the axis a little, so that round ticks fall exactly on
// rows. That also keeps it still while the data move.
func upward(a report.Axis, rows int) scale {
	if n := len(a.Names); n > 0 {
		gap := min(2, max(1, (rows-1)/max(n-1, 1)))
		top := 1 - float64((rows-1-gap*(n-1))/2)/float64(gap)
		return scale{low: top + float64(max(rows-1, 1))/float64(gap), high: top, cells: rows, ticks: a.Ticks(n)}
	}
	var best scale
	least := math.Inf(1)
	consider := func(s scale, blemish float64) {
		if s.crowded(func(string) int { return min(2+rows/24, max(1, rows/2)) }) {
			blemish += 2
		}
		waste, bare := (s.high-s.low)/(a.Max-a.Min)-1, 2/(float64(min(len(s.ticks), 6))-0.5)
		if cost := blemish + 1.5*waste + math.Abs(bare); cost < least {
			best, least = s, cost
		}
	}
	for steps := 1; steps <= max(4, min(rows/2+1, 12)); steps++ {
		if s, aligned := align(a, a.Ticks(steps), rows); aligned {
			consider(s, 0)
		}
		consider(loose(a, a.Ticks(steps), rows), 0.3)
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
	for each := rows - 1; each > 0; each-- {
		row := step / float64(each)
		low := ticks[0].At + row*math.Floor((a.Min-ticks[0].At)/row+0.4)
		if s = (scale{low: low, high: low + row*float64(rows-1), cells: rows}); s.high+0.4*row < a.Max {
			continue
		}
		if a.Log && a.Max <= 0 && s.high > 0 {
			// A probability goes no higher than 1.
			s.low, s.high = s.low-s.high, 0
		}
		a.Min, a.Max = s.low, s.high
		for _, t := range a.TicksEvery(step) {
			if s.holds(s.cell(t.At)) {
				s.ticks = append(s.ticks, t)
			}
		}
		return s, len(s.ticks) >= 2
	}
	return s, false
}
