package envelope

import (
	"context"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/random"
)

// LongPath returns the queue and its allocation at each instant of many
// consecutive intervals: about 65,000 slots' worth.
func (d *DBAF) LongPath(ctx context.Context, rng *random.Stream) (queue, allocated []float64, err error) {
	const slots, minIntervals, maxIntervals = 1 << 16, 16, 1024
	intervals := min(max(minIntervals, slots/int(min(d.Interval(), slots))), maxIntervals)
	newWalker, err := d.Walkers(ctx, intervals)
	if err != nil {
		return nil, nil, err
	}
	w := newWalker()
	w.Restart(rng)
	for i := 0; i < intervals && ctx.Err() == nil; i++ {
		w.Advance(ctx, rng)
		for t, length := range w.Queue {
			queue, allocated = append(queue, length), append(allocated, w.Allocation(t))
		}
	}
	return queue, allocated, ctx.Err()
}

// Sample has the fields of sim.AllocationSample, which documents them.
type Sample struct {
	Drawn                 int
	Step                  float64
	DBAF, ArrivalEnvelope []float64
	Net, Arrivals         [][]float64
}

// DrawSample shows one DBAF between its roots, and one arrival envelope, with
// independent paths: the highest of many, and then typical ones.
func DrawSample(ctx context.Context, link Link, epsilon, delta float64, held bool, rng *random.Stream) (Sample, error) {
	const typicalPaths, maxPaths, slotsDrawn, minSlots = 2, 500, 200_000, 2
	zEpsilon := Deviations(epsilon)
	dbaf, err := NewDBAF(link, max(minSlots, link.Root(Deviations(delta))), delta, held)
	if err != nil {
		// With δ far below ε the root may be out of reach while the busy period is not.
		dbaf, err = NewDBAF(link, max(minSlots, link.Root(zEpsilon)), delta, held)
		if err != nil {
			return Sample{}, err
		}
	}
	newWalker, err := dbaf.Walkers(ctx, 1)
	if err != nil {
		return Sample{}, err
	}
	sample := Sample{Step: dbaf.Stride, DBAF: append([]float64{0}, dbaf.Curve...), Net: make([][]float64, typicalPaths+1)}
	for i := range sample.DBAF {
		sample.ArrivalEnvelope = append(sample.ArrivalEnvelope, link.Arrivals(zEpsilon, float64(i)*sample.Step))
	}
	sample.Drawn = min(max(slotsDrawn/dbaf.Draws(), typicalPaths+1), maxPaths)
	w, highest := newWalker(), math.Inf(-1)
	for drawn := 0; drawn < sample.Drawn && ctx.Err() == nil; drawn++ {
		w.Restart(rng)
		w.Advance(ctx, rng)
		if drawn < typicalPaths {
			sample.Net[drawn+1] = append([]float64{0}, w.Net...)
		} else if height := slices.Max(w.Net); height > highest {
			sample.Net[0], highest = append([]float64{0}, w.Net...), height
		}
	}
	for _, net := range sample.Net {
		arrivals := make([]float64, len(net))
		for i := range net {
			arrivals[i] = net[i] + link.Service*float64(i)*sample.Step
		}
		sample.Arrivals = append(sample.Arrivals, arrivals)
	}
	return sample, ctx.Err()
}
