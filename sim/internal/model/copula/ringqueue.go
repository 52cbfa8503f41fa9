package copula

import (
	"math"

	"github.com/burstlab/burstlab/sim/internal/kernel"
	"github.com/burstlab/burstlab/sim/internal/random"
)

const (
	// tailLevels is the number of evenly spaced levels, from 0, of the queue's tail.
	tailLevels = 30

	// maxTailSamples is the most slots of a ring that are sorted into those levels.
	// Neighbouring slots say much the same, so more would add little but work.
	maxTailSamples = 128

	// firstChunk is the part of a second lap after which it may first meet the first.
	firstChunk = 32
)

// ringQueue is the queue that a periodic net input feeds, and what to measure of it.
type ringQueue struct {
	level, limit float64
	start        float64 // the end of the buffer that the queue drifts to
	mean         float64 // of a slot's work
	loss         bool    // the answer is the work lost
	spacing      float64 // of the tail's levels
	slack        float64 // how far above a level a queue still counts as at it

	// horizon, if above 0, is the age of the oldest slot that counts. It is at most
	// half the period, so each slot's queue is exactly that of a finite horizon.
	horizon int
}

// meter takes a ring's time averages for one goroutine.
type meter struct {
	ringQueue
	averages []float64 // by column

	// lengths[t + 1] is the queue after slot t.
	lengths, zeros []float64
	sums           []float64 // of the net input, for a finite horizon
}

func (q ringQueue) newMeter(period int) *meter {
	m := &meter{ringQueue: q, averages: make([]float64, columnTail+tailLevels), lengths: make([]float64, period+1),
		zeros: make([]float64, period)}
	if q.horizon > 0 {
		m.sums = make([]float64, q.horizon+period)
	}
	return m
}

// measure sets the averages for a net input. It overwrites scratch, which is as long.
func (m *meter) measure(net, scratch []float64, rng *random.Stream) {
	clear(m.averages)
	if m.horizon > 0 {
		m.slide(net)
	} else {
		m.averages[columnUnsettled] = m.lap(net)
	}
	m.averages[columnLost] = m.lost(net, 0)
	m.averages[columnAnswer] = m.averages[columnLost]
	if !m.loss {
		m.averages[columnAnswer] = m.answer(net, 0)
	}
	m.countTail(scratch, rng)
	kernel.Affine(m.averages, m.averages, 1/float64(len(net)), 0)
}

// answer sums what is asked for over the slots from one on.
func (m *meter) answer(net []float64, from int) float64 {
	if m.loss {
		return m.lost(net, from)
	}
	return float64(kernel.CountAbove(m.lengths[from+1:], m.level+m.slack))
}

// lost sums the work lost, over the mean, in the slots from one on.
func (m *meter) lost(net []float64, from int) (sum float64) {
	if math.IsInf(m.limit, 1) || m.mean <= 0 || kernel.CountAbove(m.lengths[from+1:], m.limit-m.slack) == 0 {
		return 0
	}
	for t, input := range net[from:] {
		if excess := m.lengths[from+t] + input - m.limit; excess > m.slack {
			sum += excess
		}
	}
	return sum / m.mean
}

// lap runs the queue twice round, and keeps the second lap. That differs from the
// first only until the two meet. If they have not met halfway, the ring is too
// short for this path, and lap returns how much that changes the answer: twice
// its change over the second half.
func (m *meter) lap(net []float64) (unsettled float64) {
	period := len(net)
	m.lengths[0] = m.start
	kernel.Lindley(m.lengths[1:], net, m.start, m.limit)
	m.lengths[0] = m.lengths[period]
	from, met := 0, m.lengths[0] == m.start
	for to := firstChunk; !met && to < period; from, to = to, 2*to {
		if to == period/2 {
			unsettled = m.answer(net, to) // of the first lap, which the next chunk changes
		}
		before := m.lengths[to]
		kernel.Lindley(m.lengths[from+1:to+1], net[from:], m.lengths[from], m.limit)
		met = m.lengths[to] == before
	}
	if met {
		return 0
	}
	kernel.Lindley(m.lengths[from+1:], net[from:], m.lengths[from], m.limit)
	return 2 * math.Abs(m.answer(net, from)-unsettled)
}

// slide finds each slot's queue as the running sum of the net input, less its
// least value over the horizon. Blocks as long as the horizon split every such
// stretch into the end of one and the start of the next (van Herk, 1992).
func (m *meter) slide(net []float64) {
	k, sum := m.horizon, 0.0
	for i, input := range net[len(net)-k:] {
		sum += input
		m.sums[i] = sum
	}
	sums := m.sums[k:]
	copy(sums, net)
	sums[0] += sum
	kernel.Accumulate(sums)
	for from := 0; from < len(net); from += k {
		earlier, least := m.sums[from:from+k], math.Inf(1)
		for i := k - 1; i >= 0; i-- {
			if earlier[i] < least {
				least = earlier[i]
			}
			earlier[i] = least
		}
		least = math.Inf(1)
		for i, sum := range sums[from:min(from+k, len(net))] {
			if sum < least {
				least = sum
			}
			m.lengths[from+i+1] = sum - min(least, earlier[i])
		}
	}
}

// countTail counts the slots above each of the tail's levels. Of those above the
// second it takes an even sample from a random start, which is unbiased.
func (m *meter) countTail(scratch []float64, rng *random.Stream) {
	tail := m.averages[columnTail:]
	high := kernel.SelectAbove(scratch, m.lengths[1:], m.zeros, m.spacing)
	stride, scale := (len(high)/maxTailSamples)|1, 1/m.spacing
	for i := int(rng.Float64() * float64(stride)); i < len(high); i += stride {
		tail[int(min((high[i]-m.slack)*scale, tailLevels-1))] += float64(stride)
	}
	for level := tailLevels - 2; level > 0; level-- {
		tail[level] += tail[level+1]
	}
	tail[0] = float64(kernel.CountAbove(m.lengths[1:], m.slack))
}
