package mginf

import (
	"context"
	"math/bits"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	// maxRing is the most slots that a calendar's ring grows to.
	maxRing = 1 << 22

	// maxCountedResiduals is the longest residual length that gets a count of its own.
	maxCountedResiduals = maxRing / 16

	// maxFarFlows limits a calendar's heap, to 256 MB.
	maxFarFlows = 1 << 25
)

// generatorTables is what the generators of paths up to one length share.
type generatorTables struct {
	model        *Model
	first, later *cohort
	length, ring int64
}

// newGeneratorTables prepares to draw the lengths up to threshold in bulk.
func (m *Model) newGeneratorTables(length int64, threshold float64) *generatorTables {
	longest := max(length-1, 0)
	// Residuals of k slots number λ·P(S ≥ k), and are worth a count of their own while that exceeds 1.
	commonResiduals := 0.0
	if m.births() > 1 {
		commonResiduals = m.lengthAt(1 / m.births())
	}
	d := &generatorTables{
		model: m, length: length,
		first: newCohort(m.inProgress(), int64(min(commonResiduals, maxCountedResiduals)), longest, false),
		later: newCohort(m.newborn(), int64(threshold), longest, true),
	}
	// The ring takes every length that is counted or tabulated, and more where that keeps the heap short.
	reach := max(d.first.far, d.later.far, min(length, int64(m.flows)))
	d.ring = min(int64(1)<<bits.Len64(uint64(reach)), maxRing)
	return d
}

// Generators prepares paths of a given length. Their memory is bounded by the
// number of flows in progress, whatever the length.
func (m *Model) Generators(ctx context.Context, length int64) (func() traffic.Generator, error) {
	if length > maxRing && m.flows*m.correlationDrop(maxRing, float64(length)) > maxFarFlows {
		return nil, input.Errorf("length %d at a mean of %g has too many long flows to remember: use a length up to %d, or a mean up to %d",
			length, m.flows, maxRing, maxFarFlows)
	}
	d := m.newGeneratorTables(length, m.threshold())
	return func() traffic.Generator { return d.newGenerator() }, ctx.Err()
}

// generator is the paper's decomposed generator.
type generator struct {
	*generatorTables
	calendar calendar
}

func (d *generatorTables) newGenerator() *generator {
	return &generator{generatorTables: d, calendar: calendar{length: d.length, ring: make([]int64, d.ring)}}
}

// Start draws the flows of the first slot, with residual lengths.
func (g *generator) Start(rng *random.Stream) { g.start(rng, g.length) }

// start is Start for a path that may be shorter than the tables allow.
func (g *generator) start(rng *random.Stream, slots int64) {
	g.calendar.reset(slots)
	g.first.start(rng, &g.calendar)
}

// Next fills work with the path's next slots.
func (g *generator) Next(rng *random.Stream, work []float64) {
	for i := range work {
		work[i] = g.model.work(g.step(rng))
	}
}

// step returns the flows of the current slot, and moves on.
func (g *generator) step(rng *random.Stream) int64 {
	flows := g.calendar.flows
	g.calendar.advance()
	g.later.start(rng, &g.calendar)
	return flows
}
