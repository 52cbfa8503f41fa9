package onoff

import (
	"math"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	// maxSources keeps the work of the longest path a whole number in a float64.
	maxSources = 1e9

	// roundingTolerance is the relative distance within which a level is a whole number.
	roundingTolerance = 1e-12
)

// problem is a question in units of the peak rate, so that work is the number
// of slots that sources spend on.
type problem struct {
	*Model
	n               float64
	service, buffer float64 // totals
	steady          bool
	horizon         int64 // forever if steady
	first           int64 // the first slot that can overflow, or forever
	maxTwist        int64 // the longest span given to the recursions
}

func (m *Model) checkSources() error {
	if m.sources > maxSources {
		return input.Errorf("sources %d is more than the on/off model takes: use at most %g", m.sources, maxSources)
	}
	return nil
}

func (m *Model) newProblem(q traffic.Question) (problem, error) {
	if err := m.checkSources(); err != nil {
		return problem{}, err
	}
	p := problem{Model: m, n: float64(m.sources), service: m.inPeaks(q.Service), buffer: m.inPeaks(q.Buffer),
		horizon: min(q.Horizon, forever)}
	p.steady = q.Horizon == traffic.Steady
	if p.steady {
		p.horizon = forever
	}
	p.first = p.firstOverflow()
	p.maxTwist = m.MaxTwistSlots()
	return p, nil
}

// inPeaks drops the last bits of an amount, which depend on the unit of work and
// could tip a tie in a run's random choices.
func (m *Model) inPeaks(amount float64) float64 {
	const keptBits = 46
	fraction, exponent := math.Frexp(amount / m.peak)
	return math.Ldexp(math.Round(math.Ldexp(fraction, keptBits)), exponent-keptBits)
}

// level is b + ck, the work of one source that just fills the buffer in k slots.
func (p problem) level(k int64) float64 { return (p.buffer + p.service*float64(k)) / p.n }

// minOverflow is the least work of all sources that overflows in slot k.
func (p problem) minOverflow(k int64) float64 {
	return queue.LeastOverflow(p.buffer + p.service*float64(k))
}

// unitPeriods says that on periods last exactly one slot, so that a source sends in
// every other slot at most.
func (m *Model) unitPeriods() bool { return m.laws[stateOn].mean == 1 }

func (p problem) canOverflow(k int64) bool { return p.minOverflow(k) <= p.n*float64(p.maxSlotsOn(k)) }

// firstOverflow is the first slot that can overflow, or forever.
func (p problem) firstOverflow() int64 {
	if p.canOverflow(1) {
		return 1
	}
	rate, stride := p.n, int64(1)
	if p.unitPeriods() {
		rate, stride = p.n/2, 2
	}
	if p.service >= rate*(1-roundingTolerance) {
		return forever
	}
	// Bisect among the slots 1 + i·stride, along which the greatest queue grows.
	low, high := int64(0), (forever-2)/stride
	for high-low > 1 {
		if middle := (low + high) / 2; p.canOverflow(1 + middle*stride) {
			high = middle
		} else {
			low = middle
		}
	}
	return 1 + high*stride
}

// impossible says why the answer is exactly 0, if it is.
func (p problem) impossible() (reason string, is bool) {
	switch {
	case p.service >= p.n*(1-roundingTolerance):
		return "The service keeps up with every source at its peak, so no queue forms and the probability is exactly 0.", true
	case p.first == forever:
		return "On periods of one slot cannot outrun the service for long enough, so the probability is exactly 0.", true
	case p.first > p.horizon:
		return "Even sources that send all they can do not fill the buffer within the horizon, so the probability is exactly 0.", true
	}
	return "", false
}

// spare is the service left over on average.
func (p problem) spare() float64 { return p.service - p.n*p.share(stateOn) }

// fillTime is the slot in which the mean traffic of an overloaded queue fills
// the buffer, or +Inf.
func (p problem) fillTime() float64 {
	if p.spare() >= 0 {
		return math.Inf(1)
	}
	return max(1, math.Ceil(p.buffer/-p.spare()))
}

// beyondReach is the refusal of a question whose k* the recursions cannot reach.
func (p problem) beyondReach() error {
	return input.Errorf("buffer %g takes over %d slots to fill, too long for on/off theory: use a smaller buffer, "+
		"more service or a horizon of at most %[2]d",
		p.buffer*p.peak, p.maxTwist)
}
