package sim

import (
	"math"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// switchModel changes the traffic and keeps the queue, with whatever else the two
// models share.
func switchModel(s *Scenario, name string) error {
	if s.Model == name {
		return nil
	}
	if s.fitted() {
		return input.Errorf("model %s cannot take over what was fitted for %s: fit the trace again with --model, or open the trace itself", name, s.Model)
	}
	next := Scenario{Model: name}.model().defaults()
	carry(&next, *s, func(p Parameter) bool { return p.Key != "estimator" || next.model().family == s.model().family })
	// mfbm has parts in place of one H and one σ. Either way, a slot's variance stays.
	if from, to := s.model(), next.model(); from.gaussian && to.gaussian && s.validateTraffic() == nil {
		sigma := math.Sqrt(from.build(*s).Variance(1) / float64(s.Sources))
		if to.setHurst != nil {
			next.Components = formatTuples([][]float64{{s.hurst(), roundTo(0.6*sigma, 6)}, {min(s.hurst(), 0.5), roundTo(0.8*sigma, 6)}})
		} else if from.setHurst != nil {
			next.Sigma = roundTo(sigma, 6)
		}
	}
	*s = next
	return nil
}

// browseModel is switchModel for the arrows. Traffic of another family has other
// scales, so then the queue starts afresh, as one that shows the model well.
func browseModel(s *Scenario, name string) error {
	to := Scenario{Model: name}.model()
	if to.family == s.model().family || s.fitted() {
		return switchModel(s, name)
	}
	next := to.defaults()
	if to.showcase != nil {
		to.showcase(&next)
	}
	carry(&next, *s, func(p Parameter) bool { return p.Group != SystemGroup && p.Group != ExtraGroup && p.Key != "estimator" })
	*s = next
	return nil
}

// carry copies the wanted parameters that both scenarios use.
func carry(to *Scenario, from Scenario, wanted func(Parameter) bool) {
	for _, p := range parameters {
		// mfbm's H follows from its parts, but is still the H to keep.
		given := p.saved(from) || (p.Key == "hurst" && from.model().gaussian)
		if wanted(p) && p.Key != "model" && given && p.UsedBy(from) && (!p.own || (p.UsedBy(*to) && p.saved(*to))) {
			_ = p.set(to, p.get(from)) // a value that does not suit the new model leaves its default
		}
	}
}
