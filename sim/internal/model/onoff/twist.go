package onoff

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/kernel"
)

// maxTheta keeps e^θ, the growth in one slot, far from overflow.
const maxTheta = 50

// twist is one source's law with each path weighted by e^(θA(k)), for every
// span k in a range at once: Boots and Mandjes's §2.3 and §3.3.
//
// A number that belongs to r slots is stored times e^(−growth·r). That leaves
// the recursions as they are and keeps them in range.
type twist struct {
	spans
	theta, growth float64

	// By state: a period that begins now, and one under way in steady state.
	whole, residual [states]branches

	// By span k: log M_k(θ), and the mean and variance of A(k) under the twist.
	logMoments, means, variances []float64
}

// spans says what is wanted of a twist. The recursions run through the shorter
// spans too, at half the cost, and a third of that without derivatives.
type spans struct {
	from, to    int64
	derivatives bool // the means and variances
}

// branches are the weights of the ways in which a period can go when r slots
// are left: totals[r] = stays[r] + Σ ends[i]·(the other state's totals[r−i]),
// over lengths i < r. A memoryless law has totals alone.
type branches struct{ totals, stays, ends []float64 }

// recursion is the working state of newTwist.
type recursion struct {
	*twist
	periods [states]*periods
	length  int
	latest  [states]jet

	// history[s] holds the other state's jets, each component backwards, so that
	// a convolution is three dot products. The work of the slots gone by is
	// shifted out of them, to be shifted in again for the whole span.
	history [states][3][]float64
}

// work is what a source sends in a slot, by state.
var work = [states]float64{stateOn: 1}

// newTwist runs the recursions at a θ per slot on.
func (m *Model) newTwist(ctx context.Context, theta float64, wanted spans) (*twist, error) {
	column := func() []float64 { return make([]float64, wanted.to+1) }
	t := &twist{spans: wanted, theta: theta, growth: theta * m.share(stateOn), logMoments: column()}
	if wanted.derivatives {
		t.means, t.variances = column(), column()
	}
	r := recursion{twist: t, periods: m.periods(), length: int(wanted.to), latest: [states]jet{{value: 1}, {value: 1}}}
	for s, p := range r.periods {
		t.whole[s].totals = column()
		t.residual[s] = t.whole[s]
		if !p.memoryless() {
			t.whole[s].stays, t.whole[s].ends = column(), column()
			t.residual[s] = branches{column(), column(), column()}
			r.history[s] = [3][]float64{column(), column(), column()}
		}
	}
	// The numbers are rescaled long before their products could leave a float64's range.
	const slotsBetweenChecks, maxStored, minStored = 16, 1e40, 1e-40
	factors := t.factors()
	for k := 1; k <= r.length; k++ {
		if k%slotsBetweenChecks == 0 && ctx.Err() != nil {
			break
		}
		begun, underWay := r.extend(k, factors)
		r.record(k, begun)
		if t.covers(int64(k)) {
			t.noteMoment(k, underWay[stateOn].times(m.share(stateOn)).plus(underWay[stateOff].times(m.share(stateOff))))
		}
		// A source that begins an on period has about the largest moment of any.
		if largest := begun[stateOn].value; largest > maxStored || largest < minStored {
			r.rescale(k, math.Log(largest)/float64(k))
			factors = t.factors()
		}
	}
	return t, ctx.Err()
}

// noteMoment records M_k(θ) and its derivatives, from their stored form.
func (t *twist) noteMoment(k int, moment jet) {
	t.logMoments[k] = math.Log(moment.value) + t.growth*float64(k)
	if t.derivatives {
		// The difference may cancel to 0 or below, and callers divide by it.
		const roundingShare, minVariance = 1e-14, 1e-100
		mean := moment.slope / moment.value
		t.means[k], t.variances[k] = mean, max(moment.curve/moment.value-mean*mean, roundingShare*mean*mean, minVariance)
	}
}

