// Package chart draws figures in the terminal. It is the only caller of asciigraph.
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

	// roomyHeight is that from which the horizontal axis has rows of its own.
	// Below it, the bottom of the frame serves.
	roomyHeight = 12

	// Labels get at least this much, so that the plot stays put as they change.
	leastLabelWidth = 4
)

// layout is a figure fitted to a box.
type layout struct {
	*paint.Painter
	plot
	figure     report.Figure
	size       paint.Size
	roomy      bool
	legend     []string // lines; if roomy, the last goes in the frame
	labelWidth int
}

// Draw returns a box of the given size with the figure in it.
func Draw(p *paint.Painter, f report.Figure, size paint.Size) []string {
	l, fits := newLayout(p, f, size)
	if !fits {
		return p.Box(paint.Frame{Title: f.Title}, nil, size)
	}
	for _, r := range f.Rules {
		l.rule(r)
	}
	for _, s := range f.Series {
		l.draw(s)
	}
	for _, s := range f.Series {
		if s.Style == report.Breach {
			l.crown(s)
		}
	}
	for _, r := range f.Rules {
		l.label(r)
	}
	return l.framed(l.rows())
}

// Columns is the number of columns in which Draw would plot the figure.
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
	l = layout{Painter: p, figure: f, size: size, roomy: size.Height >= roomyHeight, labelWidth: leastLabelWidth}
	area := size.Inner()
	if l.roomy {
		l.legend = l.legendLines(area.Width - p.Width(f.X.Label) - 5)
		area.Height -= 1 + max(1, len(l.legend))
	} else if entries := strings.Join(l.legendEntries(), "  "); p.Width(f.Title+l.verticalName()+entries)+9 > size.Width && size.Height > LeastHeight+2 && entries != "" {
		l.legend = []string{entries}
		area.Height--
	}
	if area.Height < 2 {
		return l, false
	}
	l.y, l.sideways = upward(f.Y, area.Height), len(f.Y.Names) > 0
	for _, tick := range l.y.ticks {
		l.labelWidth = min(max(l.labelWidth, p.Width(tick.Label)), 2*area.Width/3)
	}
	if area.Width -= l.labelWidth + 2; area.Width < 4 {
		return l, false
	}
	l.x, l.canvas = across(f.X, area.Width), newCanvas(area)
	return l, true
}

func (l layout) legendEntries() (entries []string) {
	areas := 0
	for _, s := range l.figure.Legend() {
		sample := markers[s.Marker]
		if int(s.Style) < len(strokes) {
			sample = strokes[s.Style]
		}
		// Without colour, the area in front is known by lying low.
		if s.Style == report.Area {
			if areas++; areas > 1 {
				sample = '▂'
			}
		}
		entries = append(entries, l.In(paint.Of(s.Colour), string(sample))+" "+s.Name)
	}
	if len(entries) == 1 && !l.sideways {
		return nil
	}
	return entries
}

// legendLines ends with the line in the frame, which has the given room. What
// that cannot hold goes on up to two lines before it.
func (l layout) legendLines(room int) (lines []string) {
	entries := l.legendEntries()
	for len(lines) < 2 && l.Width(strings.Join(entries, "  ")) > max(room, 0) {
		taken := 1
		for taken < len(entries) && l.Width(strings.Join(entries[:taken+1], "  ")) <= l.size.Inner().Width {
			taken++
		}
		lines, entries = append(lines, strings.Join(entries[:taken], "  ")), entries[taken:]
	}
	return append(lines, l.Join(room, "  ", entries...))
}

// rows are the plot with its vertical axis, from the top.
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

func (l layout) verticalName() string {
	if strings.HasPrefix(l.figure.Title, l.figure.Y.Label) {
		return ""
	}
	return l.In(paint.Faint, "↑ "+l.figure.Y.Label)
}

func (l layout) framed(lines []string) []string {
	f, margin := l.figure, l.labelWidth+2
	frame := paint.Frame{Title: f.Title, TopRight: l.verticalName()}
	axis := newCanvas(paint.Size{Width: margin + l.plot.Width, Height: 2})
	axis.write(0, 1, strings.Repeat("─", axis.Width), paint.Faint)
	if !l.roomy {
		// In a tight frame the title stands in for the vertical axis's name.
		if room := l.size.Width - l.Width(f.Title) - 7; l.legend == nil {
			legend := l.Join(room, "  ", l.legendEntries()...)
			if frame.TopRight = strings.TrimSpace(frame.TopRight + "  " + legend); l.Width(frame.TopRight) > room {
				frame.TopRight = legend
			}
		}
		name := " " + l.Spell(f.X.Label) + " "
		axis.write(axis.Width-len([]rune(name)), 1, name, paint.Faint)
		l.tickLabels(axis, 1, axis.Width-l.Width(f.X.Label)-2)
		box := l.Box(frame, append(l.legend, lines...), l.size)
		box[len(box)-1] = l.Floor(axis.line(l.Painter, 1), l.size.Width)
		return box
	}
	axis.write(0, 1, strings.Repeat(" ", margin-1)+"└", paint.Faint)
	for _, tick := range l.x.ticks {
		axis.set(margin+l.x.cell(tick.At), 1, '┬', paint.Faint)
	}
	l.tickLabels(axis, 0, axis.Width)
	last := len(l.legend) - 1
	frame.BottomLeft, frame.BottomRight = l.legend[last], l.In(paint.Faint, f.X.Label+" →")
	return l.Box(frame, slices.Concat(lines, []string{axis.line(l.Painter, 1), axis.line(l.Painter, 0)}, l.legend[:last]), l.size)
}

// tickLabels centres each label under its tick, and leaves out any that would
// touch the one before it or pass the end.
func (l layout) tickLabels(axis *canvas, row, end int) {
	free := 0
	for _, tick := range l.x.ticks {
		label := l.Spell(tick.Label)
		width := len([]rune(label))
		start := min(l.labelWidth+2+l.x.cell(tick.At)-(width-1)/2, axis.Width-width)
		if start >= free && start+width <= end {
			axis.write(start, row, label, paint.Plain)
			free = start + width + 1
		}
	}
}
