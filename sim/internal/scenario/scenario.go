// Package scenario says what a scenario means: the table of its parameters, the
// catalogue of its models, which values are valid, and the question that it puts
// to its model.
package scenario

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/burstlab/burstlab/sim/internal/model/superposition"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// Scenario has the fields of sim.Scenario, which documents them. Each converts
// to the other, so the compiler keeps the two lists the same. The methods here
// are thereby kept out of the public API.
type Scenario struct {
	Model                              string
	Hurst, HurstError, Mean, Sigma, R1 float64
	Components, Marginal               string
	Quantiles, Memory                  string
	On, Off                            string
	Peak                               float64
	Trace                              TraceFile
	Sources                            int64
	With                               ClassList
	PerSource                          bool
	Service, Load, Buffer, DropAt      float64
	Loss                               bool
	Horizon                            int64
	HorizonScale, RelativeBias         float64
	Estimator, Subset                  string
	Bias, Precision                    float64
	Replications                       int64
	Time                               time.Duration
	Confidence                         float64
	Seed                               int64
	Epsilon, Delta                     float64
	Slot                               time.Duration
	Unit, Measured, Caveat             string
}

// Limits of a scenario that other packages search within.
const (
	MaxSources = 1e9
	MaxHorizon = 1e15 // slots; whole numbers up to here are exact in a float64
)

// SourceLimit is the most sources that the scenario's model takes.
func (s Scenario) SourceLimit() float64 { return cmp.Or(s.model().maxSources, MaxSources) }

// Traffic builds the model of all the sources together, those of other classes
// too. It is cheap. The scenario's traffic must be valid.
func (s Scenario) Traffic() traffic.Model {
	if s.Shared() {
		return superposition.New(s.ClassTraffic()...)
	}
	return s.model().build(s)
}

// SourceMean is the mean work per slot of one of the scenario's own sources.
func (s Scenario) SourceMean() float64 { return s.model().sourceMean(s) }

// SourcePeak is the most work per slot of one of the scenario's own sources, or NaN if it has no limit.
func (s Scenario) SourcePeak() float64 {
	switch {
	case s.Trace.series != nil && s.copiesTrace():
		return s.Trace.series.Peak()
	case s.Peak > 0 && slices.Contains(s.model().keys, "peak"):
		return s.Peak
	}
	return math.NaN()
}

// MeanRate is the mean work per slot of all the sources, those of other classes too.
func (s Scenario) MeanRate() float64 {
	mean := float64(s.Sources) * s.SourceMean()
	if s.Shared() {
		mean += s.With.first.Value().MeanRate()
	}
	return mean
}

// totalSigma is the deviation of the sum of the sources, given that of one.
func (s Scenario) totalSigma(sigma float64) float64 { return sigma * math.Sqrt(float64(s.Sources)) }

// EffectiveHurst is H, also for a model that derives it from other parameters.
func (s Scenario) EffectiveHurst() float64 {
	if hurst := s.model().hurst; hurst != nil {
		return hurst(s)
	}
	return s.Hurst
}

// TotalsFactor converts the scenario's service and buffer to totals: it is the
// number of sources if they are stated per source, and otherwise 1.
func (s Scenario) TotalsFactor() float64 {
	if s.PerSource {
		return float64(s.Sources)
	}
	return 1
}

// EffectiveService is the service rate, also where Load sets it, in the
// scenario's terms: per source or in total.
func (s Scenario) EffectiveService() float64 {
	if s.Load > 0 {
		return s.MeanRate() / s.TotalsFactor() / s.Load
	}
	return s.Service
}

// TotalService is the work served in a slot.
func (s Scenario) TotalService() float64 { return s.EffectiveService() * s.TotalsFactor() }

// TotalBuffer is the level b over all sources.
func (s Scenario) TotalBuffer() float64 { return s.Buffer * s.TotalsFactor() }

// Finite reports whether the buffer drops work.
func (s Scenario) Finite() bool { return s.Loss || s.DropAt > 0 }

// Capacity is the size of the buffer over all sources: +Inf if it is unbounded.
func (s Scenario) Capacity() float64 {
	switch {
	case s.Loss:
		return s.TotalBuffer()
	case s.DropAt > 0:
		return s.DropAt * s.TotalsFactor()
	}
	return math.Inf(1)
}

// Steady reports whether the question is about the long run, as a finite buffer's always is.
func (s Scenario) Steady() bool {
	return s.Finite() || (s.Horizon == traffic.Steady && s.HorizonScale == 0)
}

// Stable reports whether the service is above the mean rate.
func (s Scenario) Stable() bool { return traffic.Stable(s.MeanRate(), s.TotalService()) }

// Fitted reports whether the traffic came from a trace.
func (s Scenario) Fitted() bool {
	return s.Measured != "" || s.Unit == UnknownUnit || s.Unit == AssumedBytes
}

// EffectiveDelta is the envelope's δ, also where the scenario leaves it to ε.
func (s Scenario) EffectiveDelta() float64 {
	if s.Delta == 0 {
		return s.Epsilon
	}
	return s.Delta
}

// TimeLimit is the time at which a run stops, however far it has got.
func (s Scenario) TimeLimit() time.Duration {
	switch {
	case s.Time > 0:
		return s.Time
	case s.Replications > 0:
		return math.MaxInt64
	}
	return time.Minute
}

// ToPrecision returns s set to stop at a precision, whatever its own goal is.
func (s Scenario) ToPrecision(precision float64) Scenario {
	s.Precision, s.Replications = precision, 0
	return s
}

// Unbounded returns the steady scenario of a finite buffer, with no limit on its size.
func (s Scenario) Unbounded() Scenario {
	s.Loss, s.DropAt, s.Horizon, s.HorizonScale = false, 0, traffic.Steady, 0
	return s
}
