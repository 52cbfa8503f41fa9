package chart

import (
	"math"
	"slices"
	"strings"

	"github.com/guptarohit/asciigraph"

	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

var markers = [...]rune{
	report.Dot: '●', report.Triangle: '▲', report.Square: '■', report.Diamond: '◆', report.Ring: '○',
	report.Cross: '×', report.AtMost: '▽', report.Doubt: '!',
}

var strokes = [...]rune{report.Line: '─', report.Heavy: '━', report.Dashed: '╌', report.Dotted: '·', report.Area: '▆', report.Band: '░'}

var (
	thin  = asciigraph.CharSet{StartCap: " ", EndCap: "─"}
	heavy = asciigraph.CharSet{
		Horizontal: "━", VerticalLine: "┃", ArcDownRight: "┏", ArcDownLeft: "┓", ArcUpRight: "┗", ArcUpLeft: "┛", StartCap: " ", EndCap: "━",
	}
)

// plot is the part of a chart between its axes.
type plot struct {
	*canvas
	x, y     scale
	sideways bool // intervals lie along x
}

func (p plot) draw(s report.Series) {
	ink := paint.Of(s.Colour)
	switch s.Style {
	case report.Line:
		p.stroke(p.columns(s.X, s.Y), thin, ink)
	case report.Heavy:
		p.stroke(p.columns(s.X, s.Y), heavy, ink)
	case report.Dashed, report.Dotted:
		for column, row := range p.columns(s.X, s.Y) {
			if !math.IsNaN(row) {
				p.overlay(column, int(math.Floor(row+0.5)), strokes[s.Style], ink)
			}
		}
	case report.Area:
		p.fill(p.columns(s.X, s.Y), ink)
	case report.Band:
		p.shade(p.columns(s.X, s.Low), p.columns(s.X, s.High), ink)
	case report.Points:
		p.stroke(p.columns(s.X, s.Y), thin, ink)
		fallthrough
	case report.Marks:
		for i := range s.X {
			p.mark(s, i, ink)
		}
	case report.Breach:
		p.fill(p.columns(s.X, s.Y), ink)
	}
}

// crown puts a cross above each column of a breach, where no line can hide it.
func (p plot) crown(s report.Series) {
	for column, row := range p.columns(s.X, s.Y) {
		if report.Finite(row) {
			p.overlay(column, min(int(math.Ceil(row+0.5)), p.Height-1), markers[report.Cross], paint.Of(s.Colour))
		}
	}
}

// columns gives a line's row in each column, or NaN. Where several points share a
// column it takes the highest, so that no peak is lost.
func (p plot) columns(xs, ys []float64) []float64 {
	rows := slices.Repeat([]float64{math.NaN()}, p.Width)
	fromColumn, fromRow := 0, math.NaN()
	for i, x := range xs {
		column, row := p.x.cell(x), p.y.at(ys[i])
		if !report.Finite(x) || math.IsNaN(row) {
			fromRow = math.NaN()
			continue
		}
		if p.x.holds(column) && !(rows[column] >= row) {
			rows[column] = row
		}
		for between := max(0, min(fromColumn, column)+1); between < min(p.Width, max(fromColumn, column)); between++ {
			rows[between] = fromRow + (row-fromRow)*float64(between-fromColumn)/float64(column-fromColumn)
		}
		fromColumn, fromRow = column, row
	}
	return rows
}

// stroke has asciigraph join the rows. It never clips, so it draws with a spare
// row above and below, where whatever lies outside is kept.
func (p plot) stroke(rows []float64, glyphs asciigraph.CharSet, ink paint.Ink) {
	if !slices.ContainsFunc(rows, report.Finite) {
		return
	}
	for i, row := range rows {
		rows[i] = min(max(math.Floor(row+0.5), -1), float64(p.Height)) + 1
	}
	drawn := asciigraph.Plot(append(rows, math.NaN()), asciigraph.SeriesChars(glyphs), asciigraph.Offset(1),
		asciigraph.LowerBound(0), asciigraph.UpperBound(float64(p.Height+1)), asciigraph.Height(p.Height+1),
		asciigraph.YAxisValueFormatter(func(float64) string { return "" }))
	for i, line := range strings.Split(drawn, "\n") {
		for column, glyph := range []rune(line) {
			// The first column is asciigraph's own axis.
			if glyph != ' ' {
				p.overlay(column-1, p.Height-i, glyph, ink)
			}
		}
	}
}

// fill draws bars, to an eighth of a row.
func (p plot) fill(rows []float64, ink paint.Ink) {
	eighths := []rune("▁▂▃▄▅▆▇█")
	for column, top := range rows {
		if !(top > 0) {
			continue
		}
		// A row's value is at its middle, but nothing should look like nothing.
		height := max(1, int(math.Round(8*(top+min(top, 1)/2))))
		for row := 0; 8*row < height && row < p.Height; row++ {
			if under := p.at(column, row); under.solid() && height-8*row < 8 {
				*under = cell{eighths[height-8*row-1], ink.On(under.ink)}
			} else {
				*under = cell{eighths[min(height-8*row, 8)-1], ink}
			}
		}
	}
}

func (p plot) shade(lows, highs []float64, ink paint.Ink) {
	for column, high := range highs {
		if math.IsNaN(high) {
			continue
		}
		low := lows[column]
		if math.IsNaN(low) {
			low = 0
		}
		for row := max(0, math.Round(low)); row <= min(math.Round(high), float64(p.Height)); row++ {
			p.set(column, int(row), strokes[report.Band], ink)
		}
	}
}

func (p plot) mark(s report.Series, i int, ink paint.Ink) {
	column, row := p.x.cell(s.X[i]), p.y.cell(s.Y[i])
	switch {
	case !report.Finite(s.X[i]), math.IsNaN(s.Y[i]) && s.Style != report.Marks:
		return
	case math.IsNaN(s.Y[i]):
		row = 0
	case s.Marker >= report.Cross:
		row = min(max(row, 0), p.Height-1) // a fault shows even when its value is out of view
	}
	if s.Low != nil && !math.IsNaN(s.Low[i]+s.High[i]) {
		if p.sideways {
			bar(p.x, s.Low[i], s.High[i], []rune("◀├─┤▶"), func(at int, glyph rune) { p.set(at, row, glyph, ink) })
		} else {
			bar(p.y, s.Low[i], s.High[i], []rune("│┴│┬│"), func(at int, glyph rune) { p.set(column, at, glyph, ink) })
		}
	}
	p.set(column, row, markers[s.Marker], ink)
}

// bar draws an interval with the glyphs for: cut off below, low end, middle, high end, cut off above.
func bar(s scale, low, high float64, glyphs []rune, set func(at int, glyph rune)) {
	from, to := s.cell(low), s.cell(high)
	for at := max(from, 0); at <= min(to, s.cells-1); at++ {
		set(at, glyphs[2])
	}
	set(from, glyphs[1])
	set(to, glyphs[3])
	if from < 0 && to >= 0 {
		set(0, glyphs[0])
	}
	if to >= s.cells && from < s.cells {
		set(s.cells-1, glyphs[4])
	}
}

func (p plot) rule(r report.Rule) {
	if !report.Finite(r.At) {
		return
	}
	for i := range max(p.Width, p.Height) {
		if r.Vertical {
			p.set(p.x.cell(r.At), i, '┆', paint.Faint)
		} else {
			p.set(i, p.y.cell(r.At), '╌', paint.Faint)
		}
	}
}

// label names a rule, on top of whatever is there.
func (p plot) label(r report.Rule) {
	switch column := p.x.cell(r.At); {
	case !report.Finite(r.At):
	case !r.Vertical:
		p.write(1, p.y.cell(r.At), " "+r.Name+" ", paint.Strong)
	case p.x.holds(column) && !slices.Contains(markers[:], p.at(column, p.Height-1).glyph):
		p.write(min(column, p.Width-len([]rune(r.Name))), p.Height-1, r.Name, paint.Strong)
	}
}
