package scenario

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/burstlab/burstlab/sim/internal/memo"
	"github.com/burstlab/burstlab/sim/internal/model/copula"
	"github.com/burstlab/burstlab/sim/internal/model/onoff"
	"github.com/burstlab/burstlab/sim/internal/model/superposition"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// MaxSources is the most sources of any model.
const MaxSources = 1e9

// Traffic is one class: some independent, identical sources.
type Traffic struct {
	Source
	Sources int64
	Growth  float64 // the fraction by which every slot brings more than Source says

	// Priority, from 1, is the place of another class in the order of service, before the
	// scenario's own. It is 0 for a class that shares the scenario's level.
	Priority int64

	RelativeBias float64 // of the horizon k0 in the theory of on/off sources

	// Slot and Unit are the terms of its numbers. Those of a scenario's own traffic are the link's too.
	Slot time.Duration
	Unit string

	// A fit records these about its trace.
	HurstError float64
	Measured   memo.Interned[[]Point]
	Caveat     string
}

// Source is the law of one source. Its model ignores the fields that it has no use for.
type Source struct {
	Model                  string
	Hurst, Mean, Sigma, R1 float64
	Peak                   float64
	Marginal               string
	Components             memo.Interned[[]Component]
	Quantiles              memo.Interned[copula.Quantiles]
	Memory                 memo.Interned[copula.Memory]
	On, Off                memo.Interned[onoff.Law]
	Trace                  TraceFile
}

// SourceLimit is the most sources that the model takes.
func (t Traffic) SourceLimit() float64 { return cmp.Or(t.model().maxSources, MaxSources) }

// GrowthFactor multiplies the work of every slot.
func (t Traffic) GrowthFactor() float64 { return 1 + t.Growth }

// SourceMean is the mean work per slot of one source, after its growth.
func (t Traffic) SourceMean() float64 { return t.GrowthFactor() * t.model().sourceMean(t.Source) }

// SourcePeak is the most work per slot of one source, after its growth, or NaN if it has no limit.
func (t Traffic) SourcePeak() float64 {
	switch {
	case t.Trace.series != nil && t.copiesTrace():
		return t.GrowthFactor() * t.Trace.series.Peak()
	case t.Peak > 0 && slices.Contains(t.model().keys, "peak"):
		return t.GrowthFactor() * t.Peak
	}
	return math.NaN()
}

// ClassMean is the mean work per slot of all the class's sources.
func (t Traffic) ClassMean() float64 { return float64(t.Sources) * t.SourceMean() }

// classSigma is the deviation of the sum of the sources, given that of one before its growth.
func (t Traffic) classSigma(sigma float64) float64 {
	return t.GrowthFactor() * sigma * math.Sqrt(float64(t.Sources))
}

// EffectiveHurst is H, also for a model that derives it from other parameters.
func (s Source) EffectiveHurst() float64 {
	if hurst := s.model().hurst; hurst != nil {
		return hurst(s)
	}
	return s.Hurst
}

// Fitted reports whether the traffic came from a trace.
func (t Traffic) Fitted() bool {
	return !t.Measured.Empty() || t.Unit == UnknownUnit || t.Unit == AssumedBytes
}

// TotalTraffic builds the model of all the sources together, those of other classes
// too. It is cheap. The scenario's traffic must be valid.
func (s Scenario) TotalTraffic() traffic.Model {
	if s.Shared() {
		return superposition.New(s.ClassTraffic()...)
	}
	return s.model().build(s.Traffic)
}

// MeanRate is the mean work per slot of all the sources, those of other classes too.
func (s Scenario) MeanRate() float64 {
	mean := s.ClassMean()
	for class := range s.With.all() {
		mean += class.ClassMean()
	}
	return mean
}
