package superposition

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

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

	// searchSlots is how much plain traffic is searched for overflows: about a tenth of a second's.
	searchSlots = 1 << 21
)

// Paths implements traffic.Model.
func (m *Model) Paths(ctx context.Context, q traffic.Question, seed uint64, count int) (traffic.Paths, error) {
	theory, err := m.Theory(ctx, q)
	if err != nil {
		return traffic.Paths{}, err
	}
	slots := span(q, theory.KStar)
	step := stride(slots)
	paths := traffic.Paths{Step: float64(step), KStar: theory.KStar}
	picture := func(work []float64) []float64 { return queue.Thin(queue.Path(work, q.Service), step) }

	newGenerator, err := m.generators(ctx, slots)
	if err != nil {
		return traffic.Paths{}, err
	}
	g := newGenerator()
	for i := range count {
		paths.Typical = append(paths.Typical, picture(g.drawByClass(ctx, random.New(seed, uint64(i)), slots).Work))
	}
	if math.IsNaN(theory.KStar) {
		return paths, ctx.Err()
	}
	drawn, err := overflows(ctx, m.sum, q, slots, random.Derive(seed, 0), count)
	for _, o := range drawn {
		paths.Overflowing = append(paths.Overflowing, picture(o.Work))
	}
	return paths, err
}

// span is the number of slots that a picture shows: k* and as much again.
func span(q traffic.Question, kStar float64) int64 {
	slots := int64(plainSpan)
	if !math.IsNaN(kStar) {
		slots = int64(min(max(2*kStar, minSpan), maxSpan))
	}
	if q.Horizon != traffic.Steady {
		return min(slots, q.Horizon)
	}
	return slots
}

func stride(slots int64) int { return int((slots + maxPoints - 1) / maxPoints) }

// overflows draws up to count paths that overflow within so many slots, in forward
// time. Classes that cannot be twisted yield only those that a short search finds.
func overflows(ctx context.Context, classes sum[Class], q traffic.Question, slots int64, seed uint64, count int) (found []mixture.Overflow, err error) {
	if source, can := twistable(classes); can {
		return mixture.Overflows(ctx, source, q, slots, seed, count)
	}
	newGenerator, err := classes.generators(ctx, slots)
	if err != nil {
		return nil, err
	}
	g := newGenerator()
	for i := int64(0); i < searchSlots/slots && len(found) < count && ctx.Err() == nil; i++ {
		o := g.drawByClass(ctx, random.New(seed, uint64(i)), slots)
		o.Slot = slices.IndexFunc(queue.Path(o.Work, q.Service), func(length float64) bool { return length > q.Buffer })
		if o.Slot > 0 {
			found = append(found, o)
		}
	}
	return found, ctx.Err()
}

// drawByClass draws a new path, and keeps the work of each class.
func (g *generator) drawByClass(ctx context.Context, rng *random.Stream, slots int64) mixture.Overflow {
	g.Start(rng)
	path := mixture.Overflow{Work: make([]float64, slots)}
	for class := range g.classes {
		work := make([]float64, slots)
		for chunk := range slices.Chunk(work, chunkSlots) {
			if ctx.Err() == nil {
				g.nextOf(class, chunk)
			}
		}
		floats.Add(path.Work, work)
		path.Classes = append(path.Classes, work)
	}
	return path
}
