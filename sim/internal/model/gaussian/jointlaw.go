package gaussian

import (
	"context"

	"github.com/burstlab/burstlab/sim/internal/kernel"
)

// jointLaw is the law of the centred sums S_t at a grid's points. Its slices
// are padded to whole vectors, with finite values that mean nothing.
type jointLaw interface {
	variances() []float64

	// covariances returns Γ(·, j), in the scratch space if it must be computed.
	covariances(j int, scratch []float64) []float64

	// newDrawer returns a function that draws paths for one goroutine.
	newDrawer() func(*kernel.Normals) []float64

	// cost is the rough time to draw a path, in nanoseconds, as measured with
	// AVX2. It only sizes batches.
	cost() int
}

func newJointLaw(ctx context.Context, c *covariance, g grid) (jointLaw, error) {
	if g.stride == 0 {
		return newCholeskyLaw(ctx, c, g)
	}
	embedding, err := newCirculant(ctx, c, g.stride, len(g.slots))
	if err != nil {
		return nil, err
	}
	n := kernel.Padded(len(g.slots))
	f := circulantLaw{circulant: embedding, points: n, byLag: make([]float64, 2*n+1)}
	for lag := 1; lag <= n; lag++ {
		v := c.variance(g.stride * float64(lag))
		f.byLag[n-lag], f.byLag[n+lag] = v, v
	}
	return f, ctx.Err()
}

// circulantLaw draws the increments of an even grid by circulant embedding.
type circulantLaw struct {
	*circulant
	points int
	byLag  []float64 // v at each lag from −points to points
}

func (f circulantLaw) variances() []float64 { return f.byLag[f.points+1:] }

func (f circulantLaw) covariances(j int, scratch []float64) []float64 {
	kernel.Covariances(scratch, f.variances(), f.byLag[f.points-j:], f.variances()[j])
	return scratch
}

func (f circulantLaw) newDrawer() func(*kernel.Normals) []float64 {
	increments := f.newNoise()
	return func(source *kernel.Normals) []float64 {
		path := increments.draw(source)[:f.points]
		kernel.Accumulate(path)
		return path
	}
}

func (f circulantLaw) cost() int { return 4 * f.transform.Len() }
