package sim

// A Scenario is the flat, public form of a scenario.Scenario. This file converts between them.

import (
	"github.com/burstlab/burstlab/sim/internal/model/copula"
	"github.com/burstlab/burstlab/sim/internal/scenario"
)

// givenTimes remembers the amounts that were given as times, which a flat scenario shows as work.
type givenTimes struct {
	level, dropAt scenario.Amount // zero if given as work

	asksDelay     bool
	servedInDelay float64 // the Buffer that stands for the delay
}

// spec returns the typed question that s asks.
func (s Scenario) spec() scenario.Scenario {
	spec := scenario.Scenario{
		Traffic: scenario.Traffic{
			Source: scenario.Source{
				Model: s.Model, Hurst: s.Hurst, Mean: s.Mean, Sigma: s.Sigma, R1: s.R1, Peak: s.Peak,
				Marginal: s.Marginal, Components: scenario.ComponentsOf(s.Components),
				Quantiles: copula.QuantilesOf(s.Quantiles), Memory: copula.MemoryOf(s.Memory),
				On: scenario.LawOf(s.On), Off: scenario.LawOf(s.Off), Trace: s.Trace,
			},
			Sources: s.Sources, Growth: s.Growth, Priority: s.Priority, RelativeBias: s.RelativeBias, Slot: s.Slot, Unit: s.Unit,
			HurstError: s.HurstError, Measured: scenario.MeasuredOf(s.Measured), Caveat: s.Caveat,
		},
		Link: scenario.Link{
			With: s.With, PerSource: s.PerSource, Service: s.Service, Load: s.Load, ServiceTrace: s.serviceTrace, Loss: s.Loss,
			Horizon: scenario.Horizon{Slots: s.Horizon, Scale: s.HorizonScale},
		},
		Method: scenario.Method{
			Estimator: s.Estimator, Subset: s.Subset, Bias: s.Bias, Precision: s.Precision,
			Replications: s.Replications, Time: s.Time, Confidence: s.Confidence, Seed: s.Seed,
			Epsilon: s.Epsilon, Delta: s.Delta,
		},
	}
	spec.Level, spec.DropAt = amountOf(spec, s.Buffer, s.times.level), amountOf(spec, s.DropAt, s.times.dropAt)
	if s.times.asksDelay && s.Buffer == s.times.servedInDelay {
		spec.Level, spec.AsksDelay = s.times.level, true
	}
	return spec
}

// amountOf returns the time that was given, if the field still holds what the link serves
// in it. Otherwise a program has set a field itself, and the work that it sees counts.
func amountOf(link scenario.Scenario, work float64, given scenario.Amount) scenario.Amount {
	if given.In != scenario.InWork && workOf(link, given) == work {
		return given
	}
	return scenario.Amount{Value: work}
}

// workOf gives 0 for a time that an incomplete link cannot convert, since NaN would equal nothing.
func workOf(link scenario.Scenario, a scenario.Amount) float64 {
	work := link.Work(a)
	if a.In != scenario.InWork && !Number(work).Exists() {
		return 0
	}
	return work
}

// flatten is the inverse of [Scenario.spec].
func flatten(spec scenario.Scenario) Scenario {
	s := Scenario{
		Model: spec.Model, Hurst: spec.Hurst, Mean: spec.Mean, Sigma: spec.Sigma, R1: spec.R1, Peak: spec.Peak,
		Marginal: spec.Marginal, Components: spec.Components.String(),
		Quantiles: spec.Quantiles.String(), Memory: spec.Memory.String(),
		On: spec.On.String(), Off: spec.Off.String(), Trace: spec.Trace,
		Sources: spec.Sources, Growth: spec.Growth, Priority: spec.Priority, RelativeBias: spec.RelativeBias,
		Slot: spec.Slot, Unit: spec.Unit,
		HurstError: spec.HurstError, Measured: spec.Measured.String(), Caveat: spec.Caveat,

		With: spec.With, PerSource: spec.PerSource, Service: spec.Service, Load: spec.Load, serviceTrace: spec.ServiceTrace,
		Loss:   spec.Loss,
		Buffer: workOf(spec, spec.Level), DropAt: workOf(spec, spec.DropAt),
		Horizon: spec.Horizon.Slots, HorizonScale: spec.Horizon.Scale,

		Estimator: spec.Estimator, Subset: spec.Subset, Bias: spec.Bias, Precision: spec.Precision,
		Replications: spec.Replications, Time: spec.Time, Confidence: spec.Confidence, Seed: spec.Seed,
		Epsilon: spec.Epsilon, Delta: spec.Delta,
	}
	if spec.Level.In != scenario.InWork {
		s.times.level = spec.Level
	}
	if spec.DropAt.In != scenario.InWork {
		s.times.dropAt = spec.DropAt
	}
	if spec.AsksDelay {
		s.times.asksDelay, s.times.servedInDelay = true, s.Buffer
	}
	return s
}

func fromSpec(spec scenario.Scenario, err error) (Scenario, error) { return flatten(spec), err }
