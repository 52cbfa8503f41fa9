package tui

import (
	"context"
	"slices"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

// screen is one of the numbered screens.
type screen interface {
	// follow brings the screen's work into step with the scenario. Only the
	// screen in view is asked to.
	follow()
	hold(held bool)

	commands() []command
	view(size paint.Size) []string

	// document is what the screen shows, for export, if it has anything yet.
	document() (report.Document, bool)
}

// tickMsg moves the envelope on.
type tickMsg struct{}

// model is the root of the workbench.
type model struct {
	*bench
	form   form
	banner banner

	screens  []screen // in the order of sim.Screens
	envelope *envelopeScreen

	size        paint.Size
	formHidden  bool
	ticking     bool
	interrupted bool
	next        tea.Cmd // what a key asked of Bubble Tea

	// What was last typed, to offer again.
	target, savedAs string
}

func newModel(ctx context.Context, opened presets.Opened, p *paint.Painter, workers int) *model {
	b := &bench{Painter: p, ctx: ctx, pulse: newPulse(), workers: workers}
	m := &model{bench: b, envelope: &envelopeScreen{bench: b}, target: "1e-6", savedAs: "scenario.toml"}
	m.form, m.banner = form{bench: b, key: "hurst"}, banner{bench: b}
	m.screens = []screen{
		&estimateScreen{bench: b}, &pathsScreen{bench: b}, m.envelope, &sweepScreen{bench: b, form: &m.form},
		&compareScreen{bench: b}, &trafficScreen{bench: b}, &historyScreen{bench: b},
	}
	m.open(opened)
	b.earlier = nil
	return m
}

func (m *model) open(opened presets.Opened) {
	m.load(state{opened.Setup, opened.Fit})
	m.banner.open(opened)
}

func (m *model) screenIndex() int { return max(0, slices.Index(sim.Screens(), m.setup.Screen)) }

func (m *model) screen() screen { return m.screens[m.screenIndex()] }

func (m *model) show(index int) {
	if index = (index + len(m.screens)) % len(m.screens); index != m.screenIndex() {
		m.setup.Screen, m.setup.View = sim.Screens()[index], ""
	}
}

// Init implements [tea.Model].
func (m *model) Init() tea.Cmd { return tea.Batch(m.follow(), m.pulse.listen(m.ctx)) }

// Update implements [tea.Model].
func (m *model) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	m.next = nil
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		m.size = paint.Size{Width: msg.Width, Height: msg.Height}
	case frameMsg:
		m.next = m.pulse.listen(m.ctx)
	case tickMsg:
		if m.ticking = false; m.scrolls() {
			m.envelope.advance(1)
		}
	case tea.KeyMsg:
		if msg.Type != tea.KeyRunes || msg.Paste {
			m.press(msg)
			break
		}
		// Fast typing arrives as one message.
		for _, r := range msg.Runes {
			m.press(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune{r}, Alt: msg.Alt})
		}
	}
	return m, tea.Batch(m.next, m.follow())
}

// follow brings all work into step, and holds whatever is out of view.
func (m *model) follow() tea.Cmd {
	if d, works := m.dialog.(workingDialog); works {
		d.follow()
	}
	m.followEstimate()
	m.form.follow()
	current := m.screen()
	current.follow()
	for _, s := range m.screens {
		s.hold(m.paused || s != current)
	}
	// A race must have the processors to itself, and a sweep needs them more.
	demanding, is := current.(interface{ demandsProcessors() bool })
	m.estimate.hold(m.paused || (is && demanding.demandsProcessors()))
	if m.ticking || !m.scrolls() {
		return nil
	}
	m.ticking = true
	return tea.Tick(frameTime, func(time.Time) tea.Msg { return tickMsg{} })
}

func (m *model) scrolls() bool {
	return m.screen() == screen(m.envelope) && m.envelope.live() && !m.paused && m.dialog == nil
}

func (m *model) press(pressed tea.KeyMsg) {
	m.notice = ""
	switch {
	case pressed.Type == tea.KeyCtrlC:
		m.interrupted, m.next = true, tea.Quit
	case pressed.Type == tea.KeyCtrlZ:
		m.next = tea.Suspend
	case m.dialog != nil:
		m.dialog.press(pressed)
	case m.form.editor != nil:
		m.form.press(pressed)
	default:
		dispatch(m.commands(), pressed)
	}
}

// usesForm is false on the screen that needs the arrows for its own list.
func (m *model) usesForm() bool { return m.setup.Screen != "history" }

// commands are in the order of the footer, and the first to have a key gets it.
func (m *model) commands() []command {
	commands := slices.Concat(m.banner.commands(), m.screen().commands())
	if m.usesForm() {
		commands = append(commands, m.form.commands()...)
	}
	return append(commands, m.generalCommands()...)
}

func (m *model) generalCommands() []command {
	pause := "pause"
	if m.paused {
		pause = "resume"
	}
	numbers := map[string]int{}
	for i := range m.screens {
		numbers[string(rune('1'+i))] = i
	}
	return []command{
		on("p", "presets", "pick a preset", func() { m.pick("") }),
		on("l", "lessons", "pick a lesson", func() { m.pick("lesson") }),
		on("space", pause, "pause and resume", func() { m.paused = !m.paused }, " "),
		on("u", "undo", "undo the last change", m.undo),
		on("z", "solve", "solve for the selected knob", m.askTarget),
		on("n", "new seed", "run with the next seed", m.newSeed),
		on("e", "export", "export this screen", m.askExport),
		on("s", "save", "save the scenario", m.askSave),
		on("o", "open", "open a scenario or a trace", m.askOpen),
		onSteps("1-7", "", "go to a screen", m.show, numbers),
		onSteps("tab", "", "next screen; shift for the last", func(steps int) { m.show(m.screenIndex() + steps) }, map[string]int{"tab": 1, "shift+tab": -1}),
		on("f", "", "hide or show the form", func() { m.formHidden = !m.formHidden }),
		on("w", "", "the whole result, with warnings", m.showResult),
		on("?", "", "this help", m.showHelp),
		on("q", "", "quit", func() { m.next = tea.Quit }),
	}
}

func (m *model) newSeed() {
	s := m.setup.Scenario
	s.Seed = max(0, s.Seed+1)
	m.change(s)
}
