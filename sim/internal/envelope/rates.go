package envelope

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/random"
)

// The columns of a replication of Rates. Theory promises only NetInstant ≤ δ.
const (
	NetInstant     = iota // share of instants with A(t) − Ct above ξ
	NetInterval           // share of intervals with such an instant
	QueueInstant          // share of instants with the real queue above its allocation
	QueueInterval         // share of intervals with such an instant
	MeanAllocation        // of the queue at the last restart plus ξ
	columns
)

// A replication's first interval, which starts from an empty queue, is not
// counted. It is a busy period long, so the queue has all but surely emptied in it.
const countedIntervals = 7

// Rates returns the plan that measures how often the allocation is crossed.
func (d *DBAF) Rates(ctx context.Context) (estimate.Plan, error) {
	const slotsInBatch = 50_000
	newWalker, err := d.Walkers(ctx, 1+countedIntervals)
	return estimate.Plan{
		NewSampler:   func() estimate.Sampler { return rateSampler{newWalker()} },
		BatchSize:    min(512, 1+slotsInBatch/((1+countedIntervals)*d.Draws())),
		ExtraColumns: columns - 1,
	}, err
}

type rateSampler struct{ *Walker }

func (s rateSampler) Fill(ctx context.Context, rng *random.Stream, batch estimate.Batch) {
	instants := float64(countedIntervals * len(s.dbaf.Curve))
	for i := range batch[0] {
		var sums [columns]float64
		s.Restart(rng)
		s.Advance(ctx, rng)
		for range countedIntervals {
			if ctx.Err() != nil {
				return
			}
			s.Advance(ctx, rng)
			net, queued, allocated := s.crossings()
			sums[NetInstant] += net / instants
			sums[NetInterval] += min(net, 1) / countedIntervals
			sums[QueueInstant] += queued / instants
			sums[QueueInterval] += min(queued, 1) / countedIntervals
			sums[MeanAllocation] += allocated / instants
		}
		for c, sum := range sums {
			batch[c][i] = math.Log(sum)
		}
	}
}

// crossings counts the last interval's instants above the allocation, and sums it.
func (w *Walker) crossings() (net, queued, allocated float64) {
	for t, xi := range w.dbaf.Curve {
		allocation := w.Allocation(t)
		if w.Net[t] > xi {
			net++
		}
		if w.Queue[t] > allocation {
			queued++
		}
		allocated += allocation
	}
	return net, queued, allocated
}

// Allocation is the buffer at instant t of the last interval. It is never
// negative, as ξ is when a busy period is shorter than a slot, nor above the capacity.
func (w *Walker) Allocation(t int) float64 {
	return min(max(0, w.Start+w.dbaf.Curve[t]), w.dbaf.Capacity)
}
