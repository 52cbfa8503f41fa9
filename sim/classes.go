package sim

import (
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/scenario"
)

// ClassList holds the other classes of traffic on a scenario's link. Its zero value is empty.
type ClassList = scenario.ClassList

// Classes lists the other classes on the link, which people number from 2. Only their
// traffic means anything.
func (s Scenario) Classes() []Scenario {
	return convertAll(s.spec().Classes(), flatten)
}

// WithClasses returns s with the traffic of these scenarios, up to eight, as its other
// classes. All are independent, and those without a Priority share its queue. The link
// takes on a slot or a unit that it lacks, and a class in other slots is refused. As
// with [Scenario.Assign], the outcome is still to be validated.
func (s Scenario) WithClasses(classes ...Scenario) (Scenario, error) {
	return fromSpec(s.spec().WithClasses(convertAll(classes, Scenario.spec)...))
}

// WithAhead returns s with the traffic of another scenario as a class that is served before
// its own, and after those that are ahead already. The answers about s are then about its
// own level of priority: its delay, its own backlog, and what its own buffer drops.
func (s Scenario) WithAhead(class Scenario) (Scenario, error) {
	return fromSpec(s.spec().WithAhead(class.spec()))
}

// WithCapacity returns s on a link that serves, in each slot, as much as a trace has there.
// The trace is given as its [Trace.Copies], and repeats from a random start. Service is then its mean.
func (s Scenario) WithCapacity(trace Scenario) (Scenario, error) {
	return fromSpec(s.spec().WithCapacity(trace.spec()))
}

// Capacity returns the trace of [Scenario.WithCapacity], if there is one.
func (s Scenario) Capacity() (trace Scenario, has bool) {
	spec := s.spec()
	return flatten(spec.CapacityTrace()), spec.ServiceVaries()
}

// FirstCome reports whether the link serves all work in the order of its arrival, at a constant speed.
func (s Scenario) FirstCome() bool { return s.spec().FirstCome() }

// ClassName names the scenario's own sources briefly, such as "20 × movie.txt".
func (s Scenario) ClassName() string { return s.spec().ClassName() }

// ClassParameters returns the parameters of another class's traffic, by its number
// from 2. They have keys such as "class2.hurst", and act on the whole scenario.
func ClassParameters(number int) []Parameter {
	return convertAll(scenario.ClassParameters(max(number, 2)), newParameter)
}

// SplitWords parts the text of one --with flag into its own words, at spaces that are
// outside single or double quotes.
//
// Deprecated: only the command needs it. presets.Opener.AddClass takes the text whole.
func SplitWords(text string) ([]string, error) {
	words, closed := param.SplitWords(text)
	if !closed {
		return nil, input.Errorf("%s has a quote that is not closed: close it", input.Quote(text))
	}
	return words, nil
}
