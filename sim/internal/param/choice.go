package param

import (
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// NormaliseKey ignores case and surrounding space, and takes an underscore as a hyphen.
func NormaliseKey(key string) string {
	return strings.ReplaceAll(strings.ToLower(strings.TrimSpace(key)), "_", "-")
}

// Choose returns the choice that text names. The key says whose value it is.
func Choose(key, text string, choices []string) (string, error) {
	for _, choice := range choices {
		if NormaliseKey(choice) == NormaliseKey(text) {
			return choice, nil
		}
	}
	return "", NotAChoice(key, text, choices)
}

// Cycle returns the choice after the current one, or before it for a direction
// of -1, going round at the ends.
func Cycle(choices []string, current string, direction int) string {
	return choices[(max(0, slices.Index(choices, current))+direction+len(choices))%len(choices)]
}

// NotAChoice refuses a value, and lists those that would do.
func NotAChoice(key, text string, choices []string) error {
	return input.Errorf("%s %s is unknown: use %s", key, input.Quote(text), OneOf(choices))
}

// UnknownKey refuses a key, and suggests the known one that it resembles.
func UnknownKey(key string, known []string) error {
	if near := Nearest(key, known); near != "" {
		return input.Errorf("key %s is unknown: did you mean %s?", input.Quote(key), near)
	}
	return NotAChoice("key", key, known)
}

// OneOf words a list as "a, b or c".
func OneOf(words []string) string {
	last := len(words) - 1
	if last < 1 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:last], ", ") + " or " + words[last]
}

// Nearest returns the name that a misspelt one most resembles, or "" if none does.
func Nearest(misspelt string, names []string) string {
	const maxLength = 64 // longer than any name, and short enough to compare quickly
	misspelt = NormaliseKey(misspelt[:min(len(misspelt), maxLength)])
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

// editDistance is Levenshtein's, with a swap of neighbours counted as one edit.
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
