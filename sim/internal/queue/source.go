package queue

import (
	"context"

	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// Splittable is traffic made of flows or sources, whose work is never negative
// and whose paths can be cloned part of the way along.
type Splittable interface {
	traffic.Source

	// Grain is the unit in which work arrives, or 0 if it has none.
	Grain() float64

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

// plainDraws is the cost of a slot from a source that does not state its own.
const plainDraws = 4

// slotDraws is the cost of generating a slot and passing it through the queue.
func slotDraws(source traffic.Source) float64 {
	if s, ok := source.(Splittable); ok {
		return s.DrawsPerSlot() + queueDraws
	}
	return plainDraws + queueDraws
}

// queueDraws is the cost of the queue's own step.
const queueDraws = 2
