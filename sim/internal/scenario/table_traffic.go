package scenario

import (
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/memo"
	"github.com/burstlab/burstlab/sim/internal/model/copula"
	"github.com/burstlab/burstlab/sim/internal/model/onoff"
	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/param"
)

func trafficParameters() []Parameter {
	on := func(s *Scenario) *memo.Interned[onoff.Law] { return &s.On }
	off := func(s *Scenario) *memo.Interned[onoff.Law] { return &s.Off }
	rows := []Parameter{
		number{
			field:  func(s *Scenario) *float64 { return &s.Mean },
			limits: param.Range{Low: -param.MaxWork, High: param.MaxWork, Example: "0"}, unit: workRate, stepIn: stepMean, sweep: sweepMean,
		}.parameter(Parameter{Key: "mean", Label: "Mean m", Help: "Mean work per slot from one source."}),
		number{
			field: func(s *Scenario) *float64 { return &s.Sigma }, limits: positiveWork, unit: workRate, step: param.ByTenths,
		}.parameter(Parameter{
			Key: "sigma", Label: "Sigma σ", Help: "How uneven the work is: the standard deviation of one source's work in a slot.",
			uses: func(s Scenario) bool { return s.Alone().WorkUnit() == 0 }, // a count's deviation follows from its mean
		}),
		number{
			field: func(s *Scenario) *float64 { return &s.R1 }, limitsIn: correlationRange, step: param.By(0.02),
			sweep: sweepFixed(0.1, 0.9),
		}.parameter(Parameter{Key: "r1", Label: "Lag-one r1", Help: "Correlation between one slot and the next."}),
		valueParameter(Parameter{
			Key: "components", Label: "Components", stage: lawStage,
			Help: "H:σ of each part, as 0.9:1,0.5:2. The H knob turns the largest.",
		}, func(s *Scenario) *memo.Interned[[]Component] { return &s.Components }, ComponentsOf, NewComponents, "0.9:1,0.5:2"),
		marginalParameter(Parameter{Key: "marginal", Label: "Marginal", Help: "The distribution of work in one slot."}),
		lawParameter(Parameter{
			Key: "on", Label: "On law", stage: lawStage,
			Help: "Burst lengths, as in pareto:alpha=2.5,mean=5 or by geometric, weibull or zeta.",
		}, on),
		lawMeanParameter(Parameter{Key: "on-mean", Label: "On mean", Help: "Mean length of a burst, in slots."}, on),
		lawParameter(Parameter{
			Key: "off", Label: "Off law", stage: lawStage,
			Help: "Silence lengths: geometric, pareto, weibull or zeta, as geometric:mean=10.",
		}, off),
		lawMeanParameter(Parameter{Key: "off-mean", Label: "Off mean", Help: "Mean length of a silence, in slots."}, off),
		peakParameter(Parameter{
			Key: "peak", Label: "Peak rate", familyOnly: true,
			Help: "The most work per slot from one source: its rate while on, or a cap on its marginal.",
		}),
	}
	for i := range rows {
		rows[i].modelSpecific = true
	}
	return rows
}

func hurstParameter(p Parameter) Parameter {
	p.derived = func(s Scenario) bool { return s.model().hurst != nil }
	return number{
		read: Scenario.EffectiveHurst,
		write: func(s *Scenario, hurst float64) error {
			if m := s.model(); m.setHurst != nil {
				return m.setHurst(&s.Source, hurst)
			} else if m.hurst == nil {
				s.Hurst = hurst
			}
			return nil
		},
		limitsIn: func(s Scenario) param.Range {
			if s.model().longRangeOnly {
				return param.Range{Low: 0.5, High: 1, Open: true, Example: "0.7"}
			}
			return unitInterval
		},
		step: param.By(0.01), sweep: sweepFixed(0.6, 0.88),
	}.parameter(p)
}

// stepMean is stepService for the mean of one source.
func stepMean(s Scenario, mean float64, direction int) float64 {
	if s.Load > 0 {
		return param.ByTenths(mean, direction)
	}
	spare := math.Abs(s.TotalService()-s.MeanRate()) / float64(s.Sources)
	return param.ByTenthOf(max(spare, minSpareShare*mean, param.MinWork), mean, direction)
}

func correlationRange(s Scenario) param.Range {
	if s.model().longRangeOnly {
		return unitInterval
	}
	return param.Range{Low: -1, High: 1, Open: true, Example: "0.8"}
}

// marginalParameter offers a fitted marginal only to a scenario that holds one.
func marginalParameter(p Parameter) Parameter {
	p = dependentChoice(p, func(s *Scenario) *string { return &s.Marginal }, allMarginals, marginalsOf)
	p.suggestions = func(s Scenario) []string {
		return slices.DeleteFunc(slices.Clone(marginalsOf(s)), func(name string) bool {
			return name == copula.Fitted && s.Quantiles.Empty()
		})
	}
	p.menu = marginalMenu(p.suggestions)
	p.nudge = func(s *Scenario, direction int) error {
		s.Marginal = param.Cycle(p.suggestions(*s), s.Marginal, direction)
		return nil
	}
	return p
}

func allMarginals() []string { return unionOverModels(func(m model) []string { return m.marginals }) }

// marginalsOf allows any marginal in a scenario whose model has no use for one.
func marginalsOf(s Scenario) []string {
	if own := s.model().marginals; own != nil {
		return own
	}
	return allMarginals()
}

// peakParameter may be none, which the models that need a peak refuse. From none,
// the arrows go to a cap that leaves most of the marginal alone.
func peakParameter(p Parameter) Parameter {
	const firstDeviations = 6
	p = number{
		field: func(s *Scenario) *float64 { return &s.Peak }, limits: positiveWork, unit: workRate, step: param.ByTenths, zero: "none",
	}.parameter(p)
	step := p.nudge
	p.nudge = func(s *Scenario, direction int) error {
		if s.Peak != 0 {
			return step(s, direction)
		}
		s.Peak = numeric.Round(s.Mean+firstDeviations*s.Sigma, 2)
		return nil
	}
	return p
}
