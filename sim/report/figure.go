package report

import (
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/internal/input"
)

// Figure is a chart, described apart from the terminal or page that shows it.
type Figure struct {
	Title  string   // a few words
	X, Y   Axis     // across and up
	Series []Series // later ones lie on top
	Rules  []Rule   // these lie behind the series

	// WholeCells asks a terminal to draw lines with box characters even where it
	// has finer dots. It suits a figure whose lines lie on a shaded band, or one of bars.
	WholeCells bool
}

// Axis is one direction of a figure.
type Axis struct {
	Label string // the quantity, and its unit if it has one

	// Log says that the figure's values on this axis are decimal logarithms,
	// which lets it show numbers far below the smallest float64.
	Log bool

	// Names, if set, label the positions 1, 2, … in place of numbers.
	Names []string

	// Min and Max, if they differ, are the range to show instead of the data's.
	Min, Max float64

	// Tight keeps a horizontal axis from being widened to its next tick. It suits
	// one that scrolls, or that has a column for each point.
	Tight bool
}

// Series is one set of points. A value that is not finite leaves a gap.
type Series struct {
	Name      string    // for the legend and CSV; series may share one, or have none
	Remark    string    // follows the name in the legend, such as a fitted slope; may be empty
	Style     Style     // how the points are drawn
	Colour    Colour    // of its lines, area and markers
	Marker    Marker    // for the styles Points, Marks and Breach
	X, Y      []float64 // the points, in the axes' terms; of one length
	Low, High []float64 // nil, or an interval at each point; along X if the Y axis has Names
	Aside     bool      // it is theory beside the data: it has no say in the vertical range, and may be hidden
}

// Style is how a series is drawn.
type Style int

// The styles.
const (
	Line   Style = iota // a thin line
	Heavy               // a line that stands out
	Dashed              // theory
	Dotted              // approximate theory
	Area                // filled from zero, or from the bottom of a logarithmic axis
	Band                // filled from Low to High
	Points              // markers with their intervals, joined
	Marks               // markers with their intervals, not joined; at the bottom where Y is NaN
	Breach              // an area, with a cross at each point
)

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
	Name     string  // a symbol, written on the line
	At       float64 // in the terms of the axis that it crosses; not drawn unless finite
	Vertical bool    // it crosses the X axis rather than Y
}

// Finite reports whether a value can be drawn.
func Finite(x float64) bool { return sim.Number(x).Exists() }

// intervalAxis is the axis along which the series' intervals lie.
func (f Figure) intervalAxis() Axis {
	if len(f.Y.Names) > 0 {
		return f.X
	}
	return f.Y
}

// checkFigures refuses what cannot be drawn, since a caller may have built the figures.
func checkFigures(figures []Figure) error {
	for _, f := range figures {
		for _, s := range f.Series {
			if err := s.check(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s Series) check() error {
	n, name := len(s.X), input.Quote(s.Name)
	hasIntervals := s.Low != nil || s.High != nil || s.Style == Band
	switch {
	case len(s.Y) != n, hasIntervals && (len(s.Low) != n || len(s.High) != n):
		return input.Errorf("series %s has lists of different lengths: give a value, and any interval, for each X", name)
	case s.Style < Line, s.Style > Breach, s.Colour < Blue, s.Colour > Red, s.Marker < Dot, s.Marker > Doubt:
		return input.Errorf("series %s has an unknown style, colour or marker: use the constants of package report", name)
	}
	return nil
}
