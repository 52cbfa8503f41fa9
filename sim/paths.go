package sim

import (
	"context"

	"github.com/burstlab/burstlab/sim/internal/simulate"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// Paths are queue lengths from an empty start, in totals over the sources.
// Point i of each is at slot i·Step.
type Paths struct {
	Step        float64     `json:"step"`        // slots between points, from 1
	KStar       Number      `json:"k_star"`      // the likeliest time to overflow, in slots
	Typical     [][]float64 `json:"typical"`     // drawn from the model itself
	Overflowing [][]float64 `json:"overflowing"` // drawn given that the queue overflows
	Likely      []float64   `json:"most_likely"` // the most likely way to overflow; nil if there is none

	// Shares say who causes the overflow of a link with several classes, in their order.
	Shares []ClassShare `json:"shares,omitempty"`

	// Insets are views of how the overflow comes about: the model's own, or the
	// excess work of each class.
	Insets []Inset `json:"-"`

	Record
}

// ClassShare is a class's part in the work, above the mean, that makes an overflow.
type ClassShare struct {
	Name  string  `json:"name"`  // as [Scenario.ClassName] gives it
	Share float64 `json:"share"` // the shares add up to 1; a small one may be negative by chance
}

// Inset is a small chart.
type Inset struct {
	Title, XLabel, YLabel string  // for people; the labels give the units
	LogY                  bool    // the values suit a logarithmic axis
	Curves                []Curve // on common axes
}

// Curve is a named line.
type Curve struct {
	Name string    `json:"name"` // for a legend
	X    []float64 `json:"x"`    // increasing
	Y    []float64 `json:"y"`    // one for each X
}

func newCurves(curves []traffic.Curve) []Curve {
	return convertAll(curves, func(c traffic.Curve) Curve { return Curve(c) })
}

// DrawPaths draws count typical queue paths, and as many that overflow.
func DrawPaths(ctx context.Context, s Scenario, count int) (Paths, error) {
	if err := s.Validate(); err != nil {
		return Paths{}, err
	}
	drawn, err := simulate.Paths(ctx, s.spec(), max(count, 1))
	if err != nil {
		return Paths{}, err
	}
	p := Paths{
		Step: drawn.Step, KStar: Number(drawn.KStar), Typical: drawn.Typical, Overflowing: drawn.Overflowing, Likely: drawn.Likely,
		Record: newRecord(s),
	}
	for i, share := range drawn.Shares {
		p.Shares = append(p.Shares, ClassShare{s.spec().AllClasses()[i].ClassName(), share})
	}
	for _, inset := range drawn.Insets {
		p.Insets = append(p.Insets, Inset{inset.Title, inset.XLabel, inset.YLabel, inset.LogY, newCurves(inset.Curves)})
	}
	return p, nil
}
