package copula

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/interp"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/kernel"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	// maxPathLength takes 500 MB, and 200 MB more for each generator.
	maxPathLength = 1 << 23

	// checkEvery is the number of values computed between looks at a context.
	checkEvery = 1 << 15
)

// ring is the latent process made periodic, by Davies and Harte's circulant
// embedding. Any half of a period has exactly the law of the process itself.
type ring struct {
	transform  *kernel.Periodic
	spectrum   []float64 // the eigenvalues up to half the period, over the period
	deviations []float64 // their roots, as the transform takes them
}

// latentCorrelation returns that of the sum of the sources by lag: the one that
// gives its work the same correlation as one source's.
func (m *Model) latentCorrelation(total *source) func(lag float64) float64 {
	own := m.variance().memory
	if m.spec.Sources == 1 {
		return own.correlation
	}
	// The ratio of the two correlations is smooth in the source's own, even through 0.
	const points = 512
	var rhos, ratios []float64
	for i := range points {
		rho := math.Sin((float64(i)/(points-1) - 0.5) * math.Pi)
		correlation, _ := m.source().distortion.at(rho)
		rhos, ratios = append(rhos, rho), append(ratios, total.distortion.inverse(correlation)/rho)
	}
	var ratio interp.PiecewiseLinear
	_ = ratio.Fit(rhos, ratios) // the error is always nil
	return func(lag float64) float64 {
		rho := own.correlation(lag)
		return rho * ratio.Predict(rho)
	}
}

// newRing takes the least power of two that is at least the given period.
func newRing(ctx context.Context, correlation func(lag float64) float64, period int) (*ring, error) {
	transform, err := kernel.NewPeriodic(ctx, period)
	if err != nil {
		return nil, err
	}
	half := make([]float64, transform.Len()+1)
	half[0] = 1
	for lag := 1; lag < len(half) && (lag%checkEvery != 0 || ctx.Err() == nil); lag++ {
		half[lag] = correlation(float64(lag))
	}
	r := &ring{transform: transform, spectrum: half, deviations: transform.NewBuffer()}
	transform.Load(ctx, r.deviations, half)
	transform.Transform(ctx, half, r.deviations)
	// One source has no negative eigenvalue but by rounding. A sum may have slightly
	// negative ones, and clipping those must leave the variance at 1.
	variance := -max(half[0], 0) - max(half[len(half)-1], 0)
	for _, eigenvalue := range half {
		variance += 2 * max(eigenvalue, 0)
	}
	roots := make([]float64, len(half))
	for k, eigenvalue := range half {
		half[k] = max(eigenvalue, 0) / variance
		roots[k] = math.Sqrt(half[k])
	}
	transform.Load(ctx, r.deviations, roots)
	return r, ctx.Err()
}

func (r *ring) period() int { return r.transform.Period() }

// byLag transforms half an even spectrum into a period of lags. The ring's own
// gives its covariances.
func (r *ring) byLag(ctx context.Context, spectrum []float64) []float64 {
	buffer, lags := r.transform.NewBuffer(), make([]float64, r.period())
	r.transform.Load(ctx, buffer, spectrum)
	r.transform.TransformPeriod(ctx, lags, buffer)
	return lags
}

// filter returns, by lag, the square root of the ring's covariance matrix, which
// turns white noise into the latent path.
func (r *ring) filter(ctx context.Context) []float64 {
	gains := make([]float64, len(r.spectrum))
	for k, share := range r.spectrum {
		gains[k] = math.Sqrt(share / float64(r.period()))
	}
	return r.byLag(ctx, gains)
}

// colour sets path to the filter's output for white noise. It overwrites the buffer.
func (r *ring) colour(ctx context.Context, path, white, buffer []float64) {
	r.transform.LoadPeriod(buffer, white)
	r.transform.TransformPeriod(ctx, path, buffer)
	kernel.Affine(path, path, 1/math.Sqrt(float64(len(path))), 0)
	r.transform.LoadPeriod(buffer, path)
	floats.Mul(buffer, r.deviations)
	r.transform.TransformPeriod(ctx, path, buffer)
}

// Generators prepares exact paths by circulant embedding.
func (m *Model) Generators(ctx context.Context, length int64) (func() traffic.Generator, error) {
	if length > maxPathLength {
		return nil, input.Errorf("length %d is too long for a copula path, which is drawn whole; use at most %d", length, maxPathLength)
	}
	total, err := m.total(ctx)
	if err != nil {
		return nil, err
	}
	return generators(ctx, m.workMarginal(total), m.latentCorrelation(total), int(length))
}

// workMarginal is the marginal of the sum of the sources in the caller's unit.
func (m *Model) workMarginal(total *source) marginal {
	floor := math.Inf(-1)
	if total.nonNegative {
		floor = 0 // rounding could take an empty slot below it
	}
	return total.marginal.mapped(func(x float64) float64 { return max(m.Mean()+m.spec.Sigma*x, floor) })
}

func generators(ctx context.Context, h marginal, correlation func(lag float64) float64, length int) (func() traffic.Generator, error) {
	r, err := newRing(ctx, correlation, 2*length)
	if err != nil {
		return nil, err
	}
	work := h.pieces()
	return func() traffic.Generator {
		return &generator{ring: r, work: work, buffer: r.transform.NewBuffer(), path: make([]float64, r.transform.Len()+1)}
	}, nil
}

type generator struct {
	ring               *ring
	work               pieces
	normals            kernel.Normals
	buffer, path, rest []float64
}

func (g *generator) Start(rng *random.Stream) {
	g.normals.Seed(rng)
	g.ring.transform.LoadNoise(g.buffer, g.ring.deviations, &g.normals)
	g.ring.transform.Transform(context.Background(), g.path, g.buffer)
	g.rest = g.path
}

func (g *generator) Next(_ *random.Stream, work []float64) {
	g.work.apply(work, g.rest)
	g.rest = g.rest[len(work):]
}
