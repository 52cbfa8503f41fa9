package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim"
)

// SweepFigure plots one metric. With a cursor it marks that point, and shows the
// theory of its curve alone.
func SweepFigure(series sim.Series, m sim.Metric, cursor *sim.Point) Figure {
	m = withQuantity(m, series)
	f := Figure{
		Title: capitalised(m.Label) + " against " + series.XLabel,
		X:     Axis{Label: series.XLabel, Log: series.LogX},
		Y:     Axis{Label: m.Label, Log: m.Log},
	}
	varied, err := sim.FindParameter(series.Key())
	named := err == nil && !varied.Numeric()
	scale, unit := varied.Scale(series.Scenario)
	if unit != "" {
		f.X.Label += ", " + unit
	}
	series.Points = slices.Clone(series.Points)
	var curves [][]sim.Point
	for i := range series.Points {
		series.Points[i].X *= scale
		p := series.Points[i]
		if i == 0 || p.Curve != series.Points[i-1].Curve {
			curves = append(curves, nil)
		}
		curves[len(curves)-1] = append(curves[len(curves)-1], p)
		if at := int(p.X); named && at >= 1 && at <= series.Total {
			f.X.Names = append(f.X.Names, make([]string, max(0, at-len(f.X.Names)))...)
			f.X.Names[at-1] = Printable(p.Label)
		}
	}
	for i, points := range curves {
		if cursor != nil && cursor.Curve != points[0].Curve {
			continue
		}
		colour := Grey
		if len(curves) > 1 {
			colour = Colour(i) % Grey // in grey, one curve's bounds would seem to hold for all
		}
		f.showGuides(points, series.Guides(), colour)
		if m.Key == "p" {
			f.showTheory(points, colour)
		}
	}
	firstCurve := len(f.Series)
	for i, points := range curves {
		f.showCurve(points, m, i)
	}
	floor := usualFloor(f.Series[firstCurve:])
	f.showFaults(series.Points, m)
	if m.Key == "p" {
		f = f.Framed(Framing{Floor: floor})
	}
	if m.Key == serviceMetric {
		f.showAsRates(series.Scenario)
	}
	if cursor != nil {
		f.Rules = []Rule{{Name: "▼", At: f.X.position(sim.Point{X: cursor.X * scale}), Vertical: true}}
	}
	return f
}

func (a Axis) position(p sim.Point) float64 { return a.scaled([]float64{float64(p.X)})[0] }

// showTheory adds a curve's bounds and its asymptote. They never set the axis, since a
// loose bound can lie hundreds of decades from the estimates.
func (f *Figure) showTheory(points []sim.Point, colour Colour) {
	lower := Series{Name: "bounds", Style: Dashed, Colour: colour, Aside: true}
	upper, asymptote := lower, Series{Name: "asymptote", Style: Dotted, Colour: colour, Aside: true}
	if colour == Grey {
		asymptote.Colour = Orange
	}
	for _, p := range points {
		x, ceiling := f.X.position(p), p.UpperBound.Log10()
		if ceiling >= 0 {
			ceiling = math.NaN()
		}
		lower.point(x, p.LowerBound.Log10())
		upper.point(x, ceiling)
		asymptote.point(x, p.Asymptote.Log10())
	}
	f.show(asymptote, lower, upper)
}

func (f *Figure) showCurve(points []sim.Point, m sim.Metric, index int) {
	s := Series{Name: Printable(cmp.Or(points[0].Curve, "simulated")), Style: Points}
	s.Colour, s.Marker = Colour(index)%Grey, Marker(index)%Cross
	for _, p := range points {
		switch m.Key {
		case "p":
			s.estimate(f.X.position(p), p.Estimate)
		case serviceMetric:
			low, high := serviceInterval(p)
			s.Low, s.High = append(s.Low, float64(low)), append(s.High, float64(high))
			fallthrough
		default:
			s.point(f.X.position(p), m.Of(p))
		}
	}
	f.Series = append(f.Series, s)
}

func (f *Figure) showFaults(points []sim.Point, m sim.Metric) {
	invalid := Series{Name: "invalid", Style: Marks, Colour: Red, Marker: Cross}
	unseen := Series{Name: "none seen", Style: Marks, Colour: Red, Marker: AtMost}
	doubtful := Series{Name: "doubtful", Style: Marks, Colour: Red, Marker: Doubt}
	for _, p := range points {
		x := f.X.position(p)
		switch {
		case p.Error != "":
			invalid.point(x, math.NaN())
		case p.Replications > 0 && !p.P.Exists() && m.Key == "p":
			unseen.point(x, p.CI[1].Log10())
		case p.Replications > 0 && !p.P.Exists():
			unseen.point(x, math.NaN())
		case len(p.Warnings) > 0:
			doubtful.point(x, m.Of(p))
		}
	}
	f.show(invalid, unseen, doubtful)
}
