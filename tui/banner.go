package tui

import (
	"fmt"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

// banner is the text above the screens: a lesson's step, or what a preset is about.
type banner struct {
	*bench
	title string
	steps []sim.Step
	step  int
}

func (n *banner) open(opened presets.Opened) {
	n.title, n.steps, n.step = opened.Setup.Title, opened.Setup.Steps, 0
	switch {
	case len(n.steps) > 0:
		n.setup = n.steps[0].Setup
	case opened.Setup.About != "" && opened.Name != presets.Default:
		n.steps = []sim.Step{{Text: opened.Setup.About}}
	}
}

func (n *banner) turn(steps int) {
	if n.step+steps >= len(n.steps) {
		n.tell("That was the last step. Press l for another lesson, or esc to go on from here.")
		return
	}
	n.step = clamp(n.step+steps, len(n.steps))
	n.load(state{setup: n.steps[n.step].Setup})
}

func (n *banner) commands() (commands []command) {
	if len(n.steps) > 1 {
		commands = append(commands, onSteps("[ ]", "", "the lesson's last and next step", n.turn, map[string]int{"[": -1, "]": 1}))
	}
	if len(n.steps) > 0 {
		commands = append(commands, on("esc", "", "close the text above", func() { n.steps = nil }))
	}
	return commands
}

func (n *banner) view(room paint.Size) []string {
	const leastBelow = 7
	if len(n.steps) == 0 {
		return nil
	}
	step, keys := n.steps[n.step], n.In(paint.Accent, "esc")+" close"
	if len(n.steps) > 1 {
		keys = fmt.Sprintf("%d/%d  %s back  %s next  %s", n.step+1, len(n.steps), n.In(paint.Accent, "["), n.In(paint.Accent, "]"), keys)
	}
	width := room.Width - 2
	lines := []string{n.Fit(n.In(paint.Strong, n.title), width-n.Width(keys)-1) + " " + keys}
	lines = append(lines, n.Wrap(paint.Plain, step.Text, min(width, 120))...)
	if step.Try != "" {
		lines = append(lines, n.Wrap(paint.Accent, "Try: "+step.Try, min(width, 120))...)
	}
	for i := range lines {
		lines[i] = " " + lines[i]
	}
	return n.Block(lines, room.Rows(min(len(lines), room.Height-leastBelow)))
}
