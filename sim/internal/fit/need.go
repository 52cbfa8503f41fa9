package fit

// What a series of work needs of a link, found by replaying it again and again.

import (
	"context"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/kernel"
	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	// minSlots is the number of slots above a level at which a trace is said to
	// show the probability of that.
	minSlots = 10

	// negligible is the share of a deviation that is as good as no work.
	negligible = 1e-3

	// needTolerance is the relative error of a need's service above the mean.
	needTolerance = 0.005

	// pieceLength keeps a piece of the queue's path in the processor's first cache.
	pieceLength = 2048
)

// needBuffers, in deviations, span from a buffer that one slot can fill to one
// that takes hundreds of slots, half a decade apart.
var needBuffers = []float64{0.4, 1.2, 4, 12, 40, 120}

// slotsAbove counts the slots in which an unbounded queue, empty at first, is
// above a level. It stops counting once it has more than enough.
func (x Series) slotsAbove(ctx context.Context, service, level float64, enough int) (count int) {
	var net, lengths [pieceLength]float64
	length, whole := 0.0, len(x.Values)/kernel.Lanes*kernel.Lanes
	for piece := range slices.Chunk(x.Values[:whole], pieceLength) {
		if count > enough || ctx.Err() != nil {
			return count
		}
		n := len(piece)
		kernel.Affine(net[:n], piece, 1, -service)
		kernel.Lindley(lengths[:n], net[:n], length, math.Inf(1))
		length, count = lengths[n-1], count+kernel.CountAbove(lengths[:n], level)
	}
	for _, work := range x.Values[whole:] {
		length = queue.Step(length, work, service)
		if length > level {
			count++
		}
	}
	return count
}

// allowedSlots is the most slots above the level with which the series meets a target.
func (x Series) allowedSlots(target float64) int { return queue.AllowedSlots(target, len(x.Values)) }

// leastService is the least rate above floor at which a condition holds, to a
// tolerance that is relative to their difference. The condition holds at the peak.
// A floor at the mean keeps a buffer that swallows the whole trace from passing
// for a steady state.
func (x Series) leastService(floor, tolerance float64, holds func(service float64) bool) float64 {
	floor = max(floor, 0)
	least := negligible * x.Sigma
	if x.peak <= floor+least || holds(floor+least) {
		return floor + least
	}
	spare, _ := numeric.BisectLog(func(spare float64) bool { return holds(floor + spare) }, x.peak-floor, least,
		numeric.Relative(tolerance))
	return floor + spare
}

// neededService is the least at which the queue is above a level for at most a share of the slots.
func (x Series) neededService(ctx context.Context, level, target float64) float64 {
	allowed := x.allowedSlots(target)
	return x.leastService(x.Mean, needTolerance, func(service float64) bool {
		return x.slotsAbove(ctx, service, level, allowed) <= allowed
	})
}

// needs gives the service for each buffer, in deviations, and within that for each target.
func (x Series) needs(ctx context.Context, buffers, targets []float64) (needs []traffic.Need) {
	for _, deviations := range buffers {
		for _, target := range targets {
			buffer := deviations * x.Sigma
			needs = append(needs, traffic.Need{Buffer: buffer, Target: target, Service: x.neededService(ctx, buffer, target)})
		}
	}
	return needs
}

// extremeNeeds are those of the small buffers when a single slot may overflow. They
// are too noisy to fit a model to, but they show up one whose marginal has too light
// a tail, which a short trace would otherwise hide.
func (x Series) extremeNeeds(ctx context.Context) []traffic.Need {
	return x.needs(ctx, needBuffers[:2], []float64{1.5 / float64(len(x.Values))})
}

// shownTargets are the decades from 1e-2 down that the series shows. One of under
// a thousand slots has none, and gets a single target that it does show.
func (x Series) shownTargets() (targets []float64) {
	const shortTarget = 0.1
	for decade := -2; x.allowedSlots(math.Pow10(decade)) >= minSlots; decade-- {
		targets = append(targets, math.Pow10(decade))
	}
	if len(targets) == 0 {
		return []float64{max(shortTarget, x.Rarest())}
	}
	return targets
}

// Rarest is the least probability that the series can show.
func (x Series) Rarest() float64 { return min(1, minSlots/float64(len(x.Values))) }
