package scenario

// Priority between the classes of a link. The answers are about the scenario's own
// class and those that share its level. Any other class has a priority, a number
// from 1, and is served before them: the lowest number first.

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/file"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/model/priority"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const priorityKey = "priority"

// priorityLinks has the abilities of every link that is not first come, first served at a constant speed.
var priorityLinks = &family{
	estimators:    func(Source) []string { return []string{mixture.Name, Crude} },
	restriction:   "needs a first-come link of constant speed",
	finiteBuffers: true,
	formula:       Formula{"exp(-I)", logAsymptote},
}

// HasAhead reports whether some class is served before the scenario's own.
func (l Link) HasAhead() bool { return l.lastPriority() > 0 }

// FirstCome reports whether all work is served in the order of its arrival, at a constant speed.
func (l Link) FirstCome() bool { return !l.HasAhead() && !l.ServiceVaries() }

// lastPriority is that of the classes just ahead of the scenario's own, or 0 if there are none.
func (l Link) lastPriority() (last int64) {
	for class := range l.With.all() {
		last = max(last, class.Priority)
	}
	return last
}

// AheadMean is the mean work per slot of the classes that are served before the scenario's own.
func (l Link) AheadMean() (mean float64) {
	for class := range l.With.all() {
		if class.Priority > 0 {
			mean += class.ClassMean()
		}
	}
	return mean
}

// WithAhead adds the traffic of another scenario, to be served after the classes that are
// ahead already and before the scenario's own. Its own classes keep their order.
func (s Scenario) WithAhead(other Scenario) (Scenario, error) {
	added := other.AllClasses()
	for i := range added {
		added[i].Priority = s.lastPriority() + cmp.Or(added[i].Priority, other.lastPriority()+1)
	}
	return s.WithClasses(append(s.Classes(), added...)...)
}

// WithoutPriorities returns the same classes, first come, first served.
func (s Scenario) WithoutPriorities() Scenario {
	classes := slices.Collect(s.With.all())
	for i := range classes {
		classes[i].Priority = 0
	}
	s.With = newClassList(classes)
	return s
}

// levels groups the classes by priority, in the order of service. The scenario's own level is the last.
func (s Scenario) levels() (levels [][]Scenario) {
	byPriority := map[int64][]Scenario{}
	for _, class := range s.AllClasses() {
		byPriority[class.Priority] = append(byPriority[class.Priority], class)
	}
	for number := range s.lastPriority() {
		if level := byPriority[number+1]; level != nil {
			levels = append(levels, level)
		}
	}
	return append(levels, byPriority[0])
}

// Levels returns the same question about each level of priority, in the order of
// service. Each leaves out the classes behind it, which do not affect it.
func (s Scenario) Levels() (questions []Scenario) {
	link := s.WithService(s.TotalService())
	link.PerSource, link.Estimator = false, Auto
	link.Level = Amount{Value: s.Slots(s.Level), In: InSlots}
	var ahead []Traffic
	for _, level := range s.levels() {
		classes := slices.Clone(ahead)
		for _, class := range level {
			ahead = append(ahead, class.Traffic)
			class.Priority = 0
			classes = append(classes, class.Traffic)
		}
		own := len(classes) - len(level)
		question := link.WithTraffic(classes[own])
		question.Slot, question.Unit, question.With = s.Slot, s.Unit, newClassList(slices.Delete(classes, own, own+1))
		questions = append(questions, question)
	}
	return questions
}

// PlacedName is the name of a class, with its priority if it has one.
func (s Scenario) PlacedName() string {
	if s.Priority == 0 {
		return s.ClassName()
	}
	return s.ClassName() + " (priority " + strconv.FormatInt(s.Priority, 10) + ")"
}

// LevelName names the classes at the scenario's own level.
func (s Scenario) LevelName() string {
	levels := s.levels()
	return levelName(levels[len(levels)-1])
}

func levelName(level []Scenario) string {
	names := make([]string, len(level))
	for i, class := range level {
		names[i] = class.ClassName()
	}
	return strings.Join(names, " + ")
}

