package chart

import (
	"slices"

	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

// These stand at the edge of a plot where a series goes beyond it.
const (
	clippedAbove = '↑'
	clippedBelow = '↓'
)

// plot is the part of a chart between its axes.
type plot struct {
	*canvas
	x, y     scale
	logY     bool
	sideways bool // intervals lie along x
	braille  bool
	ascii    bool
}

// pen draws curves at some resolution. Spans are in its own columns.
type pen interface {
	columnsPerCell() int
	stroke(spans []span, style report.Style, ink paint.Ink, on layer) // a line
	fill(spans []span, ink paint.Ink)                                 // an area, from the baseline
	shade(spans []span, ink paint.Ink)                                // a band
	level(row float64)                                                // a horizontal rule
}

func (p plot) pen() pen {
	if p.braille {
		return dotPen{p}
	}
	return boxPen{p}
}

// baseline returns the row from which areas are filled. It is the row of zero, which may be out of view.
func (p plot) baseline() float64 {
	if p.logY {
		return -1
	}
	return p.y.at(0)
}

func (p plot) draw(f report.Figure) {
	hasNegatives := !p.logY && !p.sideways && f.Y.Min < 0
	if hasNegatives {
		for column := range p.Width {
			p.set(column, p.y.cell(0), '─', paint.Faint, ruleLayer)
		}
	}
	for _, r := range f.Rules {
		p.rule(r)
	}
	for _, s := range f.Series {
		p.series(s)
	}
	for _, r := range f.Rules {
		p.label(r)
	}
	for _, s := range f.Series {
		if s.Aside {
			p.nameCurve(s)
		}
	}
}

func (p plot) series(s report.Series) {
	pen, ink := p.pen(), paint.Of(s.Colour)
	perCell := pen.columnsPerCell()
	spans := p.spans(s.X, s.Y, perCell)
	switch s.Style {
	case report.Line, report.Heavy, report.Dashed, report.Dotted:
		if s.Aside {
			pen.stroke(spans, s.Style, ink, asideLayer)
			return
		}
		pen.stroke(spans, s.Style, ink, lineLayer)
		p.markClipping(spans, perCell, len(spans), ink)
	case report.Area:
		// An area that is cut off looks like a plateau, so it is marked all along.
		const cellsBetweenArrows = 3
		pen.fill(spans, ink)
		p.markClipping(spans, perCell, cellsBetweenArrows*perCell, ink)
	case report.Breach:
		p.breach(s, ink)
	case report.Band:
		pen.shade(p.bandSpans(s, perCell), ink)
	case report.Points:
		p.points(s, spans, ink)
	case report.Marks:
		for i := range s.X {
			p.mark(s, i, ink)
		}
	}
}

// markClipping puts an arrow where a curve leaves the plot, and again after every so many columns outside.
func (p plot) markClipping(spans []span, perCell, every int, ink paint.Ink) {
	above, below := 0, 0 // columns since it left
	for column, s := range spans {
		above++
		if !s.drawn() || subdivision(s.high, 1) < p.Height {
			above = 0
		} else if (above-1)%every == 0 {
			p.set(column/perCell, p.Height-1, clippedAbove, ink, markLayer)
		}
		below++
		if !s.drawn() || subdivision(s.low, 1) >= 0 {
			below = 0
		} else if (below-1)%every == 0 {
			p.set(column/perCell, 0, clippedBelow, ink, markLayer)
		}
	}
}

// breach fills whole columns, since each has one colour, and puts a cross above them where no line can hide it.
func (p plot) breach(s report.Series, ink paint.Ink) {
	pen := p.pen()
	var widened []span
	for column, top := range p.spans(s.X, s.Y, 1) {
		if top.drawn() {
			p.set(column, min(subdivision(top.high, 1)+1, p.Height-1), markers[report.Cross], ink, markLayer)
		}
		widened = append(widened, slices.Repeat([]span{top}, pen.columnsPerCell())...)
	}
	pen.fill(widened, ink)
}

func (p plot) rule(r report.Rule) {
	switch {
	case !report.Finite(r.At):
	case r.Vertical:
		for row := range p.Height {
			p.set(p.x.cell(r.At), row, '┆', paint.Faint, ruleLayer)
		}
	default:
		p.pen().level(p.y.at(r.At))
	}
}

// label names a rule, on top of anything but a marker.
func (p plot) label(r report.Rule) {
	column := p.x.cell(r.At)
	switch {
	case !report.Finite(r.At):
	case !r.Vertical:
		p.write(0, p.y.cell(r.At), r.Name+" ", paint.Strong)
	case p.x.holds(column) && p.at(column, p.Height-1).layer != markLayer:
		p.write(min(column, p.Width-len([]rune(r.Name))), p.Height-1, r.Name, paint.Strong)
	}
}

// nameCurve writes a curve's name against it, at the last place where that covers nothing.
// In a few dots, one broken line looks much like another.
func (p plot) nameCurve(s report.Series) {
	width := len([]rune(s.Name))
	for column, at := range slices.Backward(p.spans(s.X, s.Y, 1)) {
		row := subdivision(at.high, 1)
		if !at.drawn() || !p.y.holds(row) || p.at(column, row).layer != asideLayer {
			continue
		}
		for _, start := range []int{column + 1, column - width} {
			if p.blank(start, row, width) {
				p.write(start, row, s.Name, paint.Of(s.Colour))
				return
			}
		}
	}
}

// blank reports whether so many cells of a row are in the plot, and empty.
func (p plot) blank(start, row, width int) bool {
	for column := start; column < start+width; column++ {
		if !p.x.holds(column) || p.at(column, row).glyph != 0 {
			return false
		}
	}
	return true
}
