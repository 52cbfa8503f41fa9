package onoff

import "math"

// Rough times on one core, for sizing batches without a clock.
const (
	drawSeconds  = 4e-9 // one draw from a table
	batchSeconds = 1e-3
)

// slotSeconds is roughly the time that a slot takes: two binomial draws, and for
// a law with memory more of them as more periods begin.
func (m *Model) slotSeconds() float64 {
	const binomialsSeconds, lengthSeconds = 80e-9, 30e-9
	if m.laws[stateOn].kind == geometric && m.laws[stateOff].kind == geometric {
		return binomialsSeconds
	}
	return binomialsSeconds + lengthSeconds*math.Sqrt(m.periodRate())
}

// batchSize is about a millisecond of replications of so many slots.
func (m *Model) batchSize(slots int64) int {
	const startSlots = 4 // the cost of starting a run
	return int(max(1, batchSeconds/(m.slotSeconds()*float64(slots+startSlots))))
}

// generatorBytes is the memory of one path's calendars.
func (m *Model) generatorBytes(length int64) int64 {
	const ringBytes, farBytes = 72, 24 // a slot of both rings and the running weights; a far end, with room to grow
	return ringBytes*min(length, maxTabulated) + farBytes*int64(m.farPeriods(length))
}

// DrawsPerSlot implements traffic.Splittable. The periods that begin in a slot
// are split over the short lengths by binomials, and the rest drawn singly.
func (m *Model) DrawsPerSlot() float64 {
	const binomialDraws, singleDraws = 6, 3
	draws := 0.0
	for _, p := range m.periods() {
		if p.memoryless() {
			draws += binomialDraws
			continue
		}
		least := singleDraws * m.periodRate()
		for k, survival := range p.whole.survivals {
			least = min(least, binomialDraws*float64(k)+singleDraws*m.periodRate()*survival)
		}
		draws += 1 + least
	}
	return draws
}

// periodRate is the mean number of periods of either state that begin in a slot.
func (m *Model) periodRate() float64 { return float64(m.sources) / m.cycle() }
