package gaussian

import (
	"context"

	"github.com/burstlab/burstlab/sim/internal/kernel"
)

// field is the joint law of the centred sums S_t at a grid's points. Its slices
// are padded to whole vectors, with finite values that mean nothing.
type field interface {
	variances() []float64

	// covariances returns Γ(·, j), in the scratch space if it must be computed.
	covariances(j int, scratch []float64) []float64

	// newDrawer returns a function that draws paths for one goroutine.
	newDrawer() func(*kernel.Normals) []float64

	// cost is the rough time to draw a path, in nanoseconds. It sizes batches.
	cost() int
}

func newField(ctx context.Context, m memory, g grid) (field, error) {
	if g.stride == 0 {
		return newGradedField(ctx, m, g)
	}
	c, err := newCirculant(ctx, m, g.stride, len(g.slots))
	if err != nil {
		return nil, err
	}
	n := kernel.Padded(len(g.slots))
	f := evenField{circulant: c, points: n, apart: make([]float64, 2*n+1)}
	for lag := 1; lag <= n; lag++ {
		v := m.variance(g.stride * float64(lag))
		f.apart[n-lag], f.apart[n+lag] = v, v
	}
	return f, ctx.Err()
}

// evenField draws the increments of an even grid by circulant embedding.
type evenField struct {
	*circulant
	points int
	apart  []float64 // v at each lag from −points to points
}

func (f evenField) variances() []float64 { return f.apart[f.points+1:] }

func (f evenField) covariances(j int, scratch []float64) []float64 {
	kernel.Covariances(scratch, f.variances(), f.apart[f.points-j:], f.variances()[j])
	return scratch
}

func (f evenField) newDrawer() func(*kernel.Normals) []float64 {
	increments := f.newNoise()
	return func(source *kernel.Normals) []float64 {
		path := increments.draw(source)[:f.points]
		kernel.Accumulate(path)
		return path
	}
}

func (f evenField) cost() int { return 4 * f.transform.Len() }
