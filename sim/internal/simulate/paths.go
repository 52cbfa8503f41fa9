package simulate

import (
	"context"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// overloadedSlots is the length of the paths of a finite buffer at a load of 1 or
// more, where the unbounded queue has no steady state to set one.
const overloadedSlots = 1000

// Paths draws count typical queue paths, and as many that overflow.
func Paths(ctx context.Context, s scenario.Scenario, count int) (paths traffic.Paths, err error) {
	err = Within(ctx, s, nil, func(ctx context.Context) error {
		m := s.Traffic()
		q, err := unboundedQuestion(ctx, s, m)
		if err != nil {
			return err
		}
		if s.Finite() && !s.Stable() {
			q.Horizon = overloadedSlots
		}
		paths, err = m.Paths(ctx, q, q.Seed, count)
		return err
	})
	if s.Finite() {
		for _, path := range slices.Concat(paths.Typical, paths.Overflowing, [][]float64{paths.Likely}) {
			dropExcess(path, s.Capacity())
		}
	}
	return paths, err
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
