package scenario

import (
	"math"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/param"
)

// sigmaDigits is the precision of a deviation that is converted between models.
const sigmaDigits = 6

func modelParameter(p Parameter) Parameter {
	p = choiceParameter(p, func(s *Scenario) *string { return &s.Model }, ModelNames)
	p.set = func(s *Scenario, text string) error {
		name, err := param.Choose(p.Key, text, ModelNames())
		if err != nil {
			return err
		}
		return switchModel(s, name)
	}
	p.nudge = func(s *Scenario, direction int) error {
		return browseModel(s, param.Cycle(ModelNames(), s.Model, direction))
	}
	return p
}

// switchModel changes the traffic and keeps the queue, with whatever else the two
// models share.
func switchModel(s *Scenario, name string) error {
	if s.Model == name {
		return nil
	}
	if s.Fitted() {
		return input.Errorf("model %s cannot take over what was fitted for %s: fit the trace again with --model, or open the trace itself", name, s.Model)
	}
	next := Scenario{Model: name}.Defaults()
	from, to := s.model(), next.model()
	copyParameters(&next, *s, func(p Parameter) bool { return !p.familyOnly || to.family == from.family })
	// Between Gaussian models a slot's variance stays, however each states it.
	if from.gaussian && to.gaussian && s.ValidateTraffic() == nil {
		sigma := math.Sqrt(s.Traffic().Variance(1) / float64(s.Sources))
		if to.setVariance != nil {
			to.setVariance(&next, s.EffectiveHurst(), sigma)
		} else if from.setVariance != nil {
			next.Sigma = param.Round(sigma, sigmaDigits)
		}
	}
	*s = next
	return nil
}

// browseModel is switchModel for the arrows. Traffic of another family has other
// scales, so then the queue starts afresh, as one that shows the model well.
func browseModel(s *Scenario, name string) error {
	to := Scenario{Model: name}.model()
	if to.family == s.model().family || s.Fitted() {
		return switchModel(s, name)
	}
	next := to.defaults()
	if to.showcase != nil {
		to.showcase(&next)
	}
	copyParameters(&next, *s, func(p Parameter) bool { return p.Group != SystemGroup && p.Group != ExtraGroup && !p.familyOnly })
	*s = next
	return nil
}

// copyParameters copies the wanted parameters that both scenarios use.
func copyParameters(to *Scenario, from Scenario, wanted func(Parameter) bool) {
	for _, p := range parameters {
		// A Gaussian model's H may follow from its parts, and is still the H to keep.
		given := p.independent(from) || (p.Key == "hurst" && from.Gaussian())
		accepted := !p.modelSpecific || (p.UsedBy(*to) && p.independent(*to))
		if wanted(p) && p.stage != modelStage && given && p.UsedBy(from) && accepted {
			_ = p.set(to, p.get(from)) // a value that does not suit the new model leaves its default
		}
	}
}
