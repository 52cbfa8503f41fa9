package chart

import (
	"strings"

	"github.com/burstlab/burstlab/tui/internal/paint"
)

// A Braille character is a grid of dots, this many across and up.
const (
	dotsAcross = 2
	dotsUp     = 4
)

// blankBraille is the character with no dots. Each dot is a bit above it.
const blankBraille = '\u2800'

// dotBits are Unicode's bits for the dots, by column and by row from the bottom.
var dotBits = [dotsAcross][dotsUp]rune{{0x40, 0x04, 0x02, 0x01}, {0x80, 0x20, 0x10, 0x08}}

// cell is one character. It has one colour, however many series pass through it.
type cell struct {
	glyph rune // 0 if nothing is drawn
	ink   paint.Ink
	layer layer
}

// layer decides what a cell shows when several things are drawn in it.
type layer uint8

// The layers, from the back.
const (
	ruleLayer layer = iota
	areaLayer
	asideLayer // theory gives way to the data, so that no cell mixes the two
	lineLayer
	markLayer
)

func (c cell) dotted() bool { return c.glyph&^0xff == blankBraille }

// canvas is a grid of cells. Row 0 is at the bottom.
type canvas struct {
	paint.Size
	cells   []cell
	outside cell // takes whatever is drawn off the canvas
}

func newCanvas(size paint.Size) *canvas {
	return &canvas{Size: size, cells: make([]cell, size.Width*size.Height)}
}

func (c *canvas) at(column, row int) *cell {
	if column < 0 || column >= c.Width || row < 0 || row >= c.Height {
		c.outside = cell{}
		return &c.outside
	}
	return &c.cells[row*c.Width+column]
}

// set puts a character in a cell, unless something on a nearer layer is there.
func (c *canvas) set(column, row int, glyph rune, ink paint.Ink, on layer) {
	if under := c.at(column, row); under.layer <= on {
		*under = cell{glyph, ink, on}
	}
}

// dot sets one dot, counted from the bottom left. Lines that share a cell all keep
// their dots, in the colour of the last. Anything else gives up the whole cell, so
// that a curve keeps both its shape and its colour over an area.
func (c *canvas) dot(x, y int, ink paint.Ink, on layer) {
	if x < 0 || y < 0 {
		return
	}
	column, row := x/dotsAcross, y/dotsUp
	glyph := blankBraille | dotBits[x%dotsAcross][y%dotsUp]
	if under := c.at(column, row); under.dotted() && under.layer == on && (on >= asideLayer || under.ink == ink) {
		glyph |= under.glyph
	}
	c.set(column, row, glyph, ink, on)
}

func (c *canvas) write(column, row int, text string, ink paint.Ink) {
	for _, glyph := range text {
		c.set(column, row, glyph, ink, markLayer)
		column++
	}
}

// line renders a row, changing ink as seldom as it can.
func (c *canvas) line(p *paint.Painter, row int) string {
	var line strings.Builder
	run := make([]rune, 0, c.Width)
	ink := paint.Plain
	for _, at := range c.cells[row*c.Width : (row+1)*c.Width] {
		if at.glyph == 0 {
			at = cell{glyph: ' ', ink: ink}
			if ink.Fills() {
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
