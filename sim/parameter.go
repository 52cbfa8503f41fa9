package sim

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// Group says what a parameter is about.
type Group int

// The groups of parameters.
const (
	SystemGroup   Group = iota // the traffic and the queue
	MethodGroup                // the estimator, and when it stops
	EnvelopeGroup              // the envelope's probabilities
	ExtraGroup                 // seldom turned, such as what a fit records about its trace
)

// Parameter is one row of the table that drives flags, file keys, the form,
// validation and sweeps.
type Parameter struct {
	Key   string // the flag and the file key
	Label string // a short name, with the symbol
	Help  string
	Group Group

	stage   int                 // lower stages are applied first
	own     bool                // used only by the models that list it
	uses    func(Scenario) bool // a further condition
	derived func(Scenario) bool // follows from others, and so is not saved

	get     func(Scenario) string // reads back exactly
	show    func(Scenario) string // for people, if that differs
	set     func(*Scenario, string) error
	check   func(Scenario) error
	nudge   func(s *Scenario, direction int) error
	choices func() []string
	numeric *numeric
}

func always(Scenario) bool { return true }

// Parameters returns the table, in the order of the form.
func Parameters() []Parameter { return slices.Clone(parameters) }

// FindParameter returns the parameter with a key. Case is ignored, and an
// underscore serves as a hyphen.
func FindParameter(key string) (Parameter, error) {
	keys := make([]string, len(parameters))
	for i, p := range parameters {
		if keys[i] = p.Key; p.Key == normaliseKey(key) {
			return p, nil
		}
	}
	return Parameter{}, unknownKey(key, keys)
}

func normaliseKey(key string) string {
	return strings.ReplaceAll(strings.ToLower(strings.TrimSpace(key)), "_", "-")
}

// UsedBy reports whether the parameter has any effect on a scenario.
func (p Parameter) UsedBy(s Scenario) bool {
	return (!p.own || slices.Contains(s.model().keys, p.Key)) && (p.uses == nil || p.uses(s))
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
	case p.Key == "model" || p.Key == "estimator":
		return value
	case utf8.RuneCountInString(symbol) == 1:
		return symbol + " " + value
	}
	return p.Key + " " + value
}

// Numeric reports whether the parameter's value is a number.
func (p Parameter) Numeric() bool { return p.numeric != nil }

// Text is the parameter's value as [Scenario.Apply] reads it back exactly.
func (p Parameter) Text(s Scenario) string { return p.get(s) }

// Show is the parameter's value for people: short, and in units where the
// scenario has them.
func (p Parameter) Show(s Scenario) string {
	if p.show != nil {
		return p.show(s)
	}
	return p.get(s)
}

// Nudge turns the parameter up or down by a number of round steps, or as many
// of them as leave the scenario valid. If none does, the error says why.
func (p Parameter) Nudge(s Scenario, steps int) (Scenario, error) {
	if p.nudge == nil {
		return s, input.Errorf("%s has no steps: type a value", p.Key)
	}
	for taken := range max(steps, -steps) {
		next := s
		err := p.nudge(&next, cmp.Compare(steps, 0))
		if p.Key != "estimator" && next.checkEstimator() != nil {
			next.Estimator = auto
		}
		if err = cmp.Or(err, next.Validate()); err != nil {
			if taken == 0 {
				return s, err
			}
			break
		}
		s = next
	}
	return s, nil
}

// Apply sets parameters from text, by key, and validates the outcome. After an
// error it returns s unchanged.
func (s Scenario) Apply(settings map[string]string) (Scenario, error) {
	next, err := s.Assign(settings)
	if err = cmp.Or(err, next.Validate()); err != nil {
		return s, err
	}
	return next, nil
}

// Assign is Apply without the checks across parameters, for a scenario that is
// still to be completed, as by [Sweep] or [Size], or whose queue is not needed.
func (s Scenario) Assign(settings map[string]string) (Scenario, error) {
	byKey := make(map[string]string, len(settings))
	for _, key := range slices.Sorted(maps.Keys(settings)) {
		p, err := FindParameter(key)
		if err != nil {
			return s, err
		}
		if _, repeated := byKey[p.Key]; repeated {
			return s, input.Errorf("%s is given twice: keep one", p.Key)
		}
		byKey[p.Key] = strings.TrimSpace(settings[key])
	}
	if byKey["service"] != "" && byKey["load"] != "" {
		return s, input.Errorf("service %s and load %s both set the service rate: give one of them", byKey["service"], byKey["load"])
	}
	staged := slices.SortedStableFunc(slices.Values(parameters), func(a, b Parameter) int { return a.stage - b.stage })
	for _, p := range staged {
		if text, given := byKey[p.Key]; given {
			if err := p.set(&s, text); err != nil {
				return s, err
			}
		}
	}
	return s, nil
}

func (p Parameter) saved(s Scenario) bool { return p.derived == nil || !p.derived(s) }

// changed reports whether the parameter must be given to get s from its model's defaults.
func (p Parameter) changed(s Scenario) bool {
	defaults := s.model().defaults()
	return p.saved(s) && (!p.saved(defaults) || p.get(s) != p.get(defaults))
}

// Flags returns the command-line arguments that give s.
func (s Scenario) Flags() []string {
	flags := []string{"--model", s.Model}
	for _, p := range parameters {
		switch {
		case !p.changed(s) || !p.UsedBy(s) || p.Key == "measured" || p.Key == "caveat":
		case p.get(s) == "true":
			flags = append(flags, "--"+p.Key)
		default:
			flags = append(flags, "--"+p.Key, p.get(s))
		}
	}
	return flags
}