// factors are the stored weights of one slot in each state.
func (t *twist) factors() [states]float64 {
	return [states]float64{stateOn: math.Exp(t.theta - t.growth), stateOff: math.Exp(-t.growth)}
}

// extend computes E e^(θA(k)) from each start.
func (r *recursion) extend(k int, factors [states]float64) (begun, underWay [states]jet) {
	for s, p := range r.periods {
		if p.memoryless() {
			hazard := p.whole.hazards[0]
			begun[s] = r.latest[s].times(1 - hazard).plus(r.latest[other(s)].times(hazard)).times(factors[s]).shifted(work[s])
			underWay[s] = begun[s]
			continue
		}
		r.weigh(s, k)
		begun[s] = r.convolve(s, r.whole[s], k)
		if r.covers(int64(k)) {
			underWay[s] = r.convolve(s, r.residual[s], k)
			r.residual[s].totals[k] = underWay[s].value
		}
	}
	return begun, underWay
}

// weigh fills in the weights of periods that last k slots, or at least k.
func (r *recursion) weigh(s, k int) {
	p := r.periods[s]
	stay := flushedExp(p.logSurvivals[k-1] + (r.theta*work[s]-r.growth)*float64(k))
	r.whole[s].stays[k], r.whole[s].ends[k] = stay, stay*p.whole.hazards[k-1]
	end := stay / p.meanExcesses[0]
	r.residual[s].stays[k], r.residual[s].ends[k] = end*p.meanExcesses[k-1], end
}

// convolve sums over the length of a first period, with k slots to go.
func (r *recursion) convolve(s int, b branches, k int) jet {
	ends, past, from := b.ends[1:k], &r.history[s], r.length-k+1
	sum := jet{value: b.stays[k] + kernel.Dot(ends, past[0][from:r.length])}
	if r.derivatives {
		sum.slope, sum.curve = kernel.Dot(ends, past[1][from:r.length]), kernel.Dot(ends, past[2][from:r.length])
	}
	return sum.shifted(work[s] * float64(k))
}

// record keeps the moments of span k for the longer spans to use.
func (r *recursion) record(k int, begun [states]jet) {
	r.latest = begun
	for s, p := range r.periods {
		r.whole[s].totals[k] = begun[s].value
		if !p.memoryless() {
			next, past, at := begun[other(s)].shifted(-work[s]*float64(k)), &r.history[s], r.length-k
			past[0][at], past[1][at], past[2][at] = next.value, next.slope, next.curve
		}
	}
}

// rescale adds to the growth, and brings the numbers up to span k into line.
func (r *recursion) rescale(k int, extra float64) {
	r.growth += extra
	for s, p := range r.periods {
		r.latest[s] = r.latest[s].times(math.Exp(-extra * float64(k)))
		for j := 1; j <= k; j++ {
			factor := math.Exp(-extra * float64(j))
			r.whole[s].totals[j] *= factor
			if !p.memoryless() {
				r.weigh(s, j)
				r.residual[s].totals[j] *= factor
				for _, past := range r.history[s] {
					past[r.length-j] *= factor
				}
			}
		}
	}
}

func (s spans) covers(k int64) bool { return k >= s.from && k <= s.to }

// logBegun is log E e^(θA(k)) for a source that begins a period of a state.
func (t *twist) logBegun(s int, k int64) float64 {
	// A total may underflow, and 0 sources times its logarithm must be 0.
	return math.Log(max(t.whole[s].totals[k], math.SmallestNonzeroFloat64)) + t.growth*float64(k)
}

// startsOn is the twisted probability that a source is on in the first of k slots.
func (t *twist) startsOn(m *Model, k int64) float64 {
	on := m.share(stateOn) * t.residual[stateOn].totals[k]
	return on / (on + m.share(stateOff)*t.residual[stateOff].totals[k])
}

// hazard twists that of a memoryless state, with left ≥ 1 twisted slots to come.
func (t *twist) hazard(s int, plain float64, left int64) float64 {
	leave := plain * t.whole[other(s)].totals[left]
	return leave / (leave + (1-plain)*t.whole[s].totals[left])
}
