package mginf

import (
	"math"

	"github.com/burstlab/burstlab/sim/internal/random"
)

// tabulatedLengths is how many lengths past the bulk are drawn from a table.
const tabulatedLengths = 2048

// cohort is the flows that start in one slot, decomposed into independent
// Poisson counts: one for each common length, one for the flows whose lengths
// are drawn singly, and one for those that outlast any path.
type cohort struct {
	shortest int64
	bulk     []poissonCount // by length, from the shortest
	singles  poissonCount
	lasting  poissonCount

	// A single flow's length comes from the table, where the length past its
	// end stands for all those whose tail lies between farTail and lastTail.
	lengths           random.Lookup
	far, longest      int64
	farTail, lastTail float64
	invert            func(tail float64) float64
}

// poissonCount draws a Poisson count, from a table if it has one.
type poissonCount struct {
	mean      float64
	tabulated bool
	table     random.Lookup
}

func newPoissonCount(mean float64, tabulate bool) poissonCount {
	c := poissonCount{mean: mean}
	if tabulate && mean > 0 {
		c.table, c.tabulated = random.PoissonLookup(mean)
	}
	return c
}

func (c *poissonCount) draw(rng *random.Stream) int64 {
	if c.tabulated {
		return c.table.At(rng.Uint64())
	}
	return rng.Poisson(c.mean)
}

// lifetimes is the mean size of a cohort, and the law of its lengths.
type lifetimes struct {
	size     float64
	tail     func(k float64) float64    // P(length > k)
	invert   func(tail float64) float64 // the least k with that tail or less
	shortest int64
}

// newborn are the flows that start in any slot but the first.
func (m *Model) newborn() lifetimes {
	return lifetimes{m.births(), m.lengthTail, m.lengthAt, int64(m.shortest())}
}

// inProgress are the flows of the first slot, with what is left of their lengths.
func (m *Model) inProgress() lifetimes {
	return lifetimes{m.flows, m.correlation, m.residualAt, 1}
}

// newCohort counts the lengths up to threshold in bulk, and tells lengths
// apart up to longest. Tables pay only for a cohort that is drawn often.
func newCohort(of lifetimes, threshold, longest int64, often bool) *cohort {
	inRing := min(longest, maxRing-1)
	threshold = min(max(threshold, of.shortest-1), inRing)
	c := &cohort{
		shortest: of.shortest, far: min(threshold+tabulatedLengths, inRing) + 1, longest: longest,
		invert: of.invert, lastTail: of.tail(float64(longest)), bulk: make([]poissonCount, 0, max(0, threshold+1-of.shortest)),
	}
	tail := 1.0
	nextMass := func(length int64) float64 {
		before := tail
		tail = min(tail, of.tail(float64(length)))
		return before - tail
	}
	for length := of.shortest; length <= threshold; length++ {
		c.bulk = append(c.bulk, newPoissonCount(of.size*nextMass(length), often))
	}
	c.singles = newPoissonCount(of.size*max(0, tail-c.lastTail), often)
	masses := make([]float64, 0, c.far-threshold)
	for length := threshold + 1; length < c.far; length++ {
		masses = append(masses, nextMass(length))
	}
	c.farTail = tail
	if c.singles.mean > 0 {
		c.lengths = random.NewLookup(threshold+1, append(masses, max(0, tail-c.lastTail)))
	}
	c.lasting = newPoissonCount(of.size*c.lastTail, often)
	return c
}

// start draws the cohort into the calendar's current slot.
func (c *cohort) start(rng *random.Stream, cal *calendar) {
	ring, flows := cal.ring, c.lasting.draw(rng)
	mask := int64(len(ring) - 1)
	end := cal.now + c.shortest
	for i := range c.bulk {
		var count int64
		if poissonCount := &c.bulk[i]; poissonCount.tabulated { // draw, which is too large to inline
			count = poissonCount.table.At(rng.Uint64())
		} else {
			count = rng.Poisson(poissonCount.mean)
		}
		ring[(end+int64(i))&mask] += count
		flows += count
	}
	singles := c.singles.draw(rng)
	cal.flows += flows + singles
	for range singles {
		if length := c.lengths.At(rng.Uint64()); length < c.far {
			ring[(cal.now+length)&mask]++
		} else {
			cal.book(c.farLength(rng))
		}
	}
}

func (c *cohort) farLength(rng *random.Stream) int64 {
	length := c.invert(c.lastTail + rng.Float64()*(c.farTail-c.lastTail))
	return int64(math.Min(math.Max(length, float64(c.far)), float64(c.longest)))
}
