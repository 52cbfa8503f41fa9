package scenario

import (
	"cmp"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/file"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/param"
)

// sigmaDigits is the precision of a deviation that is converted between models.
const sigmaDigits = 6

func modelParameter(p Parameter) Parameter {
	p = choiceParameter(p, func(s *Scenario) *string { return &s.Model }, ModelNames)
	p.menu = modelMenu()
	p.set = func(s *Scenario, text string) error {
		name, err := param.Choose(p.Key, text, ModelNames())
		if err != nil {
			return err
		}
		return switchModel(s, name)
	}
	p.suggestions = func(Scenario) []string {
		return slices.DeleteFunc(ModelNames(), func(name string) bool { return name == TraceModel })
	}
	p.nudge = func(s *Scenario, direction int) error {
		if s.Shared() || s.ServiceVaries() {
			return browseClass(s, 1, direction)
		}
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
	if s.copiesTrace() {
		return input.Errorf("model %s cannot take over from copies of a trace: open the trace itself with --model %s, which fits it",
			name, name)
	}
	if s.Fitted() {
		return input.Errorf("model %s cannot take over what was fitted for %s: fit the trace again with --model, or open the trace itself",
			name, s.Model)
	}
	next := DefaultOf(name)
	from, to := s.model(), next.model()
	copyParameters(&next, *s, func(p Parameter) bool { return !p.familyOnly || to.family == from.family })
	next.With = s.With
	if s.ServiceVaries() {
		next.Service, next.ServiceTrace = s.Service, s.ServiceTrace
	}
	// Between Gaussian models a slot's variance stays, however each states it.
	if from.gaussian && to.gaussian && s.ValidateTraffic() == nil {
		sigma := math.Sqrt(s.Alone().TotalTraffic().Variance(1)) / s.classSigma(1)
		if to.setVariance != nil {
			to.setVariance(&next.Source, s.EffectiveHurst(), sigma)
		} else if from.setVariance != nil {
			next.Sigma = numeric.Round(sigma, sigmaDigits)
		}
	}
	*s = next
	return nil
}

// browseModel is switchModel for the arrows. Traffic of another family has other
// scales, so then the queue starts afresh, as one that shows the model well.
func browseModel(s *Scenario, name string) error {
	to := Source{Model: name}.model()
	if to.family == s.model().family || s.Fitted() && !s.copiesTrace() {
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

// browseClass turns the model of one class of a shared link, by its number from 1.
// The queue stays, and keeps its spare service. A model that does not suit the link,
// as a trace in other slots does not, is passed over.
func browseClass(s *Scenario, number, direction int) (refusal error) {
	current := s.viewOf(number).Model
	for name := param.Cycle(ModelNames(), current, direction); name != current; name = param.Cycle(ModelNames(), name, direction) {
		next, err := s.withModelOf(number, name)
		if err == nil {
			*s = next
			return nil
		}
		refusal = cmp.Or(refusal, err)
	}
	return refusal
}

func (s Scenario) withModelOf(number int, name string) (next Scenario, err error) {
	browse := func(class *Scenario) error {
		priority := class.Priority
		err := browseModel(class, name)
		class.Priority = priority
		return err
	}
	if number > 1 {
		next, err = s.editClass(number, browse)
	} else {
		own := s.viewOf(1)
		err = browse(&own)
		if err == nil {
			own.Slot = cmp.Or(own.Slot, s.Slot)
			if s.InBytes() {
				own.takeAsBytes()
			}
			next, err = s.WithTraffic(own.Traffic).WithClasses(s.Classes()...)
		}
	}
	if err != nil {
		return s, err
	}
	if next.checkEstimator() != nil {
		next.Estimator = Auto
	}
	if next.Load == 0 && !next.ServiceVaries() && next.MeanRate() != s.MeanRate() {
		next.Service = max(0, param.Tidy((s.TotalService()-s.MeanRate()+next.MeanRate())/next.TotalsFactor()))
	}
	return next, next.Validate()
}

// copyParameters copies the wanted parameters that both scenarios use.
func copyParameters(to *Scenario, from Scenario, wanted func(Parameter) bool) {
	for _, p := range parameters {
		// A Gaussian model's H may follow from its parts, and is still the H to keep.
		given := p.independent(from) || (p.Key == "hurst" && from.model().gaussian)
		accepted := !p.modelSpecific || (p.UsedBy(*to) && p.independent(*to))
		if wanted(p) && p.stage != modelStage && !file.HoldsTables(p.Key) && given && p.UsedBy(from) && accepted {
			_ = p.set(to, p.get(from)) // a value that does not suit the new model leaves its default
		}
	}
}
