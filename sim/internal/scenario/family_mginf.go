package scenario

import (
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/model/mginf"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// poisson is M/G/∞ traffic's own marginal, in which work is a count of flows.
const poisson = "poisson"

func flowModels() []model {
	f := &family{
		estimators:    func(Source) []string { return []string{mixture.Name, Crude} },
		finiteBuffers: true,
		subsets:       []string{traffic.ByQueue},
		sourceMean:    func(s Source) float64 { return s.Mean },
		workUnit: func(s Source) float64 {
			if s.Marginal != poisson {
				return 0
			}
			return 1
		},
		formula:      Formula{"the asymptote", logAsymptote},
		roughFormula: func(s Source) bool { return s.Marginal != poisson },
	}
	return []model{{
		family: f, name: "mginf", keys: []string{"hurst", "mean", "r1", "marginal", "sigma"},
		about: "flows that start at random, with heavy-tailed lengths",
		build: buildFlows, check: checkFlows, longRangeOnly: true,
		marginals: []string{poisson, "lognormal", "gamma", "pareto"},
		initial:   func(s *Scenario) { s.Mean, s.Service, s.Level.Value = 20, 27, 20 },
		showcase:  func(s *Scenario) { s.Sigma, s.Horizon.Slots = 4.5, 200 },
	}}
}

func buildFlows(t Traffic) traffic.Model {
	if t.Marginal == poisson {
		return mginf.New(t.ClassMean(), t.Hurst, t.R1)
	}
	return mginf.NewMapped(t.ClassMean(), t.classSigma(t.Sigma), t.Hurst, t.R1, t.Marginal)
}

func checkFlows(t Traffic) error {
	const minFlows, maxFlows = 0.01, 1e9
	switch flows := t.ClassMean(); {
	case flows <= 0:
		return input.Errorf("mean %s is out of range for mginf: give a positive mean, such as 20", param.Short(t.Mean))
	case t.Marginal == poisson && t.Growth != 0:
		return input.Errorf("growth %s cannot scale the poisson marginal, whose work is a count of flows: "+
			"raise mean, or use marginal gamma",
			param.Percent(t.Growth))
	case t.Marginal == poisson && (flows < minFlows || flows > maxFlows):
		return input.Errorf("mean %s makes %s flows in all: give from %g to %g, or a marginal other than poisson",
			param.Short(t.Mean), param.Short(flows), minFlows, maxFlows)
	}
	return nil
}
