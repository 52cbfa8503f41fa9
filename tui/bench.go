package tui

import (
	"context"
	"slices"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

// state is what the user has set, and what undo brings back.
type state struct {
	setup sim.Setup
	fit   *sim.Fit // the trace that is open, if one is
}

// bench is what the form and every screen and dialog share.
type bench struct {
	*paint.Painter
	state

	ctx     context.Context
	pulse   pulse
	workers int

	earlier []state
	left    map[string]sim.Scenario // by model, as the arrows left each
	paused  bool
	dialog  dialog
	notice  string // shown until the next key

	// The estimate runs under every screen.
	estimate task[sim.Scenario, sim.Result]
	previous *sim.Result // the last estimate of an earlier scenario
	history  history
}

// remember keeps the present state for undo.
func (b *bench) remember() {
	const deepest = 500
	b.earlier = append(slices.Delete(b.earlier, 0, max(0, len(b.earlier)-deepest)), b.state)
	b.paused = false
}

// change makes s the scenario.
func (b *bench) change(s sim.Scenario) {
	if s != b.setup.Scenario {
		b.remember()
		b.setup.Scenario = s
	}
}

// load replaces the state with an unrelated one, which has no previous answer.
func (b *bench) load(next state) {
	b.remember()
	b.estimate.stop()
	b.left = map[string]sim.Scenario{}
	b.state, b.previous, b.estimate.inbox, b.estimate.stale = next, nil, nil, true
}

func (b *bench) undo() {
	last := len(b.earlier) - 1
	if last < 0 {
		b.tell("There is nothing to undo.")
		return
	}
	restored := b.earlier[last]
	restored.setup.Screen, restored.setup.View = b.setup.Screen, b.setup.View
	b.state, b.earlier, b.paused = restored, b.earlier[:last], false
}

func (b *bench) tell(text string) { b.notice = report.Printable(text) }

// followEstimate keeps the estimate in step with the scenario.
func (b *bench) followEstimate() {
	s := b.setup.Scenario
	// The envelope's knobs do not bear on it.
	key := s
	key.Epsilon, key.Delta = 0, 0
	if e := &b.estimate; key != e.key && e.fresh() && e.value.P.Exists() {
		b.previous = new(e.value)
	}
	if b.estimate.follow(b, key, func(ctx context.Context, opts sim.Options[sim.Result]) (sim.Result, error) {
		return sim.Run(ctx, s, opts)
	}) {
		b.history.add(b.estimate.value)
	}
}

// remarks lays out warnings and then notes. A warning is marked, as colour may be off.
func (b *bench) remarks(warnings, notes []string, width int) (lines []string) {
	for _, warning := range warnings {
		lines = append(lines, b.Wrap(paint.Warning, "! "+warning, width)...)
	}
	for _, note := range notes {
		lines = append(lines, b.Wrap(paint.Faint, note, width)...)
	}
	return lines
}

// table aligns cells, with a faint heading.
func (b *bench) table(cells [][]string) []string {
	spelt := make([][]string, len(cells))
	for i, row := range cells {
		for _, cell := range row {
			spelt[i] = append(spelt[i], b.Spell(cell))
		}
	}
	lines := report.Align(spelt)
	if len(lines) > 0 {
		lines[0] = b.In(paint.Faint, lines[0])
	}
	return lines
}

// facts lays out labelled values, wrapping the long ones under themselves.
func (b *bench) facts(facts []report.Fact, width int) (lines []string) {
	indent := 0
	for _, f := range facts {
		indent = max(indent, b.Width(f.Label)+2)
	}
	for _, f := range facts {
		label := f.Label
		for _, line := range b.Wrap(paint.Plain, f.Value, width-indent) {
			lines, label = append(lines, b.In(paint.Faint, b.Fit(label, indent))+line), ""
		}
	}
	return lines
}

// readout is a box of results. If they do not all fit, it names the key that shows them.
func (b *bench) readout(frame paint.Frame, lines []string, size paint.Size) []string {
	if len(lines) > size.Inner().Height {
		frame.BottomRight = b.In(paint.Accent, "w") + " more"
	}
	return b.Box(frame, lines, size)
}

// waiting is a screen whose work has failed, or has nothing to show yet.
func (b *bench) waiting(title string, err error, size paint.Size) []string {
	lines := []string{b.In(paint.Faint, "working…")}
	if err != nil {
		lines = b.remarks([]string{err.Error()}, nil, size.Inner().Width)
	}
	return b.Box(paint.Frame{Title: title}, lines, size)
}
