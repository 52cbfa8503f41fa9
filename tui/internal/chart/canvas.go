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

func (c *canvas) set(column, row int, glyph rune, ink paint.Ink) {
	if column >= 0 && column < c.Width && row >= 0 && row < c.Height {
		c.cells[row*c.Width+column] = cell{glyph, ink}
	}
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
			at = cell{' ', ink}
		}
		if at.ink != ink {
			line.WriteString(p.In(ink, string(run)))
			run, ink = run[:0], at.ink
		}
		run = append(run, at.glyph)
	}
	return line.String() + p.In(ink, string(run))
}
