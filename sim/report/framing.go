package report

// What part of a figure is shown. The workbench and saved figures both follow these rules.

import (
	"math"
	"slices"
)

// Framing is a reader's choice of what figures show. The zero value changes nothing.
type Framing struct {
	// Floor is the decimal logarithm of the least value on a logarithmic vertical axis.
	// It has no effect if it is 0, or if nothing would be left above it.
	Floor float64

	// HideTheory leaves out the bounds and the asymptotes.
	HideTheory bool
}

// Framed returns the figure as the framing has it.
func (f Figure) Framed(framing Framing) Figure {
	if framing.HideTheory {
		f.Series = slices.DeleteFunc(slices.Clone(f.Series), func(s Series) bool { return s.Aside })
	}
	if y := f.Ranged().Y; y.Log && framing.Floor != 0 && framing.Floor < y.Max {
		f.Y.Min, f.Y.Max = framing.Floor, y.Max
	}
	return f
}

// Framed returns the document with all of its figures as the framing has them.
func (d Document) Framed(framing Framing) Document {
	views := make([]View, len(d.Views))
	for i, view := range d.Views {
		views[i].Name = view.Name
		for _, f := range view.Figures {
			views[i].Figures = append(views[i].Figures, f.Framed(framing))
		}
	}
	d.Views = views
	return d
}

// usualFloor returns the floor for some curves of probabilities, given as decimal
// logarithms, or 0 if they need none.
//
// A curve that plunges through dozens of decades would flatten the others. So the axis
// spans twelve decades. It goes lower only to keep half of the curves whole, and the
// highest point of each. A lone curve is therefore never cut.
func usualFloor(curves []Series) float64 {
	const decades = 12
	var lows []float64
	highs := emptyExtent()
	for _, curve := range curves {
		values := emptyExtent()
		values.include(curve.Y...)
		if values.low <= values.high {
			lows = append(lows, values.low)
			highs.include(values.high)
		}
	}
	if len(lows) == 0 {
		return 0
	}
	slices.Sort(lows)
	floor := math.Floor(min(math.Ceil(highs.high)-decades, lows[len(lows)/2], highs.low))
	if floor <= lows[0] {
		return 0
	}
	return floor
}
