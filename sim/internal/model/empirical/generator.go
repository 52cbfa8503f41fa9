package empirical

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/random"
)

// blockSlots is how far ahead a generator adds up its copies. A visit to a copy
// costs as much as tens of its slots, and the mixture asks for a few at a time.
const blockSlots = 64

// generator adds up some copies of the trace.
type generator struct {
	values    []float64 // in the order of the path
	backwards bool
	laws      []*startLaw // by twist

	positions []int // of each copy's next slot
	left      int64 // slots of the path that are still to be added up
	block     [blockSlots]float64
	ready     []float64 // the part of block that is not yet handed out
}

func (c Copies) newGenerator(count int, laws []*startLaw) *generator {
	g := &generator{values: c.series.values, backwards: c.backwards, laws: laws, positions: make([]int, count)}
	if c.backwards {
		g.values = c.series.reversed()
	}
	return g
}

// Start implements traffic.TwistedGenerator.
func (g *generator) Start(ctx context.Context, rng *random.Stream, twist int, length int64) {
	const copiesBetweenChecks = 256
	law, n := g.laws[twist], len(g.values)
	g.left, g.ready = length, nil
	for i := range g.positions {
		if (i+1)%copiesBetweenChecks == 0 && ctx.Err() != nil {
			return
		}
		g.positions[i] = law.draw(rng)
		if g.backwards {
			// The path begins at the last slot of the twisted window.
			g.positions[i] = (2*n - g.positions[i] - law.k) % n
		}
	}
}

// Next implements traffic.TwistedGenerator.
func (g *generator) Next(_ *random.Stream, work []float64) {
	handed := copy(work, g.ready)
	work, g.ready = work[handed:], g.ready[handed:]
	switch {
	case len(work) >= blockSlots:
		g.addUp(work)
	case len(work) > 0:
		block := g.block[:min(blockSlots, g.left)]
		g.addUp(block)
		g.ready = block[copy(work, block):]
	}
}

func (g *generator) addUp(work []float64) {
	clear(work)
	g.left -= int64(len(work))
	for i, at := range g.positions {
		for rest := work; len(rest) > 0; {
			slots := min(len(rest), len(g.values)-at)
			floats.Add(rest[:slots], g.values[at:at+slots])
			rest, at = rest[slots:], at+slots
			if at == len(g.values) {
				at = 0
			}
		}
		g.positions[i] = at
	}
}

// plainGenerator has one law of the starts, the uniform one.
type plainGenerator struct {
	*generator
	length int64
}

// Start implements traffic.Generator.
func (g plainGenerator) Start(rng *random.Stream) {
	g.generator.Start(context.Background(), rng, 0, g.length)
}
