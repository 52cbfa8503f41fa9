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
	black = color.Black
	faint = color.Gray{Y: 232}
)

// The widths of lines and the radii of markers, in points.
const (
	thinLine, heavyLine       = 0.7, 1.6
	markerRadius, faultRadius = 2.2, 3.5
)

// fillOpacity, out of 255, lets the grid and other areas show through an area.
const fillOpacity = 70

var ruleDashes = []vg.Length{2, 2}

var glyphs = [...]draw.GlyphDrawer{
	Dot: draw.CircleGlyph{}, Triangle: draw.PyramidGlyph{}, Square: draw.BoxGlyph{}, Diamond: draw.SquareGlyph{},
	Ring: draw.RingGlyph{}, Cross: draw.CrossGlyph{}, AtMost: draw.TriangleGlyph{}, Doubt: draw.PlusGlyph{},
}

// pen draws a series on a page. Unlike the plotters of gonum/plot, it leaves a
// gap at a value that is not finite.
type pen struct {
	Series
	vertical Axis // of its figure
}

func (p pen) stroke() draw.LineStyle {
	style := draw.LineStyle{Color: inks[p.Colour], Width: thinLine}
	switch p.Style {
	case Heavy:
		style.Width = heavyLine
	case Points:
		style.Width = (thinLine + heavyLine) / 2
	case Dashed:
		style.Dashes = []vg.Length{4, 2.5}
	case Dotted:
		style.Dashes = []vg.Length{1, 2}
	}
	return style
}

func (p pen) fill() color.Color {
	ink := inks[p.Colour]
	ink.A = fillOpacity
	return ink
}

func (p pen) glyph() draw.GlyphStyle {
	style := draw.GlyphStyle{Color: inks[p.Colour], Radius: markerRadius, Shape: glyphs[p.Marker]}
	if p.Marker >= Cross {
		style.Radius = faultRadius
	}
	return style
}

// Plot implements [plot.Plotter].
func (p pen) Plot(c draw.Canvas, on *plot.Plot) {
	// Far outside the plot, a coordinate only has to stay outside.
	const far = 1e3
	at := func(x, y float64) vg.Point {
		return vg.Point{X: c.X(min(max(on.X.Norm(x), -far), far)), Y: c.Y(min(max(on.Y.Norm(y), -far), far))}
	}
	baseline := at(0, 0).Y
	if p.vertical.Log {
		baseline = c.Min.Y
	}
	switch p.Style {
	case Band:
		var outline []vg.Point
		for i, x := range p.X {
			if Finite(x) && Finite(p.High[i]) {
				outline = append(append([]vg.Point{at(x, p.Low[i])}, outline...), at(x, p.High[i]))
			}
		}
		c.FillPolygon(p.fill(), c.ClipPolygonXY(outline))
		return
	case Points, Marks, Breach:
		const justInside = 0.02 // of the axis, for a marker that has no value
		p.plotMarkers(c, at, on.Y.Min+justInside*(on.Y.Max-on.Y.Min))
	}
	for _, run := range p.runs(at) {
		if p.Style == Area || p.Style == Breach {
			floor := []vg.Point{{X: run[len(run)-1].X, Y: baseline}, {X: run[0].X, Y: baseline}}
			c.FillPolygon(p.fill(), c.ClipPolygonXY(append(floor, run...)))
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
		joined = drawn
		if drawn {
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
			if len(p.vertical.Names) > 0 {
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
		c.FillPolygon(p.fill(), []vg.Point{c.Min, {X: c.Max.X, Y: c.Min.Y}, c.Max, {X: c.Min.X, Y: c.Max.Y}})
		if p.Style == Area {
			// The outline also stands for any plain lines of the same name.
			c.StrokeLine2(p.stroke(), c.Min.X, c.Max.Y, c.Max.X, c.Max.Y)
		}
	case Marks, Breach:
		c.DrawGlyph(p.glyph(), c.Center())
	case Points:
		c.DrawGlyph(p.glyph(), c.Center())
		fallthrough
	default:
		c.StrokeLine2(p.stroke(), c.Min.X, c.Center().Y, c.Max.X, c.Center().Y)
	}
}

// rulePen draws a rule on a page.
type rulePen Rule

// Plot implements [plot.Plotter].
func (r rulePen) Plot(c draw.Canvas, on *plot.Plot) {
	x, y := on.Transforms(&c)
	from, to := vg.Point{X: c.Min.X, Y: y(r.At)}, vg.Point{X: c.Max.X, Y: y(r.At)}
	label := from.Add(vg.Point{X: margin / 2, Y: margin / 2})
	if r.Vertical {
		from, to = vg.Point{X: x(r.At), Y: c.Min.Y}, vg.Point{X: x(r.At), Y: c.Max.Y}
		label = to.Add(vg.Point{X: margin / 2, Y: -tickSize})
	}
	if !c.Contains(from) {
		return
	}
	c.StrokeLine2(draw.LineStyle{Color: black, Width: thinLine, Dashes: ruleDashes}, from.X, from.Y, to.X, to.Y)
	c.FillText(textStyle(tickSize), label, r.Name)
}
