package sim

import (
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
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
	p = textParameter(p, field, func(text string) (string, error) { return choose(p.Key, text, choices()) })
	p.choices = choices
	p.check = func(s Scenario) error {
		if !slices.Contains(choices(), *field(&s)) {
			return notAChoice(p.Key, *field(&s), choices())
		}
		return nil
	}
	p.nudge = func(s *Scenario, direction int) error {
		*field(s) = cycle(choices(), *field(s), direction)
		return nil
	}
	return p
}

func words(list ...string) func() []string { return func() []string { return slices.Clone(list) } }

func cycle(choices []string, current string, direction int) string {
	return choices[(max(0, slices.Index(choices, current))+direction+len(choices))%len(choices)]
}

// choose returns the choice that text names.
func choose(key, text string, choices []string) (string, error) {
	for _, choice := range choices {
		if normaliseKey(choice) == normaliseKey(text) {
			return choice, nil
		}
	}
	return "", notAChoice(key, text, choices)
}

func notAChoice(key, text string, choices []string) error {
	return input.Errorf("%s %s is unknown: use %s", key, input.Quote(text), oneOf(choices))
}

func unknownKey(key string, known []string) error {
	if near := Nearest(key, known); near != "" {
		return input.Errorf("key %s is unknown: did you mean %s?", input.Quote(key), near)
	}
	return input.Errorf("key %s is unknown: use %s", input.Quote(key), oneOf(known))
}

// Nearest returns the name that a misspelt one most resembles, or "" if none does.
func Nearest(misspelt string, names []string) string {
	const longest = 64
	misspelt = normaliseKey(misspelt[:min(len(misspelt), longest)])
	nearest, least := "", min(3, len(misspelt)/2+1)
	for _, name := range names {
		distance := editDistance(misspelt, name)
		if len(misspelt) >= 3 && strings.HasPrefix(name, misspelt) {
			distance = min(distance, 1)
		}
		if distance < least {
			nearest, least = name, distance
		}
	}
	return nearest
}

// editDistance is Levenshtein's, with a swap of neighbours counted as one slip.
func editDistance(a, b string) int {
	distance := make([][]int, len(a)+1)
	for i := range distance {
		row := make([]int, len(b)+1)
		distance[i] = row
		for j := range row {
			switch {
			case i == 0 || j == 0:
				row[j] = i + j
			case a[i-1] == b[j-1]:
				row[j] = distance[i-1][j-1]
			case i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1]:
				row[j] = 1 + min(distance[i-2][j-2], distance[i-1][j], row[j-1])
			default:
				row[j] = 1 + min(distance[i-1][j-1], distance[i-1][j], row[j-1])
			}
		}
	}
	return distance[len(a)][len(b)]
}
