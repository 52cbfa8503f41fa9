package onoff

import "math"

// The costs of a binomial variate, of one period's length, and of the rest of a
// twisted slot, in draws from a table.
const binomialDraws, singleDraws, slotOverhead = 6, 3, 8

// twistedDrawsPerSlot is the cost of a slot under a twist of so many. Its path is
// about as long as the twist, and lengths past the path's end are not told apart.
func (m *Model) twistedDrawsPerSlot(slots int64) float64 {
	return slotOverhead + min(m.DrawsPerSlot(), binomialDraws*float64(states+slots))
}

// slotSeconds is roughly the time that a slot takes on one core, for sizing batches
// without a clock: two binomial draws, and for a law with memory more of them as
// more periods begin.
func (m *Model) slotSeconds() float64 {
	const binomialsSeconds, lengthSeconds = 80e-9, 30e-9
	if m.laws[stateOn].kind == geometric && m.laws[stateOff].kind == geometric {
		return binomialsSeconds
	}
	return binomialsSeconds + lengthSeconds*math.Sqrt(m.periodRate())
}

// batchSize is about a millisecond of replications of so many slots.
func (m *Model) batchSize(slots int64) int {
	const batchSeconds, startSlots = 1e-3, 4 // the second is the cost of starting a run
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
