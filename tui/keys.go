package tui

import (
	"maps"
	"slices"

	"github.com/charmbracelet/bubbles/key"
	tea "github.com/charmbracelet/bubbletea"

	"github.com/burstlab/burstlab/tui/internal/paint"
)

// command is a key, what it does, and its entry in the help.
type command struct {
	key.Binding
	about string // at more length than the footer has room for
	do    func(pressed string)
}

// on binds keys. The footer shows them with the word, unless that is empty.
func on(shown, word, about string, do func(), keys ...string) command {
	if len(keys) == 0 {
		keys = []string{shown}
	}
	return command{key.NewBinding(key.WithKeys(keys...), key.WithHelp(shown, word)), about, func(string) { do() }}
}

// onSteps binds keys that each move something by their own number of steps.
func onSteps(shown, word, about string, move func(steps int), steps map[string]int) command {
	c := on(shown, word, about, nil, slices.Collect(maps.Keys(steps))...)
	c.do = func(pressed string) { move(steps[pressed]) }
	return c
}

// listSteps move a selection through a list.
var listSteps = map[string]int{"up": -1, "down": 1, "pgup": -8, "pgdown": 8, "home": -1 << 20, "end": 1 << 20}

// dispatch runs the first command that has the key, and reports whether one has.
func dispatch(commands []command, pressed tea.KeyMsg) bool {
	for _, c := range commands {
		if key.Matches(pressed, c.Binding) {
			c.do(pressed.String())
			return true
		}
	}
	return false
}

func (b *bench) hints(commands []command) (hints []string) {
	for _, c := range commands {
		if help := c.Help(); help.Desc != "" {
			hints = append(hints, b.In(paint.Accent, help.Key)+" "+help.Desc)
		}
	}
	return hints
}

// clamp keeps a selection within a list.
func clamp(selected, length int) int { return max(0, min(selected, length-1)) }

// window returns the part of a list to show so that the selection is in view,
// moving its first row as little as it can.
func window(first *int, selected, length, rows int) (from, to int) {
	*first = max(0, min(max(*first, selected-rows+1), selected, length-rows))
	return *first, max(*first, min(length, *first+rows))
}
