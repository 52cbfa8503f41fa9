package scenario

import (
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/model/onoff"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

func onOffModels() []model {
	f := &family{
		estimators:    func(Scenario) []string { return []string{"mixture", "one-run", "some-runs", "many-runs", Crude} },
		finiteBuffers: true,
		subsets:       []string{traffic.ByQueue, traffic.ByBursts},
		sourceMean: func(s Scenario) float64 {
			on, off := law(s.On).Mean(), law(s.Off).Mean()
			return s.Peak * on / (on + off)
		},
		workUnit: func(s Scenario) float64 { return s.Peak },
		formula:  Formula{"exp(-nI)", logAsymptote},
	}
	return []model{{
		family: f, name: "onoff", keys: []string{"hurst", "on", "on-mean", "off", "off-mean", "peak", "relative-bias"},
		build:    func(s Scenario) traffic.Model { return onoff.New(law(s.On), law(s.Off), s.Peak, s.Sources) },
		check:    func(s Scenario) error { return positiveWork.Check("peak", s.Peak) },
		initial:  func(s *Scenario) { s.Buffer = 10 },
		showcase: func(s *Scenario) { s.Sources, s.PerSource, s.Service, s.Buffer = 200, true, 0.4, 0.5 },
		hurst:    onTimeHurst, setHurst: setOnTimeHurst, longRangeOnly: true,
	}}
}

// law reads a duration law. Text that Validate refuses gives a default law, so
// that an invalid scenario can still be shown.
func law(text string) onoff.Law {
	l, err := onoff.ParseLaw(text)
	if err != nil {
		l, _ = onoff.ParseLaw("geometric:mean=5")
	}
	return l
}

func onTimeHurst(s Scenario) float64 {
	hurst, _ := law(s.On).Hurst()
	return param.Tidy(hurst)
}

func setOnTimeHurst(s *Scenario, hurst float64) error {
	l, err := law(s.On).WithHurst(hurst)
	if err == nil {
		s.On = l.String()
	}
	return err
}

// lawParameter is the law of the on- or off-times. The arrows change its kind.
func lawParameter(p Parameter, field func(*Scenario) *string) Parameter {
	p = textParameter(p, field, func(text string) (string, error) {
		l, err := onoff.ParseLaw(text)
		if err != nil {
			return "", input.Errorf("%s: %v", p.Key, err)
		}
		return l.String(), nil
	})
	p.show = func(s Scenario) string {
		kind, arguments, _ := strings.Cut(*field(&s), ":")
		first, _, _ := strings.Cut(arguments, ",")
		if name, value, _ := strings.Cut(first, "="); name != "mean" {
			return kind + " " + value
		}
		return kind
	}
	p.nudge = func(s *Scenario, direction int) error {
		*field(s) = onoff.NextKind(law(*field(s)), direction).String()
		return nil
	}
	return p
}

// lawMeanParameter is the mean of a law, as a number that can be turned and swept.
func lawMeanParameter(p Parameter, field func(*Scenario) *string) Parameter {
	p.derived = func(Scenario) bool { return true }
	return number{
		read: func(s Scenario) float64 { return param.Tidy(law(*field(&s)).Mean()) },
		write: func(s *Scenario, mean float64) error {
			l, err := law(*field(s)).WithMean(mean)
			if err == nil {
				*field(s) = l.String()
			}
			return err
		},
		limits: param.Range{Low: 1, High: param.MaxWork, Example: "5"}, unit: slots, step: param.ByTenths,
	}.parameter(p)
}
