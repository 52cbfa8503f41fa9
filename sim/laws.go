package sim

import (
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/model/onoff"
)

// law reads a duration law, or stands a default in for one that Validate refuses.
func law(text string) onoff.Law {
	l, err := onoff.ParseLaw(text)
	if err != nil {
		l, _ = onoff.ParseLaw("geometric:mean=5")
	}
	return l
}

func onTimeHurst(s Scenario) float64 {
	hurst, _ := law(s.On).Hurst()
	return roundTo(hurst, 12)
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
	p.derived = always
	return numeric{
		read: func(s Scenario) float64 { return roundTo(law(*field(&s)).Mean(), 12) },
		write: func(s *Scenario, mean float64) error {
			l, err := law(*field(s)).WithMean(mean)
			if err == nil {
				*field(s) = l.String()
			}
			return err
		},
		span: fixed(span{low: 1, high: largestWork, example: "5"}), unit: slots, step: byTenths,
	}.parameter(p)
}
