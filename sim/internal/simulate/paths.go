package simulate

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/model/superposition"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// overloadedSlots is the length of the paths of a finite buffer at a load of 1 or
// more, where the unbounded queue has no steady state to set one.
const overloadedSlots = 1000

// Drawn is a scenario's paths.
type Drawn struct {
	traffic.Paths

	// Shares are each class's part in the excess work of an overflow. They are nil for
	// a single class, and where no overflow could be drawn.
	Shares []float64
}

// Paths draws count typical queue paths, and as many that overflow.
func Paths(ctx context.Context, s scenario.Scenario, count int) (paths Drawn, err error) {
	err = Within(ctx, s, nil, func(ctx context.Context) error {
		m := s.Queue()
		q, err := unboundedQuestion(ctx, s, m)
		if err != nil {
			return err
		}
		if s.Finite() && !s.Stable() {
			q.Horizon = overloadedSlots
		}
		paths.Paths, err = m.Paths(ctx, q, q.Seed, count)
		if err != nil || !s.Shared() || !s.FirstCome() {
			return err
		}
		return paths.addShares(ctx, s, q)
	})
	if s.Finite() && (s.FirstCome() || !s.AsksDelay) { // other paths are waits, which no buffer's size limits
		for _, path := range slices.Concat(paths.Typical, paths.Overflowing, [][]float64{paths.Likely}) {
			dropExcess(path, s.Capacity())
		}
	}
	return paths, err
}

// addShares also puts the classes' excess work first among the insets.
func (d *Drawn) addShares(ctx context.Context, s scenario.Scenario, q traffic.Question) error {
	excess, found, err := superposition.MeanExcess(ctx, s.ClassTraffic(), q, d.KStar, random.Derive(q.Seed, 1))
	if !found {
		return err
	}
	inset := traffic.Inset{Title: "Who causes the overflow", XLabel: "slots", YLabel: "excess work"}
	if s.InBytes() {
		inset.YLabel = "excess bytes"
	}
	d.Shares = excess.Shares()
	for i, class := range s.AllClasses() {
		name := fmt.Sprintf("%s: %d%%", class.ClassName(), int(math.Round(100*d.Shares[i])))
		inset.Curves = append(inset.Curves, traffic.Curve{Name: name, X: excess.Slots, Y: excess.ByClass[i]})
	}
	d.Insets = slices.Insert(d.Insets, 0, inset)
	return nil
}

// dropExcess turns an unbounded queue's path into a finite one's. While the
// unbounded queue is busy both move by the same steps, and it empties last.
func dropExcess(path []float64, capacity float64) {
	unbounded, finite := 0.0, 0.0
	for i, length := range path {
		finite = min(capacity, max(0, finite+length-unbounded))
		unbounded, path[i] = length, finite
	}
}
