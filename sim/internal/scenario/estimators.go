package scenario

import (
	"slices"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/param"
)

// The estimators that belong to no one family.
const (
	Auto      = "auto"
	Crude     = "crude"
	Splitting = "splitting"
)

// estimatorNames lists auto and every estimator of any model.
func estimatorNames() []string {
	return slices.Concat([]string{Auto}, unionOverModels(func(m model) []string { return m.estimators(m.defaults().Source) }),
		[]string{Splitting})
}

// Estimators lists those that apply to s, without auto. The first is the default.
func (s Scenario) Estimators() []string {
	m := s.linkFamily()
	if !s.Finite() {
		return m.estimators(s.Source)
	}
	var names []string
	if own := s.FiniteEstimator(); own != "" {
		names = append(names, own)
	}
	if len(m.subsets) > 0 {
		names = append(names, Splitting)
	}
	return append(names, Crude)
}

// FiniteEstimator is the model's own estimator for a finite buffer, or "" if it has none.
func (s Scenario) FiniteEstimator() string {
	if m := s.linkFamily(); m.finiteBuffers && m.estimators(s.Source)[0] != Crude {
		return m.estimators(s.Source)[0]
	}
	return ""
}

func (s Scenario) checkEstimator() error {
	if subsets := s.linkFamily().subsets; s.Estimator == Splitting && len(subsets) > 0 && !slices.Contains(subsets, s.Subset) {
		return input.Errorf("subset %s does not apply to %s: use subset %s", s.Subset, s.Model, param.OneOf(subsets))
	}
	if reason := s.reasonAgainst(s.Estimator); reason != "" {
		usable := append([]string{Auto}, s.Estimators()...)
		return input.Errorf("estimator %s %s: use %s", s.Estimator, reason, param.OneOf(usable))
	}
	return nil
}

// reasonAgainst says why an estimator does not apply to s, or returns "" if it does.
func (s Scenario) reasonAgainst(estimator string) string {
	m := s.linkFamily()
	switch {
	case estimator == Auto, slices.Contains(s.Estimators(), estimator):
		return ""
	case estimator == Splitting && len(m.subsets) > 0:
		return "needs a finite buffer (drop-at or loss)"
	case slices.Contains(m.estimators(s.Source), estimator):
		return "needs an unbounded buffer (no drop-at or loss)"
	case m != s.model().family:
		return m.restriction
	}
	return s.notForModel()
}

func (s Scenario) notForModel() string { return "does not apply to " + s.Model }

func estimatorParameter(p Parameter) Parameter {
	p = choiceParameter(p, func(s *Scenario) *string { return &s.Estimator }, estimatorNames)
	p.suggestions, p.menu = Scenario.Estimators, estimatorMenu()
	p.nudge = func(s *Scenario, direction int) error {
		s.Estimator = param.Cycle(append([]string{Auto}, s.Estimators()...), s.Estimator, direction)
		return nil
	}
	return p
}
