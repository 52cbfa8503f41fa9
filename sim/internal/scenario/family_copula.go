package scenario

import (
	"fmt"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/model/copula"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

func copulaModels() []model {
	f := &family{
		estimators:    func(Scenario) []string { return []string{copula.Scan, Crude} },
		finiteBuffers: true,
		sourceMean:    func(s Scenario) float64 { return s.Mean },
		formula:       Formula{"the approximation", logAsymptote},
	}
	return []model{{
		family: f, name: "copula", keys: []string{"hurst", "mean", "sigma", "marginal", "peak", "quantiles", "memory"},
		build:     func(s Scenario) traffic.Model { return copula.New(s.copulaSpec()) },
		check:     func(s Scenario) error { return s.copulaSpec().Check() },
		marginals: []string{copula.Lognormal, copula.Gamma, copula.Pareto, copula.Fitted},
		initial: func(s *Scenario) {
			s.Marginal, s.Mean, s.Sigma, s.Peak, s.Service, s.Buffer = copula.Lognormal, 100, 50, 0, 200, 1000
		},
	}}
}

func (s Scenario) copulaSpec() copula.Spec {
	return copula.Spec{
		Marginal: s.Marginal, Mean: s.Mean, Sigma: s.Sigma, Hurst: s.Hurst, Peak: s.Peak, Sources: int(s.Sources),
		Quantiles: s.Quantiles, Memory: s.Memory,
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
		}, func(s *Scenario) *string { return &s.Quantiles }, copula.ParseQuantiles,
			func(q copula.Quantiles) string { return fmt.Sprintf("%d points", len(q.Scores)) }),
		fittedParameter(Parameter{
			Key: "memory", Label: "Memory", Help: "The fitted dependence: its H, then the weights of 1, 2, 4, … slots.",
		}, func(s *Scenario) *string { return &s.Memory }, copula.ParseMemory,
			func(m copula.Memory) string { return fmt.Sprintf("%d time scales", len(m.Weights)) }),
	}
}

// fittedParameter completes p as a long text of a fit, which people see only summarised.
func fittedParameter[T fmt.Stringer](p Parameter, field func(*Scenario) *string, parse func(string) (T, error), summary func(T) string) Parameter {
	p.Group, p.stage, p.modelSpecific = ExtraGroup, lawStage, true
	p.uses = func(s Scenario) bool { return s.Marginal == copula.Fitted }
	p.show = func(s Scenario) string {
		if value, err := parse(*field(&s)); err == nil {
			return summary(value)
		}
		return "none"
	}
	return textParameter(p, field, func(text string) (string, error) {
		if strings.TrimSpace(text) == "" {
			return "", nil // the model's check says what a fitted marginal lacks
		}
		value, err := parse(text)
		return value.String(), err
	})
}
