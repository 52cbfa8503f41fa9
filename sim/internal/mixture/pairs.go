package mixture

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// drawsBetweenChecks is the work between two looks at the context: under a millisecond.
const drawsBetweenChecks = 1 << 16

// chunkSlots is the number of slots to draw between two looks at the context.
func (c *components) chunkSlots() int { return int(max(1, drawsBetweenChecks/c.drawsPerSlot())) }

// half is one draw of every other part of the source. It is drawn only as far
// as some pair needs it.
type half struct {
	generators  []traffic.TwistedGenerator
	approximate []traffic.Approximate // those of the generators that are
	work        []float64             // running sums, by slot from 0
}

func (h *half) add(g traffic.TwistedGenerator) {
	h.generators = append(h.generators, g)
	if approximate, is := g.(traffic.Approximate); is {
		h.approximate = append(h.approximate, approximate)
	}
}

// correct adds the half's corrections to the log likelihood ratios of the twists from first on.
func (h *half) correct(logRatios []float64, first int) {
	for _, g := range h.approximate {
		for j := range logRatios {
			logRatios[j] += g.LogCorrection(first + j)
		}
	}
}

// pairs holds several draws of each half of the source, all under one twist.
// Any left half with any right one is a draw of the whole, so the mean of an
// estimator over all such pairs is unbiased. A pair costs only a sum of two
// vectors, and the mean over m² of them varies far less than that of m paths.
type pairs struct {
	*components
	left, right []half
	chunk       int       // slots between two looks at the context
	slots       []float64 // scratch for one part's work
	terms       []float64 // scratch for a likelihood
}

// newPairs has room for so many draws of each half. A source of one part has
// one right half, which brings no work.
func (c *components) newPairs(draws int) pairs {
	chunk := c.chunkSlots()
	p := pairs{
		components: c, left: make([]half, draws), right: make([]half, draws), chunk: chunk,
		slots: make([]float64, chunk), terms: c.newTerms(),
	}
	const usualSlots = 512 // room for more is made when a path needs it
	for d := range draws {
		p.left[d].work, p.right[d].work = make([]float64, 0, usualSlots), make([]float64, 0, usualSlots)
	}
	for i, part := range c.parts {
		side := [2][]half{p.left, p.right}[i%2]
		for d := range side {
			side[d].add(part.New())
		}
	}
	return p
}

// start begins so many draws of each half under a twist, and returns them.
func (p *pairs) start(ctx context.Context, rng *random.Stream, twist, draws int, length int64) (left, right []half) {
	left, right = p.left[:draws], p.right[:draws]
	if len(p.parts) == 1 {
		right = right[:1]
	}
	for _, side := range [2][]half{left, right} {
		for d := range side {
			h := &side[d]
			h.work = append(slices.Grow(h.work[:0], int(length)+1), 0)
			for _, g := range h.generators {
				g.Start(ctx, rng, twist, length)
			}
		}
	}
	return left, right
}

// extend draws a half up to a slot. Once ctx has ended it draws nothing, and
// leaves stale numbers for a batch that will be discarded.
func (p *pairs) extend(ctx context.Context, rng *random.Stream, h *half, slot int) {
	for len(h.work) <= slot {
		from := len(h.work)
		h.work = h.work[:min(slot+1, from+p.chunk)]
		fresh := h.work[from:]
		if len(h.generators) == 0 || ctx.Err() != nil {
			clear(fresh)
			continue
		}
		h.generators[0].Next(rng, fresh)
		for _, g := range h.generators[1:] {
			g.Next(rng, p.slots[:len(fresh)])
			floats.Add(fresh, p.slots[:len(fresh)])
		}
		sum := h.work[from-1]
		for k, work := range fresh {
			sum += work
			fresh[k] = sum
		}
	}
}

// advance draws a pair somewhat past the slots gone by, but not past last, and
// returns the slot up to which both halves can now be read.
func (p *pairs) advance(ctx context.Context, rng *random.Stream, a, b *half, gone, last int) int {
	const minStep, stepDivisor = 4, 8 // long enough to spread a call's cost, and short enough to waste little
	if drawn := min(len(a.work), len(b.work)) - 1; drawn > gone {
		return min(drawn, last)
	}
	slot := min(gone+minStep+gone/stepDivisor, last)
	p.extend(ctx, rng, a, slot)
	p.extend(ctx, rng, b, slot)
	return slot
}

// weigh returns 1/Σ w_j·L_j over the twists [from, to), as factor·exp(log).
func (p *pairs) weigh(ctx context.Context, rng *random.Stream, a, b *half, from, to int) (factor, log float64) {
	if slot := int(p.twists[to-1].Slots); min(len(a.work), len(b.work)) <= slot {
		p.extend(ctx, rng, a, slot)
		p.extend(ctx, rng, b, slot)
	}
	sum, largest := p.likelihood(a, b, from, to, p.terms)
	return 1 / sum, -largest
}
