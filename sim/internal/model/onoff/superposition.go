package onoff

import (
	"context"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// maxFarPeriods keeps a generator's list of distant ends to a few hundred megabytes.
const maxFarPeriods = 2e7

// superposition is all the sources on one path, under Q_k: twisted through slot k, and
// plain after it. A period that covers slot k ends by the plain law, given that it does.
// It implements traffic.Generator.
type superposition struct {
	model     *Model
	longest   int64
	calendars [states]calendar
	counts    [states]int64 // sources in each state in the coming slot
	now       int64         // slots gone by

	twist *twistTables // nil for the plain law
	until int64        // k, or 0 for the plain law

	// For memoryless periods: the chances that one ends, by the twisted slots that
	// are left after the current one, and the trials that decide it.
	chances [states][]random.Chance
	trials  random.Trials
}

func (m *Model) newSuperposition(length int64) *superposition {
	c := &superposition{model: m, longest: max(length, 1)}
	for s, p := range m.periods() {
		c.calendars[s] = newCalendar(p, c.longest)
	}
	return c
}

// Generators implements traffic.Source.
func (m *Model) Generators(ctx context.Context, length int64) (func() traffic.Generator, error) {
	if err := m.checkLength(length); err != nil {
		return nil, err
	}
	return func() traffic.Generator { return m.newSuperposition(length) }, ctx.Err()
}

// checkLength refuses paths whose long periods would not fit in memory.
func (m *Model) checkLength(length int64) error {
	const margin = 0.9 // so that the advice, rounded, still fits
	if far := m.farPeriods(length); far > maxFarPeriods {
		return input.Errorf("sources %d is too many to follow for %d slots with periods this long: use at most %.2g, or at most %d slots",
			m.sources, length, margin*float64(m.sources)*maxFarPeriods/far, maxTabulated)
	}
	return nil
}

// farPeriods bounds the mean number of ends that wait outside the calendars' rings.
func (m *Model) farPeriods(length int64) float64 {
	perCycle := 0.0
	for _, p := range m.periods() {
		if length > maxTabulated && !p.memoryless() {
			perCycle += p.whole.survivals[maxTabulated] * min(maxTabulated+p.meanExcesses[maxTabulated], float64(length))
		}
	}
	return float64(m.sources) * perCycle / m.cycle()
}

// Start implements traffic.Generator.
func (c *superposition) Start(rng *random.Stream) { c.start(rng, nil, 0, c.longest) }

// start begins a path of some length, up to the longest, under a twist through slot
// k or a plain one under nil. A short path saves drawing the ends of long periods.
func (c *superposition) start(rng *random.Stream, t *twistTables, k, length int64) {
	c.twist, c.until, c.now = t, 0, 0
	startsOn := c.model.share(stateOn)
	if t != nil {
		c.until, startsOn = k, t.startsOn(c.model, k)
	}
	active := rng.Binomial(c.model.sources, startsOn)
	c.counts = [states]int64{stateOn: active, stateOff: c.model.sources - active}
	c.trials.Reset(rng)
	for s := range c.calendars {
		calendar := &c.calendars[s]
		calendar.reset(length)
		switch {
		case calendar.memoryless() && t == nil:
			c.chances[s] = calendar.plainChance[:]
		case calendar.memoryless():
			c.chances[s] = t.chances[s]
		case t == nil:
			calendar.placeResiduals(rng, c.counts[s], 0, calendar.page)
		default:
			staying := calendar.placeTwisted(rng, t.residualLengths[s], c.counts[s], 0, k)
			calendar.placeResiduals(rng, staying, k-1, calendar.page)
		}
	}
}

// Next implements traffic.Generator.
func (c *superposition) Next(rng *random.Stream, work []float64) {
	c.draw(rng, work, c.model.peak)
}

// step returns the number of sources on in the coming slot, and moves past it.
func (c *superposition) step(rng *random.Stream) float64 {
	var active [1]float64
	c.draw(rng, active[:], 1)
	return active[0]
}

// draw fills in the work of the coming slots, where a source that is on sends peak.
// With few sources nothing happens in most slots, and those take no call.
func (c *superposition) draw(rng *random.Stream, work []float64, peak float64) {
	onEnds, offEnds := &c.calendars[stateOn], &c.calendars[stateOff]
	on, off, now := c.counts[stateOn], c.counts[stateOff], c.now
	for i := range work {
		work[i] = peak * float64(on)
		now++
		left := max(c.until-now, 0)
		var stopped, started int64
		if onEnds.ring != nil {
			stopped = onEnds.take(now)
		} else if chance := &c.chances[stateOn][left]; !c.trials.AllFail(on, chance) {
			stopped = c.trials.Successes(rng, on, chance)
		}
		if offEnds.ring != nil {
			started = offEnds.take(now)
		} else if chance := &c.chances[stateOff][left]; !c.trials.AllFail(off, chance) {
			started = c.trials.Successes(rng, off, chance)
		}
		on, off = on+started-stopped, off+stopped-started
		if now&(onEnds.page-1) == 0 {
			onEnds.turnPage(rng, now)
			offEnds.turnPage(rng, now)
		}
		if onEnds.ring != nil && started > 0 {
			c.begin(rng, stateOn, started, now, left)
		}
		if offEnds.ring != nil && stopped > 0 {
			c.begin(rng, stateOff, stopped, now, left)
		}
	}
	c.counts, c.now = [states]int64{stateOn: on, stateOff: off}, now
}

// begin draws the ends of count periods of a state that begin after slot now, with
// so many twisted slots left.
func (c *superposition) begin(rng *random.Stream, s int, count, now, left int64) {
	calendar := &c.calendars[s]
	if left > 0 {
		count = calendar.placeTwisted(rng, c.twist.wholeLengths[s], count, now, left)
	}
	if count > 0 {
		calendar.place(rng, count, now, max(left-1, 0))
	}
}

// logMomentAhead is log E e^(θA) for the work A in the twisted slots still to
// come, under the plain law and given all that has been drawn.
func (c *superposition) logMomentAhead() float64 {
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
