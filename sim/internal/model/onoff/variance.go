package onoff

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/interp"
)

// exactLags is how far the variance comes from the O(k²) renewal equations.
const exactLags = 2048

// Variance implements traffic.Source. Beyond exactLags it is right to a few
// parts in a thousand.
func (m *Model) Variance(t float64) float64 {
	scale := float64(m.sources) * m.peak * m.peak
	if t >= exactLags {
		return scale * m.farVariance()(t)
	}
	near, k := m.nearVariances(), int(t)
	if k == 0 {
		return scale * near[1] * t * t // the rate is constant within a slot
	}
	// A power law between whole t; straight where periodic sources leave no variance.
	if near[k] <= 0 || near[k+1] <= 0 {
		return scale * (near[k] + (t-float64(k))*(near[k+1]-near[k]))
	}
	return scale * near[k] * math.Pow(near[k+1]/near[k], math.Log(t/float64(k))/math.Log1p(1/float64(k)))
}

// renewalVariances returns the variance of one source's time on in k slots.
// It follows the rarer state, whose autocovariance is the same but does not cancel.
func (m *Model) renewalVariances() []float64 {
	rare := stateOn
	if m.share(stateOn) > 0.5 {
		rare = stateOff
	}
	own, rest, share := m.periods()[rare], m.periods()[other(rare)], m.share(rare)

	// Cell k+1 holds the probability of the rare state k slots after a period of it, or of the other, begins.
	fromOwn, fromRest := newHistory(exactLags), newHistory(exactLags)
	afterOwn := convolution{weights: own.whole.masses(exactLags), x: fromRest}
	afterRest := convolution{weights: rest.whole.masses(exactLags), x: fromOwn}
	afterFirst := convolution{weights: own.residual.masses(exactLags), x: fromRest}
	variances := make([]float64, exactLags+1)
	slope := -share * (1 - share)
	for k := range exactLags {
		*fromOwn.at(k + 1) = own.whole.survivals[k] + afterOwn.sum(k+1)
		*fromRest.at(k + 1) = afterRest.sum(k + 1)
		again := own.residual.survivals[k] + afterFirst.sum(k+1)
		slope += 2 * share * (again - share)
		variances[k+1] = max(0, variances[k]+slope)
	}
	return variances
}

// masses returns the probabilities of lengths up to last, as the weights of a convolution.
func (l *lifetime) masses(last int) []float64 {
	masses := newWeights(last)
	floats.MulTo(masses[1:last+1], l.survivals[:last], l.hazards[:last])
	return masses
}

// stehfest holds the weights of the Gaver–Stehfest inversion of order 10.
var stehfest = [...]float64{1.0 / 12, -385.0 / 12, 1279, -46871.0 / 3, 505465.0 / 6, -473915.0 / 2, 1127735.0 / 3,
	-1020215.0 / 3, 328125.0 / 2, -65625.0 / 2}

// invertedVariance continues renewalVariances by inverting its transform at
// every doubling of t. Unlike an asymptote, that holds before t outgrows the
// periods, and it tends to the asymptote: t^2H, or t for light tails.
func (m *Model) invertedVariance() func(t float64) float64 {
	const doublings, minRise = 50, 1 + 1e-9 // past 1e18 slots; the curve must keep rising
	on, off := newSurvivalBlocks(m.laws[stateOn]), newSurvivalBlocks(m.laws[stateOff])
	// Going from the longest t down, each s is twice the last.
	sums := make([]float64, doublings+1)
	for j, weight := range stehfest {
		s := float64(j+1) * math.Ln2 / math.Ldexp(exactLags, doublings)
		on.discount(s)
		off.discount(s)
		for i := doublings; i >= 0; i, s = i-1, 2*s {
			sums[i] += weight * varianceTransform(on, off, s)
			on.doubleDiscount()
			off.doubleDiscount()
		}
	}
	logTimes, logVariances := make([]float64, doublings+1), make([]float64, doublings+1)
	variance := math.SmallestNonzeroFloat64
	for i, sum := range sums {
		t := math.Ldexp(exactLags, i)
		variance = max(variance*minRise, sum*math.Ln2/t)
		logTimes[i], logVariances[i] = math.Log(t), math.Log(variance)
	}
	var curve interp.FritschButland
	_ = curve.Fit(logTimes, logVariances) // it has no error to return
	last := m.nearVariances()[exactLags]
	return func(t float64) float64 { return last * math.Exp(curve.Predict(math.Log(t))-logVariances[0]) }
}

// varianceTransform is Σ v(k)·z^k at z = e^−s, up to a constant factor. With
// u = 1 − z, and a and b the transforms of the survival functions, the
// autocorrelation has the transform (1 − z·h/h₁)/u, where 1/h = 1/a + 1/b − u
// and h₁ is h at z = 1. It is arranged here so that nothing cancels. Both laws must
// have been discounted at s.
func varianceTransform(on, off survivalBlocks, s float64) float64 {
	u := -math.Expm1(-s)
	a, lostA := on.transform()
	b, lostB := off.transform()
	lost := lostA/(a*on.mean) + lostB/(b*off.mean)
	correlation := (lost/u - 1 + 1/on.mean + 1/off.mean) / (1/a + 1/b - u)
	return (1 - u) * (2*correlation - 1) / (u * u)
}

// survivalBlocks is a survival function gathered into blocks that widen geometrically.
type survivalBlocks struct {
	centres, areas []float64
	beyond, mean   float64
	lostShares     []float64 // 1 − e^(−s·centre), for the current s
}

func newSurvivalBlocks(law Law) survivalBlocks {
	t := law.tail()
	l := survivalBlocks{beyond: law.mean, mean: law.mean}
	const blockRatio, lastSlot = 1.06, 1e21 // well past the longest t that is asked for
	for from := 0.0; from < lastSlot && l.beyond > 0; {
		to := math.Floor(from*blockRatio) + 1
		beyond := flushedExp(logArea(t, to))
		l.centres, l.areas = append(l.centres, (from+to-1)/2), append(l.areas, l.beyond-beyond)
		from, l.beyond = to, beyond
	}
	l.lostShares = make([]float64, len(l.areas))
	return l
}

// discount sets the s of the transform.
func (l survivalBlocks) discount(s float64) {
	for i, centre := range l.centres {
		l.lostShares[i] = -math.Expm1(-s * centre)
	}
}

// doubleDiscount doubles s, by 1 − e^(−2x) = (1 − e^−x)·(1 + e^−x).
func (l survivalBlocks) doubleDiscount() {
	for i, share := range l.lostShares {
		l.lostShares[i] = share * (2 - share)
	}
}

// transform returns Σ P(A > k)·e^−sk, and what that falls short of the mean.
func (l survivalBlocks) transform() (kept, lost float64) {
	lost = l.beyond
	for i, area := range l.areas {
		share := l.lostShares[i]
		kept, lost = kept+area*(1-share), lost+area*share
	}
	return kept, lost
}
