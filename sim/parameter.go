package sim

import (
	"slices"

	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/scenario"
)

// Group says what a parameter is about.
type Group int

// The groups of parameters.
const (
	SystemGroup   = Group(scenario.SystemGroup)   // the traffic and the queue
	MethodGroup   = Group(scenario.MethodGroup)   // the estimator, and when it stops
	EnvelopeGroup = Group(scenario.EnvelopeGroup) // the envelope's probabilities
	ExtraGroup    = Group(scenario.ExtraGroup)    // seldom turned, such as what a fit records about its trace
)

// Parameter is one row of the table that drives flags, file keys, the form,
// validation and sweeps.
type Parameter struct {
	Key   string // the flag and the file key
	Label string // a short name, with the symbol
	Help  string // a sentence or two, for a flag's help and the form
	Group Group  // what it is about

	row scenario.Parameter
}

func newParameter(row scenario.Parameter) Parameter {
	return Parameter{row.Key, row.Label, row.Help, Group(row.Group), row}
}

// Parameters returns the table, in the order of the form.
func Parameters() []Parameter {
	return convertAll(slices.DeleteFunc(scenario.Parameters(), func(row scenario.Parameter) bool { return row.FileOnly }), newParameter)
}

// FindParameter returns the parameter with a key. Case is ignored, and an
// underscore serves as a hyphen. It also finds those of [ClassParameters].
func FindParameter(key string) (Parameter, error) {
	row, err := scenario.Find(key)
	return newParameter(row), err
}

// UsedBy reports whether the parameter has any effect on a scenario.
func (p Parameter) UsedBy(s Scenario) bool { return p.row.UsedBy(s.spec()) }

// Choices lists the values of a parameter that takes one of a few words.
func (p Parameter) Choices() []string { return p.row.Choices() }

// Option is one value of a parameter that is picked from a list.
type Option struct {
	Name     string
	About    string   // a line on what it is
	Current  bool     // the scenario has this value
	Scenario Scenario // what picking it makes of the scenario, as [Parameter.Nudge] would
	Obstacle error    // why it does not apply, if it does not
}

// HasOptions reports whether the parameter is picked from a list.
func (p Parameter) HasOptions() bool { return p.row.HasOptions() }

// Options lists every model, estimator, marginal or kind of law, if the parameter is one of those.
func (p Parameter) Options(s Scenario) []Option {
	return convertAll(p.row.Options(s.spec()), func(o scenario.Option) Option {
		return Option{Name: o.Name, About: o.About, Current: o.Current, Scenario: flatten(o.Scenario), Obstacle: o.Obstacle}
	})
}

// Phrase names a value of the parameter briefly, such as "H 0.7".
func (p Parameter) Phrase(value string) string { return p.row.Phrase(value) }

// Numeric reports whether the parameter's value is a number.
func (p Parameter) Numeric() bool { return p.row.Numeric() }

// Text is the parameter's value as [Scenario.Apply] reads it back exactly.
func (p Parameter) Text(s Scenario) string { return p.row.Text(s.spec()) }

// Show is the parameter's value for people: short, and in units where the
// scenario has them.
func (p Parameter) Show(s Scenario) string { return p.row.Show(s.spec()) }

// Nudge turns the parameter up or down by a number of round steps, or as many
// of them as leave the scenario valid. If none does, the error says why.
func (p Parameter) Nudge(s Scenario, steps int) (Scenario, error) {
	return fromSpec(p.row.Nudge(s.spec(), steps))
}

// Scale gives the unit in which people know the parameter, if s has one, and the
// factor that converts its value to that.
func (p Parameter) Scale(s Scenario) (factor Number, name string) {
	scale, name := p.row.Scale(s.spec())
	return Number(scale), name
}

// SuggestAxis returns a range that shows the parameter's effect around its
// value in s, or its choices, as a [SweepPlan] takes them.
func (p Parameter) SuggestAxis(s Scenario, points int) (string, error) {
	return p.row.SuggestAxis(s.spec(), points)
}

// Nearest returns the name that a misspelt one most resembles, or "" if none does.
//
// Deprecated: only the command needs it. [FindParameter] suggests a key in its error.
func Nearest(misspelt string, names []string) string { return param.Nearest(misspelt, names) }
