package copula

// This file makes the copula a [traffic.Twistable], through a [Twister] of its Gaussian
// latent process.

import (
	"context"
	"math"
	"math/bits"

	"github.com/burstlab/burstlab/sim/internal/kernel"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

var _ traffic.Twistable = (*Model)(nil)

// WorkUnit is 0, since work is continuous.
func (m *Model) WorkUnit() float64 { return 0 }

// MaxWork is +Inf unless the marginal has a peak or a ceiling.
func (m *Model) MaxWork(slots int64) float64 {
	return float64(slots) * (m.Mean() + float64(m.spec.Sources)*m.spec.Sigma*m.source().marginal.top())
}

// MaxTwistSlots implements traffic.Twistable.
func (m *Model) MaxTwistSlots() int64 { return maxHorizon }

// Cumulant implements traffic.Twistable. It is an approximation.
func (m *Model) Cumulant(ctx context.Context, t traffic.Twist) (traffic.Cumulant, error) {
	twister, err := m.twister(ctx)
	if err != nil {
		return traffic.Cumulant{}, err
	}
	return twister.Cumulant(t), ctx.Err()
}

// CumulantBound is +Inf, since none is known.
func (m *Model) CumulantBound(context.Context, int64, traffic.Twist) (float64, error) {
	return math.Inf(1), nil
}

// Twisted implements traffic.Twistable.
func (m *Model) Twisted(ctx context.Context, twists []traffic.Twist, length int64) (traffic.Twisted, error) {
	twister, err := m.twister(ctx)
	if err != nil {
		return traffic.Twisted{}, err
	}
	return twister.Twisted(ctx, twists, length)
}

// twister makes the model's Twister at first use.
func (m *Model) twister(ctx context.Context) (*Twister, error) {
	if made := m.madeTwister.Load(); made != nil {
		return made, nil
	}
	total, err := m.total(ctx)
	if err != nil {
		return nil, err
	}
	latent := gaussianLatent{m.latentCorrelation(total), m.variance().memory.variance}
	if m.spec.Sources > 1 {
		lags := newLagSums(lagNodes(lagsPerOctave, 2*maxHorizon), latent.correlation)
		// Negative correlations can cancel the variance to within the table's error.
		latent.variance = func(slots float64) float64 { return max(math.Round(slots)+lags.at(math.Round(slots)), 1) }
	}
	made := newTwister(m, latent, m.workMarginal(total), total, m.spec.Sigma)
	m.madeTwister.Store(made)
	return made, nil
}

// gaussianLatent is the copula's latent process. A shift only moves its mean, by
// θ·Cov(Z_t, the window's sum) in slot t.
type gaussianLatent struct {
	correlation func(lag float64) float64
	variance    func(slots float64) float64
}

// Variance implements Latent.
func (l gaussianLatent) Variance(slots float64) float64 { return l.variance(max(slots, 1)) }

// Scores implements Latent.
func (gaussianLatent) Scores(int) func(float64) float64 {
	return func(height float64) float64 { return height }
}

// shiftedRing is a ring with the sums of its own covariances, which clipping its
// spectrum may have changed a little.
type shiftedRing struct {
	*ring
	covariance response
	variances  []float64 // of the latent sum, by width
}

// Shifted implements Latent. It has a ring for each octave, so that a short path costs little.
func (l gaussianLatent) Shifted(ctx context.Context, shifts []Shift, length int64) (func() LatentPath, float64, error) {
	const drawsPerSlot = 3
	var rings []shiftedRing
	for octave := range octaveOf(int(length)) + 1 {
		r, err := newRing(ctx, l.correlation, 2<<octave)
		if err != nil {
			return nil, 0, err
		}
		covariance := newResponse(r.byLag(ctx, r.spectrum))
		rings = append(rings, shiftedRing{r, covariance, covariance.doubleSums(1<<octave + 1)})
	}
	return func() LatentPath { return &gaussianPath{rings: rings, shifts: shifts} }, drawsPerSlot, ctx.Err()
}

// octaveOf is the exponent of the least power of two that is at least the length.
func octaveOf(length int) int { return bits.Len(uint(max(length, 1) - 1)) }

type gaussianPath struct {
	rings  []shiftedRing
	shifts []Shift

	latest        shiftedRing
	normals       kernel.Normals
	buffer, slots []float64
}

// Draw implements LatentPath.
func (p *gaussianPath) Draw(ctx context.Context, rng *random.Stream, path []float64, shift, start int) {
	r := p.rings[octaveOf(len(path))]
	p.latest = r
	p.buffer, p.slots = resized(p.buffer, len(r.deviations)), resized(p.slots, r.transform.Len()+1)
	p.normals.Seed(rng)
	r.transform.LoadNoise(p.buffer, r.deviations, &p.normals)
	r.transform.Transform(ctx, p.slots, p.buffer)
	copy(path, p.slots)
	theta, _ := p.Twist(shift)
	// Slot t is at the lags t − start − width + 1 … t − start from the window.
	zeroLag := r.period() - start
	kernel.AddDifference(path, r.covariance[zeroLag:], r.covariance[zeroLag-p.shifts[shift].Width:], theta)
}

// Twist implements LatentPath.
func (p *gaussianPath) Twist(shift int) (theta, logMoment float64) {
	s := p.shifts[shift]
	return s.Height / math.Sqrt(p.latest.variances[s.Width]), s.Height * s.Height / 2
}
