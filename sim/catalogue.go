package sim

import (
	"math"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/model/gaussian"
	"github.com/burstlab/burstlab/sim/internal/model/mginf"
	"github.com/burstlab/burstlab/sim/internal/model/onoff"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// family is what a group of models shares.
type family struct {
	// estimators are those for an unbounded buffer. The first is auto's choice.
	estimators func(Scenario) []string
	splits     bool // splitting applies to a finite buffer
	gaussian   bool

	sourceMean func(Scenario) float64

	// grain is the amount of which all work is a multiple, or 0.
	grain func(Scenario) float64

	// formula is the closed form that an engineer would size a link with.
	formula     func(traffic.Theory) float64
	formulaName string
}

// model is one entry of the catalogue.
type model struct {
	*family
	name  string
	keys  []string // of its own parameters
	build func(s Scenario) traffic.Model

	// initial sets what differs from the common defaults. showcase adds what makes
	// a good first picture, for a user who switches to the model from another family.
	initial, showcase func(*Scenario)

	// fit, if set, completes a scenario from a trace, and returns its warnings.
	fit func(*Scenario, Fit) []string

	// limits checks what the parameter table cannot.
	limits func(Scenario) error

	// hurst and setHurst serve a model whose H is not the Hurst field.
	hurst    func(Scenario) float64
	setHurst func(*Scenario, float64) error

	longRangeOnly bool // H lies above 0.5, and r1 above 0
}

const (
	auto      = "auto"
	crude     = "crude"
	splitting = "splitting"
	poisson   = "poisson"
)

var gaussianFamily = &family{
	estimators:  func(Scenario) []string { return []string{"bridge", "uniform", "dominating", crude} },
	gaussian:    true,
	sourceMean:  func(s Scenario) float64 { return s.Mean },
	grain:       func(Scenario) float64 { return 0 },
	formula:     func(t traffic.Theory) float64 { return t.LogLower },
	formulaName: "the lower bound",
}

var onOffFamily = &family{
	estimators: func(Scenario) []string { return []string{"mixture", "one-run", "some-runs", "many-runs", crude} },
	splits:     true,
	sourceMean: func(s Scenario) float64 {
		on, off := law(s.On).Mean(), law(s.Off).Mean()
		return s.Peak * on / (on + off)
	},
	grain:       func(s Scenario) float64 { return s.Peak },
	formula:     func(t traffic.Theory) float64 { return t.LogAsymptote },
	formulaName: "exp(-nI)",
}

var flowFamily = &family{
	estimators: func(s Scenario) []string {
		if s.Marginal != poisson {
			return []string{crude}
		}
		return []string{"mixture", crude}
	},
	splits:     true,
	sourceMean: func(s Scenario) float64 { return s.Mean },
	grain: func(s Scenario) float64 {
		if s.Marginal != poisson {
			return 0
		}
		return 1
	},
	formula:     func(t traffic.Theory) float64 { return t.LogAsymptote },
	formulaName: "the asymptote",
}

// models is the catalogue. It is filled in init because its entries call
// methods that look models up.
var models []model

func init() {
	models = []model{{
		family: gaussianFamily, name: "fgn", fit: fitFGN, keys: []string{"hurst", "mean", "sigma"},
		build: func(s Scenario) traffic.Model { return gaussian.FGN(s.meanRate(), s.summed(s.Sigma), s.Hurst) },
	}, {
		family: gaussianFamily, name: "farima", fit: fitFARIMA, keys: []string{"hurst", "mean", "sigma"},
		build: func(s Scenario) traffic.Model { return gaussian.FARIMA(s.meanRate(), s.summed(s.Sigma), s.Hurst) },
	}, {
		family: gaussianFamily, name: "mfbm", fit: fitMultipleFBM, keys: []string{"hurst", "mean", "components"},
		build: buildMultipleFBM, hurst: largestHurst, setHurst: setLargestHurst,
	}, {
		family: gaussianFamily, name: "ar1", keys: []string{"r1", "mean", "sigma"},
		build: func(s Scenario) traffic.Model { return gaussian.AR1(s.meanRate(), s.summed(s.Sigma), s.R1) },
		hurst: func(Scenario) float64 { return 0.5 },
	}, {
		family: onOffFamily, name: "onoff", keys: []string{"hurst", "on", "on-mean", "off", "off-mean", "peak", "relative-bias"},
		build:    func(s Scenario) traffic.Model { return onoff.New(law(s.On), law(s.Off), s.Peak, s.Sources) },
		initial:  func(s *Scenario) { s.Buffer = 10 },
		showcase: func(s *Scenario) { s.Sources, s.PerSource, s.Service, s.Buffer = 200, true, 0.4, 0.5 },
		hurst:    onTimeHurst, setHurst: setOnTimeHurst, longRangeOnly: true,
	}, {
		family: flowFamily, name: "mginf", fit: fitFlows, keys: []string{"hurst", "mean", "r1", "marginal", "sigma"},
		build:    buildFlows,
		initial:  func(s *Scenario) { s.Mean, s.Service, s.Buffer = 20, 27, 20 },
		showcase: func(s *Scenario) { s.Sigma, s.Horizon = 4.5, 200 },
		limits:   checkFlows, longRangeOnly: true,
	}}
}

func modelNames() []string {
	names := make([]string, len(models))
	for i, m := range models {
		names[i] = m.name
	}
	return names
}

func findModel(name string) (model, error) {
	name, err := choose("model", name, modelNames())
	if err != nil {
		return model{}, err
	}
	return Scenario{Model: name}.model(), nil
}

// model returns the scenario's entry, or the first if its name is unknown,
// which Validate reports.
func (s Scenario) model() model {
	return models[max(0, slices.IndexFunc(models, func(m model) bool { return m.name == s.Model }))]
}

func (m model) defaults() Scenario {
	s := Scenario{
		Model: m.name, Hurst: 0.7, Sigma: 1, R1: 0.5, Components: "0.8:0.5,0.6:1", Marginal: poisson,
		On: "geometric:mean=5", Off: "geometric:mean=10", Peak: 1, Sources: 1,
		Service: 0.5, Buffer: 50, Estimator: auto, Subset: "queue", Bias: 1,
		Precision: 0.01, Confidence: 0.95, Seed: 1, Epsilon: 1e-3, RelativeBias: 0.05,
	}
	if m.initial != nil {
		m.initial(&s)
	}
	return s
}

// summed is the deviation of the sum of the sources, given that of one.
func (s Scenario) summed(sigma float64) float64 { return sigma * math.Sqrt(float64(s.Sources)) }

func buildFlows(s Scenario) traffic.Model {
	if s.Marginal == poisson {
		return mginf.New(s.meanRate(), s.Hurst, s.R1)
	}
	return mginf.NewMapped(s.meanRate(), s.summed(s.Sigma), s.Hurst, s.R1, s.Marginal)
}

func checkFlows(s Scenario) error {
	const fewest, most = 0.01, 1e9
	switch flows := s.meanRate(); {
	case flows <= 0:
		return input.Errorf("mean %s is out of range for mginf: give a positive mean, such as 20", formatShort(s.Mean))
	case s.Marginal == poisson && (flows < fewest || flows > most):
		return input.Errorf("mean %s makes %s flows in all: give from %g to %g, or a marginal other than poisson",
			formatShort(s.Mean), formatShort(flows), fewest, most)
	}
	return nil
}

// estimatorNames lists auto and every estimator of any model.
func estimatorNames() []string {
	names := []string{auto}
	for _, m := range models {
		for _, name := range m.estimators(m.defaults()) {
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return append(names, splitting)
}

// estimators lists those that apply to s, without auto.
func (s Scenario) estimators() []string {
	switch m := s.model(); {
	case !s.finite():
		return m.estimators(s)
	case m.splits:
		return []string{splitting, crude}
	}
	return []string{crude}
}

func (s Scenario) checkEstimator() error {
	usable := append([]string{auto}, s.estimators()...)
	m, reason := s.model(), "does not apply to "+s.Model
	switch {
	case s.Subset == "bursts" && s.Estimator == splitting && m.family != onOffFamily:
		return input.Errorf("subset bursts needs on/off sources: use subset queue")
	case slices.Contains(usable, s.Estimator):
		return nil
	case s.Estimator == splitting && m.splits:
		reason = "needs a finite buffer (drop-at)"
	case slices.Contains(m.estimators(s), s.Estimator):
		reason = "needs an unbounded buffer (no drop-at)"
	case slices.Contains(m.estimators(m.defaults()), s.Estimator):
		reason = "needs the poisson marginal"
	}
	return input.Errorf("estimator %s %s: use %s", s.Estimator, reason, oneOf(usable))
}

// oneOf words a list as "a, b or c".
func oneOf(words []string) string {
	last := len(words) - 1
	if last < 1 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:last], ", ") + " or " + words[last]
}
