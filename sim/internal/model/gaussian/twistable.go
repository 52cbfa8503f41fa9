package gaussian

import (
	"context"
	"math"
	"math/bits"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/kernel"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// This file lets Gaussian traffic share a link with other families. A twist
// only moves a Gaussian path's mean, by θ·Cov(X_i, S_k) in slot i.

const (
	// maxTwistSlots keeps a generator to some tens of megabytes.
	maxTwistSlots = 1 << 20

	// twistedDraws is a twisted slot's cost, in the draws of traffic.Part.
	twistedDraws = 2

	// bytesPerSlot is a generator's buffer and path, at a length just over a power of two.
	bytesPerSlot = 48
)

var (
	_ traffic.Twistable  = (*Model)(nil)
	_ traffic.Fractional = (*Model)(nil)
)

// WorkUnit is 0, since work is continuous.
func (m *Model) WorkUnit() float64 { return 0 }

// MaxWork is +Inf, since a normal variate has no largest value.
func (m *Model) MaxWork(int64) float64 { return math.Inf(1) }

// MaxTwistSlots is the longest twist that can be drawn.
func (m *Model) MaxTwistSlots() int64 { return maxTwistSlots }

// Cumulant is θ²v(k)/2, with its derivatives.
func (m *Model) Cumulant(_ context.Context, t traffic.Twist) (traffic.Cumulant, error) {
	variance := m.twistedVariance(t)
	return traffic.Cumulant{Log: t.Theta * variance * t.Theta / 2, Excess: t.Theta * variance, Variance: variance}, nil
}

// TwistsFractions is true: a twist is linear in its weights.
func (m *Model) TwistsFractions() bool { return true }

// twistedVariance is that of the work that a twist weighs, S_k − u·X_1.
func (m *Model) twistedVariance(t traffic.Twist) float64 {
	k, u := float64(t.Slots), t.Omitted
	if u == 0 {
		return m.Variance(k)
	}
	return (1-u)*m.Variance(k) + u*m.Variance(k-1) - u*(1-u)*m.Variance(1)
}

// CumulantBound is the cumulant under the majorant of v, which never falls.
func (m *Model) CumulantBound(_ context.Context, _ int64, t traffic.Twist) (float64, error) {
	theta := t.Theta * m.sigma
	return theta * theta * m.covariance.majorant(float64(t.Slots)) / 2, nil
}

// Twisted prepares two halves, each with half the mean and half the variance.
func (m *Model) Twisted(ctx context.Context, twists []traffic.Twist, length int64) (traffic.Twisted, error) {
	if length > maxCirculantLength {
		return traffic.Twisted{}, input.Errorf("%d slots are too many for a Gaussian class, which is drawn whole; "+
			"use a horizon of at most %d", length, maxCirculantLength)
	}
	h := &twistedHalf{mean: m.mean / 2, sigma: m.sigma / math.Sqrt2, twists: twists, increments: make([]float64, length+1)}
	for t := 1; t <= int(length) && (t%checkEvery != 0 || ctx.Err() == nil); t++ {
		h.increments[t] = m.covariance.increment(1, float64(t), m.covariance.variance(float64(t)))
	}
	for octave := range octaveOf(length) + 1 {
		c, err := newCirculant(ctx, m.covariance, 1, 1<<octave)
		if err != nil {
			return traffic.Twisted{}, err
		}
		h.circulants = append(h.circulants, c)
	}
	logMoments := make([]float64, len(twists))
	for i, t := range twists {
		logMoments[i] = t.Theta * m.twistedVariance(t) * t.Theta / 2
	}
	half := traffic.Part{New: h.newGenerator, DrawsPerSlot: twistedDraws, Bytes: bytesPerSlot * length}
	return traffic.Twisted{LogMoments: logMoments, Parts: []traffic.Part{half, half}}, nil
}

// octaveOf is the exponent of the least power of two that is at least the length.
func octaveOf(length int64) int { return bits.Len64(uint64(max(length, 1) - 1)) }

// twistedHalf is one of two independent halves of the traffic.
type twistedHalf struct {
	mean, sigma float64
	twists      []traffic.Twist
	increments  []float64    // v(t) − v(t − 1), in standard units
	circulants  []*circulant // by octave, so that a short path costs little
}

type twistedGenerator struct {
	*twistedHalf
	noise   noise
	normals kernel.Normals
	twist   traffic.Twist
	drawn   int // slots of the path so far
}

func (h *twistedHalf) newGenerator() traffic.TwistedGenerator {
	return &twistedGenerator{twistedHalf: h, noise: h.circulants[len(h.circulants)-1].newNoise()}
}

func (g *twistedGenerator) Start(_ context.Context, rng *random.Stream, twist int, length int64) {
	g.twist, g.drawn, g.noise.circulant = g.twists[twist], 0, g.circulants[octaveOf(length)]
	g.normals.Seed(rng)
	g.noise.draw(&g.normals)
}

// Next adds θ·(Γ(t, k) − Γ(t − 1, k)) to each slot t, less the omitted share of θ·Cov(X_t, X_1).
func (g *twistedGenerator) Next(_ *random.Stream, work []float64) {
	k, scale := int(g.twist.Slots), g.twist.Theta*g.sigma/2
	for i := range work {
		t := g.drawn + i + 1
		twice := g.increments[t]
		if t <= k {
			twice += g.increments[k-t+1]
		} else {
			twice -= g.increments[t-k]
		}
		if t == 1 {
			twice -= g.twist.Omitted * 2 * g.increments[1]
		} else {
			twice -= g.twist.Omitted * (g.increments[t] - g.increments[t-1])
		}
		work[i] = g.mean + g.sigma*(g.noise.path[t-1]+scale*twice)
	}
	g.drawn += len(work)
}
