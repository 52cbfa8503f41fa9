package sim

import (
	"context"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// Paths are queue lengths from an empty start, in totals over the sources.
// Point i of each is at slot i·Step.
type Paths struct {
	Step        float64     `json:"step"`
	KStar       Number      `json:"k_star"`
	Typical     [][]float64 `json:"typical"`
	Overflowing [][]float64 `json:"overflowing"` // given that the queue overflows
	Likely      []float64   `json:"most_likely"` // the most likely way to overflow

	// Insets are the model's own views of how the overflow comes about.
	Insets []Inset `json:"-"`

	Record
}

// Inset is a small chart.
type Inset struct {
	Title, XLabel, YLabel string
	LogY                  bool
	Curves                []Curve
}

// Curve is a named line through points of increasing X.
type Curve struct {
	Name string    `json:"name"`
	X    []float64 `json:"x"`
	Y    []float64 `json:"y"`
}

// DrawPaths draws count typical queue paths, and as many that overflow.
func DrawPaths(ctx context.Context, s Scenario, count int) (Paths, error) {
	if err := s.Validate(); err != nil {
		return Paths{}, err
	}
	const overloadedSlots = 1000
	m := s.model().build(s)
	var drawn traffic.Paths
	if err := estimate.Guard(func() error {
		q, err := s.question(ctx, m)
		if err != nil {
			return err
		}
		if s.finite() && !s.stable() {
			q.Horizon = overloadedSlots
		}
		drawn, err = m.Paths(ctx, q, uint64(s.Seed), max(count, 1))
		return err
	}); err != nil {
		return Paths{}, err
	}
	p := Paths{
		Step: drawn.Step, KStar: Number(drawn.KStar), Typical: drawn.Typical, Overflowing: drawn.Overflowing, Likely: drawn.Likely,
		Record: newRecord(s),
	}
	for _, inset := range drawn.Insets {
		curves := make([]Curve, len(inset.Curves))
		for i, c := range inset.Curves {
			curves[i] = Curve(c)
		}
		p.Insets = append(p.Insets, Inset{inset.Title, inset.XLabel, inset.YLabel, inset.LogY, curves})
	}
	if s.finite() {
		for _, path := range slices.Concat(p.Typical, p.Overflowing, [][]float64{p.Likely}) {
			dropExcess(path, s.DropAt*s.share())
		}
	}
	return p, nil
}

// dropExcess turns an unbounded queue's path into a finite one's. While the
// unbounded queue is busy both move by the same steps, and it empties last.
func dropExcess(path []float64, dropAt float64) {
	unbounded, finite := 0.0, 0.0
	for i, length := range path {
		finite = math.Min(dropAt, math.Max(0, finite+length-unbounded))
		unbounded, path[i] = length, finite
	}
}
