package report

import (
	"math"
	"slices"
)

// extent is the range of some values.
type extent struct{ low, high float64 }

func emptyExtent() extent { return extent{math.Inf(1), math.Inf(-1)} }

func (e *extent) include(values ...float64) {
	for _, x := range values {
		if Finite(x) {
			e.low, e.high = min(e.low, x), max(e.high, x)
		}
	}
}

// fitted returns the axis with a range that is not empty: its own if it has one, or else the data's.
func (a Axis) fitted(data extent) Axis {
	const (
		// Values closer than this, relative to their size or in decades, are one value, which no ticks could part.
		sameValue, sameLog = 1e-9, 1e-7
		nearZero           = 1e-200               // below it, the steps between ticks would underflow
		twofold            = math.Ln2 / math.Ln10 // in decades
	)
	size := math.Abs(data.low)
	switch {
	case a.Min < a.Max && Finite(a.Max-a.Min):
	case len(a.Names) > 0:
		a.Min, a.Max = 0.5, float64(len(a.Names))+0.5
	case data.low > data.high:
		a.Min, a.Max = 0, 1
	case data.high-data.low > sameValue*size+nearZero && (!a.Log || data.high-data.low > sameLog):
		a.Min, a.Max = data.low, data.high
	case a.Log:
		a.Min, a.Max = data.low-twofold-sameValue*size, data.high+twofold+sameValue*size
	case size < nearZero:
		a.Min, a.Max = 0, 1
	default:
		a.Min, a.Max = data.low-size/10, data.high+size/10
	}
	return a
}

// Ranged returns the figure with Min and Max set on both axes. The data set the vertical
// range. A series that is Aside does so only where there are no data.
func (f Figure) Ranged() Figure {
	x := emptyExtent()
	y, intervals := x, &x
	if len(f.Y.Names) == 0 {
		intervals = &y
	}
	isData := func(s Series) bool { return !s.Aside && slices.ContainsFunc(s.Y, Finite) }
	onlyAsides := !slices.ContainsFunc(f.Series, isData)
	for _, s := range f.Series {
		x.include(s.X...)
		if s.Aside && !onlyAsides {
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
	f.X, f.Y = f.X.fitted(x), f.Y.fitted(y)
	return f
}
