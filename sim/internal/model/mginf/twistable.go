package mginf

import (
	"context"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	// maxWork keeps the work of a twisted path a whole number in a float64.
	maxWork = 1e15

	// addedFlowDraws is an added flow's cost in draws from a table.
	addedFlowDraws = 10

	// slotOverhead is the cost of a slot besides its draws, in draws from a table.
	slotOverhead = 4
)

// MaxWork implements traffic.Twistable. A Poisson count has no limit, but a mapping has.
func (m *Model) MaxWork(slots int64) float64 {
	if m.mapping != nil {
		return float64(slots) * m.mapping.at(maxMapped)
	}
	return math.Inf(1)
}

// MaxTwistSlots implements traffic.Twistable.
func (m *Model) MaxTwistSlots() int64 { return int64(m.maxPathSlots()) }

// Cumulant implements traffic.Twistable.
func (m *Model) Cumulant(ctx context.Context, t traffic.Twist) (traffic.Cumulant, error) {
	if m.mapping != nil {
		return m.twister().Cumulant(t), ctx.Err()
	}
	if t.Theta*float64(t.Slots) > maxExponent {
		return traffic.Cumulant{Log: math.Inf(1)}, ctx.Err()
	}
	var w window
	w.set(m, float64(t.Slots), fineResolution)
	value, slope, curvature := w.cumulants(t.Theta)
	return traffic.Cumulant{Log: value, Excess: slope, Variance: curvature}, ctx.Err()
}

// CumulantBound implements traffic.Twistable. A longer window has more flows and
// longer overlaps, so the last slot has the largest cumulant.
func (m *Model) CumulantBound(ctx context.Context, _ int64, t traffic.Twist) (float64, error) {
	if m.mapping != nil {
		return math.Inf(1), nil
	}
	c, err := m.Cumulant(ctx, t)
	return c.Log, err
}

// Twisted implements traffic.Twistable. Two processes of half the flows add up to the whole.
func (m *Model) Twisted(ctx context.Context, twists []traffic.Twist, length int64) (traffic.Twisted, error) {
	if m.mapping != nil {
		return m.twister().Twisted(ctx, twists, length)
	}
	const halves, wordBytes = 2, 8
	half := &Model{law: m.law, flows: m.flows / halves}
	t, err := half.newLengthTails(ctx, int(length))
	if err != nil {
		return traffic.Twisted{}, err
	}
	twisted := traffic.Twisted{LogMoments: make([]float64, len(twists))}
	additions, addedDraws := make([]addedFlows, len(twists)), make([]float64, len(twists))
	for i, twist := range twists {
		if err := ctx.Err(); err != nil {
			return traffic.Twisted{}, err
		}
		k, theta := int(twist.Slots), twist.Theta
		additions[i], twisted.LogMoments[i] = t.newAddedFlows(k, theta), halves*t.cumulant(k, theta)-theta*m.flows*float64(k)
		if err := m.checkTwist(ctx, twist, length, halves*addedFlowDraws*additions[i].draws); err != nil {
			return traffic.Twisted{}, err
		}
		addedDraws[i] = addedFlowDraws * additions[i].draws / float64(k)
	}
	slices.Sort(addedDraws)
	d := half.newGeneratorTables(length, half.threshold())
	part := traffic.Part{
		New: func() traffic.TwistedGenerator {
			return &twistedGenerator{generator: d.newGenerator(), additions: additions}
		},
		DrawsPerSlot: slotOverhead + half.DrawsPerSlot() + addedDraws[len(twists)/2], Bytes: wordBytes * (length + d.ring),
	}
	twisted.Parts = []traffic.Part{part, part}
	return twisted, nil
}

// checkTwist refuses a twist whose paths hold too much work, or take too many draws.
func (m *Model) checkTwist(ctx context.Context, t traffic.Twist, length int64, draws float64) error {
	const maxAddedDraws = 16.0 * maxDraws // for the dearest twist, which is seldom drawn
	c, err := m.Cumulant(ctx, t)
	switch {
	case err != nil:
		return err
	case m.flows*float64(length)+c.Excess > maxWork:
		return input.Errorf("an overflow takes more than %g units of work: lower buffer, service or bias", maxWork)
	case draws > maxAddedDraws:
		return input.Errorf("a path to overflow takes %.2g draws, and the limit is %.2g: lower mean, buffer or bias", draws, maxAddedDraws)
	}
	return nil
}

// twistedGenerator adds a twist's added flows to those of the plain generator.
type twistedGenerator struct {
	*generator
	additions []addedFlows
	changes   []float64 // the steps in the number of added flows, in the slots to come
	buffer    []float64 // holds changes
	added     float64   // flows in the latest slot
}

// Start implements traffic.TwistedGenerator.
func (g *twistedGenerator) Start(ctx context.Context, rng *random.Stream, twist int, length int64) {
	g.buffer = zeroed(g.buffer, int(length)+1)
	g.changes, g.added = g.buffer, 0
	g.additions[twist].draw(ctx, rng, g.changes, g.changes)
	g.start(rng, length)
}

// Next implements traffic.TwistedGenerator.
func (g *twistedGenerator) Next(rng *random.Stream, work []float64) {
	for i, change := range g.changes[:len(work)] {
		g.added += change
		work[i] = g.added + float64(g.step(rng))
	}
	g.changes = g.changes[len(work):]
}
