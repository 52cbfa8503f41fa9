package onoff

import (
	"math"
	"math/bits"

	"github.com/burstlab/burstlab/sim/internal/random"
)

// minBulkCount is the expected number of periods with one length above which a single
// binomial draw is cheaper than drawing each.
const minBulkCount = 8

// minSplitCount is the least number of periods for which it is worth looking for such lengths.
const minSplitCount = 3 * minBulkCount

// calendar counts the periods of one kind that end with each coming slot.
// Sources are exchangeable, so nothing else about them need be kept.
type calendar struct {
	*periods
	length int64 // of the path: later ends are dropped

	// Ends up to a page ahead are in the ring, which holds two pages. The others
	// wait in far, and are moved at the turn of a page.
	page int64
	ring []int64 // nil if the periods are memoryless
	far  []int64

	// Periods under way at the start are drawn a page at a time, since a heavy
	// tail leaves a large share of all sources in them for very long.
	residualPeriods int64
}

func newCalendar(p *periods, length int64) calendar {
	c := calendar{periods: p, length: length, page: 1 << bits.Len64(uint64(min(length, maxTabulated)-1))}
	if !p.memoryless() {
		c.ring = make([]int64, 2*c.page)
	}
	return c
}

// reset begins a path no longer than the one that the calendar was made for.
func (c *calendar) reset(length int64) {
	clear(c.ring[:min(c.length+1, int64(len(c.ring)))])
	c.length, c.far, c.residualPeriods = length, c.far[:0], 0
}

// cell counts the periods that end with a slot at most two pages ahead.
func (c *calendar) cell(slot int64) *int64 { return &c.ring[slot&int64(len(c.ring)-1)] }

func (c *calendar) add(slot, count int64) { *c.cell(slot) += count }

// take returns the number of periods that end with the slot, and forgets them.
func (c *calendar) take(slot int64) int64 {
	cell := c.cell(slot)
	count := *cell
	*cell = 0
	return count
}

// turnPage brings into the ring every end in the page after slot now.
func (c *calendar) turnPage(rng *random.Stream, now int64) {
	c.placeResiduals(rng, c.residualPeriods, now, now+c.page)
	kept := c.far[:0]
	for _, end := range c.far {
		if end <= now+c.page {
			c.add(end, 1)
		} else {
			kept = append(kept, end)
		}
	}
	c.far = kept
}

// placeResiduals draws the ends, up to slot last, of count periods that were
// under way at the start and outlast slot age.
func (c *calendar) placeResiduals(rng *random.Stream, count, age, last int64) {
	last = min(last, c.length)
	for ; age < last && count > 0; age++ {
		hazard := c.residual.hazard(age)
		if float64(count)*hazard < minBulkCount {
			break
		}
		ended := rng.Binomial(count, hazard)
		c.add(age+1, ended)
		count -= ended
	}
	c.residualPeriods = count
	if count == 0 || age >= last {
		return
	}
	top, bottom := c.residual.survival(age), c.residual.survival(last)
	c.residualPeriods = rng.Binomial(count, bottom/top)
	for range count - c.residualPeriods {
		end := c.residual.invert(top - rng.Float64()*(top-bottom))
		c.add(min(max(end, age+1), last), 1)
	}
}

// density is about the share of periods longer than age that each further
// length takes. The hazard alone would miss a cluster of ends still to come.
func (c *calendar) density(age int64) float64 {
	return max(c.whole.hazards[age], c.residual.hazards[age])
}

// place draws the ends of count periods that begin after slot now and are
// longer than age: the common lengths in bulk, and the rest singly.
func (c *calendar) place(rng *random.Stream, count, now, age int64) {
	longest := c.length - now
	near := min(longest, c.page)
	for ; count >= minSplitCount && age < near && float64(count)*c.density(age) >= minBulkCount; age++ {
		ended := rng.Binomial(count, c.whole.hazards[age])
		c.add(now+age+1, ended)
		count -= ended
	}
	if count == 0 || age >= longest {
		return
	}
	top, bottom := c.whole.survivals[age], 0.0
	if count >= minSplitCount && longest <= maxTabulated && float64(count)*c.whole.survivals[longest] >= minBulkCount*top {
		bottom = c.whole.survivals[longest]
		count -= rng.Binomial(count, bottom/top)
	}
	for range count {
		switch length := max(age+1, c.whole.invert(top-rng.Float64()*(top-bottom))); {
		case length <= near:
			c.add(now+length, 1)
		case length <= longest:
			c.far = append(c.far, now+length)
		}
	}
}

// placeTwisted draws the ends of count periods that begin after slot now, with so many
// twisted slots left. It returns the number that last through those, for the plain law to finish.
func (c *calendar) placeTwisted(rng *random.Stream, l *twistedLengths, count, now, left int64) (staying int64) {
	if left == 1 {
		return count
	}
	ends := c.ring[now:] // a twist fits in the first page
	if count < minSplitCount {
		return l.place(rng, ends, count, 1, left, true)
	}
	staying = rng.Binomial(count, l.stays[left]/l.totals[left])
	count -= staying
	length, rest := int64(1), l.totals[left]-l.stays[left]
	for ; length < left-1; length++ {
		weight := l.weight(length, left)
		if float64(count)*max(weight/rest, c.residual.hazards[length-1], 1/float64(left-length)) < minBulkCount {
			break
		}
		ended := rng.Binomial(count, weight/rest)
		ends[length] += ended
		count, rest = count-ended, max(rest-weight, math.SmallestNonzeroFloat64)
	}
	if length == left-1 {
		ends[length] += count
		return staying
	}
	l.place(rng, ends, count, length, left, false)
	return staying
}
