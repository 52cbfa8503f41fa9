package fit

// A fitted scenario carries a few points of its trace's own queue, in the parameter
// "measured", so that it can be checked long after the trace is gone.

import (
	"context"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/memo"
	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/scenario"
)

// minPointSlots is the number of slots above its level that a point rests on. With
// fewer, one chance burst would often make a true model look wrong.
const minPointSlots = 25

// pointDigits is the precision of a point's level and share.
const pointDigits = 3

type point = scenario.Point

// pointAt replays the series, and reports whether it is above the level long enough to tell.
func (x Series) pointAt(ctx context.Context, service, level float64) (point, bool) {
	above := x.slotsAbove(ctx, service, level, len(x.Values))
	return point{Service: service, Level: level, Share: numeric.Round(float64(above)/float64(len(x.Values)), pointDigits)},
		above >= minPointSlots
}

// measure takes points at each of needBuffers: a rare one and, if the series is
// long enough for them to differ, a common one.
func (x Series) measure(ctx context.Context) memo.Interned[[]point] {
	const common, minRatio = 0.01, 3
	targets := []float64{minPointSlots / float64(len(x.Values))}
	if common >= minRatio*targets[0] {
		targets = append(targets, common)
	}
	var points []point
	for _, need := range x.needs(ctx, needBuffers, targets) {
		// Just short of the need, the queue is above the level for at least the target's share.
		service := numeric.Round(need.Service-2*needTolerance*(need.Service-x.Mean), x.digits()-2)
		p, shown := x.pointAt(ctx, service, numeric.Round(need.Buffer, pointDigits))
		if shown && service > max(x.Mean, 0) && !slices.Contains(points, p) {
			points = append(points, p)
		}
	}
	return scenario.NewMeasured(points)
}

// withOwnPoint adds to a fitted scenario's points the one at its own service and
// level or, if the trace is not above that for long enough, at the highest level
// that it is. A link that several sources share has no such point.
func (x Series) withOwnPoint(ctx context.Context, s scenario.Scenario) scenario.Scenario {
	points, service := slices.Clone(s.Measured.Value()), s.TotalService()
	if !asRecorded(s) || !s.Stable() || service <= x.Mean || len(points) >= scenario.MaxMeasured {
		return s
	}
	own, shown := x.pointAt(ctx, service, s.TotalBuffer())
	if !shown {
		// Rounding down by more than the last digit keeps the level on the side that is shown.
		const lowered = 0.99
		level := x.leastLevel(ctx, service, minPointSlots-1)
		own, shown = x.pointAt(ctx, service, numeric.Round(lowered*level, pointDigits))
	}
	if shown && !slices.Contains(points, own) {
		s.Measured = scenario.NewMeasured(append(points, own))
	}
	return s
}

// alone reports whether one source has a link of constant speed to itself.
func alone(s scenario.Scenario) bool { return s.Sources == 1 && !s.Shared() && s.FirstCome() }

// asRecorded reports whether the link's traffic is the one source that a trace recorded, with no growth.
func asRecorded(s scenario.Scenario) bool { return alone(s) && s.Growth == 0 }

// leastLevel is the least that an unbounded queue is above for at most so many slots.
func (x Series) leastLevel(ctx context.Context, service float64, allowed int) float64 {
	return x.leastBuffer(ctx, service, needTolerance, func(level float64) bool {
		return x.slotsAbove(ctx, service, level, allowed) <= allowed
	})
}

// leastBuffer is the least for which a condition holds, to a relative tolerance.
// The condition holds for the longest queue.
func (x Series) leastBuffer(ctx context.Context, service, tolerance float64, holds func(buffer float64) bool) float64 {
	longest := queue.Replay(ctx, x.Values, service, math.Inf(1)).Longest
	if longest == 0 || holds(0) {
		return 0
	}
	const resolution = 1e-12 // of a float64 sum, with some margin
	buffer, _ := numeric.BisectLog(holds, longest, resolution*longest, numeric.Relative(tolerance))
	return buffer
}
