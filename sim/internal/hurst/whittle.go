package hurst

import "math"

// density is the shape of a spectrum with a given H.
type density func(h, frequency float64) float64

// fgnDensity is that of fGn of variance 1. Its sum over aliases,
// Σ|λ + 2πk|^(−2H−1), is a pair of Hurwitz zeta functions.
func fgnDensity(h, frequency float64) float64 {
	s, turns, sine := 2*h+1, frequency/(2*math.Pi), math.Sin(frequency/2)
	aliases := math.Pow(2*math.Pi, -s) * (zeta(s, turns) + zeta(s, 1-turns))
	return 4 * math.Sin(math.Pi*h) * math.Gamma(s) * sine * sine * aliases
}

// zeta is Σ (q + k)^(−s) to about six digits, by Euler and Maclaurin's formula.
// With mathext.Zeta, a fit would spend most of its time on the other ten.
func zeta(s, q float64) float64 {
	term := func(x float64) float64 { return math.Exp(-s * math.Log(x)) }
	a := q + 3
	return term(q) + term(q+1) + term(q+2) + term(a)*(a/(s-1)+0.5+s/(12*a)-s*(s+1)*(s+2)/(720*a*a*a))
}

// farimaDensity is that of FARIMA(0, H − ½, 0).
func farimaDensity(h, frequency float64) float64 { return powerLaw(h, 2*math.Sin(frequency/2)) }

func powerLaw(h, frequency float64) float64 { return math.Pow(frequency, 1-2*h) }

// spectralFit says that the spectrum is scale times a density at hurst, which
// may lie beyond the range of an Estimate.
type spectralFit struct{ hurst, stdError, scale float64 }

func (f spectralFit) estimate() Estimate { return newEstimate(f.hurst, f.stdError) }

// fitFGN is Whittle's estimator in Beran's form, which most published values of
// H come from: the integral of log f is a sum over the frequencies, divided by
// n/2 rather than by their number. That lowers a large H on a short series.
func (s spectrum) fitFGN() spectralFit {
	return whittle(s.bands(s.count()), fgnDensity, maxHurst, float64(s.samples)/2)
}

func (s spectrum) fitFARIMA() spectralFit {
	return whittle(s.bands(s.count()), farimaDensity, maxHurst, s.effectiveCount(s.count()))
}

// whittle minimises log mean(I/f) + Σ log f/divisor over H up to upper. With the
// bands' total weight as the divisor, that is Whittle's likelihood with the
// scale profiled out.
func whittle(bands []band, f density, upper, divisor float64) spectralFit {
	profile := func(h float64) (contrast, scale float64) {
		var total, ratios, logs float64
		for _, b := range bands {
			expected := f(h, b.frequency)
			total += b.weight
			ratios += b.weight * b.power / expected
			logs += b.weight * math.Log(expected)
		}
		return math.Log(ratios/total) + logs/divisor, ratios / total
	}
	h := minimise(func(h float64) float64 { contrast, _ := profile(h); return contrast }, minHurst, upper)
	_, scale := profile(h)

	// The Fisher information is the spread of ∂ log f/∂H. Summed over the
	// frequencies used, rather than integrated, it holds for short series too.
	const step = 1e-4 // of the central difference in H
	scores, weights := make([]float64, len(bands)), make([]float64, len(bands))
	for i, b := range bands {
		scores[i], weights[i] = math.Log(f(h+step, b.frequency)/f(h-step, b.frequency))/(2*step), b.weight
	}
	return spectralFit{h, 1 / math.Sqrt(spread(scores, weights)), scale}
}

// localWhittle is Robinson's estimator on the lowest n^0.65 frequencies. It
// searches beyond 1, where a running total lies: a random walk gives 1.5.
func localWhittle(s spectrum) spectralFit {
	const upper = 2
	const bandwidthExponent = 0.65 // the usual compromise between bias and variance
	count := int(math.Pow(float64(s.samples), bandwidthExponent))
	return whittle(s.bands(count), powerLaw, upper, s.effectiveCount(count))
}
