package scenario

// A link whose service follows a trace. Its Service is then that trace's mean, which
// is what a load, or a buffer given as a time, refers to.

import (
	"cmp"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/file"
	"github.com/burstlab/burstlab/sim/internal/input"
)

// ServiceVaries reports whether the service of each slot comes from a trace.
func (l Link) ServiceVaries() bool { return l.ServiceTrace.copiesTrace() }

// CapacityTrace returns one copy of the trace that gives the service, if ServiceVaries.
func (l Link) CapacityTrace() Scenario { return DefaultOf(TraceModel).WithTraffic(l.ServiceTrace) }

// WithCapacity takes the service of each slot from the trace that another scenario is one
// copy of. The link takes on a slot or a unit that it lacks.
func (s Scenario) WithCapacity(copied Scenario) (Scenario, error) {
	if !copied.copiesTrace() || copied.Sources != 1 || copied.Growth != 0 || copied.Priority != 0 {
		return s, input.Errorf("capacity is one trace, as it was recorded: name its file, with only the flags that say how to read it")
	}
	link := s.WithService(copied.Trace.mean)
	link.ServiceTrace, link.Slot = copied.Traffic, cmp.Or(s.Slot, copied.Slot)
	if copied.InBytes() {
		link.takeAsBytes()
	}
	if link.checkEstimator() != nil && s.checkEstimator() == nil {
		link.Estimator = Auto
	}
	if err := link.checkSlotOf(copied, "the capacity"); err != nil {
		return s, err
	}
	return link, nil
}

// needConstantService refuses a value for a parameter that sets the service.
func (s Scenario) needConstantService(key string) error {
	if !s.ServiceVaries() {
		return nil
	}
	return input.Errorf("%s and capacity both set the service rate: leave %[1]s out, or give capacity none", key)
}

func (s Scenario) checkCapacity() error {
	if !s.ServiceVaries() {
		return nil
	}
	switch t := s.ServiceTrace.Trace; {
	case t.series == nil:
		return input.Errorf("capacity %s has not been read: give it by --capacity, or open a file that names it", input.Quote(t.path))
	case t.series.Least() < 0:
		return input.Errorf("capacity %s has a slot below 0, which no link has: name the column of the work that it can serve",
			input.Quote(t.path))
	case t.series.Constant():
		return input.Errorf("capacity %s is %s in every slot: give that as --service instead", input.Quote(t.path), s.ShowRate(t.mean))
	case s.PerSource:
		return input.Errorf("per-source grows the link with its sources, and capacity fixes it: leave one of them out")
	case s.Load != 0:
		return s.needConstantService("load")
	}
	return s.checkSlotOf(s.CapacityTrace(), "the capacity")
}

func capacityParameter(p Parameter) Parameter {
	p.uses, p.check = Scenario.ServiceVaries, Scenario.checkCapacity
	p.get = func(s Scenario) string {
		if !s.ServiceVaries() {
			return none
		}
		return s.CapacityTrace().jsonOf(s.storedOfCapacity())
	}
	p.show = func(s Scenario) string {
		if !s.ServiceVaries() {
			return none
		}
		return s.CapacityTrace().ClassName()
	}
	p.set = func(s *Scenario, text string) (err error) {
		*s, err = s.loadCapacity(text, nil)
		return err
	}
	return p
}

// storedOfCapacity lists the keys of the capacity's table in a file.
func (s Scenario) storedOfCapacity() []Parameter {
	implied := func(p Parameter) bool { return p.Key == "model" || p.Key == "sources" }
	return slices.DeleteFunc(s.CapacityTrace().storedOfClass(), implied)
}

// loadCapacity reads the text of the parameter "capacity": a table with the keys of a trace, or its path alone.
func (s Scenario) loadCapacity(text string, open TraceOpener) (_ Scenario, err error) {
	settings := file.Settings{"trace": text}
	switch {
	case text == none || text == "":
		s.ServiceTrace = Traffic{}
		return s, nil
	case strings.HasPrefix(text, "{"):
		settings, err = file.DecodeJSON([]byte(text))
		if err != nil {
			return s, input.Errorf(`capacity is not a table: give a [capacity] table with the key trace, or capacity = "FILE"`)
		}
	}
	copied, err := s.loadClass(settings, open)
	if err != nil {
		return s, within("capacity", err)
	}
	return s.WithCapacity(copied)
}

// capacityFlags are the words of --capacity.
func (s Scenario) capacityFlags() []string {
	if !s.ServiceTrace.Trace.onDisk() {
		return []string{s.ServiceTrace.Trace.path}
	}
	return s.CapacityTrace().traceArguments()
}
