package mixture

// Crude simulation is the mixture of one twist that changes nothing. It applies to
// any source, and the normal approximation then stands in for the cumulants.

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// Crude is the name of the estimator that counts plain paths, which [Prepare] gives at a bias of 0.
const Crude = "crude"

const untwistableNote = "Some of this traffic cannot be twisted, so only crude simulation applies."

// noTwist is the source's own law.
var noTwist = []traffic.Twist{{Slots: 1}}

// AsTwistable returns a source as this package takes it. If it cannot be twisted, its
// longest twist is 0 slots, and the estimator counts plain paths.
func AsTwistable(source traffic.Source) traffic.Twistable {
	if t, is := source.(traffic.Twistable); is && t.MaxTwistSlots() > 0 {
		return t
	}
	return plainSource{source}
}

// plainSource is a source of which nothing is known but its mean and its variance.
type plainSource struct{ traffic.Source }

func (plainSource) WorkUnit() float64     { return 0 }
func (plainSource) MaxWork(int64) float64 { return math.Inf(1) }
func (plainSource) MaxTwistSlots() int64  { return 0 }

func (plainSource) Cumulant(context.Context, traffic.Twist) (traffic.Cumulant, error) {
	return traffic.Cumulant{Log: math.Inf(1)}, nil
}

func (plainSource) CumulantBound(context.Context, int64, traffic.Twist) (float64, error) {
	return math.Inf(1), nil
}

// Twisted draws the source in one part, under twists whose θ is 0.
func (s plainSource) Twisted(ctx context.Context, twists []traffic.Twist, length int64) (traffic.Twisted, error) {
	newGenerator, err := s.Generators(ctx, length)
	// A source that does not state its cost is taken for a few draws a slot.
	const usualDraws, bytesPerSlot = 8, 64
	part := traffic.Part{
		New:          func() traffic.TwistedGenerator { return plainGenerator{newGenerator()} },
		DrawsPerSlot: usualDraws, Bytes: bytesPerSlot * length,
	}
	if costed, ok := s.Source.(traffic.Splittable); ok {
		part.DrawsPerSlot = costed.DrawsPerSlot()
	}
	return traffic.Twisted{LogMoments: make([]float64, len(twists)), Parts: []traffic.Part{part}}, err
}

type plainGenerator struct{ traffic.Generator }

// Start implements traffic.TwistedGenerator.
func (g plainGenerator) Start(_ context.Context, rng *random.Stream, _ int, _ int64) {
	g.Generator.Start(rng)
}

// untwisted is the mixture of the source's own law alone, drawn in one part.
func (p problem) untwisted(ctx context.Context, length int64) (*components, error) {
	if p.priority != nil {
		return p.priority.untwisted(ctx, length)
	}
	plain, err := plainSource{p.source}.Twisted(ctx, noTwist, length)
	return &components{twists: noTwist, weights: numeric.NewWeights([]float64{0}), offsets: []float64{0}, parts: plain.Parts}, err
}

// plain says that the mixture is the source's own law, with no pairs.
func (c *components) plain() bool {
	return len(c.twists) == 1 && c.twists[0].Theta == 0 && len(c.parts) == 1 && (c.ahead == nil || c.ahead.plain())
}
