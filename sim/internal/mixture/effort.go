package mixture

import (
	"math"
	"slices"
)

var (
	// maxPairDraws limits the draws of each half in a replication. With more, the
	// variance between the twists outweighs what the further pairs remove.
	maxPairDraws = 16.0

	// drawsTimesPrecision sets the draws for a rough answer, which must still
	// rest on enough replications for their variance to be believed.
	drawsTimesPrecision = 0.4

	latePower, lateScale = 0.2, 16.0
)

const (
	// maxReplicationDraws keeps a replication of pairs to about 20 ms, in draws from a table.
	maxReplicationDraws = 5e6

	// batchDraws is about a millisecond's work.
	batchDraws = 1 << 18

	// startSlots is the cost of starting a path, in slots.
	startSlots = 4

	// Stopping by precision waits for minPaths draws of the whole source, and
	// for minReplications.
	minPaths, minReplications = 400, 100
)

// drawCounts sets the draws of each half under each twist. A twist much longer
// than the usual one gets fewer, as it costs more for the same gain.
func (p problem) drawCounts(s *passage) []int {
	counts := make([]int, len(s.twists))
	usual := float64(s.lengths[s.weights.Pick(0.5)] + startSlots)
	for j, length := range s.lengths {
		slots := float64(length + startSlots)
		draws := min(maxPairDraws, drawsTimesPrecision/p.Precision) * min(1, math.Sqrt(2*usual/slots))
		if counts[j] = int(max(1, min(math.Round(draws), maxReplicationDraws/(slots*s.drawsPerSlot())))); len(s.parts) == 1 {
			counts[j] = 1
		}
	}
	return counts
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

// lateDamping lowers the weight of a twist past the peak. Its path has mostly
// overflowed well before its end, so the slot's chance overstates its share of
// the first overflows, and the path is dear.
func lateDamping(slots, peak int64) float64 {
	return -latePower*math.Log(max(1, float64(slots)/float64(peak))) - math.Log1p(float64(slots)/float64(peak)/lateScale)/2
}
