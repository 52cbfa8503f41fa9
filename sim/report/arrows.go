package report

// A saved figure marks with arrows what its axes cut off, as a chart in the terminal does.

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// departure is a place on the edge of a plot, beyond which a series has a point.
type departure struct {
	x, y    float64
	outward vg.Point // a unit vector
}

// departures lists every marker of a series that is out of view, or else each place where
// its line leaves the view. Theory comes and goes unmarked.
func (f Figure) departures(s Series) (found []departure) {
	if s.Aside || s.Style == Band {
		return nil
	}
	x, y := f.X.Reaching(f.X.Ticks(tickSteps)), f.Y
	hasMarkers, wasOut := s.Style == Points || s.Style == Marks, false
	for i := range s.X {
		d := departure{x: min(max(s.X[i], x.Min), x.Max), y: min(max(s.Y[i], y.Min), y.Max)}
		d.outward.Y = y.side(s.Y[i], roomUp)
		if len(y.Names) > 0 {
			d.outward = vg.Point{X: x.side(s.X[i], roomAcross)}
		}
		isOut := d.outward != vg.Point{} && Finite(s.X[i]+s.Y[i])
		if isOut && (hasMarkers || !wasOut) {
			found = append(found, d)
		}
		wasOut = isOut
	}
	return found
}

func (f Figure) cutsOff() bool {
	return slices.ContainsFunc(f.Series, func(s Series) bool { return len(f.departures(s)) > 0 })
}

// side returns −1 for a value below the axis and the room around it, 1 for one above, and otherwise 0.
func (a Axis) side(value, room float64) vg.Length {
	room *= a.Max - a.Min
	switch {
	case value < a.Min-room:
		return -1
	case value > a.Max+room:
		return 1
	}
	return 0
}

// arrowPen draws an arrow at each departure.
type arrowPen struct {
	departures []departure
	ink        color.Color
}

// Plot implements [plot.Plotter].
func (p arrowPen) Plot(c draw.Canvas, on *plot.Plot) {
	x, y := on.Transforms(&c)
	for _, d := range p.departures {
		p.arrow(&c, vg.Point{X: x(d.x), Y: y(d.y)}, d.outward)
	}
}

// Thumbnail implements [plot.Thumbnailer].
func (p arrowPen) Thumbnail(c *draw.Canvas) { p.arrow(c, c.Center(), vg.Point{Y: -1}) }

func (p arrowPen) arrow(c *draw.Canvas, middle, direction vg.Point) {
	const halfLength, barb = 4, 2.5 // in points
	tip, tail := middle.Add(direction.Scale(halfLength)), middle.Sub(direction.Scale(halfLength))
	neck, across := tip.Sub(direction.Scale(barb)), vg.Point{X: direction.Y, Y: direction.X}.Scale(barb)
	shaft, head := []vg.Point{tail, tip}, []vg.Point{neck.Add(across), tip, neck.Sub(across)}
	c.StrokeLines(draw.LineStyle{Color: p.ink, Width: 1}, shaft, head)
}
