package paint

import (
	"strings"

	"github.com/charmbracelet/lipgloss"
)

// Size is a number of cells across and down.
type Size struct{ Width, Height int }

// Inner is the room inside a box of this size.
func (s Size) Inner() Size { return Size{max(0, s.Width-4), max(0, s.Height-2)} }

// Rows returns a size as wide as s.
func (s Size) Rows(height int) Size { return Size{s.Width, max(0, height)} }

// Columns returns a size as high as s.
func (s Size) Columns(width int) Size { return Size{max(0, width), s.Height} }

// Block cuts or pads lines to a size.
func (p *Painter) Block(lines []string, size Size) []string {
	block := make([]string, max(0, size.Height))
	for i := range block {
		if i < len(lines) {
			block[i] = lines[i]
		}
		block[i] = p.Fit(block[i], size.Width)
	}
	return block
}

// Frame is the text in a box's border.
type Frame struct{ Title, TopRight, BottomLeft, BottomRight string }

var border = lipgloss.RoundedBorder()

// Box draws a frame around lines. If they do not all fit, the frame says so.
func (p *Painter) Box(frame Frame, lines []string, size Size) []string {
	if size.Width < 8 || size.Height < 3 {
		return p.Block(lines, size)
	}
	if len(lines) > size.Inner().Height && frame.BottomRight == "" {
		frame.BottomRight = p.In(Faint, "more in a taller window")
	}
	side := p.In(Faint, p.Spell(border.Left))
	box := []string{p.edge(border.TopLeft, p.In(Strong, frame.Title), frame.TopRight, border.TopRight, size.Width)}
	for _, line := range p.Block(lines, size.Inner()) {
		box = append(box, side+" "+line+" "+side)
	}
	return append(box, p.edge(border.BottomLeft, frame.BottomLeft, frame.BottomRight, border.BottomRight, size.Width))
}

// Floor is the bottom edge of a box, made of the given line, which lies under the box's contents.
func (p *Painter) Floor(line string, width int) string {
	return p.Fit(p.In(Faint, border.BottomLeft)+" "+line+p.In(Faint, border.Bottom+border.BottomRight), width)
}

// edge drops the text on its right if there is no room for both.
func (p *Painter) edge(start, left, right, end string, width int) string {
	room := width - 2
	if left != "" {
		left = " " + p.Fit(left, min(p.Width(left), room-2)) + " "
	}
	if right != "" {
		right = " " + right + " "
	}
	if p.Width(left+right) > room {
		right = ""
	}
	rule := strings.Repeat(border.Top, room-p.Width(left+right))
	return p.Spell(p.In(Faint, start) + left + p.In(Faint, rule) + right + p.In(Faint, end))
}

// Beside joins two blocks of one height.
func Beside(left, right []string) []string {
	joined := make([]string, min(len(left), len(right)))
	for i := range joined {
		joined[i] = left[i] + right[i]
	}
	return joined
}
