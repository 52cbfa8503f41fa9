package scenario

import (
	"cmp"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// Validate returns an *input.Error for the first thing wrong with s.
func (s Scenario) Validate() error {
	if err := s.ValidateTraffic(); err != nil {
		return err
	}
	return cmp.Or(s.checkPriorities(), s.checkQueue(), s.checkEstimator(), s.checkEnvelope())
}

// ValidateTraffic checks each value and the model, but not that they suit the queue.
func (s Scenario) ValidateTraffic() error {
	for _, p := range parameters {
		if p.UsedBy(s) {
			if err := p.check(s); err != nil {
				return err
			}
		}
	}
	if check := s.model().check; check != nil {
		return check(s.Traffic)
	}
	return nil
}

func (s Scenario) checkQueue() error {
	mean := s.MeanRate() / s.TotalsFactor()
	switch {
	case s.Load > 0 && mean <= 0:
		return input.Errorf("load %s needs traffic with a positive mean: set mean, or give service instead", param.Short(s.Load))
	case s.Loss && s.MeanRate() <= s.AheadMean():
		return input.Errorf("loss is a fraction of the work that arrives, and a mean of %s brings none: "+
			"set a positive mean and raise service by as much, such as mean 10 and service 10.5",
			param.Short((s.MeanRate()-s.AheadMean())/s.TotalsFactor()))
	case s.Loss && s.AsksDelay:
		return input.Errorf("delay %s asks how long work waits, and loss how much is dropped: "+
			"give buffer %[1]s with loss, or leave loss out",
			s.ShowAmount(s.Level))
	case !s.Loss && s.Finite() && s.TotalBuffer() >= s.Capacity():
		return input.Errorf("%[1]s %s cannot be exceeded in a queue that drops at %s: lower %[1]s or raise drop-at",
			s.LevelKey(), s.ShowAmount(s.Level), s.ShowAmount(s.DropAt))
	case s.Finite() || s.Stable() || !s.NeedsStability():
		return nil
	case s.ServiceVaries():
		return input.Errorf("the capacity's mean of %s is not above the mean rate %s, so there is no steady state: "+
			"use fewer sources, a finite buffer with --loss, or a horizon in slots", s.ShowRate(s.TotalService()), s.ShowRate(mean))
	case s.Load > 0:
		return input.Errorf("load %s has no steady state: give a load below 1, or a horizon in slots", param.Short(s.Load))
	}
	return input.Errorf("service %s is not above the mean rate %s (a load of 1 or more), so there is no steady state: "+
		"raise service, or give a horizon in slots",
		s.ShowRate(s.Service), s.ShowRate(mean))
}

func (s Scenario) checkEnvelope() error {
	if s.EffectiveDelta() > s.Epsilon {
		return input.Errorf("delta %s is above epsilon %s, so the DBAF would fall below zero within a busy period: "+
			"give delta at most epsilon",
			param.Short(s.Delta), param.Short(s.Epsilon))
	}
	return nil
}

// Warnings are the reasons to doubt any result of a valid scenario that can be
// told without simulation.
func (s Scenario) Warnings() warn.List {
	warnings := s.IgnoredFields().With(s.UnitWarnings()...)
	for _, class := range s.AllClasses() {
		if class.Caveat != "" {
			warnings = warnings.With(warn.Caveat(input.Printable(class.Caveat)))
		}
	}
	if s.Level.In != InWork {
		warnings = warnings.With(s.SlotWarnings()...)
	}
	if s.Loss && !traffic.HasLoss(s.Queue()) {
		warnings = warnings.With(warn.NegativeWork())
	}
	return warnings
}

// UnitWarnings says so if a trace's bare values were taken as bytes.
func (s Scenario) UnitWarnings() (warnings warn.List) {
	for _, class := range s.AllClasses() {
		if class.Unit == AssumedBytes || class.Unit == UnknownUnit && s.InBytes() {
			warnings = warnings.With(warn.AssumedBytes(s.ShowRate(class.SourceMean())))
		}
	}
	if s.ServiceTrace.Unit == UnknownUnit && s.InBytes() {
		warnings = warnings.With(warn.AssumedBytes(s.ShowRate(s.TotalService())))
	}
	return warnings
}

// IgnoredFields names the fields that a program has set and that others override.
// Setting parameters from text never leaves such a field. These are warnings, not
// refusals, since a program may mean the override.
func (s Scenario) IgnoredFields() (warnings warn.List) {
	m := s.model()
	defaults := m.defaults()
	if s.Load > 0 && s.Service != 0 && s.Service != defaults.Service {
		warnings = append(warnings, warn.ServiceIgnored(s.Service, s.Load))
	}
	if m.hurst != nil && s.Hurst != 0 && s.Hurst != defaults.Hurst && s.Hurst != m.hurst(s.Source) {
		warnings = append(warnings, warn.HurstIgnored(s.Hurst, s.Model, m.hurst(s.Source)))
	}
	return warnings
}
