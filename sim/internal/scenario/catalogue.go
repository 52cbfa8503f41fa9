package scenario

import (
	"slices"

	"github.com/burstlab/burstlab/sim/internal/model/superposition"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// family declares the abilities that a group of models shares. Other code asks
// for an ability, never for a particular family.
type family struct {
	// estimators are those for an unbounded buffer. The first is auto's choice,
	// and crude must be among them.
	estimators func(Source) []string

	// restriction says why a link with several classes lacks a model's own estimator.
	restriction string

	// finiteBuffers says that the first estimator, unless it is crude, also takes
	// questions about a finite buffer. Package queue serves the rest.
	finiteBuffers bool

	// subsets are the subset functions of splitting, if the models are traffic.Splittable.
	subsets []string

	// gaussian says that the mean and the variance function are the whole law.
	gaussian bool

	// sourceMean is the mean work per slot of one source. It must not panic on
	// a source that is invalid.
	sourceMean func(Source) float64

	// workUnit, if set, is the amount of which all work is a multiple, or 0.
	workUnit func(Source) float64

	formula Formula

	// roughFormula, if set, says where the formula may be off by many orders of magnitude.
	roughFormula func(Source) bool
}

// Formula is the closed form that an engineer would size a link with. Sizing
// starts its search there.
type Formula struct {
	Name string
	LogP func(traffic.Theory) float64 // NaN if there is no value
}

func logAsymptote(t traffic.Theory) float64 { return t.LogAsymptote }

// model is one entry of the catalogue. Only the family, name, about, keys and build are required.
type model struct {
	*family
	name  string
	about string                      // a line for the list of models
	keys  []string                    // of the traffic parameters that it uses
	build func(Traffic) traffic.Model // of all the sources, after their growth

	// class, if set, replaces build on a link with other classes.
	class func(Traffic) superposition.Class

	// initial sets what differs from the common defaults. showcase adds what makes
	// a good first picture, for a user who switches to the model from another family.
	initial, showcase func(*Scenario)

	// check refuses what the parameter table cannot.
	check func(Traffic) error

	// hurst and setHurst serve a model whose H is not the Hurst field.
	hurst    func(Source) float64
	setHurst func(*Source, float64) error

	// setVariance serves a Gaussian model whose variance is not the Sigma field.
	// It gives one source this H, and this deviation in a slot.
	setVariance func(s *Source, hurst, sigma float64)

	marginals     []string // the values of the marginal parameter, if it is among the keys
	maxSources    float64  // if below MaxSources
	longRangeOnly bool     // H lies above 0.5, and r1 above 0
}

// models is the catalogue. It is filled in init because its entries call
// methods that look models up.
var models []model

func init() {
	models = slices.Concat(gaussianModels(), onOffModels(), flowModels(), copulaModels(), traceModels())
}

// DefaultModel is the model of a scenario that names none.
const DefaultModel = "fgn"

// ModelNames lists the catalogue.
func ModelNames() []string {
	names := make([]string, len(models))
	for i, m := range models {
		names[i] = m.name
	}
	return names
}

// Default returns the default scenario of a model.
func Default(name string) (Scenario, error) {
	name, err := param.Choose("model", name, ModelNames())
	if err != nil {
		return Scenario{}, err
	}
	return DefaultOf(name), nil
}

// DefaultOf is [Default] for a name that is known to be in the catalogue.
func DefaultOf(name string) Scenario { return Source{Model: name}.model().defaults() }

// model returns the source's entry, or the first if its name is unknown,
// which Validate reports.
func (s Source) model() model {
	return models[max(0, slices.IndexFunc(models, func(m model) bool { return m.name == s.Model }))]
}

// Defaults returns the default scenario of the same model.
func (s Source) Defaults() Scenario { return s.model().defaults() }

// commonDefaults are those of every model, before its own.
var commonDefaults = Scenario{
	Traffic: Traffic{
		Source: Source{
			Hurst: 0.7, Sigma: 1, R1: 0.5, Peak: 1, Marginal: poisson,
			Components: ComponentsOf("0.8:0.5,0.6:1"), On: LawOf("geometric:mean=5"), Off: LawOf("geometric:mean=10"),
		},
		Sources: 1, RelativeBias: 0.05,
	},
	Link:   Link{Service: 0.5, Level: Amount{Value: 50}},
	Method: Method{Estimator: Auto, Subset: traffic.ByQueue, Bias: 1, Precision: 0.01, Confidence: 0.95, Seed: 1, Epsilon: 1e-3},
}

func (m model) defaults() Scenario {
	s := commonDefaults
	s.Model = m.name
	if m.initial != nil {
		m.initial(&s)
	}
	return s
}

// Gaussian reports whether the traffic of every class is Gaussian.
func (s Scenario) Gaussian() bool { return s.linkFamily().gaussian }

// Formula is the closed form that goes with the scenario's model.
func (s Scenario) Formula() Formula { return s.linkFamily().formula }

// HasRoughFormula reports whether the closed form of the source's model says too little to judge the model by.
func (s Source) HasRoughFormula() bool {
	rough := s.model().roughFormula
	return rough != nil && rough(s)
}

// WorkUnit is the amount of which all work is a multiple, or 0 if none is known.
func (s Scenario) WorkUnit() float64 {
	if unit := s.linkFamily().workUnit; unit != nil {
		return s.GrowthFactor() * unit(s.Source)
	}
	return 0
}

// unionOverModels lists each word that any model has, once, in the catalogue's order.
func unionOverModels(words func(model) []string) (all []string) {
	for _, m := range models {
		for _, word := range words(m) {
			if !slices.Contains(all, word) {
				all = append(all, word)
			}
		}
	}
	return all
}
