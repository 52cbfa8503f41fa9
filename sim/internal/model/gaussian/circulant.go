package gaussian

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/kernel"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// maxCirculantLength takes 400 MB, and 200 MB more for each generator.
const maxCirculantLength = 1 << 23

// maxClippedShare is the part of the variance that may be added by raising negative
// eigenvalues to 0. Rounding stays far below it, so more means inexact paths.
const maxClippedShare = 1e-6

// circulant is Davies and Harte's exact method. The autocovariances, wrapped
// around a circle, form a matrix that the Hartley transform makes diagonal, so
// the transform of white noise scaled by the roots of its eigenvalues is a path.
type circulant struct {
	transform  *kernel.Hartley
	deviations []float64
}

// newCirculant prepares paths of at least length sums over blocks of stride slots.
func newCirculant(ctx context.Context, c *covariance, stride float64, length int) (*circulant, error) {
	transform, err := kernel.NewHartley(ctx, length)
	if err != nil {
		return nil, err
	}
	half, err := c.autocovariances(ctx, stride, transform.Len())
	if err != nil {
		return nil, err
	}
	half[transform.Len()] = c.middle(stride, float64(transform.Len()))
	buffer := transform.NewBuffer()
	transform.Load(ctx, buffer, half)
	transform.Transform(ctx, half, buffer)
	clipped := 0.0
	for k := 0; k < len(half) && (k%checkEvery != 0 || ctx.Err() == nil); k++ {
		clipped += max(-half[k], 0) / float64(transform.Len())
		half[k] = math.Sqrt(max(half[k], 0) / float64(2*transform.Len()))
	}
	if ctx.Err() == nil && clipped > maxClippedShare*c.variance(stride) {
		return nil, input.Errorf("this traffic's covariance has no circulant embedding of %d points; use another length or horizon",
			2*transform.Len())
	}
	transform.Load(ctx, buffer, half)
	return &circulant{transform, buffer}, ctx.Err()
}

// noise draws a circulant's paths for one goroutine.
type noise struct {
	*circulant
	buffer, path []float64
}

func (c *circulant) newNoise() noise {
	return noise{c, c.transform.NewBuffer(), make([]float64, c.transform.Len()+1)}
}

// draw returns a centred path, which is the caller's until the next one.
func (n noise) draw(source *kernel.Normals) []float64 {
	n.transform.LoadNoise(n.buffer, n.deviations, source)
	n.transform.Transform(context.Background(), n.path, n.buffer)
	return n.path
}

// Generators prepares exact paths by circulant embedding.
func (m *Model) Generators(ctx context.Context, length int64) (func() traffic.Generator, error) {
	if length > maxCirculantLength {
		return nil, input.Errorf("length %d is too long for a Gaussian path, which is drawn whole; use at most %d",
			length, maxCirculantLength)
	}
	c, err := newCirculant(ctx, m.covariance, 1, int(length))
	if err != nil {
		return nil, err
	}
	return func() traffic.Generator {
		return &circulantGenerator{mean: m.mean, sigma: m.sigma, noise: c.newNoise()}
	}, nil
}

type circulantGenerator struct {
	mean, sigma float64
	noise       noise
	normals     kernel.Normals
	rest        []float64
}

func (g *circulantGenerator) Start(rng *random.Stream) {
	g.normals.Seed(rng)
	g.rest = g.noise.draw(&g.normals)
}

func (g *circulantGenerator) Next(_ *random.Stream, work []float64) {
	kernel.Affine(work, g.rest, g.sigma, g.mean)
	g.rest = g.rest[len(work):]
}
