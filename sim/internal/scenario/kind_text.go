package scenario

import (
	"slices"
	"strconv"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/memo"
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

// valueParameter completes p as a value that files and flags hold as text. What hold
// returns has the value's tidy text. An example, if there is one, forbids the empty text.
func valueParameter[T any](
	p Parameter, field func(*Scenario) *memo.Interned[T], read func(string) memo.Interned[T], hold func(T) memo.Interned[T], example string,
) Parameter {
	check := func(value memo.Interned[T]) error {
		if value.Empty() && example != "" {
			return input.Errorf("%s is empty: give a value such as %s", p.Key, example)
		}
		if err := value.Err(); err != nil && !strings.HasPrefix(err.Error(), p.Key) {
			return input.Errorf("%s: %v", p.Key, err)
		}
		return value.Err()
	}
	p.get = func(s Scenario) string { return field(&s).String() }
	p.check = func(s Scenario) error { return check(*field(&s)) }
	p.set = func(s *Scenario, text string) error {
		value := read(text)
		if err := check(value); err != nil {
			return err
		}
		if !value.Empty() {
			value = hold(value.Value())
		}
		*field(s) = value
		return nil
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
