package screen

import (
	"slices"

	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

// goodChartHeight is the height from which a curve shows its shape. A screen
// shows fewer charts rather than lower ones.
const goodChartHeight = 8

// readout is a box of results. If they do not all fit, it names the key that shows them.
func readout(p *paint.Painter, frame paint.Frame, lines []string, size paint.Size) []string {
	if len(lines) > size.Inner().Height {
		frame.BottomRight = p.Hint("w", "more")
	}
	return p.Box(frame, lines, size)
}

// captionWidth is the room for the text of a caption.
func captionWidth(size paint.Size) int { return max(0, size.Width-2) }

// caption is text under a chart. It has no frame, which leaves the chart two more rows.
func caption(p *paint.Painter, lines []string, size paint.Size) []string {
	block := p.Block(lines, size.Columns(captionWidth(size)))
	if last := len(block) - 1; last >= 0 && len(lines) > len(block) {
		more := " " + p.Hint("w", "more")
		block[last] = p.Fit(lines[last], captionWidth(size)-p.Width(more)) + more
	}
	for i := range block {
		block[i] = " " + block[i]
	}
	return p.Block(block, size)
}

// spread sets one text at the left of a line and, if there is room, another at its right.
func spread(p *paint.Painter, left, right string, width int) string {
	if room := width - p.Width(right); p.Width(left) < room {
		return p.Fit(left, room) + right
	}
	return left
}

func tooWide(p *paint.Painter, table [][]string, width int) bool {
	return slices.ContainsFunc(p.Table(table), func(line string) bool { return p.Width(line) > width })
}

// placeholder is a screen whose work has failed, or has nothing to show yet.
func placeholder(p *paint.Painter, title string, err error, size paint.Size) []string {
	lines := []string{p.In(paint.Faint, "working…")}
	if err != nil {
		lines = p.Warnings(size.Inner().Width, err.Error())
	}
	return p.Box(paint.Frame{Title: title}, lines, size)
}

func doneMark(p *paint.Painter) string { return p.In(paint.Of(report.Green), "done") }
