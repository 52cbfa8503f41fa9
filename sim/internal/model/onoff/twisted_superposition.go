package onoff

import (
	"math"

	"github.com/burstlab/burstlab/sim/internal/random"
)

// twistedSuperposition is all the sources under Q_k: twisted through slot k, and plain after it.
// A period that covers slot k ends by the plain law, given that it does.
type twistedSuperposition struct {
	*superposition
	twist *twist
	until int64 // k, or 0 for no twist

	// sums holds the running weights of a cohort's lengths, as the bits of
	// positive floats, which compare as integers do and so without branches.
	sums []int64
}

func (m *Model) newTwistedSuperposition(length int64) *twistedSuperposition {
	return &twistedSuperposition{superposition: m.newSuperposition(length), sums: make([]int64, min(length, maxTabulated)+1)}
}

// start begins a path of some length under a twist through slot k, or a plain
// one under nil. A short path saves drawing the ends of long periods.
func (c *twistedSuperposition) start(rng *random.Stream, t *twist, k, length int64) {
	c.twist, c.until = t, k
	if t == nil {
		c.until = 0
		c.startPlain(rng, length)
		return
	}
	c.reset(rng, t.startsOn(c.model, k), length)
	for s := range c.calendars {
		if calendar := &c.calendars[s]; !calendar.memoryless() {
			staying := c.place(rng, s, t.residual[s], c.counts[s])
			calendar.placeResiduals(rng, staying, k-1, calendar.page)
		}
	}
}

// step returns the number of sources on in the coming slot, and moves past it.
func (c *twistedSuperposition) step(rng *random.Stream) int64 {
	left := c.until - c.now - 1
	if left <= 0 {
		return c.superposition.step(rng)
	}
	active := c.counts[stateOn]
	c.now++
	var ended [states]int64
	for s := range c.calendars {
		if calendar := &c.calendars[s]; calendar.memoryless() {
			ended[s] = rng.Binomial(c.counts[s], c.twist.hazard(s, calendar.whole.hazards[0], left))
		} else {
			ended[s] = calendar.take(c.now) // no page turns: a twist fits in the first
		}
	}
	for s := range c.calendars {
		begun := ended[other(s)]
		c.counts[s] += begun - ended[s]
		if calendar := &c.calendars[s]; begun > 0 && !calendar.memoryless() {
			if staying := c.place(rng, s, c.twist.whole[s], begun); staying > 0 {
				calendar.place(rng, staying, c.now, left-1)
			}
		}
	}
	return active
}

// logMomentAhead is log E e^(θA) for the work A in the twisted slots still to
// come, under the plain law and given all that has been drawn.
func (c *twistedSuperposition) logMomentAhead() float64 {
	left, t := c.until-c.now, c.twist
	if left <= 0 {
		return 0
	}
	sum := 0.0
	for s := range c.calendars {
		calendar, staying := &c.calendars[s], c.counts[s]
		if calendar.memoryless() {
			sum += float64(staying) * t.logBegun(s, left)
			continue
		}
		for length := int64(1); length < left; length++ {
			if ending := *calendar.cell(c.now + length); ending > 0 {
				sum += float64(ending) * (t.theta*work[s]*float64(length) + t.logBegun(other(s), left-length))
				staying -= ending
			}
		}
		sum += float64(staying) * t.theta * work[s] * float64(left)
	}
	return sum
}

// place draws the ends of count periods of a state that run from now, and
// returns the number that last through the twist, for the plain law to finish.
func (c *twistedSuperposition) place(rng *random.Stream, s int, b branches, count int64) (staying int64) {
	calendar, left := &c.calendars[s], c.until-c.now
	if left == 1 {
		return count
	}
	staying = rng.Binomial(count, b.stays[left]/b.totals[left])
	count -= staying
	after, rest := c.twist.whole[other(s)].totals, b.totals[left]-b.stays[left]
	length := int64(1)
	for ; length < left-1; length++ {
		weight := b.ends[length] * after[left-length]
		if float64(count)*max(weight/rest, calendar.residual.hazards[length-1], 1/float64(left-length)) < minBulkCount {
			break
		}
		ended := rng.Binomial(count, weight/rest)
		calendar.add(c.now+length, ended)
		count, rest = count-ended, max(rest-weight, math.SmallestNonzeroFloat64)
	}
	if length == left-1 {
		calendar.add(c.now+length, count)
		return staying
	}

	// The rest are drawn singly, summing weights only as far as the longest needs.
	sum, next := 0.0, length
	for range count {
		u := rng.Float64() * rest
		for ; (sum < u || next == length) && next < left; next++ {
			sum += b.ends[next] * after[left-next]
			c.sums[next] = int64(math.Float64bits(sum))
		}
		at, target := length, int64(math.Float64bits(u))
		for size := next - length; size > 1; size -= size >> 1 {
			half := size >> 1
			at += half & ((c.sums[at+half-1] - target) >> 63)
		}
		calendar.add(c.now+at, 1)
	}
	return staying
}
