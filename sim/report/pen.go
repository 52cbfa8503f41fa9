package report

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// inks are from Okabe and Ito's palette for readers with colour blindness.
var inks = [...]color.NRGBA{
	Blue: {0, 114, 178, 255}, Orange: {230, 130, 0, 255}, Green: {0, 158, 115, 255}, Violet: {204, 121, 167, 255},
	Teal: {86, 180, 233, 255}, Grey: {130, 130, 130, 255}, Red: {213, 60, 0, 255},
}

var (
	paper = color.White
	faint = color.Gray{Y: 232}
)

var glyphs = [...]draw.GlyphDrawer{
	Dot: draw.CircleGlyph{}, Triangle: draw.PyramidGlyph{}, Square: draw.BoxGlyph{}, Diamond: draw.SquareGlyph{},
	Ring: draw.RingGlyph{}, Cross: draw.CrossGlyph{}, AtMost: draw.TriangleGlyph{}, Doubt: draw.PlusGlyph{},
}

// pen draws a series on a page. Unlike the plotters of gonum/plot, it leaves a
// gap at a value that is not finite.
type pen struct {
	Series
	sideways bool // intervals lie along X
}

func (p pen) stroke() draw.LineStyle {
	style := draw.LineStyle{Color: inks[p.Colour], Width: 0.7}
	switch p.Style {
	case Heavy:
		style.Width = 1.6
	case Dashed:
		style.Dashes = []vg.Length{4, 2.5}
	case Dotted:
		style.Dashes = []vg.Length{1, 2}
	}
	return style
}

func (p pen) wash() color.Color {
	ink := inks[p.Colour]
	ink.A = 70
	return ink
}

func (p pen) glyph() draw.GlyphStyle {
	style := draw.GlyphStyle{Color: inks[p.Colour], Radius: 2.2, Shape: glyphs[p.Marker]}
	if p.Marker >= Cross {
		style.Radius = 3.5
	}
	return style
}

// Plot implements [plot.Plotter].
func (p pen) Plot(c draw.Canvas, on *plot.Plot) {
	// Far outside the plot, a coordinate only has to stay outside.
	at := func(x, y float64) vg.Point {
		return vg.Point{X: c.X(min(max(on.X.Norm(x), -1e3), 1e3)), Y: c.Y(min(max(on.Y.Norm(y), -1e3), 1e3))}
	}
	switch p.Style {
	case Band:
		var outline []vg.Point
		for i, x := range p.X {
			if Finite(x) && Finite(p.High[i]) {
				outline = append(append([]vg.Point{at(x, p.Low[i])}, outline...), at(x, p.High[i]))
			}
		}
		c.FillPolygon(p.wash(), c.ClipPolygonXY(outline))
		return
	case Points, Marks, Breach:
		p.plotMarkers(c, at, on.Y.Min+0.02*(on.Y.Max-on.Y.Min))
	}
	for _, run := range p.runs(at) {
		if p.Style == Area || p.Style == Breach {
			floor := []vg.Point{{X: run[len(run)-1].X, Y: c.Min.Y}, {X: run[0].X, Y: c.Min.Y}}
			c.FillPolygon(p.wash(), c.ClipPolygonXY(append(floor, run...)))
		}
		if p.Style != Marks {
			c.StrokeLines(p.stroke(), c.ClipLinesXY(run)...)
		}
	}
}

// runs splits the series at its gaps.
func (p pen) runs(at func(x, y float64) vg.Point) (runs [][]vg.Point) {
	joined := false
	for i, x := range p.X {
		drawn := Finite(x) && Finite(p.Y[i])
		if drawn && !joined {
			runs = append(runs, nil)
		}
		if joined = drawn; drawn {
			runs[len(runs)-1] = append(runs[len(runs)-1], at(x, p.Y[i]))
		}
	}
	return runs
}

func (p pen) plotMarkers(c draw.Canvas, at func(x, y float64) vg.Point, floor float64) {
	for i, x := range p.X {
		y := p.Y[i]
		if math.IsNaN(y) && p.Style == Marks {
			y = floor
		}
		if !Finite(x) || !Finite(y) {
			continue
		}
		if p.Low != nil && !math.IsNaN(p.Low[i]+p.High[i]) {
			bar := []vg.Point{at(x, p.Low[i]), at(x, p.High[i])}
			if p.sideways {
				bar = []vg.Point{at(p.Low[i], y), at(p.High[i], y)}
			}
			c.StrokeLines(p.stroke(), c.ClipLinesXY(bar)...)
		}
		c.DrawGlyph(p.glyph(), at(x, y))
	}
}

// Thumbnail implements [plot.Thumbnailer].
func (p pen) Thumbnail(c *draw.Canvas) {
	switch p.Style {
	case Area, Band:
		c.FillPolygon(p.wash(), []vg.Point{c.Min, {X: c.Max.X, Y: c.Min.Y}, c.Max, {X: c.Min.X, Y: c.Max.Y}})
	case Points, Marks, Breach:
		c.DrawGlyph(p.glyph(), c.Center())
	default:
		c.StrokeLine2(p.stroke(), c.Min.X, c.Center().Y, c.Max.X, c.Center().Y)
	}
}

type ruler Rule

// Plot implements [plot.Plotter].
func (r ruler) Plot(c draw.Canvas, on *plot.Plot) {
	x, y := on.Transforms(&c)
	from, to := vg.Point{X: c.Min.X, Y: y(r.At)}, vg.Point{X: c.Max.X, Y: y(r.At)}
	label := from.Add(vg.Point{X: 3, Y: 2})
	if r.Vertical {
		from, to = vg.Point{X: x(r.At), Y: c.Min.Y}, vg.Point{X: x(r.At), Y: c.Max.Y}
		label = to.Add(vg.Point{X: 3, Y: -9})
	}
	if !c.Contains(from) {
		return
	}
	c.StrokeLine2(draw.LineStyle{Color: color.Black, Width: 0.5, Dashes: []vg.Length{2, 2}}, from.X, from.Y, to.X, to.Y)
	c.FillText(draw.TextStyle{Color: color.Black, Font: typeface(9), Handler: on.TextHandler}, label, Printable(r.Name))
}
