package queue

// This file finds percentiles of a replayed queue, by share of the time and by share of
// the work. Divided by the service they are percentiles of delay, as docs/traces.md explains.

import (
	"context"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/numeric"
)

// AllowedSlots returns the most slots of a series that may be above a level, if at most a share of them may.
func AllowedSlots(share float64, slots int) int {
	const rounding = 1e-9 // keeps a product that is whole, such as 1e-2 of 4,000
	return int(share*float64(slots) + rounding)
}

// LevelsByTime returns, for each share, the least level that the queue is above at the end
// of at most that share of the slots. The queue starts empty, and the capacity is +Inf for
// a buffer that drops nothing.
func LevelsByTime(work []float64, service, capacity float64, shares []float64) []float64 {
	var busy []float64
	length := 0.0
	for _, w := range work {
		length = min(Step(length, w, service), capacity)
		if length > 0 {
			busy = append(busy, length)
		}
	}
	slices.Sort(busy)
	levels := make([]float64, len(shares))
	for i, share := range shares {
		if allowed := AllowedSlots(share, len(work)); allowed < len(busy) {
			levels[i] = busy[len(busy)-1-allowed]
		}
	}
	return levels
}

// LevelsByWork returns, for each of the falling shares, the least level that at most that
// share of the work finds exceeded when it arrives. Work arrives evenly within a slot, and
// work that is dropped does not count.
func LevelsByWork(ctx context.Context, work []float64, service, capacity float64, shares []float64) []float64 {
	const tolerance = 1e-6 // more digits than are ever shown
	ramps, admitted := arrivalRamps(work, service, capacity)
	longest := 0.0
	for _, r := range ramps {
		longest = max(longest, r.high)
	}
	levels, level := make([]float64, len(shares)), 0.0
	for i, share := range shares {
		fewEnough := func(x float64) bool { return ctx.Err() != nil || workAbove(ramps, x) <= share*admitted }
		if !fewEnough(level) {
			level, _ = numeric.Bisect(fewEnough, longest, level, numeric.Relative(tolerance))
		}
		levels[i] = level
		// The next level is no lower, so the ramps below this one no longer matter.
		ramps = slices.DeleteFunc(ramps, func(r ramp) bool { return r.high <= level })
	}
	return levels
}

// ramp is work that arrives while the queue moves evenly between two lengths, in either direction.
type ramp struct{ low, high, work float64 }

// arrivalRamps returns the work that has to wait, and the sum of all the work that is admitted.
func arrivalRamps(work []float64, service, capacity float64) (ramps []ramp, admitted float64) {
	end := 0.0
	for _, w := range work {
		start := end
		unclipped := start + (w - service)
		end = min(Step(start, w, service), capacity)
		if w <= 0 {
			continue
		}
		// The queue moves for this share of the slot, and is then empty or full.
		moving := 1.0
		if unclipped < 0 || unclipped > capacity {
			moving = math.Abs((end - start) / (w - service))
		}
		if high := max(start, end); high > 0 {
			ramps = append(ramps, ramp{min(start, end), high, moving * w})
		}
		if unclipped > capacity {
			// A full buffer admits only what it serves.
			ramps = append(ramps, ramp{capacity, capacity, (1 - moving) * service})
			w -= unclipped - capacity
		}
		admitted += w
	}
	return ramps, admitted
}

// workAbove returns the work that finds the queue above a level.
func workAbove(ramps []ramp, level float64) (work float64) {
	for _, r := range ramps {
		switch {
		case r.low > level:
			work += r.work
		case r.high > level:
			work += r.work * (r.high - level) / (r.high - r.low)
		}
	}
	return work
}
