package scenario

import (
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/model/mginf"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// poisson is M/G/∞ traffic's own marginal, in which work is a count of flows.
const poisson = "poisson"

func flowModels() []model {
	f := &family{
		estimators: func(s Scenario) []string {
			if s.Marginal != poisson {
				return []string{Crude}
			}
			return []string{"mixture", Crude}
		},
		restriction:   "needs the poisson marginal",
		finiteBuffers: true,
		subsets:       []string{traffic.ByQueue},
		sourceMean:    func(s Scenario) float64 { return s.Mean },
		workUnit: func(s Scenario) float64 {
			if s.Marginal != poisson {
				return 0
			}
			return 1
		},
		formula: Formula{"the asymptote", logAsymptote},
	}
	return []model{{
		family: f, name: "mginf", keys: []string{"hurst", "mean", "r1", "marginal", "sigma"},
		build: buildFlows, check: checkFlows, longRangeOnly: true,
		marginals: []string{poisson, "lognormal", "gamma", "pareto"},
		initial:   func(s *Scenario) { s.Mean, s.Service, s.Buffer = 20, 27, 20 },
		showcase:  func(s *Scenario) { s.Sigma, s.Horizon = 4.5, 200 },
	}}
}

func buildFlows(s Scenario) traffic.Model {
	if s.Marginal == poisson {
		return mginf.New(s.MeanRate(), s.Hurst, s.R1)
	}
	return mginf.NewMapped(s.MeanRate(), s.totalSigma(s.Sigma), s.Hurst, s.R1, s.Marginal)
}

func checkFlows(s Scenario) error {
	const minFlows, maxFlows = 0.01, 1e9
	switch flows := s.MeanRate(); {
	case flows <= 0:
		return input.Errorf("mean %s is out of range for mginf: give a positive mean, such as 20", param.Short(s.Mean))
	case s.Marginal == poisson && (flows < minFlows || flows > maxFlows):
		return input.Errorf("mean %s makes %s flows in all: give from %g to %g, or a marginal other than poisson",
			param.Short(s.Mean), param.Short(flows), minFlows, maxFlows)
	}
	return nil
}
