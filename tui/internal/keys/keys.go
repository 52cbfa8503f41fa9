// Package keys binds keys to commands. One list of commands gives each key its
// effect, its hint in the footer and its line in the help.
package keys

import (
	"maps"
	"slices"

	"github.com/charmbracelet/bubbles/key"
	tea "github.com/charmbracelet/bubbletea"
)

// Command is some keys and what they do. The binding's help is the footer's hint.
type Command struct {
	key.Binding
	About string // the line in the help

	do func(pressed string)
}

// On binds the keys, or the one that is shown if none is given. The footer
// shows it with the hint, unless that is empty.
func On(shown, hint, about string, do func(), keys ...string) Command {
	if len(keys) == 0 {
		keys = []string{shown}
	}
	return Command{key.NewBinding(key.WithKeys(keys...), key.WithHelp(shown, hint)), about, func(string) { do() }}
}

// OnSteps binds keys that each move something by their own number of steps.
func OnSteps(shown, hint, about string, move func(steps int), steps map[string]int) Command {
	c := On(shown, hint, about, nil, slices.Collect(maps.Keys(steps))...)
	c.do = func(pressed string) { move(steps[pressed]) }
	return c
}

// HintIf keeps the command out of the footer while it is of no use. Its keys still work.
func (c Command) HintIf(useful bool) Command {
	if !useful {
		c.SetHelp(c.Help().Key, "")
	}
	return c
}

// OnArrows binds the keys that move through a list and cannot be typed as text.
func OnArrows(hint, about string, move func(steps int)) Command {
	return OnSteps("↑↓", hint, about, move, arrowSteps())
}

// OnList is [OnArrows] with j and k too, for a list that takes no text.
func OnList(hint, about string, move func(steps int)) Command {
	steps := arrowSteps()
	steps["j"], steps["k"] = 1, -1
	return OnSteps("↑↓", hint, about+"; or j k", move, steps)
}

func arrowSteps() map[string]int {
	const page, allTheWay = 8, 1 << 20
	return map[string]int{"up": -1, "down": 1, "pgup": -page, "pgdown": page, "home": -allTheWay, "end": allTheWay}
}

// Dispatch runs the first command that has the key, and reports whether one has.
func Dispatch(commands []Command, pressed tea.KeyMsg) bool {
	for _, c := range commands {
		if key.Matches(pressed, c.Binding) {
			c.do(pressed.String())
			return true
		}
	}
	return false
}
