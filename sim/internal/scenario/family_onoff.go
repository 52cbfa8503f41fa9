package scenario

import (
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/memo"
	"github.com/burstlab/burstlab/sim/internal/model/onoff"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

func onOffModels() []model {
	f := &family{
		estimators:    func(Source) []string { return []string{"mixture", "one-run", "some-runs", "many-runs", Crude} },
		finiteBuffers: true,
		subsets:       []string{traffic.ByQueue, traffic.ByBursts},
		sourceMean: func(s Source) float64 {
			on, off := law(s.On).Mean(), law(s.Off).Mean()
			return s.Peak * on / (on + off)
		},
		workUnit: func(s Source) float64 { return s.Peak },
		formula:  Formula{"exp(-nI)", logAsymptote},
	}
	return []model{{
		family: f, name: "onoff", keys: []string{"hurst", "on", "on-mean", "off", "off-mean", "peak", "relative-bias"},
		about:    "sources that send in bursts, between silences",
		build:    func(t Traffic) traffic.Model { return onoff.New(law(t.On), law(t.Off), t.SourcePeak(), t.Sources) },
		check:    func(t Traffic) error { return positiveWork.Check("peak", t.Peak) },
		initial:  func(s *Scenario) { s.Level.Value = 10 },
		showcase: func(s *Scenario) { s.Sources, s.PerSource, s.Service, s.Level.Value = 200, true, 0.4, 0.5 },
		hurst:    onTimeHurst, setHurst: setOnTimeHurst, longRangeOnly: true,
	}}
}

// LawOf reads the law of a period's length, as in "pareto:alpha=2.5,mean=5".
func LawOf(text string) memo.Interned[onoff.Law] { return memo.Intern(text, onoff.ParseLaw) }

func newLaw(l onoff.Law) memo.Interned[onoff.Law] { return LawOf(l.String()) }

// law gives a default in place of a law that Validate refuses, so that an invalid scenario can still be shown.
func law(l memo.Interned[onoff.Law]) onoff.Law {
	if l.Empty() || l.Err() != nil {
		return commonDefaults.On.Value()
	}
	return l.Value()
}

func onTimeHurst(s Source) float64 {
	hurst, _ := law(s.On).Hurst()
	return param.Tidy(hurst)
}

func setOnTimeHurst(s *Source, hurst float64) error {
	l, err := law(s.On).WithHurst(hurst)
	if err == nil {
		s.On = newLaw(l)
	}
	return err
}

// lawKinds are in the order in which [onoff.NextKind] steps through them.
var lawKinds = []string{"geometric", "pareto", "weibull", "zeta"}

// lawParameter is the law of the on- or off-times. The arrows change its kind.
func lawParameter(p Parameter, field func(*Scenario) *memo.Interned[onoff.Law]) Parameter {
	p = valueParameter(p, field, LawOf, newLaw, "geometric:mean=5")
	kindOf := func(s Scenario) string {
		kind, _, _ := strings.Cut(field(&s).String(), ":")
		return kind
	}
	p.show = func(s Scenario) string {
		kind, arguments, _ := strings.Cut(field(&s).String(), ":")
		first, _, _ := strings.Cut(arguments, ",")
		if name, value, _ := strings.Cut(first, "="); name != "mean" {
			return kind + " " + value
		}
		return kind
	}
	p.nudge = func(s *Scenario, direction int) error {
		*field(s) = newLaw(onoff.NextKind(law(*field(s)), direction))
		return nil
	}
	p.menu = &menu{
		names:   func() []string { return lawKinds },
		about:   func(name string) string { return aboutLaws[name] },
		current: kindOf,
		choose: func(s *Scenario, name string) error {
			return p.nudge(s, slices.Index(lawKinds, name)-slices.Index(lawKinds, kindOf(*s)))
		},
	}
	return p
}

// lawMeanParameter is the mean of a law, as a number that can be turned and swept.
func lawMeanParameter(p Parameter, field func(*Scenario) *memo.Interned[onoff.Law]) Parameter {
	p.derived = func(Scenario) bool { return true }
	return number{
		read: func(s Scenario) float64 { return param.Tidy(law(*field(&s)).Mean()) },
		write: func(s *Scenario, mean float64) error {
			l, err := law(*field(s)).WithMean(mean)
			if err == nil {
				*field(s) = newLaw(l)
			}
			return err
		},
		limits: param.Range{Low: 1, High: param.MaxWork, Example: "5"}, unit: slots, step: param.ByTenths,
	}.parameter(p)
}
