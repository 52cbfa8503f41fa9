package scenario

// The lists from which a user picks a model, an estimator, a marginal or a law.

import (
	"cmp"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/param"
)

// Option is one value of a parameter that is picked from a list. sim.Option documents the fields.
type Option struct {
	Name, About string
	Current     bool
	Scenario    Scenario
	Obstacle    error
}

// menu is what a parameter needs in order to be picked from a list.
type menu struct {
	names   func() []string
	about   func(name string) string
	current func(Scenario) string
	choose  func(s *Scenario, name string) error // refuses in a few words that can follow the name
}

// HasOptions reports whether the parameter is picked from a list.
func (p Parameter) HasOptions() bool { return p.menu != nil }

// Options returns every value of a parameter that is picked from a list, and otherwise none.
func (p Parameter) Options(s Scenario) (options []Option) {
	if !p.HasOptions() {
		return nil
	}
	for _, name := range p.menu.names() {
		o := Option{Name: name, About: p.menu.about(name), Current: name == p.menu.current(s), Scenario: s}
		if !o.Current {
			o.Scenario, o.Obstacle = s.turned(func(next *Scenario) error { return p.menu.choose(next, name) })
		}
		options = append(options, o)
	}
	return options
}

// turned makes a change as a knob does, and validates the outcome. If the change
// leaves the chosen estimator behind, auto takes over.
func (s Scenario) turned(change func(*Scenario) error) (Scenario, error) {
	next := s
	err := change(&next)
	if next.Estimator == s.Estimator && next.checkEstimator() != nil {
		next.Estimator = Auto
	}
	err = cmp.Or(err, next.Validate())
	if err != nil {
		return s, err
	}
	return next, nil
}

// forClass returns the menu of another class's row, by the number of that class.
func (m menu) forClass(number int, isModel bool) *menu {
	own := m
	m.current = func(s Scenario) string { return own.current(s.viewOf(number)) }
	m.choose = func(s *Scenario, name string) (err error) {
		if isModel {
			*s, err = s.withModelOf(number, name)
		} else {
			*s, err = s.editClass(number, func(class *Scenario) error { return own.choose(class, name) })
		}
		return err
	}
	return &m
}

func modelMenu() *menu {
	return &menu{
		names:   ModelNames,
		about:   func(name string) string { return Source{Model: name}.model().about },
		current: func(s Scenario) string { return s.Model },
		choose: func(s *Scenario, name string) (err error) {
			if !s.Shared() {
				return browseModel(s, name)
			}
			*s, err = s.withModelOf(1, name)
			return err
		},
	}
}

func estimatorMenu() *menu {
	return &menu{
		names:   estimatorNames,
		about:   func(name string) string { return aboutEstimators[name] },
		current: func(s Scenario) string { return s.Estimator },
		choose: func(s *Scenario, name string) error {
			switch reason := s.reasonAgainst(name); reason {
			case "":
				s.Estimator = name
				return nil
			case s.notForModel():
				return onlyFor(func(m model) bool { return m.hasEstimator(name) })
			default:
				return input.Errorf("%s", reason)
			}
		},
	}
}

func (m model) hasEstimator(name string) bool {
	return slices.Contains(m.defaults().Estimators(), name) || (name == Splitting && len(m.subsets) > 0)
}

// onlyFor is the refusal of a value that other models have.
func onlyFor(has func(model) bool) error {
	var names []string
	for _, m := range models {
		if has(m) {
			names = append(names, m.name)
		}
	}
	return input.Errorf("needs the model %s", param.OneOf(names))
}

var aboutEstimators = map[string]string{
	Auto:         "the fastest that applies",
	Crude:        "counts overflows, so it cannot see rare ones",
	Splitting:    "clones a path each time its queue rises",
	"bridge":     "draws a path's shape, and works out its rise exactly",
	"uniform":    "adds the same extra work to every slot",
	"dominating": "adds the most likely path to overflow",
	"mixture":    "pushes towards overflow at a time drawn at random",
	"one-run":    "pushes towards overflow at the likeliest time",
	"some-runs":  "one run for each of several stretches of time",
	"many-runs":  "one run for each slot at which it may overflow",
	"scan":       "lifts a window of slots somewhere in a long path",
}

// marginalMenu lists the marginals of every model. Those that a scenario can use are given.
func marginalMenu(usable func(Scenario) []string) *menu {
	return &menu{
		names:   allMarginals,
		about:   func(name string) string { return aboutMarginals[name] },
		current: func(s Scenario) string { return s.Marginal },
		choose: func(s *Scenario, name string) error {
			switch {
			case !slices.Contains(marginalsOf(*s), name):
				return onlyFor(func(m model) bool { return slices.Contains(m.marginals, name) })
			case !slices.Contains(usable(*s), name):
				return input.Errorf("needs a trace to have been fitted")
			}
			s.Marginal = name
			return nil
		},
	}
}

var aboutMarginals = map[string]string{
	poisson:     "the number of open flows itself",
	"lognormal": "skewed, with a fairly heavy tail",
	"gamma":     "skewed, with a light tail, as in video",
	"pareto":    "a heavy tail: huge slots are not very rare",
	"fitted":    "the trace's own distribution",
}

var aboutLaws = map[string]string{
	"geometric": "a light tail, which gives short memory",
	"pareto":    "a power tail, with long memory if alpha is below 2",
	"weibull":   "a tail between those two",
	"zeta":      "a power tail, whose one parameter also sets the mean",
}
