package superposition

import (
	"context"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	// A picture has at most maxPoints points, and spans from minSpan to maxSpan slots.
	maxPoints, minSpan, maxSpan = 1000, 48, 1 << 16

	// plainSpan is the number of slots to show when there is no k* to go by.
	plainSpan = 400
)

// Paths implements traffic.Model.
func (m *Model) Paths(ctx context.Context, q traffic.Question, seed uint64, count int) (traffic.Paths, error) {
	theory, err := m.Theory(ctx, q)
	if err != nil {
		return traffic.Paths{}, err
	}
	slots := Span(q, theory.KStar)
	step := Stride(slots)
	paths := traffic.Paths{Step: float64(step), KStar: theory.KStar}
	picture := func(work []float64) []float64 { return queue.Thin(queue.Path(work, q.Service), step) }

	typical, err := Typical(ctx, m, slots, seed, count)
	if err != nil {
		return traffic.Paths{}, err
	}
	for _, work := range typical {
		paths.Typical = append(paths.Typical, picture(work))
	}
	if math.IsNaN(theory.KStar) {
		return paths, ctx.Err()
	}
	drawn, err := mixture.Overflows(ctx, Forwards(m.sum...), q, slots, random.Derive(seed, 0), count)
	for _, o := range drawn {
		paths.Overflowing = append(paths.Overflowing, picture(o.Total))
	}
	return paths, err
}

// Typical draws count paths of so many slots from a source's own law.
func Typical(ctx context.Context, source traffic.Source, slots int64, seed uint64, count int) (paths [][]float64, err error) {
	const chunkSlots = 256 // between two looks at the context
	newGenerator, err := source.Generators(ctx, slots)
	if err != nil {
		return nil, err
	}
	g := newGenerator()
	for i := range count {
		rng, work := random.New(seed, uint64(i)), make([]float64, slots)
		g.Start(rng)
		for chunk := range slices.Chunk(work, chunkSlots) {
			if ctx.Err() != nil {
				return nil, ctx.Err()
			}
			g.Next(rng, chunk)
		}
		paths = append(paths, work)
	}
	return paths, nil
}

// Span is the number of slots that a picture shows: k* and as much again.
func Span(q traffic.Question, kStar float64) int64 {
	slots := int64(plainSpan)
	if !math.IsNaN(kStar) {
		slots = int64(min(max(2*kStar, minSpan), maxSpan))
	}
	if q.Horizon != traffic.Steady {
		return min(slots, q.Horizon)
	}
	return slots
}

// Stride is the number of slots to a point of a picture.
func Stride(slots int64) int { return int((slots + maxPoints - 1) / maxPoints) }
