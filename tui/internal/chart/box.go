package chart

import (
	"math"
	"slices"
	"strings"

	"github.com/guptarohit/asciigraph"

	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

// boxPen draws in whole cells, with box and block characters. It is the only caller of asciigraph.
type boxPen struct{ plot }

var lineGlyphs = [...]asciigraph.CharSet{
	report.Line: {StartCap: " ", EndCap: "─"},
	report.Heavy: {
		Horizontal: "━", VerticalLine: "┃", StartCap: " ", EndCap: "━",
		ArcDownRight: "┏", ArcDownLeft: "┓", ArcUpRight: "┗", ArcUpLeft: "┛",
	},
	report.Dashed: {Horizontal: "╌", VerticalLine: "╎", StartCap: " ", EndCap: "╌"},
	report.Dotted: {
		Horizontal: "·", VerticalLine: "·", StartCap: " ", EndCap: "·",
		ArcDownRight: "·", ArcDownLeft: "·", ArcUpRight: "·", ArcUpLeft: "·",
	},
}

func (boxPen) columnsPerCell() int { return 1 }

// stroke has asciigraph join the highest points of the columns. That never clips,
// so it draws with a spare row above and below, where whatever lies outside is kept.
func (p boxPen) stroke(spans []span, style report.Style, ink paint.Ink, on layer) {
	if !slices.ContainsFunc(spans, span.drawn) {
		return
	}
	// The gap after the last column makes asciigraph draw that column.
	rows := slices.Repeat([]float64{math.NaN()}, len(spans)+1)
	for column, s := range spans {
		if s.drawn() {
			rows[column] = float64(min(max(subdivision(s.high, 1), -1), p.Height) + 1)
		}
	}
	drawn := asciigraph.Plot(rows, asciigraph.SeriesChars(lineGlyphs[style]), asciigraph.Offset(1),
		asciigraph.LowerBound(0), asciigraph.UpperBound(float64(p.Height+1)), asciigraph.Height(p.Height+1),
		asciigraph.YAxisValueFormatter(func(float64) string { return "" }))
	for i, line := range strings.Split(drawn, "\n") {
		for column, glyph := range []rune(line) {
			// The first column is asciigraph's own axis.
			if glyph != ' ' {
				p.set(column-1, p.Height-i, glyph, ink, on)
			}
		}
	}
}

// fill draws a bar in each column, from the baseline.
func (p boxPen) fill(spans []span, ink paint.Ink) {
	for column, s := range spans {
		if !s.drawn() {
			continue
		}
		s.include(p.baseline())
		for row := max(0, subdivision(s.low, 1)); row <= min(subdivision(s.high, 1), p.Height-1); row++ {
			glyph := blockGlyph(s.low-float64(row), s.high-float64(row))
			if glyph == 0 && row == subdivision(p.baseline(), 1) {
				glyph = '─' // a bar of no height still shows where zero is
			}
			switch under := p.at(column, row); {
			case glyph == 0:
			case under.glyph == '█' && under.layer == areaLayer && !under.ink.Fills() && !p.ascii:
				// The area behind shows above this one's top. Behind ASCII it would be a solid patch.
				p.set(column, row, glyph, ink.On(under.ink), areaLayer)
			default:
				p.set(column, row, glyph, ink, areaLayer)
			}
		}
	}
}

// blockGlyph is the block nearest to the part of a cell between two heights, which
// count from the cell's middle, or 0 if there is none. Blocks that stand on the bottom
// of a cell come in eighths, but the only one that hangs from the top is a half.
func blockGlyph(low, high float64) rune {
	const quarter = 0.25
	switch eighths := int(math.Round(8 * (min(high, 0.5) + 0.5))); {
	case low < -quarter && eighths > 0:
		return '▁' + rune(eighths-1)
	case low < quarter && high > quarter:
		return '▀'
	}
	return 0
}

func (p boxPen) shade(spans []span, ink paint.Ink) {
	for column, s := range spans {
		if !s.drawn() {
			continue
		}
		for row := max(0, subdivision(s.low, 1)); row <= min(subdivision(s.high, 1), p.Height-1); row++ {
			p.set(column, row, '░', ink, areaLayer)
		}
	}
}

func (p boxPen) level(row float64) {
	for column := range p.Width {
		p.set(column, subdivision(row, 1), '╌', paint.Faint, ruleLayer)
	}
}
