package scenario

import (
	"fmt"

	"github.com/burstlab/burstlab/sim/internal/memo"
	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/model/copula"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

func copulaModels() []model {
	f := &family{
		estimators:    func(Source) []string { return []string{copula.Scan, mixture.Name, Crude} },
		finiteBuffers: true,
		sourceMean:    func(s Source) float64 { return s.Mean },
		formula:       Formula{"the approximation", logAsymptote},
	}
	return []model{{
		family: f, name: "copula", keys: []string{"hurst", "mean", "sigma", "marginal", "peak", "quantiles", "memory"},
		about:     "long memory with a skewed marginal, like measured traffic",
		build:     func(t Traffic) traffic.Model { return copula.New(t.copulaSpec()) },
		check:     func(t Traffic) error { return t.copulaSpec().Check() },
		marginals: []string{copula.Lognormal, copula.Gamma, copula.Pareto, copula.Fitted},
		initial: func(s *Scenario) {
			s.Marginal, s.Mean, s.Sigma, s.Peak, s.Service, s.Level.Value = copula.Lognormal, 100, 50, 0, 200, 1000
		},
	}}
}

func (t Traffic) copulaSpec() copula.Spec {
	growth := t.GrowthFactor()
	return copula.Spec{
		Marginal: t.Marginal, Mean: growth * t.Mean, Sigma: growth * t.Sigma, Peak: growth * t.Peak,
		Hurst: t.Hurst, Quantiles: t.Quantiles, Memory: t.Memory, Sources: int(t.Sources),
	}
}

// WithCopula returns s with the traffic of a fitted copula, for one source. Its
// model must be copula. The peak and the number of sources stay.
func (s Scenario) WithCopula(fit copula.Spec) Scenario {
	s.Marginal, s.Mean, s.Sigma, s.Hurst, s.Quantiles, s.Memory = fit.Marginal, fit.Mean, fit.Sigma, fit.Hurst, fit.Quantiles, fit.Memory
	return s
}

// copulaParameters are the rows that hold a fit.
func copulaParameters() []Parameter {
	return []Parameter{
		fittedParameter(Parameter{
			Key: "quantiles", Label: "Quantiles", Help: "The fitted marginal: its tail's mean excess, then pairs of normal score:work.",
		}, func(s *Scenario) *memo.Interned[copula.Quantiles] { return &s.Quantiles }, copula.QuantilesOf,
			func(q copula.Quantiles) string { return fmt.Sprintf("%d points", len(q.Scores)) }),
		fittedParameter(Parameter{
			Key: "memory", Label: "Memory", Help: "The fitted dependence: its H, then the weights of 1, 2, 4, … slots.",
		}, func(s *Scenario) *memo.Interned[copula.Memory] { return &s.Memory }, copula.MemoryOf,
			func(m copula.Memory) string { return fmt.Sprintf("%d time scales", len(m.Weights)) }),
	}
}

// fittedParameter completes p as a long text of a fit, which people see only summarised.
func fittedParameter[T fmt.Stringer](
	p Parameter, field func(*Scenario) *memo.Interned[T], read func(string) memo.Interned[T], summary func(T) string,
) Parameter {
	p.Group, p.stage, p.modelSpecific = ExtraGroup, lawStage, true
	p.uses = func(s Scenario) bool { return s.Marginal == copula.Fitted }
	p.show = func(s Scenario) string {
		if value := *field(&s); !value.Empty() && value.Err() == nil {
			return summary(value.Value())
		}
		return none
	}
	// The text may be empty, and the model's check then says what a fitted marginal lacks.
	return valueParameter(p, field, read, func(value T) memo.Interned[T] { return read(value.String()) }, "")
}
