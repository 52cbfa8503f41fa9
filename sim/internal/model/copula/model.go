// Package copula is the Gaussian copula family: a slot's work is h(Z), where Z
// is a stationary standard Gaussian process and h gives the work any marginal.
// It holds the model, its fit to a trace, and the estimators scan and crude.
// docs/methods/copula.md has the mathematics.
//
// Within the package, work is measured from its mean in units of one source's
// sigma, so that the caller's unit changes nothing.
package copula

import (
	"cmp"
	"context"
	"math"
	"sync"
	"sync/atomic"

	"github.com/burstlab/burstlab/sim/internal/memo"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// Model is copula traffic. It implements traffic.Model.
type Model struct {
	spec Spec

	// These make their tables at first use.
	source   func() *source
	variance func() varianceCurve

	madeTwister atomic.Pointer[Twister]
}

var _ traffic.Model = (*Model)(nil)

// New returns the traffic of a spec that passes [Spec.Check].
func New(s Spec) *Model {
	m := &Model{spec: s}
	m.source = sync.OnceValue(func() *source { return s.shape().source() })
	m.variance = sync.OnceValue(func() varianceCurve {
		return varianceCurves.Value(memoryKey{s.shape(), s.Memory, s.Hurst}, func() varianceCurve {
			return newVarianceCurve(s.memory(), m.source().distortion, lagNodes(lagsPerOctave, maxLag))
		})
	})
	return m
}

// shape is all that one source's marginal depends on, in the package's unit.
type shape struct {
	law        string
	quantiles  memo.Interned[Quantiles]
	zero, peak float64 // where no work and the cap lie
}

type (
	memoryKey struct {
		shape
		memory memo.Interned[Memory]
		hurst  float64
	}
	totalKey struct {
		shape
		sources int
	}
)

// cacheSize covers the candidates of a fit and the steps of a search. An entry
// takes some tens of kilobytes.
const cacheSize = 32

// A model is built for every run, and a sizing or a turn of a knob leaves most of its
// tables as they were, so all models share them.
var (
	sources        = memo.New[shape, *source](cacheSize)
	totals         = memo.New[totalKey, *source](cacheSize)
	varianceCurves = memo.New[memoryKey, varianceCurve](cacheSize)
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
	return s.Memory.Value().tilted(s.Hurst)
}

// source is the marginal of one source, or of their sum, with what follows from it.
type source struct {
	marginal    marginal // centred
	variance    float64
	distortion  distortion
	nonNegative bool
}

func newSource(h marginal, nonNegative bool) *source {
	_, variance := h.moments()
	return &source{h, variance, newDistortion(h), nonNegative}
}

// source returns the tables of one source with this shape.
func (s shape) source() *source { return sources.Value(s, s.tabulate) }

func (s shape) tabulate() *source {
	var h marginal
	floor := s.zero
	if s.law == Fitted {
		q := s.quantiles.Value()
		if !q.nonNegative() {
			floor = math.Inf(-1)
		}
		h = q.standardised(floor)
	} else {
		h = laws[s.law](-1 / s.zero).mapped(func(x float64) float64 { return -s.zero * x })
	}
	made := newSource(h.mapped(func(x float64) float64 { return min(x, s.peak) }).centred(), !math.IsInf(floor, -1))
	if s.law != Fitted && math.IsInf(s.peak, 1) {
		made.variance = 1 // the law's own, of which a Pareto law may have some beyond the table
	}
	return made
}

// total returns the marginal of the sum of the sources.
func (m *Model) total(ctx context.Context) (*source, error) {
	one, key := m.source(), totalKey{m.spec.shape(), m.spec.Sources}
	if key.sources == 1 {
		return one, ctx.Err()
	}
	total, err := totals.Get(key, func() (*source, error) {
		h, err := one.marginal.convolved(ctx, key.sources)
		if err != nil {
			return nil, err
		}
		return newSource(h, one.nonNegative), nil
	})
	return total, cmp.Or(err, ctx.Err())
}

// Mean is the work that arrives in a slot.
func (m *Model) Mean() float64 { return float64(m.spec.Sources) * m.spec.Mean }

// NonNegative is false only for the fit of a trace that has negative values.
func (m *Model) NonNegative() bool { return m.source().nonNegative }

// Variance is that of the work arriving in t slots.
func (m *Model) Variance(t float64) float64 {
	return float64(m.spec.Sources) * m.spec.Sigma * m.spec.Sigma * m.source().variance * m.variance().at(t)
}
