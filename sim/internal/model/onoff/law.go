package onoff

import (
	"math"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/numeric"
)

type kind int

const (
	geometric kind = iota
	pareto
	weibull
	zeta
)

const (
	// maxMean keeps a period far shorter than forever.
	maxMean = 1e9

	// Only a geometric law reaches a mean of 1; the others tend to it.
	minMean = 1.001

	// These keep the special functions within the range of a float64.
	maxAlpha, maxRho   = 50, 8
	minShape, maxShape = 0.05, 10

	// sizeTolerance is the relative error of a parameter that is solved for.
	sizeTolerance = 1e-14

	// A computed parameter is rounded so that it prints shortly: to exactDigits
	// where that only drops rounding errors, and to shownDigits otherwise.
	exactDigits, shownDigits = 12, 6
)

// Law is the distribution of a period's length, on 1, 2, … slots. Laws are
// comparable, and come from ParseLaw or from another Law.
type Law struct {
	kind   kind
	shape  float64 // alpha, shape or rho
	size   float64 // scale or rate
	mean   float64
	byMean bool // the size follows from the mean, rather than the reverse
}

// Mean is the mean length in slots.
func (l Law) Mean() float64 { return l.mean }

// Hurst is the Hurst parameter that periods of this law give to traffic, by
// H = (3 − index)/2 for a tail index in (1, 2).
func (l Law) Hurst() (h float64, longRange bool) {
	if index := l.tailIndex(); index < 2 {
		return numeric.Round((3-index)/2, exactDigits), true
	}
	return 0.5, false
}

// tailIndex is the power at which P(A > k) falls: +Inf for a lighter tail.
func (l Law) tailIndex() float64 {
	if l.kind == pareto || l.kind == zeta {
		return l.shape
	}
	return math.Inf(1)
}

// subexponential says that a long sum of lengths is most likely one long length.
func (l Law) subexponential() bool {
	return l.kind == pareto || l.kind == zeta || l.kind == weibull && l.shape < 1
}

// WithHurst sets the tail index that gives h and keeps the mean. A light law
// becomes Pareto. A zeta law has one parameter, so its mean moves.
func (l Law) WithHurst(h float64) (Law, error) {
	if !(h > 0.5 && h < 1) {
		return Law{}, input.Errorf("hurst %g is out of reach of on/off sources: use a value above 0.5 and below 1", h)
	}
	index := numeric.Round(3-2*h, exactDigits)
	switch {
	case l.kind == zeta:
		return lawOfSize(zeta, index, 0)
	case l.byMean:
		return lawOfMean(pareto, index, max(l.mean, minMean))
	}
	return lawOfMean(pareto, index, numeric.Round(l.mean, shownDigits))
}

// WithMean keeps the kind and the shape. A zeta law gets the rho of that mean.
func (l Law) WithMean(mean float64) (Law, error) {
	if l.kind != zeta {
		return lawOfMean(l.kind, l.shape, mean)
	}
	if lightest := newZetaTail(maxRho).meanExcess(0); !(mean >= lightest && mean <= maxMean) {
		const roundUp = 0.0005 // so that the least mean, as printed, is accepted
		return Law{}, input.Errorf("mean %g is out of range for a zeta law: use %.4g to %g slots", mean, lightest+roundUp, maxMean)
	}
	return lawOfSize(zeta, rhoOfMean(mean, shownDigits), 0)
}

// NextKind steps through geometric, Pareto, Weibull and zeta laws of about the
// same mean. Boots and Mandjes's shapes are the starting values.
func NextKind(l Law, step int) Law {
	const kinds = int(zeta) + 1
	const startAlpha, startShape = 2.5, 0.4
	// The mean stays well inside every kind's range, in digits that a user would type.
	const meanDigits, rhoDigits, minStartMean, maxStartMean = 2, 3, 1.1, maxMean / 10
	next := kind((int(l.kind) + step%kinds + kinds) % kinds)
	mean := min(max(numeric.Round(l.mean, meanDigits), minStartMean), maxStartMean)
	var law Law
	var err error
	switch next {
	case l.kind:
		return l
	case geometric:
		law, err = lawOfMean(geometric, 0, mean)
	case pareto:
		law, err = lawOfMean(pareto, startAlpha, mean)
	case weibull:
		law, err = lawOfMean(weibull, startShape, mean)
	case zeta:
		law, err = lawOfSize(zeta, rhoOfMean(mean, rhoDigits), 0)
	}
	if err != nil {
		return l
	}
	return law
}

