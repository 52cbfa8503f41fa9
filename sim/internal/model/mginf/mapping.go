package mginf

import (
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/random"
)

const (
	// mappedFlows is the Poisson mean under a mapped marginal. One flow is then
	// 1/32 of a standard deviation, and a slot takes about ten draws.
	mappedFlows = 1024

	// The counts that are mapped: less than unmappedMass of the law lies beyond them.
	minMapped, maxMapped = 750, 1325
	unmappedMass         = 1e-18

	// charlierTerms is the length of the expansion that bends the correlation.
	charlierTerms = 48
)

// mapping takes a number of flows to the marginal's quantile at the middle of
// that number's probability.
type mapping struct {
	mean, sigma  float64
	masses, work []float64 // by count, from minMapped
}

// quantile is a law's quantile, up to scale. It gets the probabilities on both
// sides, since either may be too small to recover from the other.
type quantile func(below, above float64) float64

func newMapping(mean, sigma float64, marginal string) *mapping {
	const size = maxMapped - minMapped + 1
	m := &mapping{mean: mean, sigma: sigma, masses: make([]float64, size), work: make([]float64, size)}
	above := make([]float64, size+1)
	for i := size - 1; i >= 0; i-- {
		m.masses[i] = math.Exp(random.LogPoissonMass(float64(minMapped+i), mappedFlows))
		above[i] = above[i+1] + m.masses[i]
	}
	// Past this ratio a gamma law is 0 at every quantile that can be drawn.
	const maxSpread = 1e6
	at := quantileOf(marginal, min(sigma/mean, maxSpread))
	below, total := 0.0, 0.0
	for i, mass := range m.masses {
		m.work[i] = at(below+mass/2, above[i]-mass/2)
		below += mass
		total += mass * m.work[i]
	}
	for i := range m.work {
		m.work[i] *= mean / total
	}
	return m
}

// quantileOf returns the named law whose deviation is spread times its mean.
func quantileOf(marginal string, spread float64) quantile {
	switch marginal {
	case "lognormal":
		s := math.Sqrt(math.Log1p(spread * spread))
		return func(below, above float64) float64 { return math.Exp(s * normalQuantile(below, above)) }
	case "pareto":
		index := 1 + math.Hypot(1, 1/spread)
		return func(_, above float64) float64 { return math.Pow(above, -1/index) }
	}
	return gammaQuantile(1 / (spread * spread))
}

func normalQuantile(below, above float64) float64 {
	return math.Copysign(distuv.UnitNormal.Quantile(min(below, above)), below-above)
}

func gammaQuantile(shape float64) quantile {
	// Above nearlyNormal, Wilson and Hilferty's cube is as good and far quicker.
	// Below nearZero, the first term of the series is exact to rounding.
	const nearlyNormal, nearZero = 1e4, 1e-9
	return func(below, above float64) float64 {
		if shape > nearlyNormal {
			return math.Pow(1-1/(9*shape)+normalQuantile(below, above)/(3*math.Sqrt(shape)), 3)
		}
		// Near 0, P(X ≤ x) = x^shape/Γ(shape+1), and the general inverse is slow to underflow.
		logBelow := math.Log(below)
		if above < below {
			logBelow = math.Log1p(-above)
		}
		logGamma, _ := math.Lgamma(shape + 1)
		switch small := math.Exp((logBelow + logGamma) / shape); {
		case small < nearZero:
			return small
		case below < above:
			if x := mathext.GammaIncRegInv(shape, below); !math.IsNaN(x) {
				return x
			}
			// gonum's inverse gives up far in the lower tail of shapes near 3. The
			// series' first term is below the quantile, and the mean is above it.
			_, x := numeric.BisectLog(func(x float64) bool {
				return mathext.GammaIncReg(shape, x) < below
			}, small, shape, numeric.Relative(0))
			return x
		}
		return mathext.GammaIncRegCompInv(shape, above)
	}
}

func (m *mapping) at(flows int64) float64 {
	return m.work[min(max(flows, minMapped), maxMapped)-minMapped]
}

// spectrum splits the mapped variance over the Charlier polynomials of degree
// 1, 2, …. Two Poisson counts that share a part r of their flows make those of
// degree n correlate by r^n, and different degrees not at all. The last entry
// holds all the degrees beyond.
func (m *mapping) spectrum() []float64 {
	spectrum := make([]float64, charlierTerms+1)
	var roots [charlierTerms + 1]float64
	for n := range roots {
		roots[n] = math.Sqrt(float64(n) * mappedFlows)
	}
	rest := 0.0
	for i, mass := range m.masses {
		deviation := m.work[i] - m.mean
		rest += mass * deviation * deviation
		previous, polynomial := 0.0, 1.0
		for n := range charlierTerms {
			previous, polynomial = polynomial, (float64(minMapped+i-mappedFlows-n)*polynomial-roots[n]*previous)/roots[n+1]
			spectrum[n] += mass * deviation * polynomial
		}
	}
	for n, coefficient := range spectrum {
		spectrum[n] = coefficient * coefficient
		rest -= spectrum[n]
	}
	spectrum[charlierTerms] = max(rest, 0)
	return spectrum
}

// between interpolates the work at a mean number of flows.
func (m *mapping) between(flows float64) float64 {
	if !(flows < maxMapped) {
		return m.at(maxMapped)
	}
	whole, fraction := math.Modf(flows)
	return (1-fraction)*m.at(int64(whole)) + fraction*m.at(int64(whole)+1)
}
