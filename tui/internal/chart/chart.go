// Package chart draws figures in the terminal: in Braille dots, or with box characters.
//
// A figure is first laid out: its legend and labels take their room, and each axis gets a
// scale. Each series is then reduced to the rows that it covers in every column, and a
// pen draws those on a canvas, whose layers decide what shows where series meet.
package chart

import (
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

const (
	// LeastHeight is the height below which a chart shows too little.
	LeastHeight = 6

	// roomyHeight is the height from which the horizontal axis has rows of its own.
	// Below it, the bottom of the frame serves.
	roomyHeight = 16

	// Labels get at least this much, so that the plot stays put as they change.
	minLabelWidth = 4

	// axisWidth is the room for the vertical axis, between its labels and the plot.
	axisWidth = 2

	// edgeWidth is what the corners of a frame, and the spaces around two texts in it, take of its width.
	edgeWidth = 6
)

// layout is a figure fitted to a box.
type layout struct {
	*paint.Painter
	plot
	figure     report.Figure
	size       paint.Size
	roomy      bool
	legend     []string // lines inside the frame
	edgeLegend string   // the rest of the legend, in the frame itself
	labelWidth int
}

// Draw returns a box of the given size with the figure in it.
func Draw(p *paint.Painter, f report.Figure, size paint.Size) []string {
	l, fits := newLayout(p, f, size)
	if !fits {
		return p.Box(paint.Frame{Title: f.Title}, nil, size)
	}
	l.draw(l.figure)
	return l.framed(l.rows())
}

// Columns is the number of cells across which Draw would plot the figure.
func Columns(p *paint.Painter, f report.Figure, size paint.Size) int {
	l, _ := newLayout(p, f, size)
	return max(2, l.x.cells)
}

// Stack draws figures one above another: as many, from the first, as there is room for.
func Stack(p *paint.Painter, figures []report.Figure, size paint.Size) (lines []string) {
	figures = figures[:min(len(figures), max(1, size.Height/LeastHeight))]
	for i, f := range figures {
		lines = append(lines, Draw(p, f, size.Rows((size.Height-len(lines))/(len(figures)-i)))...)
	}
	return lines
}

func newLayout(p *paint.Painter, f report.Figure, size paint.Size) (l layout, fits bool) {
	f = f.Ranged()
	l = layout{Painter: p, figure: f, size: size, roomy: size.Height >= roomyHeight, labelWidth: minLabelWidth}
	l.logY, l.sideways, l.braille = f.Y.Log, len(f.Y.Names) > 0, p.Braille && !p.ASCII && !f.WholeCells
	l.ascii = p.ASCII
	area := size.Inner()
	if l.roomy {
		l.legend, l.edgeLegend = l.splitLegend(size.Width-edgeWidth-p.Width(l.horizontalName()), maxLegendLines)
		area.Height -= 2 // the axis and its labels
	} else {
		l.legend, l.edgeLegend = l.tightLegend()
	}
	area.Height -= len(l.legend)
	if area.Height < 2 {
		return l, false
	}
	l.y = verticalScale(f.Y, area.Height)
	for _, tick := range l.y.ticks {
		l.labelWidth = min(max(l.labelWidth, p.Width(tick.Label)), 2*area.Width/3)
	}
	area.Width -= l.labelWidth + axisWidth
	if area.Width < minLabelWidth {
		return l, false
	}
	l.x, l.canvas = horizontalScale(f.X, area.Width), newCanvas(area)
	return l, true
}

// rows returns the plot with its vertical axis, from the top.
func (l layout) rows() (lines []string) {
	labels := make([]string, l.Height)
	for _, tick := range l.y.ticks {
		if row := l.y.cell(tick.At); l.y.holds(row) {
			labels[row] = tick.Label
		}
	}
	for row, label := range slices.Backward(labels) {
		axis := " ┤"
		if label == "" {
			axis = " │"
		}
		if !l.sideways {
			label = strings.Repeat(" ", max(0, l.labelWidth-l.Width(label))) + label
		}
		lines = append(lines, l.Fit(label, l.labelWidth)+l.In(paint.Faint, axis)+l.line(l.Painter, row))
	}
	return lines
}

// verticalName labels the vertical axis, unless the title already says what is plotted.
func (l layout) verticalName() string {
	plotted, _, _ := strings.Cut(l.figure.Title, " against ")
	if strings.HasPrefix(l.figure.Title, l.figure.Y.Label) || strings.EqualFold(plotted, l.figure.Y.Label) {
		return ""
	}
	return l.In(paint.Faint, "↑ "+l.figure.Y.Label)
}

func (l layout) horizontalName() string { return l.In(paint.Faint, l.figure.X.Label+" →") }

func (l layout) framed(lines []string) []string {
	if !l.roomy {
		return l.tightlyFramed(lines)
	}
	margin := l.labelWidth + axisWidth
	axis := newCanvas(paint.Size{Width: margin + l.plot.Width, Height: 2})
	axis.write(margin-1, 1, "└"+strings.Repeat("─", l.plot.Width), paint.Faint)
	for _, tick := range l.x.ticks {
		axis.write(margin+l.x.cell(tick.At), 1, "┬", paint.Faint)
	}
	l.tickLabels(axis, 0)
	frame := paint.Frame{
		Title: l.figure.Title, TopRight: l.verticalName(),
		BottomLeft: l.edgeLegend, BottomRight: l.horizontalName(),
	}
	return l.Box(frame, slices.Concat(lines, []string{axis.line(l.Painter, 1), axis.line(l.Painter, 0)}, l.legend), l.size)
}

// tightlyFramed makes the bottom of the frame the horizontal axis. If the legend
// leaves no room for the vertical axis's name, the title stands in for it.
func (l layout) tightlyFramed(lines []string) []string {
	frame := paint.Frame{Title: l.figure.Title, TopRight: strings.TrimSpace(l.verticalName() + legendGap + l.edgeLegend)}
	if l.Width(frame.Title+frame.TopRight)+edgeWidth > l.size.Width {
		frame.TopRight = l.edgeLegend
	}
	// The name goes at the left, where it hides the fewest labels and never the last.
	axis := newCanvas(paint.Size{Width: l.labelWidth + axisWidth + l.plot.Width, Height: 1})
	name := l.Spell(l.figure.X.Label) + " "
	axis.write(0, 0, strings.Repeat("─", axis.Width), paint.Faint)
	axis.write(0, 0, name, paint.Faint)
	l.tickLabels(axis, len([]rune(name)))
	box := l.Box(frame, slices.Concat(l.legend, lines), l.size)
	box[len(box)-1] = l.Floor(axis.line(l.Painter, 0), l.size.Width)
	return box
}

// tickLabels centres each label under its tick, from the last one back. It leaves out
// any that would touch the one after it, or start before the first free column.
func (l layout) tickLabels(axis *canvas, firstFree int) {
	end := axis.Width
	for _, tick := range slices.Backward(l.x.ticks) {
		label := l.Spell(tick.Label)
		width := len([]rune(label))
		start := min(l.labelWidth+axisWidth+l.x.cell(tick.At)-(width-1)/2, axis.Width-width)
		if start >= firstFree && start+width <= end {
			axis.write(start, 0, label, paint.Plain)
			end = start - 1
		}
	}
}