// rhoOfMean keeps the given digits of rho − 1, on which the mean hangs.
func rhoOfMean(mean float64, digits int) float64 {
	const minExcess, floatDigits = 1e-12, 15 // the first gives a mean far above maxMean
	excess := solveIncreasing(minExcess, maxRho-1, sizeTolerance, func(x float64) float64 { return mean - newZetaTail(1+x).meanExcess(0) })
	return numeric.Round(1+numeric.Round(excess, digits), floatDigits)
}

// lawOfSize makes a law from its own parameters.
func lawOfSize(k kind, shape, size float64) (Law, error) {
	l := Law{kind: k, shape: shape, size: size}
	if err := l.checkShape(); err != nil {
		return Law{}, err
	}
	const minSize, maxSize = 1e-100, 1e100 // the special functions stay finite between these
	if k != zeta && !(size >= minSize && size <= maxSize) {
		return Law{}, input.Errorf("%s %g is out of range: use a positive value of ordinary size, or give mean instead",
			syntaxes[k].size, size)
	}
	l.mean = l.tail().meanExcess(0)
	if !(l.mean >= minMean && l.mean <= maxMean) {
		return Law{}, input.Errorf("%s has a mean of %.4g slots: use parameters that give %g to %g", l, l.mean, minMean, maxMean)
	}
	return l, nil
}

// lawOfMean makes a law of any kind but zeta from its shape and its mean.
func lawOfMean(k kind, shape, mean float64) (Law, error) {
	l := Law{kind: k, shape: shape, mean: mean, byMean: true}
	if err := l.checkShape(); err != nil {
		return Law{}, err
	}
	least := minMean
	if k == geometric {
		least = 1
	}
	if !(mean >= least && mean <= maxMean) {
		return Law{}, input.Errorf("mean %g is out of range for a %s law: periods last whole slots, so use %g to %g",
			mean, syntaxes[k].name, least, maxMean)
	}
	// The mean is within 1 above that of the continuous law, which brackets the size.
	switch k {
	case pareto:
		l.size = solveIncreasing((mean-1)*(shape-1), mean*(shape-1), sizeTolerance, func(scale float64) float64 {
			return paretoTail{shape, scale}.meanExcess(0) - mean
		})
	case weibull:
		unitMean := math.Gamma(1 + 1/shape)
		l.size = solveIncreasing(unitMean/mean, unitMean/(mean-1), sizeTolerance, func(rate float64) float64 {
			return mean - weibullTail{shape, rate}.meanExcess(0)
		})
	}
	return l, nil
}

func (l Law) checkShape() error {
	key := syntaxes[l.kind].shape
	switch {
	case l.tailIndex() <= 1:
		return input.Errorf("%s %g gives an infinite mean, so the source has no steady state: use %s above 1", key, l.shape, key)
	case l.kind == pareto && l.shape > maxAlpha:
		return input.Errorf("alpha %g is too large: use at most %d, or a geometric law, which is then much the same", l.shape, maxAlpha)
	case l.kind == zeta && l.shape > maxRho:
		return input.Errorf("rho %g is too large: use at most %d, or geometric:mean=1, which is then much the same", l.shape, maxRho)
	case l.kind == weibull && (l.shape < minShape || l.shape > maxShape):
		return input.Errorf("shape %g is out of range: use %g to %d", l.shape, minShape, maxShape)
	}
	return nil
}

// solveIncreasing finds the root of f between two positive numbers, to a
// relative tolerance and from above.
func solveIncreasing(low, high, tolerance float64, f func(float64) float64) float64 {
	_, high = numeric.BisectLog(func(x float64) bool { return f(x) < 0 }, low, high, numeric.Relative(max(tolerance, sizeTolerance)))
	return high
}
