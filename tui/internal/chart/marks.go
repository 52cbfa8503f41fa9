package chart

import (
	"math"

	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

var markers = [...]rune{
	report.Dot: '●', report.Triangle: '▲', report.Square: '■', report.Diamond: '◆', report.Ring: '○',
	report.Cross: '×', report.AtMost: '▽', report.Doubt: '!',
}

// points joins markers with a line. A marker fills a cell, so a close row of them would
// turn a curve of dots back into a staircase. There it keeps only the markers that
// lie on it or that say more than it does.
func (p plot) points(s report.Series, spans []span, ink paint.Ink) {
	const (
		minCellsApart = 5
		onCurve       = 0.25 // in rows
	)
	dense := p.braille && len(s.X)*minCellsApart > p.Width
	style := report.Line
	if p.braille {
		style = report.Heavy // which sets it apart from the theory around it
	}
	p.pen().stroke(spans, style, ink, lineLayer)
	for i, y := range s.Y {
		joined := i > 0 && i < len(s.Y)-1 && report.Finite(s.Y[i-1]+s.Y[i+1])
		wide := s.Low != nil && p.y.at(s.High[i])-p.y.at(s.Low[i]) > 1
		cutOff := !p.y.holds(p.y.cell(y))
		if !dense || !joined || wide || cutOff || p.y.offCentre(y) < onCurve {
			p.mark(s, i, ink)
		}
	}
}

// mark draws a point and its interval.
func (p plot) mark(s report.Series, i int, ink paint.Ink) {
	x, y, glyph := s.X[i], s.Y[i], markers[s.Marker]
	if !report.Finite(x) || (math.IsNaN(y) && s.Style != report.Marks) {
		return
	}
	column, row := p.x.cell(x), 0
	if !math.IsNaN(y) {
		row = p.y.cell(y)
	}
	if s.Low != nil && !math.IsNaN(s.Low[i]+s.High[i]) {
		if p.sideways {
			barAcross.draw(p.x, s.Low[i], s.High[i], func(at int, g rune) { p.set(at, row, g, ink, lineLayer) })
		} else {
			barUp.draw(p.y, s.Low[i], s.High[i], func(at int, g rune) { p.set(column, at, g, ink, lineLayer) })
		}
	}
	switch {
	case p.sideways && !p.x.holds(column):
		p.markOffScale(column, row, glyph, ink)
		return
	case s.Marker >= report.Cross: // a fault keeps its symbol even when its value is out of view
	case row < 0:
		glyph = clippedBelow
	case row >= p.Height:
		glyph = clippedAbove
	}
	p.set(column, min(max(row, 0), p.Height-1), glyph, ink, markLayer)
}

// markOffScale puts a marker that lies beyond the horizontal axis at its end, with an arrow that points on.
func (p plot) markOffScale(column, row int, glyph rune, ink paint.Ink) {
	if column < 0 {
		p.write(0, row, "←"+string(glyph), ink)
		return
	}
	p.write(p.Width-2, row, string(glyph)+"→", ink)
}

// errorBar has the glyphs that draw an interval.
type errorBar struct{ cutLow, low, middle, high, cutHigh rune }

var (
	barAcross = errorBar{cutLow: '◀', low: '├', middle: '─', high: '┤', cutHigh: '▶'}
	barUp     = errorBar{cutLow: '↓', low: '┴', middle: '│', high: '┬', cutHigh: '↑'}
)

func (b errorBar) draw(s scale, low, high float64, set func(at int, glyph rune)) {
	if s.at(high)-s.at(low) < 1 {
		return // the marker covers it, even where it straddles two cells
	}
	from, to := s.cell(low), s.cell(high)
	for at := max(from, 0); at <= min(to, s.cells-1); at++ {
		set(at, b.middle)
	}
	set(from, b.low)
	set(to, b.high)
	if from < 0 && to >= 0 {
		set(0, b.cutLow)
	}
	if to >= s.cells && from < s.cells {
		set(s.cells-1, b.cutHigh)
	}
}
