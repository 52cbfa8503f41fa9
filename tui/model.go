package tui

import (
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/tui/internal/chart"
	"github.com/burstlab/burstlab/tui/internal/form"
	"github.com/burstlab/burstlab/tui/internal/keys"
	"github.com/burstlab/burstlab/tui/internal/paint"
	"github.com/burstlab/burstlab/tui/internal/screen"
	"github.com/burstlab/burstlab/tui/internal/task"
	"github.com/burstlab/burstlab/tui/internal/widget"
)

// tickMsg moves an animated screen on.
type tickMsg struct{}

// noticeMsg is a line for the footer.
type noticeMsg string

// workingDialog is a dialog with background work of its own.
type workingDialog interface{ sync() }

var _, _, _ workingDialog = (*openingDialog)(nil), (*readingDialog[sim.Scenario])(nil), (*solveDialog)(nil)

// screenEntry is a screen and what the help says of it.
type screenEntry struct {
	screen.Screen
	purpose string
}

// model is the root of the workbench. It owns the parts, and hands each its input after every event.
type model struct {
	runner      task.Runner
	painter     *paint.Painter
	toClipboard func(text string)

	session  session
	estimate liveEstimate
	form     *form.Form
	screens  map[string]screenEntry // by the names of sim.Screens
	history  *screen.History
	axes     chart.Steady
	lesson   lesson
	modal    widget.Modal

	size        paint.Size
	formHidden  bool
	ticking     bool // a tickMsg is on its way
	interrupted bool
	scheduled   []tea.Cmd // for Bubble Tea to run after this event

	savedAs string // the scenario's file, to offer again
}

func newModel(runner task.Runner, painter *paint.Painter, toClipboard func(string), opened presets.Opened) *model {
	m := &model{runner: runner, painter: painter, toClipboard: toClipboard, savedAs: "scenario.toml"}
	painter.Reword = inWorkbenchTerms
	host := &m.session
	m.form, m.history = form.New(runner, host, &m.modal), screen.NewHistory(host)
	m.screens = map[string]screenEntry{
		"estimate": {screen.NewEstimate(runner, host), "how often it overflows"},
		"paths":    {screen.NewPaths(runner, host), "how the queue gets there"},
		"envelope": {screen.NewEnvelope(runner, host), "a buffer that follows it"},
		"sweep":    {screen.NewSweep(runner, host, &m.modal), "a curve over any knob"},
		"compare":  {screen.NewCompare(runner), "the estimators side by side"},
		"traffic":  {screen.NewTraffic(runner, host), "the traffic itself"},
		"history":  {m.history, "the runs so far"},
		"size":     {screen.NewSize(runner, host, &m.modal, m.form), "the link that meets a target"},
	}
	m.open(opened)
	m.session.past = nil
	m.sync()
	return m
}

// open shows a preset, a file or a lesson's first step.
func (m *model) open(opened presets.Opened) {
	m.lesson = newLesson(opened)
	if len(opened.Setup.Steps) > 0 {
		m.turnLesson(0)
		return
	}
	var knob string
	if opened.Setup.Screen == "size" {
		knob = screen.GivenKnob(opened.Setup.Scenario, opened.Unknown())
	}
	m.load(opened, knob)
}

// load replaces the state with an unrelated one, and selects the knob if one is named.
func (m *model) load(next presets.Opened, knob string) {
	m.session.replace(next)
	m.estimate.restart()
	m.axes.Release()
	m.form.Reset(knob)
}

func (m *model) screen() screen.Screen { return m.screens[m.session.screenName()].Screen }

func (m *model) schedule(cmd tea.Cmd) { m.scheduled = append(m.scheduled, cmd) }

// Init implements [tea.Model].
func (m *model) Init() tea.Cmd {
	_, cmd := m.Update(task.UpdateMsg{})
	return cmd
}

// Update implements [tea.Model].
func (m *model) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	m.scheduled = nil
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		m.size = paint.Size{Width: msg.Width, Height: msg.Height}
	case task.UpdateMsg:
		m.schedule(m.runner.Listen())
	case noticeMsg:
		m.session.Notify(string(msg))
	case tickMsg:
		m.ticking = false
		if moving, is := m.animation(); is {
			moving.Advance()
		}
	case tea.KeyMsg:
		for _, pressed := range singleKeys(msg) {
			m.press(pressed)
			m.sync()
		}
	}
	m.sync()
	if _, is := m.animation(); is && !m.ticking {
		m.ticking = true
		m.schedule(tea.Tick(task.FrameTime, func(time.Time) tea.Msg { return tickMsg{} }))
	}
	return m, tea.Batch(m.scheduled...)
}

// singleKeys splits fast typing, which arrives as one message.
func singleKeys(msg tea.KeyMsg) (singles []tea.KeyMsg) {
	if msg.Type != tea.KeyRunes || msg.Paste {
		return []tea.KeyMsg{msg}
	}
	for _, r := range msg.Runes {
		singles = append(singles, tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune{r}, Alt: msg.Alt})
	}
	return singles
}

// sync brings all work into step with the state, and pauses whatever is out of view.
func (m *model) sync() {
	if d, works := m.modal.Dialog().(workingDialog); works {
		d.sync()
	}
	setup, fit, paused := m.session.Setup, m.session.Fit, m.session.paused
	if m.estimate.sync(m.runner, setup.Scenario) {
		m.history.Add(m.estimate.Value)
	}
	m.form.Sync(form.Input{Scenario: setup.Scenario, Screen: m.session.screenName(), Fit: fit, Estimate: m.estimate.Status})
	current := m.screen()
	current.Sync(screen.Input{
		Opened: m.session.Opened, Knob: m.form.Selected(), Estimate: m.estimate.Status, Previous: m.estimate.previous, Axes: &m.axes,
	})
	for _, s := range m.screens {
		s.SetPaused(paused || s.Screen != current)
	}
	exclusive, is := current.(screen.Exclusive)
	m.estimate.SetPaused(paused || (is && exclusive.NeedsProcessors()))
}

// animation returns the screen in view if it is moving.
func (m *model) animation() (screen.Animated, bool) {
	s, is := m.screen().(screen.Animated)
	return s, is && s.Animating() && !m.session.paused && m.modal.Dialog() == nil
}

func (m *model) press(pressed tea.KeyMsg) {
	m.session.notice = ""
	switch {
	case pressed.Type == tea.KeyCtrlC:
		m.interrupted = true
		m.schedule(tea.Quit)
	case pressed.Type == tea.KeyCtrlZ:
		m.schedule(suspend())
	case isScreenNumber(pressed) && m.modal.Dismiss():
		keys.Dispatch(m.generalCommands(), pressed)
	case m.modal.Dialog() != nil:
		m.modal.Press(pressed)
	case m.form.Editing():
		m.form.Press(pressed)
	default:
		keys.Dispatch(m.commands(), pressed)
	}
}
