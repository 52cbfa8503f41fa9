package mixture

import (
	"math"
	"slices"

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

	// Stopping by precision waits for minPaths draws of the whole source, and
	// for minReplications.
	minPaths, minReplications = 400, 100
)

// drawCounts sets the draws of each half under each twist.
func (p problem) drawCounts(s *passage) []int {
	affordable := func(budget float64, twist int) float64 {
		return budget / (float64(s.lengths[twist]+startSlots) * s.drawsPerSlot())
	}
	draws := min(maxPairDraws, math.Round(drawsTimesPrecision*p.varianceFactor()/p.Precision), affordable(usualReplicationDraws, s.weights.Pick(0.5)))
	if len(s.parts) == 1 {
		draws = 1
	}
	counts := make([]int, len(s.twists))
	for j := range counts {
		counts[j] = int(max(1, min(draws, affordable(maxReplicationDraws, j))))
	}
	return counts
}

// varianceFactor is about how much more a replication varies than one for P(Q > b).
func (p problem) varianceFactor() float64 {
	const lossFactor = 3 // W must also stay above 0 from the first slot on
	if p.Loss {
		return lossFactor
	}
	return 1
}

// expectedReplications is about how many a run to the precision will take.
func (p problem) expectedReplications(s *passage) float64 {
	// A replication of m draws of each half has a relative variance of about 2/m.
	const varianceTimesDraws, halfWidthInErrors = 2, 1.96
	variance := varianceTimesDraws * p.varianceFactor() / s.meanDraws()
	return max(minReplications, variance*math.Pow(halfWidthInErrors/p.Precision, 2))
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
		slots += math.Exp(logWeight) * float64(s.draws[j]) * float64(s.lengths[j]+startSlots)
	}
	return slots * s.drawsPerSlot()
}

// dampLate lowers the weights of long twists, in place. Their paths have mostly
// overflowed well before the twist's end, so their chances overstate their share
// of the first overflows. They also cost more, and the variance of a given effort
// is least when a weight falls as the root of its cost.
func (p problem) dampLate(twists []traffic.Twist, logWeights []float64) {
	// Measured on both families: the best weights leave the chances at some
	// multiple of the early twists' length, and then fall as a power of the length.
	const earlyQuantile, lateMultiple, latePower = 0.15, 8, 0.7
	// A loss needs W to rise from the first slot on, as it does under a short, strong twist.
	const lossPower = 0.75
	early := float64(twists[numeric.NewWeights(logWeights).Pick(earlyQuantile)].Slots)
	for j, t := range twists {
		logWeights[j] -= latePower * math.Log1p(float64(t.Slots)/(lateMultiple*early))
		if p.Loss {
			logWeights[j] -= lossPower * math.Log(float64(t.Slots)/early)
		}
	}
}
