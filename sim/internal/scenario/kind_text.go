package scenario

import (
	"slices"
	"strconv"

	"github.com/burstlab/burstlab/sim/internal/param"
)

// textParameter completes p as text that normalise checks and tidies.
func textParameter(p Parameter, field func(*Scenario) *string, normalise func(string) (string, error)) Parameter {
	p.get = func(s Scenario) string { return *field(&s) }
	p.set = func(s *Scenario, text string) error {
		text, err := normalise(text)
		if err == nil {
			*field(s) = text
		}
		return err
	}
	p.check = func(s Scenario) error {
		_, err := normalise(*field(&s))
		return err
	}
	return p
}

// choiceParameter completes p as one of a few words, which the arrows go round.
func choiceParameter(p Parameter, field func(*Scenario) *string, choices func() []string) Parameter {
	return dependentChoice(p, field, choices, func(Scenario) []string { return choices() })
}

// dependentChoice is choiceParameter where a scenario allows only some of the words.
func dependentChoice(p Parameter, field func(*Scenario) *string, all func() []string, allowed func(Scenario) []string) Parameter {
	p.choices, p.suggestions = all, allowed
	p.get = func(s Scenario) string { return *field(&s) }
	p.set = func(s *Scenario, text string) error {
		word, err := param.Choose(p.Key, text, allowed(*s))
		if err == nil {
			*field(s) = word
		}
		return err
	}
	p.check = func(s Scenario) error {
		if !slices.Contains(allowed(s), *field(&s)) {
			return param.NotAChoice(p.Key, *field(&s), allowed(s))
		}
		return nil
	}
	p.nudge = func(s *Scenario, direction int) error {
		*field(s) = param.Cycle(allowed(*s), *field(s), direction)
		return nil
	}
	return p
}

// switchParameter completes p as something that is on or off.
func switchParameter(p Parameter, field func(*Scenario) *bool) Parameter {
	p.choices = func() []string { return []string{"true", "false"} }
	p.get = func(s Scenario) string { return strconv.FormatBool(*field(&s)) }
	p.show = func(s Scenario) string { return map[bool]string{true: "yes", false: "no"}[*field(&s)] }
	p.check = func(Scenario) error { return nil }
	p.set = func(s *Scenario, text string) error {
		word, err := param.Choose(p.Key, text, []string{"true", "false", "yes", "no"})
		*field(s) = word == "true" || word == "yes"
		return err
	}
	p.nudge = func(s *Scenario, _ int) error { *field(s) = !*field(s); return nil }
	return p
}
