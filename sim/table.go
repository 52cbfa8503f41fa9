package sim

import (
	"slices"
	"time"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// Parameters are applied in stages, since some give others their meaning.
const (
	modelStage = -3 + iota
	unitStage
	lawStage
)

// parameters is the table. It is filled in init because its rows call methods
// that walk the table.
var parameters []Parameter

func init() {
	parameters = slices.Concat(mainParameters(), trafficParameters(), queueParameters(), methodParameters(), extraParameters())
}

func keepsAll(s Scenario) bool { return !s.finite() }

func mainParameters() []Parameter {
	return []Parameter{
		modelParameter(Parameter{
			Key: "model", Label: "Model", stage: modelStage,
			Help: "The traffic: Gaussian (fgn, farima, mfbm, ar1), on/off sources, or M/G/∞ flows.",
		}),
		estimatorParameter(Parameter{
			Key: "estimator", Label: "Estimator", Group: MethodGroup,
			Help: "How to simulate. auto picks the fastest; crude just counts overflows.",
		}),
		hurstParameter(Parameter{
			Key: "hurst", Label: "Hurst H", own: true,
			Help: "How long bursts last. 0.5 has no memory; measured traffic has 0.7 to 0.9.",
		}),
		numeric{
			read:  Scenario.service,
			write: func(s *Scenario, x float64) error { s.Service, s.Load = x, 0; return nil },
			span:  fixed(span{high: largestWork, example: "0.5"}), unit: workRate, step: bySpareCapacity,
		}.parameter(Parameter{
			Key: "service", Label: "Service μ", Help: "Work served in each slot.",
			derived: func(s Scenario) bool { return s.Load != 0 },
		}),
		numeric{
			read:  utilisation,
			write: func(s *Scenario, x float64) error { s.Service, s.Load = 0, x; return nil },
			span:  fixed(span{low: 1e-9, high: 1000, example: "0.8"}), step: by(0.01),
		}.parameter(Parameter{
			Key: "load", Label: "Load", Help: "Mean arrivals over service. Setting it sets the service rate.",
			uses:    func(s Scenario) bool { return s.Load != 0 || (s.meanRate() > 0 && s.Service > 0) },
			derived: func(s Scenario) bool { return s.Load == 0 },
		}),
		numeric{
			field: func(s *Scenario) *float64 { return &s.Buffer },
			span:  fixed(span{high: largestWork, example: "50"}), unit: work, step: byTenths,
		}.parameter(Parameter{Key: "buffer", Label: "Buffer b", stage: 1, Help: "The level that the queue should not exceed."}),
		wholeField(numeric{
			span: fixed(span{low: 1, high: 1e9, whole: true, example: "200"}), step: byWholeTenths,
		}, func(s *Scenario) *int64 { return &s.Sources }).parameter(Parameter{
			Key: "sources", Label: "Sources n", Help: "How many independent, identical sources share the queue.",
		}),
		numeric{
			field: func(s *Scenario) *float64 { return &s.Bias },
			span:  fixed(span{high: 10, example: "1"}), step: by(0.1),
		}.parameter(Parameter{
			Key: "bias", Label: "Bias", Group: MethodGroup,
			Help: "How hard to push traffic to overflow. 1 is theory's choice, 0 is no push.",
		}),
		horizonParameter(Parameter{
			Key: "horizon", Label: "Horizon", uses: keepsAll,
			Help: "Slots since the queue was empty; steady is for ever; 2k* is twice the likeliest time.",
		}),
	}
}

func trafficParameters() []Parameter {
	on, off := func(s *Scenario) *string { return &s.On }, func(s *Scenario) *string { return &s.Off }
	return []Parameter{
		numeric{
			field: func(s *Scenario) *float64 { return &s.Mean },
			span:  fixed(span{low: -largestWork, high: largestWork, example: "0"}), unit: workRate, step: stepMean,
		}.parameter(Parameter{Key: "mean", Label: "Mean m", own: true, Help: "Mean work per slot from one source."}),
		numeric{
			field: func(s *Scenario) *float64 { return &s.Sigma }, span: fixed(positiveWork), unit: workRate, step: byTenths,
		}.parameter(Parameter{
			Key: "sigma", Label: "Sigma σ", own: true, Help: "Standard deviation of one source's work in a slot.",
			uses: func(s Scenario) bool { return s.model().grain(s) == 0 },
		}),
		numeric{field: func(s *Scenario) *float64 { return &s.R1 }, span: correlationSpan, step: by(0.02)}.parameter(Parameter{
			Key: "r1", Label: "Lag-one r1", own: true, Help: "Correlation between one slot and the next.",
		}),
		textParameter(Parameter{
			Key: "components", Label: "Parts", own: true, stage: lawStage,
			Help: "H:σ of each part, as 0.9:1,0.5:2. The H knob turns the largest.",
		}, func(s *Scenario) *string { return &s.Components }, normaliseComponents),
		choiceParameter(Parameter{
			Key: "marginal", Label: "Marginal", own: true, Help: "The distribution of work in one slot.",
		}, func(s *Scenario) *string { return &s.Marginal }, words(poisson, "lognormal", "gamma", "pareto")),
		lawParameter(Parameter{
			Key: "on", Label: "On law", own: true, stage: lawStage,
			Help: "Burst lengths: geometric, pareto, weibull or zeta, as pareto:alpha=2.5,mean=5.",
		}, on),
		lawMeanParameter(Parameter{Key: "on-mean", Label: "On mean", own: true, Help: "Mean length of a burst, in slots."}, on),
		lawParameter(Parameter{
			Key: "off", Label: "Off law", own: true, stage: lawStage,
			Help: "Silence lengths: geometric, pareto, weibull or zeta, as geometric:mean=10.",
		}, off),
		lawMeanParameter(Parameter{Key: "off-mean", Label: "Off mean", own: true, Help: "Mean length of a silence, in slots."}, off),
		numeric{
			field: func(s *Scenario) *float64 { return &s.Peak }, span: fixed(positiveWork), unit: workRate, step: byTenths,
		}.parameter(Parameter{Key: "peak", Label: "Peak rate", own: true, Help: "Work per slot from a source that is on."}),
	}
}

func queueParameters() []Parameter {
	return []Parameter{
		perSourceParameter(Parameter{
			Key: "per-source", Label: "Per source", Help: "Whether service and buffer are per source, and so grow with n.",
		}),
		dropAtParameter(Parameter{
			Key: "drop-at", Label: "Drop at", stage: 1,
			Help: "Size of a finite buffer that drops the excess. Results are then long-run averages.",
		}),
		choiceParameter(Parameter{
			Key: "subset", Label: "Split on", Group: MethodGroup,
			Help: "What splitting watches: the queue length, or the lengths of the current bursts.",
			uses: func(s Scenario) bool { return s.finite() && s.model().family == onOffFamily },
		}, func(s *Scenario) *string { return &s.Subset }, words("queue", "bursts")),
	}
}

func methodParameters() []Parameter {
	probability := fixed(span{low: 1e-300, high: 0.4, example: "0.001"})
	return []Parameter{
		numeric{
			field: func(s *Scenario) *float64 { return &s.Precision },
			span:  fixed(span{low: 1e-6, high: 0.9, example: "0.01 or 1%"}), unit: percent, step: byLadder,
		}.parameter(Parameter{
			Key: "precision", Label: "Precision", Group: MethodGroup, Help: "Stop when the interval is this narrow, relative to the estimate.",
		}),
		wholeField(numeric{
			span: fixed(span{low: 2, high: 1e15, whole: true, example: "1000"}), step: byLadder, zero: auto, first: 1000,
		}, func(s *Scenario) *int64 { return &s.Replications }).parameter(Parameter{
			Key: "replications", Label: "Replications", Group: MethodGroup, Help: "Run exactly this many, instead of stopping by precision.",
		}),
		seedParameter(Parameter{
			Key: "seed", Label: "Seed", Group: MethodGroup, Help: "The same seed gives the same numbers, on any number of cores.",
		}),
		numeric{
			field: func(s *Scenario) *float64 { return &s.Confidence },
			span:  fixed(span{low: 0.5, high: 0.999999, example: "0.95 or 95%"}), unit: percent, step: by(0.01),
		}.parameter(Parameter{Key: "confidence", Label: "Confidence", Group: MethodGroup, Help: "How often the interval should hold the true value."}),
		durationParameter(Parameter{
			Key: "time", Label: "Time limit", Group: MethodGroup, Help: "Stop at this time. auto is a minute, or no limit with replications set.",
		}, func(s Scenario) time.Duration { return s.Time }, func(s *Scenario, limit time.Duration) error { s.Time = limit; return nil }, numeric{
			span: fixed(span{low: 1e-3, high: 1e9, example: "60s"}), zero: auto, first: 10,
		}),
		numeric{field: func(s *Scenario) *float64 { return &s.Epsilon }, span: probability, step: byDecades}.parameter(Parameter{
			Key: "epsilon", Label: "Epsilon ε", Group: EnvelopeGroup, Help: "Chance of outlasting the busy period, or of passing the arrival envelope.",
		}),
		deltaParameter(Parameter{
			Key: "delta", Label: "Delta δ", Group: EnvelopeGroup, Help: "Chance of being above the DBAF at one instant. At most ε; auto equals it.",
		}, probability),
	}
}

func extraParameters() []Parameter {
	return []Parameter{
		durationParameter(Parameter{
			Key: "slot", Label: "Slot", stage: unitStage, Help: "The length of a slot, such as 10ms. With it, service may be given as 100Mbit/s.",
		}, func(s Scenario) time.Duration { return s.Slot }, setSlot, numeric{
			span: fixed(span{low: 1e-9, high: 1e9, example: "10ms"}), zero: "none", first: 0.01,
		}),
		textParameter(Parameter{
			Key: "unit", Label: "Unit", Group: ExtraGroup, stage: unitStage, Help: "bytes, if work is in bytes and should be shown so.",
		}, func(s *Scenario) *string { return &s.Unit }, normaliseUnit),
		numeric{
			field: func(s *Scenario) *float64 { return &s.HurstError }, span: fixed(span{high: 0.5, example: "0.02"}), step: by(0.01),
		}.parameter(Parameter{
			Key: "hurst-error", Label: "H error", Group: ExtraGroup, Help: "Half-width of H's interval. Sizing also answers at both of its ends.",
		}),
		numeric{
			field: func(s *Scenario) *float64 { return &s.RelativeBias }, unit: percent, step: byLadder,
			span: fixed(span{low: 1e-12, high: 0.9, example: "0.05"}),
		}.parameter(Parameter{
			Key: "relative-bias", Label: "k0 bias", Group: ExtraGroup, own: true, Help: "The relative bias for which theory gives the horizon k0.",
		}),
		textParameter(Parameter{
			Key: "measured", Label: "Measured", Group: ExtraGroup, Help: "service:level:p points of a trace's own queue, to check the model against.",
		}, func(s *Scenario) *string { return &s.Measured }, normaliseMeasured),
		textParameter(Parameter{
			Key: "caveat", Label: "Caveat", Group: ExtraGroup, Help: "A doubt about the model, which every result repeats.",
		}, func(s *Scenario) *string { return &s.Caveat }, func(text string) (string, error) { return input.Printable(text), nil }),
	}
}
