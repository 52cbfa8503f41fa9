package gaussian

import (
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	// steadyHorizon is the last slot that stands for a steady horizon. With H near 1,
	// overflow is spread over dozens of decades of time.
	steadyHorizon = 1e100

	// maxDeviations bounds the buffer and the spare service, in deviations of a slot,
	// so that their products with any slot stay finite.
	maxDeviations = 1e50

	// modeTolerance is the relative accuracy of the likeliest times of overflow.
	modeTolerance = 1e-9
)

// barrier is a question in standard units: does the centred sum S_t pass the
// line a_t = buffer + drain·t at some slot up to the last?
type barrier struct {
	*covariance
	buffer, drain float64 // the drain is the service less the mean, in each slot
	last          float64 // the horizon, in slots
	steady        bool
	kStar         float64   // the slot with the least z
	modes         []float64 // the local minima of smoothZ, in order
}

// standardise returns a question's buffer and drain in deviations of a slot.
func (m *Model) standardise(q traffic.Question) (buffer, drain float64, err error) {
	buffer, drain = q.Buffer/m.sigma, (q.Service-m.mean)/m.sigma
	if !(buffer <= maxDeviations && math.Abs(drain) <= maxDeviations) {
		err = input.Errorf("sigma %g is too small beside buffer %g and service %g; keep them within %g times sigma",
			m.sigma, q.Buffer, q.Service, maxDeviations)
	}
	return buffer, drain, err
}

// barrierOf returns the barrier of a question about an unbounded buffer.
func (m *Model) barrierOf(q traffic.Question) (*barrier, error) {
	buffer, drain, err := m.standardise(q)
	if err != nil {
		return nil, err
	}
	if q.Horizon == traffic.Steady {
		return newBarrier(m.covariance, buffer, drain, steadyHorizon), nil
	}
	return newBarrier(m.covariance, buffer, drain, float64(q.Horizon)), nil
}

func newBarrier(c *covariance, buffer, drain, last float64) *barrier {
	b := &barrier{covariance: c, buffer: buffer, drain: drain, last: last, steady: last == steadyHorizon}
	b.modes = b.findModes(b.last)
	b.kStar = 1
	for _, mode := range b.modes {
		// With a negative lag-one correlation v peaks at the odd slots, so look one further on each side.
		for offset := -1.0; offset <= 2; offset++ {
			if k := min(max(math.Floor(mode)+offset, 1), b.last); b.z(k) < b.z(b.kStar) {
				b.kStar = k
			}
		}
	}
	return b
}

func (b *barrier) level(t float64) float64 { return b.buffer + b.drain*t }

// z is the barrier's height at t in deviations of S_t, so that p_t = Φ̄(z).
func (b *barrier) z(t float64) float64 { return b.level(t) / math.Sqrt(b.variance(t)) }

// smoothZ is z under the majorant of the variance.
func (b *barrier) smoothZ(t float64) float64 { return b.level(t) / math.Sqrt(b.majorant(t)) }

// theta is the twist that takes the mean of S_t up to the barrier.
func (b *barrier) theta(t, variance float64) float64 { return max(b.level(t), 0) / variance }

// twistTimeScale is the time in which a path that meets the barrier at t moves by
// 1/θ, which changes its likelihood by a factor of e.
func (b *barrier) twistTimeScale(t float64) float64 {
	theta := b.theta(t, b.variance(t))
	return findBoundary(func(s float64) bool { return theta*theta*b.majorant(s) <= 1 }, 1, t)
}

func (b *barrier) logLower() float64 { return estimate.LogNormalTail(b.z(b.kStar)) }

// alternates says that p_t at k* is over e times smaller on the even slots than on
// the odd ones, as with a lag-one correlation near −1.
func (b *barrier) alternates() bool {
	even := 2 * math.Ceil(b.kStar/2)
	return estimate.LogNormalTail(b.smoothZ(even))-estimate.LogNormalTail(b.z(even)) > 1
}

// findModes returns the local minima of smoothZ in [1, last], in order. A sum
// of components can have several, one for each time scale.
func (b *barrier) findModes(last float64) (modes []float64) {
	before, t, here, falling := 1.0, 1.0, b.smoothZ(1), true
	for t < last {
		after := min(2*t, last)
		next := b.smoothZ(after)
		if falling && next > here {
			modes = append(modes, numeric.Minimise(b.smoothZ, before, after, modeTolerance))
		}
		before, t, here, falling = t, after, next, next <= here
	}
	if falling {
		modes = append(modes, numeric.Minimise(b.smoothZ, before, last, modeTolerance))
	}
	return modes
}

// uniformShift is what Huang's estimator adds to each slot at bias 1: a_t/t at
// the likeliest time of overflow, however far beyond the horizon that lies.
func (b *barrier) uniformShift() float64 {
	t := b.kStar
	if b.drain > 0 {
		modes := b.modes
		if !b.steady {
			modes = b.findModes(steadyHorizon)
		}
		t = modes[0]
		for _, mode := range modes {
			if b.smoothZ(mode) < b.smoothZ(t) {
				t = mode
			}
		}
	}
	return max(b.level(t), 0) / t
}

// logAsymptote is the large-buffer limit of log P at a steady horizon, in which
// the largest H rules (Duffield and O'Connell, 1995).
func (b *barrier) logAsymptote() float64 {
	if b.drain <= 0 {
		return math.NaN()
	}
	law := b.asymptote
	h := law.exponent / 2
	return -math.Pow(b.drain/h, 2*h) * math.Pow(b.buffer/(1-h), 2-2*h) / (2 * law.factor)
}
