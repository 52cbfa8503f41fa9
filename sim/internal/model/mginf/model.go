// Package mginf is M/G/∞ traffic, after Sousa-Vieira and others, "A highly
// efficient M/G/∞ model for generating self-similar traces" (2002). Flows
// start as a Poisson process, last a heavy-tailed number of slots, and each
// brings one unit of work to every slot of its life.
package mginf

import (
	"math"
	"sync"

	"github.com/burstlab/burstlab/sim/internal/model/copula"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// Model is an M/G/∞ process, with its Poisson marginal or mapped onto another.
type Model struct {
	law
	flows    float64  // the mean number in progress
	mapping  *mapping // nil for the Poisson marginal
	variance *varianceCurve

	twister func() *copula.Twister // for a mapped marginal; made at first use
}

// New returns the process with a Poisson marginal of the given mean, a Hurst
// parameter in (0.5, 1) and a lag-one correlation in (0, 1).
func New(mean, hurst, r1 float64) *Model {
	l := newLaw(hurst, r1)
	return &Model{law: l, flows: mean, variance: newVarianceCurve(l, []float64{mean})}
}

// NewMapped returns the process with its quantiles mapped onto a "lognormal",
// "gamma" or "pareto" marginal. The Hurst parameter survives the mapping, but
// r1 is the correlation before it.
func NewMapped(mean, sigma, hurst, r1 float64, marginal string) *Model {
	l, m := newLaw(hurst, r1), newMapping(mean, sigma, marginal)
	mapped := &Model{law: l, flows: mappedFlows, mapping: m, variance: newVarianceCurve(l, m.spectrum())}
	mapped.twister = sync.OnceValue(mapped.newTwister)
	return mapped
}

// Mean is the work that arrives in a slot.
func (m *Model) Mean() float64 {
	if m.mapping != nil {
		return m.mapping.mean
	}
	return m.flows
}

// Variance is that of the work arriving in t slots.
func (m *Model) Variance(t float64) float64 { return m.variance.at(t) }

// UnmappedCorrelation is the autocorrelation of the number of flows, which a
// mapped marginal bends.
func (m *Model) UnmappedCorrelation(lag float64) float64 { return m.correlation(math.Abs(lag)) }

// WorkUnit is the unit in which work arrives, or 0 if it has none.
func (m *Model) WorkUnit() float64 {
	if m.mapping != nil {
		return 0
	}
	return 1
}

// DrawsPerSlot is the paper's N: the random values that a slot takes.
func (m *Model) DrawsPerSlot() float64 {
	threshold := m.threshold()
	return threshold + 1 + m.births()*m.lengthTail(threshold) - min(threshold, m.shortest()-1)
}

// births is λ, the mean number of flows that start in a slot.
func (m *Model) births() float64 { return m.flows * m.slope }

// shortest is the least length that a flow can have.
func (l law) shortest() float64 { return math.Floor(l.knee) }

// threshold is D, the largest length of which more than one flow starts in an
// average slot, or 0. The masses fall from two slots past the shortest length.
func (m *Model) threshold() float64 {
	common := func(k float64) bool { return m.births()*(m.lengthTail(k-1)-m.lengthTail(k)) > 1 }
	k := m.shortest() + 2
	const firstStep = 1 << 16 // half of what the largest mean can make D
	for step := float64(firstStep); step >= 1; step /= 2 {
		if common(k + step) {
			k += step
		}
	}
	for ; k >= m.shortest(); k-- {
		if common(k) {
			return k
		}
	}
	return 0
}

// work is what a slot with the given number of flows brings.
func (m *Model) work(flows int64) float64 {
	if m.mapping != nil {
		return m.mapping.at(flows)
	}
	return float64(flows)
}

var (
	_ traffic.Model      = (*Model)(nil)
	_ traffic.Splittable = (*Model)(nil)
	_ traffic.Twistable  = (*Model)(nil)
	_ traffic.Mapped     = (*Model)(nil)
)

// NonNegative implements traffic.Model.
func (m *Model) NonNegative() bool { return true }
