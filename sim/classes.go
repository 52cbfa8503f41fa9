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
// classes. All are independent, and share one first-come, first-served queue. The link
// takes on a slot or a unit that it lacks, and a class in other slots is refused. As
// with [Scenario.Assign], the outcome is still to be validated.
func (s Scenario) WithClasses(classes ...Scenario) (Scenario, error) {
	return fromSpec(s.spec().WithClasses(convertAll(classes, Scenario.spec)...))
}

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