// Queue builds the model that answers the scenario's question. On a first-come link of
// constant speed that is all the traffic, and on any other the scenario's own level of it.
func (s Scenario) Queue() traffic.Model {
	if s.FirstCome() {
		return s.TotalTraffic()
	}
	var levels []priority.Level
	for _, classes := range s.levels() {
		level := priority.Level{Name: levelName(classes)}
		for _, class := range classes {
			level.Classes = append(level.Classes, class.ClassTraffic()...)
		}
		levels = append(levels, level)
	}
	own := len(levels) - 1
	return priority.New(priority.Link{Own: levels[own], Ahead: levels[:own], Capacity: s.ServiceTrace.Trace.series})
}

// NeedFirstCome refuses what holds only on a first-come link of constant speed, such as "the envelope".
func (l Link) NeedFirstCome(what string) error {
	switch {
	case l.HasAhead():
		return input.Errorf("%s is for a first-come, first-served link, and this one has priorities: "+
			"add the classes with none, as --with does", what)
	case l.ServiceVaries():
		return input.Errorf("%s is for a link of constant speed, and this one follows a trace: give --service in place of --capacity", what)
	}
	return nil
}

// Starved says whether the classes ahead leave no service.
func (s Scenario) Starved() bool {
	return s.HasAhead() && !traffic.Stable(s.AheadMean(), s.TotalService())
}

// CheckAhead refuses classes ahead that leave no service. Even a finite buffer or a short
// horizon then answers nothing that a user would want to know.
func (s Scenario) CheckAhead() error {
	if !s.Starved() {
		return nil
	}
	remedy := "raise service"
	if s.ServiceVaries() {
		remedy = "use a faster link's trace"
	}
	return input.Errorf("the classes ahead bring %s on average, and the link serves %s, so they leave nothing: %s, or lighten them",
		s.ShowRate(s.AheadMean()), s.ShowRate(s.TotalService()), remedy)
}

func (s Scenario) checkPriorities() error {
	switch {
	case s.Priority != 0:
		return input.Errorf("priority %d is for another class, since the answers are about the one that is served last: "+
			"add those before it with --ahead", s.Priority)
	case !s.FirstCome() && s.AsksDelay && !s.Loss && s.TotalBuffer() >= s.Capacity():
		return input.Errorf("drop-at %s is less than the link serves in a delay of %s, which is out of the estimator's reach here: "+
			"raise drop-at, or leave it out", s.ShowAmount(s.DropAt), s.ShowAmount(s.Level))
	}
	return s.CheckAhead()
}

// priorityParameter is another class's place in the order of service.
func priorityParameter(p Parameter) Parameter {
	const maxPriority = 99
	p.optional, p.uses = true, func(s Scenario) bool { return s.Priority != 0 }
	p = number{
		whole:  func(s *Scenario) *int64 { return &s.Priority },
		limits: param.Range{Low: 1, High: maxPriority, Whole: true, Example: "1"}, step: param.By(1), zero: "same", first: 1,
	}.parameter(p)
	p.show = func(s Scenario) string {
		if s.Priority == 0 {
			return "as class 1"
		}
		return strconv.FormatInt(s.Priority, 10) + ", ahead"
	}
	return p
}

// aheadParameter is another way to write classes with priorities. Files keep those with the other classes.
func aheadParameter(p Parameter) Parameter {
	p.uses, p.derived = func(Scenario) bool { return false }, func(Scenario) bool { return true }
	p.get = func(Scenario) string { return none }
	p.check = func(Scenario) error { return nil }
	p.set = func(s *Scenario, text string) (err error) {
		*s, err = s.loadAhead(text, nil)
		return err
	}
	return p
}

// loadAhead replaces the classes ahead by those in the text of the parameter "ahead".
func (s Scenario) loadAhead(text string, open TraceOpener) (Scenario, error) {
	added, err := s.readClasses(file.AheadKey, text, open)
	if err != nil {
		return s, err
	}
	s, err = s.WithClasses(slices.DeleteFunc(s.Classes(), func(class Scenario) bool { return class.Priority > 0 })...)
	for i := 0; i < len(added) && err == nil; i++ {
		s, err = s.WithAhead(added[i])
	}
	return s, err
}
