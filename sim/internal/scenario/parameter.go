package scenario

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/param"
)

// Group says what a parameter is about. sim.Group has the same values.
type Group int

// The groups of parameters.
const (
	SystemGroup Group = iota
	MethodGroup
	EnvelopeGroup
	ExtraGroup
)

// Parameter is one row of the table. sim.Parameter documents the fields and
// methods that it passes on.
type Parameter struct {
	Key, Label, Help string
	Group            Group
	FileOnly         bool // it is neither a flag nor a row of the form

	// A row of another class has that class's number, from 2, and its row of the table.
	class int
	own   *Parameter

	stage         stage
	modelSpecific bool                // used only by the models that list it among their keys
	familyOnly    bool                // its meaning differs between families, so a switch of family resets it
	optional      bool                // files leave it out at its default, which means that it is off
	selfNaming    bool                // its values need no label, as "fgn" does not
	uses          func(Scenario) bool // a further condition for having an effect
	derived       func(Scenario) bool // it follows from others, and so is not saved

	get   func(Scenario) string // reads back exactly
	show  func(Scenario) string // for people, if that differs
	set   func(*Scenario, string) error
	check func(Scenario) error
	nudge func(s *Scenario, direction int) error

	choices     func() []string         // of a parameter that is a word
	suggestions func(Scenario) []string // those of the choices that are worth a sweep, if not all
	menu        *menu                   // of one that is picked from a list
	number      *number                 // of a parameter that is a number
	amount      *amount                 // of one that is an [Amount], which is a number too
}

// Parameters returns the table, in the order of the form.
func Parameters() []Parameter { return slices.Clone(parameters) }

// Keys lists the keys of the table.
func Keys() []string {
	keys := make([]string, len(parameters))
	for i, p := range parameters {
		keys[i] = p.Key
	}
	return keys
}

// Find returns the parameter with a key, which param.NormaliseKey tidies first.
func Find(key string) (Parameter, error) {
	normal := param.NormaliseKey(key)
	if classKey.MatchString(normal) {
		return findInClass(normal)
	}
	if at := slices.IndexFunc(parameters, func(p Parameter) bool { return p.Key == normal }); at >= 0 {
		return parameters[at], nil
	}
	return Parameter{}, param.UnknownKey(key, Keys())
}

// AppliesToModel reports whether the scenario's model ever uses the parameter.
func (p Parameter) AppliesToModel(s Scenario) bool {
	if p.own != nil {
		return s.hasClass(p.class) && p.own.AppliesToModel(s.viewOf(p.class))
	}
	return !p.modelSpecific || slices.Contains(s.model().keys, p.Key)
}

// UsedBy reports whether the parameter has any effect on a scenario.
func (p Parameter) UsedBy(s Scenario) bool {
	return p.AppliesToModel(s) && (p.uses == nil || p.uses(s))
}

// Choices lists the values of a parameter that takes one of a few words.
func (p Parameter) Choices() []string {
	if p.choices == nil {
		return nil
	}
	return p.choices()
}

// Phrase names a value of the parameter briefly, such as "H 0.7".
func (p Parameter) Phrase(value string) string {
	switch symbol := p.Label[strings.LastIndex(p.Label, " ")+1:]; {
	case p.own != nil:
		return "class " + strconv.Itoa(p.class) + " " + p.own.Phrase(value)
	case p.selfNaming:
		return value
	case utf8.RuneCountInString(symbol) == 1:
		return symbol + " " + value
	}
	return p.Key + " " + value
}

// Title is the label, and the number of the class if the parameter is another class's.
func (p Parameter) Title() string {
	if p.own != nil {
		return p.Label + " of class " + strconv.Itoa(p.class)
	}
	return p.Label
}

// Text is the parameter's value as Set reads it back exactly.
func (p Parameter) Text(s Scenario) string { return p.get(s) }

// Show is the parameter's value for people.
func (p Parameter) Show(s Scenario) string {
	if p.show != nil {
		return p.show(s)
	}
	return p.get(s)
}

// Nudge turns the parameter by a number of steps, or as many of them as leave
// the scenario valid. If none does, the error says why.
func (p Parameter) Nudge(s Scenario, steps int) (Scenario, error) {
	if p.nudge == nil {
		return s, input.Errorf("%s has no steps: type a value", p.Key)
	}
	for taken := range max(steps, -steps) {
		next, err := s.turned(func(next *Scenario) error { return p.nudge(next, cmp.Compare(steps, 0)) })
		switch {
		case err == nil:
			s = next
		case taken == 0:
			return s, err
		default:
			return s, nil
		}
	}
	return s, nil
}
