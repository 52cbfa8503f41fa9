package report

import (
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim"
)

func (s *Series) point(x, y float64) { s.X, s.Y = append(s.X, x), append(s.Y, y) }

// estimate adds a probability and its interval, for a logarithmic Y axis.
func (s *Series) estimate(x float64, e sim.Estimate) {
	s.point(x, e.P.Log10())
	low, high := e.CI[0].Log10(), e.CI[1].Log10()
	if !e.P.Exists() || !e.HalfWidth.Exists() {
		low, high = math.NaN(), math.NaN()
	}
	s.Low, s.High = append(s.Low, low), append(s.High, high)
}

// show adds the series that have something to draw.
func (f *Figure) show(series ...Series) {
	for _, s := range series {
		if slices.ContainsFunc(s.Y, Finite) || slices.ContainsFunc(s.High, Finite) || (s.Style == Marks && len(s.X) > 0) {
			f.Series = append(f.Series, s)
		}
	}
}

// along completes a series with values at even steps from 0.
func (s Series) along(step float64, values []float64) Series {
	s.X, s.Y = make([]float64, len(values)), values
	for i := range s.X {
		s.X[i] = float64(i) * step
	}
	return s
}

// curves adds a sample, drawn in the given style, and the theory that follows it.
func (f *Figure) curves(first Style, curves []sim.Curve) {
	styles := []Style{Dashed, Dotted, Line}
	var sample Series
	for i, c := range curves {
		s := Series{Name: c.Name, Style: first, Colour: Colour(i) % Grey, X: f.X.scaled(c.X), Y: f.Y.scaled(c.Y)}
		if i == 0 {
			sample = s
			continue
		}
		s.Style = styles[(i-1)%len(styles)]
		f.show(s)
	}
	f.show(sample)
	if first == Area && len(f.Series) > 1 {
		// An area would hide the lines.
		f.Series = slices.Concat(f.Series[len(f.Series)-1:], f.Series[:len(f.Series)-1])
	}
}

func (a Axis) scaled(values []float64) []float64 {
	if !a.Log {
		return values
	}
	logs := make([]float64, len(values))
	for i, x := range values {
		logs[i] = math.Log10(x)
	}
	return logs
}

func slotAxis(s sim.Scenario) Axis {
	if s.Slot > 0 {
		return Axis{Label: "slots of " + s.ShowSlots(1)}
	}
	return Axis{Label: "slots"}
}

func workAxis(s sim.Scenario, label string) Axis {
	if s.InBytes() {
		label += ", bytes"
	}
	return Axis{Label: label}
}
