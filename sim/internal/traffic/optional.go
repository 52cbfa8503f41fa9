package traffic

// The abilities that only some models have. A model that offers one says so
// beside its type, as in
//
//	var _ traffic.Recursive = (*Model)(nil)
//
// so that a change to either side fails to compile instead of going unnoticed.

import (
	"context"

	"github.com/burstlab/burstlab/sim/internal/random"
)

// Recursive is traffic that Hosking's recursion can draw.
type Recursive interface{ Hosking() Source }

// Aggregator is traffic that can be drawn directly as sums over several slots.
type Aggregator interface{ Aggregated(slots int64) Source }

// Mapped is traffic whose marginal was changed, which bends its correlation.
type Mapped interface {
	// UnmappedCorrelation is the autocorrelation before the change, at a lag in slots.
	UnmappedCorrelation(lag float64) float64
}

// HorizonRule is a model with a rule for the horizon that leaves a relative bias.
type HorizonRule interface {
	HorizonFor(ctx context.Context, q Question, relativeBias float64) (float64, error)
}

// Splittable is traffic made of flows or sources, whose paths can be cloned
// part of the way along.
type Splittable interface {
	Source

	// WorkUnit is the unit in which work arrives, or 0 if it has none.
	WorkUnit() float64

	// DrawsPerSlot is a generator's cost, in draws from a table. Work is
	// budgeted in these, since a clock would make results differ between runs.
	DrawsPerSlot() float64

	// Forks prepares paths of a given length for a subset function.
	Forks(ctx context.Context, subset string, length int64) (Forks, error)
}

// Forks makes paths that can be cloned.
type Forks struct {
	New          func() Fork
	DrawsPerSlot float64
	BurstScale   float64 // a typical sum of burst lengths, for that subset function
}

// Fork is one path of traffic. It does not allocate once warm.
type Fork interface {
	// Start begins a new path, stationary from its first slot.
	Start(rng *random.Stream)

	// Step draws the next slot, and returns its work and, for that subset
	// function, the sum of its bursts' lengths. It should draw nothing ahead,
	// since clones would share that.
	Step(rng *random.Stream) (work, bursts float64)

	// Copy takes the state of another path from the same Forks.
	Copy(from Fork)
}

// The subset functions.
const (
	ByQueue  = "queue"
	ByBursts = "bursts"
)
