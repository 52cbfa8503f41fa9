package chart

import (
	"math"

	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

// dotPen draws in Braille dots.
type dotPen struct{ plot }

// dashes gives the dots drawn and then left out, along a line of each broken style.
var dashes = map[report.Style]struct{ on, off int }{report.Dashed: {5, 3}, report.Dotted: {1, 2}}

// minRowsForHeavy is the height below which a line two dots thick would be coarse, and hide its neighbours.
const minRowsForHeavy = 12

func (dotPen) columnsPerCell() int { return dotsAcross }

// dotRows returns the lowest and highest dots of a span, or one past the canvas if it goes further.
func (p dotPen) dotRows(s span) (low, high int) {
	clamp := func(row float64) int { return min(max(subdivision(row, dotsUp), -1), p.Height*dotsUp) }
	return clamp(s.low), clamp(s.high)
}

func (p dotPen) stroke(spans []span, style report.Style, ink paint.Ink, on layer) {
	dash, broken := dashes[style]
	travelled := 0
	for x, s := range spans {
		if !s.drawn() {
			continue
		}
		low, high := p.joinedRows(spans, x)
		if style == report.Heavy && p.Height >= minRowsForHeavy {
			// The two dots nearest to the value, where a thin line has the one.
			below, above := p.dotRows(span{s.low - 0.5/dotsUp, s.high + 0.5/dotsUp})
			low, high = min(low, below), max(high, above)
		}
		falling := x > 0 && spans[x-1].drawn() && spans[x-1].high > s.high
		for i := range high - low + 1 {
			y := low + i
			if falling {
				y = high - i
			}
			if !broken || travelled%(dash.on+dash.off) < dash.on {
				p.dot(x, y, ink, on)
			}
			travelled++
		}
	}
}

// joinedRows extends a column's dots halfway to those of its neighbours, so that a steep line has no holes.
func (p dotPen) joinedRows(spans []span, x int) (low, high int) {
	ownLow, ownHigh := p.dotRows(spans[x])
	low, high = ownLow, ownHigh
	for _, neighbour := range []int{x - 1, x + 1} {
		if neighbour >= 0 && neighbour < len(spans) && spans[neighbour].drawn() {
			otherLow, otherHigh := p.dotRows(spans[neighbour])
			low, high = min(low, ownLow-(ownLow-otherHigh-1)/2), max(high, ownHigh+(otherLow-ownHigh)/2)
		}
	}
	return low, high
}

func (p dotPen) fill(spans []span, ink paint.Ink) {
	for x, s := range spans {
		if !s.drawn() {
			continue
		}
		s.include(p.baseline())
		low, high := p.dotRows(s)
		for y := low; y <= high; y++ {
			p.dot(x, y, ink, areaLayer)
		}
	}
}

// shade sets every other dot, which is lighter than an area.
func (p dotPen) shade(spans []span, ink paint.Ink) {
	for x, s := range spans {
		if !s.drawn() {
			continue
		}
		low, high := p.dotRows(s)
		for y := low + (x+low)&1; y <= high; y += 2 {
			p.dot(x, y, ink, areaLayer)
		}
	}
}

// level uses box characters where they are as exact as dots, since they read better.
func (p dotPen) level(row float64) {
	if math.Abs(row-math.Round(row)) <= tickTolerance {
		boxPen(p).level(row)
		return
	}
	for x := range p.Width * dotsAcross {
		p.dot(x, subdivision(row, dotsUp), paint.Faint, ruleLayer)
	}
}
