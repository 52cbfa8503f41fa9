package scenario

// The parameter table. A row's own rules, where it has any, are beside its group
// in table_traffic.go, table_queue.go and table_method.go.

import (
	"slices"

	"github.com/burstlab/burstlab/sim/internal/param"
)

// parameters is the table. It is filled in init because its rows call methods
// that walk the table.
var parameters []Parameter

func init() {
	parameters = slices.Concat(
		mainParameters(), trafficParameters(), queueParameters(), methodParameters(),
		extraParameters(), copulaParameters(), traceRecordParameters(),
	)
}

func mainParameters() []Parameter {
	return []Parameter{
		modelParameter(Parameter{
			Key: "model", Label: "Model", stage: modelStage, selfNaming: true,
			Help: "The kind of traffic: Gaussian, on/off sources, flows, a copula with any marginal, or copies of a trace.",
		}),
		traceParameter(Parameter{
			Key: "trace", Label: "Trace", stage: unitStage, modelSpecific: true, selfNaming: true,
			Help: "The trace that each source repeats from a random start. synthetic-video is built in.",
		}),
		estimatorParameter(Parameter{
			Key: "estimator", Label: "Estimator", Group: MethodGroup, selfNaming: true, familyOnly: true,
			Help: "How to simulate. auto picks the fastest; crude just counts overflows.",
		}),
		hurstParameter(Parameter{
			Key: "hurst", Label: "Hurst H", modelSpecific: true,
			Help: "How long bursts last. 0.5 has no memory; measured traffic has 0.7 to 0.9.",
		}),
		number{
			read:   Scenario.EffectiveService,
			write:  func(s *Scenario, x float64) error { *s = s.WithService(x); return s.needConstantService("service") },
			limits: param.Range{High: param.MaxWork, Example: "0.5"}, unit: workRate, stepIn: stepService, sweep: sweepService,
		}.parameter(Parameter{
			Key: "service", Label: "Service μ", Help: "Work served in each slot.",
			derived: func(s Scenario) bool { return s.Load != 0 || s.ServiceVaries() },
		}),
		number{
			read:   utilisation,
			write:  func(s *Scenario, x float64) error { s.Service, s.Load = 0, x; return s.needConstantService("load") },
			limits: param.Range{Low: 1e-9, High: 1000, Example: "0.8"}, step: param.By(0.01), sweep: sweepFixed(0.5, 0.95),
		}.parameter(Parameter{
			Key: "load", Label: "Load", Help: "Mean arrivals over service. Setting it sets the service rate.",
			uses:    func(s Scenario) bool { return s.Load != 0 || (s.MeanRate() > 0 && s.Service > 0) },
			derived: func(s Scenario) bool { return s.Load == 0 },
		}),
		bufferParameter(Parameter{
			Key: "buffer", Label: "Buffer b",
			Help: "The level not to exceed, as an amount or a time. With loss, the size of the buffer.",
		}),
		delayParameter(Parameter{
			Key: "delay", Label: "Delay d", uses: func(s Scenario) bool { return s.AsksDelay || !s.Loss },
			Help: "Ask how often work waits longer than this, in time or in slots. It replaces the buffer.",
		}),
		number{
			whole: func(s *Scenario) *int64 { return &s.Sources },
			limitsIn: func(s Scenario) param.Range {
				return param.Range{Low: 1, High: s.SourceLimit(), Whole: true, Example: "200"}
			},
			step: param.ByWholeTenths, sweep: sweepSources,
		}.parameter(Parameter{Key: "sources", Label: "Sources n", Help: "How many independent, identical sources share the queue."}),
		number{
			field:  func(s *Scenario) *float64 { return &s.Growth },
			limits: param.Range{Low: -0.99, High: 1000, Example: "30%"}, unit: percent, step: param.By(0.05), sweep: sweepGrowth,
		}.parameter(Parameter{
			Key: "growth", Label: "Growth", optional: true,
			Help: "How much more work each slot of this class brings, such as 30%. Bursts grow too.",
		}),
		number{
			field:  func(s *Scenario) *float64 { return &s.Bias },
			limits: param.Range{High: 10, Example: "1"}, step: param.By(0.1), sweep: sweepFixed(0, 2.8),
		}.parameter(Parameter{
			Key: "bias", Label: "Bias", Group: MethodGroup,
			Help: "How hard to push traffic to overflow. 1 is theory's choice, 0 is no push.",
		}),
		horizonParameter(Parameter{
			Key: "horizon", Label: "Horizon", uses: func(s Scenario) bool { return !s.Finite() },
			Help: "Slots since the queue was empty; steady is for ever; 2k* is twice the likeliest time.",
		}),
	}
}
