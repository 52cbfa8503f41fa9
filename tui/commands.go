package tui

import (
	"fmt"
	"slices"
	"strconv"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/tui/internal/keys"
)

// usesForm is false on the screen that needs the arrows for its own list.
func (m *model) usesForm() bool { return m.session.screenName() != "history" }

// commands are in the order of the footer, and the first to have a key gets it.
func (m *model) commands() []keys.Command {
	commands := slices.Concat(m.lessonCommands(), m.screen().Commands())
	if m.usesForm() {
		commands = append(commands, m.formCommands()...)
	}
	return append(commands, m.generalCommands()...)
}

// formCommands are the form's own, and the one that needs a dialog.
func (m *model) formCommands() []keys.Command {
	shared := len(m.session.Setup.Scenario.Classes()) > 0
	return append(m.form.Commands(), keys.On("+", "add class", "add a class of traffic", m.pickClass).HintIf(shared))
}

// generalCommands work on every screen. The footer shows each only where it matters.
func (m *model) generalCommands() []keys.Command {
	s, screens := &m.session, sim.Screens()
	at := slices.Index(screens, s.screenName())
	show := func(index int) { s.SetScreen(screens[(index+len(screens))%len(screens)]) }
	pause := "pause"
	if s.paused {
		pause = "resume"
	}
	_, moving := m.animation()
	_, solvable := m.solvableKey()
	return []keys.Command{
		keys.On("space", pause, "pause and resume", func() { s.paused = !s.paused }, " ").HintIf(s.paused || moving),
		keys.On("z", "solve", "solve for the selected knob", m.askTarget).HintIf(solvable && at == 0),
		keys.On("l", "lessons", "pick a lesson", func() { m.pickPreset("lesson") }).HintIf(at == 0 && !m.lesson.hasSteps()),
		keys.On("p", "presets", "pick a preset", func() { m.pickPreset("") }).HintIf(at == 0 && !m.lesson.hasSteps()),
		keys.On("u", "undo", "undo the last change", s.undo).HintIf(len(s.past) > 0 && !m.lesson.hasSteps()),
		keys.On("r", "redo", "redo it", s.redo, "r", "ctrl+r").HintIf(len(s.future) > 0),
		keys.On("n", "new seed", "run with the next seed", m.nextSeed).HintIf(m.usesForm()),
		keys.On("e", "export", "export this screen", m.askExport),
		keys.On("c", "copy command", "copy its command line", m.copyCommand).HintIf(m.usesForm()),
		keys.On("s", "save", "save the scenario", m.askSave),
		keys.On("o", "open", "open a scenario or a trace", m.askOpen),
		keys.On(readingKey, "input", "set how the trace is read", m.pickReadingSetting).HintIf(s.Fit != nil),
		keys.OnSteps(fmt.Sprintf("1-%d", len(screens)), "", "go to a screen", show, screenNumbers()),
		keys.OnSteps("tab", "", "next screen; shift goes back", func(steps int) { show(at + steps) },
			map[string]int{"tab": 1, "shift+tab": -1}),
		keys.On("f", "", "hide or show the form", func() { m.formHidden = !m.formHidden }),
		keys.On("B", "", "curves in dots or in lines", m.switchBraille),
		keys.On("w", "", "the whole result, with warnings", m.showResult),
		keys.On("g", "", "explain the terms on the screen", m.showGlossary),
		keys.On("?", "", "this help", m.showHelp),
		keys.On("q", "", "quit", func() { m.schedule(tea.Quit) }),
	}
}

// screenNumbers gives the index of the screen that each number key goes to.
func screenNumbers() map[string]int {
	numbers := map[string]int{}
	for i := range sim.Screens() {
		numbers[strconv.Itoa(i+1)] = i
	}
	return numbers
}

func isScreenNumber(pressed tea.KeyMsg) bool {
	_, is := screenNumbers()[pressed.String()]
	return is
}

func (m *model) nextSeed() {
	s := m.session.Setup.Scenario
	s.Seed = max(0, s.Seed+1) // the largest seed wraps round to 0
	m.session.SetScenario(s)
}

func (m *model) switchBraille() {
	if m.painter.ASCII {
		m.session.Notify("Braille dots are not ASCII. Start with --ascii=false to have them.")
		return
	}
	m.painter.Braille = !m.painter.Braille
}
