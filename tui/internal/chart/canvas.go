package chart

import (
	"strings"

	"github.com/burstlab/burstlab/tui/internal/paint"
)

type cell struct {
	glyph rune
	ink   paint.Ink
}

// canvas is a grid of cells. Row 0 is at the bottom.
type canvas struct {
	paint.Size
	cells []cell
}

func newCanvas(size paint.Size) *canvas {
	return &canvas{size, make([]cell, size.Width*size.Height)}
}

// at returns a cell, or a spare one outside the canvas.
func (c *canvas) at(column, row int) *cell {
	if column < 0 || column >= c.Width || row < 0 || row >= c.Height {
		return new(cell)
	}
	return &c.cells[row*c.Width+column]
}

func (c *canvas) set(column, row int, glyph rune, ink paint.Ink) {
	*c.at(column, row) = cell{glyph, ink}
}

// solid reports whether an area covers most of the cell.
func (c cell) solid() bool { return c.glyph >= '▅' && c.glyph <= '█' && !c.ink.Fills() }

// overlay draws without punching a hole in an area.
func (c *canvas) overlay(column, row int, glyph rune, ink paint.Ink) {
	switch under := c.at(column, row); {
	case under.solid():
		ink = paint.Plain.On(under.ink)
	case under.ink.Fills():
		ink = under.ink.Ground()
	}
	c.set(column, row, glyph, ink)
}

func (c *canvas) write(column, row int, text string, ink paint.Ink) {
	for _, glyph := range text {
		c.set(column, row, glyph, ink)
		column++
	}
}

// line renders a row, changing ink as seldom as it can.
func (c *canvas) line(p *paint.Painter, row int) string {
	var line strings.Builder
	var run []rune
	ink := paint.Plain
	for _, at := range c.cells[row*c.Width : (row+1)*c.Width] {
		if at.glyph == 0 {
			if at = (cell{' ', ink}); ink.Fills() {
				at.ink = paint.Plain
			}
		}
		if at.ink != ink {
			line.WriteString(p.In(ink, string(run)))
			run, ink = run[:0], at.ink
		}
		run = append(run, at.glyph)
	}
	return line.String() + p.In(ink, string(run))
}
