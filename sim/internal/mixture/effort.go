package mixture

import (
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	// maxPairDraws limits the draws of each half in a replication. With more, the
	// variance between the twists outweighs what the further pairs remove.
	maxPairDraws = 16

	// drawsTimesPrecision sets the draws for a rough answer, which must still
	// rest on enough replications for their variance to be believed.
	drawsTimesPrecision = 0.4

	// Pairs may take a usual replication to about 10 ms, and one under a long and
	// rare twist to about 100 ms. Both are in draws from a table.
	usualReplicationDraws, maxReplicationDraws = 2.5e6, 2.5e7

	// batchDraws is about a millisecond's work.
	batchDraws = 1 << 18

	// startSlots is the cost of starting a path, in slots.
	startSlots = 4
)

// drawCounts sets the draws of each half under each twist.
func (p problem) drawCounts(s *passage) []int {
	affordable := func(budget float64, twist int) float64 {
		return budget / (float64(s.lengths[twist]+s.futureSlots+startSlots) * s.drawsPerSlot())
	}
	draws := min(maxPairDraws, math.Round(drawsTimesPrecision*p.varianceFactor()/p.Precision),
		affordable(usualReplicationDraws, s.weights.Pick(0.5)))
	if len(s.parts) == 1 && s.ahead == nil || s.plain() {
		draws = 1
	}
	counts := make([]int, len(s.twists))
	for j := range counts {
		counts[j] = int(max(1, min(draws, affordable(maxReplicationDraws, j))))
	}
	return counts
}

// varianceFactor is about how much more a replication varies than one for P(Q > b).
// A loss also needs W to stay above 0 from the first slot on. Near a load of 1
// that has a probability of about σ/x, as in the gambler's ruin, where x is the
// smaller of the buffer's size and σ²/drift.
func (p problem) varianceFactor() float64 {
	const usualLossFactor = 3
	if !p.Loss {
		return 1
	}
	deviation := math.Sqrt(p.source.Variance(1))
	return max(usualLossFactor, min(p.DropAt/deviation, deviation/math.Abs(p.spare())))
}

// expectedReplications is about how many a run to the precision will take.
func (p problem) expectedReplications(s *passage) float64 {
	// A replication of m draws of each half has a relative variance of about 2/m.
	// Plain paths are used where overflow is common, and have about half of that.
	const varianceTimesDraws = 2
	variance := varianceTimesDraws * p.varianceFactor() / s.meanDraws()
	if s.plain() {
		variance /= 2
	}
	standardError := p.Precision / estimate.Z95
	return max(estimate.PathAveraging.MinReplications(), variance/(standardError*standardError))
}

func (s *passage) maxDraws() int { return slices.Max(s.draws) }

// meanDraws is the mean number of draws of each half in a replication.
func (s *passage) meanDraws() float64 {
	mean := 0.0
	for j, logWeight := range s.weights.Log {
		mean += math.Exp(logWeight) * float64(s.draws[j])
	}
	return mean
}

// cost is that of an average replication, in draws from a table.
func (s *passage) cost() float64 {
	slots := 0.0
	for j, logWeight := range s.weights.Log {
		slots += math.Exp(logWeight) * float64(s.draws[j]) * (min(float64(s.lengths[j]), s.exitSlots) + float64(s.futureSlots) + startSlots)
	}
	return slots * s.drawsPerSlot()
}

// exitSlots is about how long an untwisted path takes to pass the level or fall
// to b − L: by its drift or, as in the gambler's ruin, in proportion to the
// product of the two distances. It is +Inf where a path may do neither.
func (p problem) exitSlots(horizon int64) float64 {
	deviation := math.Sqrt(p.source.Variance(1))
	up, down := p.Buffer+deviation, p.DropAt-p.Buffer+deviation
	if !p.finite() {
		down = math.Inf(1)
	}
	slots := down / p.spare()
	if p.spare() <= 0 {
		slots = up / math.Abs(p.spare())
	}
	if p.finite() {
		slots = min(slots, p.crossingSlots(horizon)*up*down/((up+down)*(up+down)))
	}
	return slots
}

// crossingSlots is about how long the net input takes to move by the buffer's size.
func (p problem) crossingSlots(limit int64) float64 {
	const growth = 1.25
	slots := 1.0
	for slots < float64(limit) && math.Abs(p.spare())*slots+math.Sqrt(p.source.Variance(slots)) < p.DropAt {
		slots *= growth
	}
	return slots
}

// dampLate lowers the weights of long twists, in place. Their paths have mostly
// overflowed well before the twist's end, so their crossing probabilities
// overstate their share of the first overflows. They also cost more, and the
// variance for a given effort is least when a weight falls as the root of its cost.
func (p problem) dampLate(twists []traffic.Twist, logWeights []float64) {
	// Measured on both families: the best weights depart from those probabilities at
	// some multiple of the early twists' length, and then fall as a power of it.
	const earlyQuantile, lateMultiple, latePower = 0.15, 8, 0.7
	// A loss needs W to rise from the first slot on, as it does under a short, strong twist.
	const lossPower = 0.75
	future := 0.0
	if p.priority != nil {
		// The profile divides a crossing by k, but a long delay's overflow lasts for k + d slots.
		future = float64(p.priority.futureSlots)
		for j, t := range twists {
			logWeights[j] -= math.Log1p(future / float64(t.Slots))
		}
	}
	early := float64(twists[numeric.NewWeights(logWeights).Pick(earlyQuantile)].Slots)
	for j, t := range twists {
		logWeights[j] -= latePower * math.Log1p((float64(t.Slots)+future)/(lateMultiple*(early+future)))
		if p.Loss {
			logWeights[j] -= lossPower * math.Log(float64(t.Slots)/early)
		}
	}
}
