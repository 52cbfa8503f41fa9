package tui

import (
	"fmt"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/keys"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

// lesson is the text above the screens: a lesson's step, what a preset is about,
// or how a trace was read. The zero value shows nothing.
type lesson struct {
	title string
	steps []sim.Step
	at    int // the step in view
}

func newLesson(opened presets.Opened) lesson {
	l := lesson{title: opened.Setup.Title, steps: opened.Setup.Steps}
	switch {
	case len(l.steps) > 0:
	case opened.Fit != nil:
		l.title, l.steps = report.Read(opened.Fit.Reading, opened.Setup.Scenario), []sim.Step{{Text: assumptions(*opened.Fit)}}
	case opened.Setup.About != "" && opened.Name != presets.Default:
		l.steps = []sim.Step{{Text: opened.Setup.About}}
	}
	return l
}

// assumptions gives the first note on how a trace was read, since every answer rests on that.
func assumptions(fit sim.Fit) string {
	notes := fit.Notes
	switch len(notes) {
	case 0:
		return ""
	case 1:
		return inWorkbenchTerms(notes[0])
	default:
		return fmt.Sprintf("%s Screen 6 has all %d notes.", inWorkbenchTerms(notes[0]), len(notes))
	}
}

// hasSteps reports whether there is more than one text to turn through.
func (l lesson) hasSteps() bool { return len(l.steps) > 1 }

// turnLesson moves by some steps, and loads the scenario of the step that it reaches.
func (m *model) turnLesson(steps int) {
	l := &m.lesson
	if l.at+steps >= len(l.steps) {
		m.session.Notify("That was the last step. Press l for another lesson, or esc to go on from here.")
		return
	}
	l.at = max(0, l.at+steps)
	m.load(presets.Opened{Setup: l.steps[l.at].Setup}, l.steps[l.at].Select)
}

func (m *model) lessonCommands() (commands []keys.Command) {
	if m.lesson.hasSteps() {
		commands = append(commands, keys.OnSteps("[ ]", "", "the previous and next step", m.turnLesson, map[string]int{"[": -1, "]": 1}))
	}
	if len(m.lesson.steps) > 0 {
		commands = append(commands, keys.On("esc", "", "close the text above", func() { m.lesson = lesson{} }))
	}
	return commands
}

func (l lesson) view(p *paint.Painter, room paint.Size) []string {
	const minRowsBelow = 7 // for the estimate's box
	if len(l.steps) == 0 {
		return nil
	}
	step, hints := l.steps[l.at], p.Hint("esc", "close")
	if l.hasSteps() {
		hints = fmt.Sprintf("%d/%d  %s  %s  %s", l.at+1, len(l.steps), p.Hint("[", "back"), p.Hint("]", "next"), hints)
	}
	width := room.Width - 2
	lines := []string{p.Fit(p.In(paint.Strong, l.title), width-p.Width(hints)-1) + " " + hints}
	lines = append(lines, p.Wrap(paint.Plain, step.Text, min(width, paint.MaxProseWidth))...)
	if step.Try != "" {
		lines = append(lines, p.Wrap(paint.Accent, "Try: "+p.NameKeys(step.Try), min(width, paint.MaxProseWidth))...)
	}
	for i := range lines {
		lines[i] = " " + lines[i]
	}
	return p.Block(lines, room.Rows(min(len(lines), room.Height-minRowsBelow)))
}
