package report

import (
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim"
)

// Figure is a chart, described apart from the terminal or page that shows it.
type Figure struct {
	Title  string
	X, Y   Axis
	Series []Series // later ones lie on top
	Rules  []Rule

	// WholeCells asks a terminal to draw lines with box characters even where it
	// has finer dots. It suits a figure whose lines lie on a shaded band.
	WholeCells bool
}

// Axis is one direction of a figure.
type Axis struct {
	Label string

	// Log says that the figure's values on this axis are decimal logarithms,
	// which lets it show numbers far below the smallest float64.
	Log bool

	// Names, if set, label the positions 1, 2, … in place of numbers.
	Names []string

	// Min and Max, if they differ, are the range to show instead of the data's.
	Min, Max float64
}

// Series is one set of points. A value that is not finite leaves a gap.
type Series struct {
	Name      string // for the legend; series may share one, or have none
	Style     Style
	Colour    Colour
	Marker    Marker
	X, Y      []float64
	Low, High []float64 // an interval at each point; along X if the Y axis has Names
	Aside     bool      // it has no say in the range of the axes
}

// Style is how a series is drawn.
type Style int

// The styles.
const (
	Line   Style = iota
	Heavy        // a line that stands out
	Dashed       // theory
	Dotted       // approximate theory
	Area         // filled from the bottom
	Band         // filled from Low to High
	Points       // markers with their intervals, joined
	Marks        // markers with their intervals, not joined; at the bottom where Y is NaN
	Breach       // an area, with a cross at each point
)

func (s Style) rank() int {
	if s == Dashed || s == Dotted || s == Band {
		return 1
	}
	return 0
}

// Colour is a place in the palette. It is never the only thing that tells series apart.
type Colour int

// The palette. A family of curves takes the colours before Grey in turn.
const (
	Blue Colour = iota
	Orange
	Green
	Violet
	Teal
	Grey
	Red
)

// Marker is the symbol at a point.
type Marker int

// The markers. A family of curves takes those before Cross in turn.
const (
	Dot Marker = iota
	Triangle
	Square
	Diamond
	Ring
	Cross  // invalid, or a crossing
	AtMost // an upper limit
	Doubt  // a point with a warning
)

// Rule is a named line across a figure.
type Rule struct {
	Name     string
	At       float64
	Vertical bool
}

// Finite reports whether a value can be drawn.
func Finite(x float64) bool { return sim.Number(x).Exists() }

type extent struct{ low, high float64 }

func (e *extent) include(values ...float64) {
	for _, x := range values {
		if Finite(x) {
			e.low, e.high = min(e.low, x), max(e.high, x)
		}
	}
}

// settle returns the axis with a range that is not empty.
func (a Axis) settle(data extent) Axis {
	switch size := math.Abs(data.low); {
	case a.Min < a.Max && Finite(a.Max-a.Min):
	case len(a.Names) > 0:
		a.Min, a.Max = 0.5, float64(len(a.Names))+0.5
	case data.low > data.high:
		a.Min, a.Max = 0, 1
	case data.high-data.low > 1e-9*size+1e-200 && (!a.Log || data.high-data.low > 1e-7):
		a.Min, a.Max = data.low, data.high
	case a.Log:
		a.Min, a.Max = data.low-0.3-1e-9*size, data.high+0.3+1e-9*size
	case size < 1e-200:
		a.Min, a.Max = 0, 1
	default:
		a.Min, a.Max = data.low-size/10, data.high+size/10
	}
	return a
}

// Ranged returns the figure with Min and Max set on both axes.
func (f Figure) Ranged() Figure {
	x := extent{math.Inf(1), math.Inf(-1)}
	y, intervals := x, &x
	if len(f.Y.Names) == 0 {
		intervals = &y
	}
	onlyAsides := !slices.ContainsFunc(f.Series, func(s Series) bool { return !s.Aside && slices.ContainsFunc(s.Y, Finite) })
	for _, s := range f.Series {
		if x.include(s.X...); s.Aside && !onlyAsides {
			continue
		}
		y.include(s.Y...)
		intervals.include(s.Low...)
		intervals.include(s.High...)
		if s.Style == Area && !f.Y.Log {
			y.include(0)
		}
	}
	for _, rule := range f.Rules {
		if !rule.Vertical {
			y.include(rule.At)
		}
	}
	f.X, f.Y = f.X.settle(x), f.Y.settle(y)
	return f
}

// Legend lists the first series of each name, with theory last.
func (f Figure) Legend() []Series {
	var legend []Series
	for _, s := range f.Series {
		if s.Name != "" && !slices.ContainsFunc(legend, func(other Series) bool { return other.Name == s.Name }) {
			legend = append(legend, s)
		}
	}
	slices.SortStableFunc(legend, func(a, b Series) int { return a.Style.rank() - b.Style.rank() })
	return legend
}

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
	if f.show(sample); first == Area && len(f.Series) > 1 {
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
