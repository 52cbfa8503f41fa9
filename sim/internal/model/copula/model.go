// Package copula is the Gaussian copula family: a slot's work is h(Z), where Z
// is a stationary standard Gaussian process and h gives the work any marginal.
// It holds the model, its fit to a trace, and the estimators scan and crude.
// docs/methods/copula.md has the mathematics.
//
// Within the package, work is measured from its mean in units of one source's
// sigma, so that the caller's unit changes nothing.
package copula

import (
	"context"
	"math"
	"sync"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	// maxVariation is a parametric law's largest sigma over its mean. At that, all
	// but one slot in a million are next to empty.
	maxVariation = 1e3

	// minPeakRoom, in sigmas above the mean, leaves capped traffic some variance.
	minPeakRoom = 1e-6
)

// Spec describes the traffic of a number of independent, identical sources.
type Spec struct {
	Marginal string // Lognormal, Gamma, Pareto or Fitted

	// Mean and Sigma are those of one source's work in a slot. Sigma is above 0,
	// and is the deviation before Peak or a heavier tail changes it.
	Mean, Sigma float64

	// Hurst, between 0 and 1, is that of the latent fGn. With a fitted memory it
	// multiplies the latent variance over t slots by about t^(2·(Hurst − Memory.Hurst)).
	Hurst float64

	Peak    float64 // the most work that a source brings in a slot, above Mean; 0 is no cap
	Sources int     // at least 1

	// Quantiles and Memory are the texts of a fit, which only the Fitted marginal uses.
	Quantiles, Memory string
}

// Check refuses what the ranges of the single parameters let through.
func (s Spec) Check() error {
	switch {
	case s.Marginal == Fitted:
		if err := s.checkFit(); err != nil {
			return err
		}
	case laws[s.Marginal] == nil:
		return input.Errorf("marginal %s does not apply to copula: use lognormal, gamma or pareto, or fit a trace", s.Marginal)
	case s.Mean <= 0:
		return s.meanNotPositive()
	case s.Sigma > maxVariation*s.Mean:
		return input.Errorf("sigma %g is out of range for a mean of %g: give at most %g times the mean", s.Sigma, s.Mean, maxVariation)
	}
	if s.Peak != 0 && s.Peak <= s.Mean+minPeakRoom*s.Sigma {
		return input.Errorf("peak %g is not above the mean of %g: give a higher peak, or none", s.Peak, s.Mean)
	}
	return nil
}

func (s Spec) meanNotPositive() error {
	return input.Errorf("mean %g is out of range for the %s marginal, which has no negative work: give a positive mean", s.Mean, s.Marginal)
}

func (s Spec) checkFit() error {
	if s.Quantiles == "" || s.Memory == "" {
		return input.Errorf("marginal fitted needs the quantiles and the memory of a fit: fit a trace, or use lognormal, gamma or pareto")
	}
	q, err := ParseQuantiles(s.Quantiles)
	if err != nil {
		return err
	}
	if _, err := ParseMemory(s.Memory); err != nil {
		return err
	}
	if q.nonNegative() && s.Mean <= 0 {
		return s.meanNotPositive()
	}
	// Traffic that is often at its ceiling can be made only so bursty.
	const minVariance = 0.98
	s.Peak = 0
	if variance := newSource(s.shape()).variance; !(variance >= minVariance) {
		return input.Errorf("sigma %g is more than the fitted marginal can have with a mean of %g and no negative work: give at most %.3g",
			s.Sigma, s.Mean, s.Sigma*math.Sqrt(variance))
	}
	return nil
}

// Model is copula traffic. It implements traffic.Model.
type Model struct {
	spec Spec

	// These make their tables at first use.
	source   func() *source
	variance func() varianceCurve
}

var _ traffic.Model = (*Model)(nil)

// New returns the traffic of a spec that passes [Spec.Check].
func New(s Spec) *Model {
	m := &Model{spec: s}
	m.source = sync.OnceValue(func() *source { return newSource(s.shape()) })
	m.variance = sync.OnceValue(func() varianceCurve {
		key := memoryKey{s.shape(), s.Memory, s.Hurst}
		if curve, found := varianceCurves.get(key); found {
			return curve
		}
		return varianceCurves.put(key, newVarianceCurve(s.memory(), m.source().distortion, lagNodes(lagsPerOctave, maxLag)))
	})
	return m
}

// shape is all that one source's marginal depends on, in the package's unit.
type shape struct {
	law, quantiles string
	zero, peak     float64 // where no work and the cap lie
}

type (
	memoryKey struct {
		shape
		memory string
		hurst  float64
	}
	totalKey struct {
		shape
		sources int
	}
)

var (
	sources        cache[shape, *source]
	totals         cache[totalKey, *source]
	varianceCurves cache[memoryKey, varianceCurve]
)

func (s Spec) shape() shape {
	peak := math.Inf(1)
	if s.Peak != 0 {
		peak = (s.Peak - s.Mean) / s.Sigma
	}
	return shape{s.Marginal, s.Quantiles, -s.Mean / s.Sigma, peak}
}

func (s Spec) memory() memory {
	if s.Marginal != Fitted {
		return fractionalNoise(s.Hurst)
	}
	fitted, _ := ParseMemory(s.Memory) // Check has read it
	return fitted.tilted(s.Hurst)
}

// source is the marginal of one source, or of their sum, with what follows from it.
type source struct {
	marginal    marginal // centred
	variance    float64
	distortion  distortion
	nonNegative bool
}

func describe(h marginal, nonNegative bool) *source {
	_, variance := h.moments()
	return &source{h, variance, newDistortion(h), nonNegative}
}

func newSource(s shape) *source {
	if cached, found := sources.get(s); found {
		return cached
	}
	var h marginal
	floor := s.zero
	if s.law == Fitted {
		q, _ := ParseQuantiles(s.quantiles) // Check has read it
		if !q.nonNegative() {
			floor = math.Inf(-1)
		}
		h = q.standardised(floor)
	} else {
		h = laws[s.law](-1 / s.zero).mapped(func(x float64) float64 { return -s.zero * x })
	}
	made := describe(h.mapped(func(x float64) float64 { return min(x, s.peak) }).centred(), !math.IsInf(floor, -1))
	if s.law != Fitted && math.IsInf(s.peak, 1) {
		made.variance = 1 // the law's own, of which a Pareto law may have some beyond the table
	}
	return sources.put(s, made)
}

// total returns the marginal of the sum of the sources.
func (m *Model) total(ctx context.Context) (*source, error) {
	one, key := m.source(), totalKey{m.spec.shape(), m.spec.Sources}
	if key.sources == 1 {
		return one, ctx.Err()
	}
	if cached, found := totals.get(key); found {
		return cached, ctx.Err()
	}
	h, err := one.marginal.convolved(ctx, key.sources)
	if err != nil {
		return nil, err
	}
	return totals.put(key, describe(h, one.nonNegative)), nil
}

// Mean is the work that arrives in a slot.
func (m *Model) Mean() float64 { return float64(m.spec.Sources) * m.spec.Mean }

// NonNegative is false only for the fit of a trace that has negative values.
func (m *Model) NonNegative() bool { return m.source().nonNegative }

// Variance is that of the work arriving in t slots.
func (m *Model) Variance(t float64) float64 {
	return float64(m.spec.Sources) * m.spec.Sigma * m.spec.Sigma * m.source().variance * m.variance().at(t)
}
