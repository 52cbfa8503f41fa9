package onoff

import (
	"context"
	"math"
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

	// histories[s] holds the other state's jets, by component. The work of the slots
	// gone by is shifted out of them, to be shifted in again for the whole span.
	histories [states][jetComponents]history

	// By state, the sums over the length of a whole period and of a residual one.
	wholeSums, residualSums [states][jetComponents]convolution

	weighed int // the longest period whose weights are filled in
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
			t.whole[s].stays, t.whole[s].ends = column(), newWeights(r.length)
			t.residual[s] = branches{column(), column(), newWeights(r.length)}
			r.newSums(s)
		}
	}
	// The numbers are rescaled long before their products could leave a float64's range.
	const slotsBetweenChecks, maxStored, minStored = 16, 1e40, 1e-40
	factors := t.factors()
	for k := 1; k <= r.length; k++ {
		if k%slotsBetweenChecks == 0 && ctx.Err() != nil {
			break
		}
		if k > r.weighed {
			r.weigh(k, min(blockEnd(k), r.length))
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

// newSums prepares the convolutions of a state with memory.
func (r *recursion) newSums(s int) {
	for c := range jetComponents {
		x := newHistory(r.length)
		r.histories[s][c] = x
		r.wholeSums[s][c] = convolution{weights: r.whole[s].ends, x: x}
		r.residualSums[s][c] = convolution{weights: r.residual[s].ends, x: x}
	}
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
		begun[s] = r.convolve(s, r.whole[s].stays[k], &r.wholeSums[s], k)
		if r.covers(int64(k)) {
			underWay[s] = r.convolve(s, r.residual[s].stays[k], &r.residualSums[s], k)
			r.residual[s].totals[k] = underWay[s].value
		}
	}
	return begun, underWay
}

// weigh fills in the weights of periods that last k slots, or at least k, for k from first to last.
func (r *recursion) weigh(first, last int) {
	r.weighed = last
	for s, p := range r.periods {
		if p.memoryless() {
			continue
		}
		whole, residual, perMean := r.whole[s], r.residual[s], 1/p.meanExcesses[0]
		for k := first; k <= last; k++ {
			stay := flushedExp(p.logSurvivals[k-1] + (r.theta*work[s]-r.growth)*float64(k))
			whole.stays[k], whole.ends[k] = stay, stay*p.whole.hazards[k-1]
			residual.stays[k], residual.ends[k] = stay*perMean*p.meanExcesses[k-1], stay*perMean
		}
	}
}

// convolve sums over the length of a first period, with k slots to go. The period
// lasts through all of them with the weight stay.
func (r *recursion) convolve(s int, stay float64, sums *[jetComponents]convolution, k int) jet {
	sum := jet{value: stay + sums[0].sum(k)}
	if r.derivatives {
		sum.slope, sum.curve = sums[1].sum(k), sums[2].sum(k)
	}
	return sum.shifted(work[s] * float64(k))
}

// record keeps the moments of span k for the longer spans to use.
func (r *recursion) record(k int, begun [states]jet) {
	r.latest = begun
	for s, p := range r.periods {
		r.whole[s].totals[k] = begun[s].value
		if !p.memoryless() {
			next, past := begun[other(s)].shifted(-work[s]*float64(k)), &r.histories[s]
			*past[0].at(k), *past[1].at(k), *past[2].at(k) = next.value, next.slope, next.curve
		}
	}
}

// rescale adds to the growth, and brings the numbers up to span k into line.
func (r *recursion) rescale(k int, extra float64) {
	r.growth += extra
	r.weigh(1, r.weighed)
	for s, p := range r.periods {
		r.latest[s] = r.latest[s].times(math.Exp(-extra * float64(k)))
		for j := 1; j <= k; j++ {
			factor := math.Exp(-extra * float64(j))
			r.whole[s].totals[j] *= factor
			if !p.memoryless() {
				r.residual[s].totals[j] *= factor
				for _, past := range r.histories[s] {
					*past.at(j) *= factor
				}
			}
		}
		for c := range jetComponents {
			r.wholeSums[s][c].forget()
			r.residualSums[s][c].forget()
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
