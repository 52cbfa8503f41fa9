package gaussian

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/kernel"
	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	// Pictures span this many times k*, but enough slots to show a shape.
	pictureSpan   = 1.75
	pictureSlots  = 64
	picturePoints = 1000
)

// Paths draws typical queues, and queues given that the work of the first k*
// slots overflows the buffer.
func (m *Model) Paths(ctx context.Context, q traffic.Question, seed uint64, count int) (traffic.Paths, error) {
	b, err := m.barrierOf(q)
	if err != nil {
		return traffic.Paths{}, err
	}
	span := math.Floor(min(max(pictureSpan*b.kStar, pictureSlots), b.last))
	stride := math.Ceil(span / picturePoints)
	g := evenGrid(stride, int(span/stride))
	f, err := newJointLaw(ctx, b.covariance, g)
	if err != nil {
		return traffic.Paths{}, err
	}
	pivot, flat := g.index(b.kStar), make([]float64, len(f.variances()))
	gamma := f.covariances(pivot, make([]float64, len(flat)))
	level, variance := b.level(g.slots[pivot]), gamma[pivot]

	// lengths gives the queue fed by a path that is moved to a new sum at the pivot.
	lengths := func(sums []float64, atPivot float64) []float64 {
		work, before, theta := make([]float64, len(g.slots)), 0.0, (atPivot-sums[pivot])/variance
		for i := range work {
			sum := sums[i] + theta*gamma[i]
			work[i], before = m.sigma*(sum-before), sum
		}
		return queue.Path(work, (q.Service-m.mean)*stride)
	}
	paths := traffic.Paths{Step: stride, KStar: b.kStar, Likely: lengths(flat, max(level, 0))}
	var normals kernel.Normals
	draw, rng, deviation := f.newDrawer(), random.New(seed, 0), math.Sqrt(variance)
	normals.Seed(rng)
	for i := 0; i < count && ctx.Err() == nil; i++ {
		sums := draw(&normals)
		paths.Typical = append(paths.Typical, lengths(sums, sums[pivot]))
		paths.Overflowing = append(paths.Overflowing, lengths(draw(&normals), deviation*normalAbove(rng, level/deviation)))
	}
	return paths, ctx.Err()
}

// normalAbove draws a standard normal variate given that it exceeds z: by
// inversion near the centre, and by Marsaglia's method (1964) in the tail.
func normalAbove(rng *random.Stream, z float64) float64 {
	if z < 1 {
		const minArgument = 1e-15 // math.Erfcinv works from 1 − x, and is infinite below this
		return math.Sqrt2 * math.Erfcinv(max(rng.Float64()*math.Erfc(z/math.Sqrt2), minArgument))
	}
	for {
		if x := math.Hypot(z, math.Sqrt(2*rng.Exponential())); rng.Float64()*x < z {
			return x
		}
	}
}
