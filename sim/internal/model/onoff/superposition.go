package onoff

import (
	"context"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// maxFarPeriods keeps a generator's list of distant ends to a few hundred megabytes.
const maxFarPeriods = 2e7

// superposition is all the sources on one path. It implements traffic.Generator.
type superposition struct {
	model     *Model
	longest   int64
	calendars [states]calendar
	counts    [states]int64 // sources in each state in the coming slot
	now       int64         // slots gone by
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
func (c *superposition) Start(rng *random.Stream) { c.startPlain(rng, c.longest) }

// startPlain begins a path of some length, up to the longest.
func (c *superposition) startPlain(rng *random.Stream, length int64) {
	c.reset(rng, c.model.share(stateOn), length)
	for s := range c.calendars {
		if calendar := &c.calendars[s]; !calendar.memoryless() {
			calendar.placeResiduals(rng, c.counts[s], 0, calendar.page)
		}
	}
}

// reset empties the calendars and turns each source on with a probability.
func (c *superposition) reset(rng *random.Stream, probability float64, length int64) {
	active := rng.Binomial(c.model.sources, probability)
	c.now, c.counts = 0, [states]int64{stateOn: active, stateOff: c.model.sources - active}
	for s := range c.calendars {
		c.calendars[s].reset(length)
	}
}

// Next implements traffic.Generator.
func (c *superposition) Next(rng *random.Stream, work []float64) {
	for i := range work {
		work[i] = c.model.peak * float64(c.step(rng))
	}
}

// step returns the number of sources on in the coming slot, and moves past it.
func (c *superposition) step(rng *random.Stream) int64 {
	active := c.counts[stateOn]
	c.now++
	var ended [states]int64
	for s := range c.calendars {
		calendar := &c.calendars[s]
		if calendar.memoryless() {
			ended[s] = rng.Binomial(c.counts[s], calendar.whole.hazards[0])
			continue
		}
		ended[s] = calendar.take(c.now)
		if c.now&(calendar.page-1) == 0 {
			calendar.turnPage(rng, c.now)
		}
	}
	for s := range c.calendars {
		begun := ended[other(s)]
		c.counts[s] += begun - ended[s]
		if calendar := &c.calendars[s]; begun > 0 && !calendar.memoryless() {
			calendar.place(rng, begun, c.now, 0)
		}
	}
	return active
}
