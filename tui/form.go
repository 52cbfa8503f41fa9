package tui

import (
	"cmp"
	"context"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

// form is the knobs: a row for each parameter that the scenario uses.
type form struct {
	*bench
	key    string // of the selected row
	first  int    // row in view
	editor *editor

	// fault is why the last value was refused, and faulty the scenario that stayed.
	fault  string
	faulty sim.Scenario

	theory task[sim.Scenario, sim.Theory] // for the m* beside the bias
}

func (f *form) follow() {
	s := f.setup.Scenario
	if s != f.faulty {
		f.fault = ""
	}
	// The estimate gets the processors first.
	if !f.estimate.stale {
		f.theory.follow(f.bench, s, func(ctx context.Context, _ sim.Options[sim.Theory]) (sim.Theory, error) { return sim.Predict(ctx, s) })
	}
}

// rows puts the envelope's knobs in the estimator's place on their screen, and
// hides them elsewhere.
func (f *form) rows() (rows []sim.Parameter) {
	s, onEnvelope := f.setup.Scenario, f.setup.Screen == "envelope"
	for _, p := range sim.Parameters() {
		switch {
		case !p.UsedBy(s), p.Group == sim.ExtraGroup && (p.Key != "hurst-error" || s.HurstError == 0):
		case p.Group == sim.EnvelopeGroup && onEnvelope:
			at := 1 + slices.IndexFunc(rows, func(p sim.Parameter) bool { return p.Group == sim.EnvelopeGroup })
			rows = slices.Insert(rows, cmp.Or(at, 1), p)
		case p.Group == sim.EnvelopeGroup, onEnvelope && (p.Key == "horizon" || (p.Group == sim.MethodGroup && p.Key != "seed")):
		default:
			rows = append(rows, p)
		}
	}
	return rows
}

func (f *form) selection() (rows []sim.Parameter, selected int) {
	rows = f.rows()
	return rows, max(0, slices.IndexFunc(rows, func(p sim.Parameter) bool { return p.Key == f.key }))
}

func (f *form) selected() sim.Parameter {
	rows, selected := f.selection()
	return rows[selected]
}

func (f *form) commands() []command {
	return []command{
		onSteps("↑↓", "select", "select a knob", f.move, listSteps),
		onSteps("←→", "adjust", "turn it; shift for 5 steps", f.nudge, map[string]int{"left": -1, "right": 1, "shift+left": -5, "shift+right": 5}),
		on("enter", "type", "type its value", func() { f.editor, f.fault = newEditor(f.selected().Text(f.setup.Scenario)), "" }),
	}
}

func (f *form) editCommands() []command {
	return []command{
		on("enter", "accept", "", f.accept),
		on("esc", "keep the old value", "", func() { f.editor, f.fault = nil, "" }),
	}
}

func (f *form) press(pressed tea.KeyMsg) {
	if !dispatch(f.editCommands(), pressed) {
		f.editor.press(pressed)
	}
}

func (f *form) move(steps int) {
	rows, selected := f.selection()
	f.key, f.fault = rows[clamp(selected+steps, len(rows))].Key, ""
}

func (f *form) nudge(steps int) {
	p, s := f.selected(), f.setup.Scenario
	if fitted := sim.FittedModels(); p.Key == "model" && f.fit != nil {
		at := slices.Index(fitted, s.Model) + cmp.Compare(steps, 0) + len(fitted)
		f.take(f.refit(fitted[at%len(fitted)]))
		return
	}
	next, err := p.Nudge(s, steps)
	if next.Model != s.Model {
		next = f.browse(s, next)
	}
	f.take(next, err)
}

// browse sees to it that a look at another family of models, which has a queue of
// its own, loses nothing.
func (f *form) browse(from, to sim.Scenario) sim.Scenario {
	f.left[from.Model] = from
	if to.Buffer == from.Buffer && to.Service == from.Service && to.Sources == from.Sources {
		return to
	}
	if earlier, visited := f.left[to.Model]; visited {
		return earlier
	}
	f.tell(to.Model + " starts with a queue of its own. Going back restores yours.")
	return to
}

func (f *form) accept() {
	p, text := f.selected(), strings.TrimSpace(f.editor.text())
	switch s := f.setup.Scenario; {
	case text == p.Text(s):
		f.fault = ""
	case p.Key == "model" && f.fit != nil && slices.Contains(sim.FittedModels(), text):
		f.take(f.refit(text))
	default:
		f.take(s.Apply(map[string]string{p.Key: text}))
	}
	if f.editor.offered = true; f.fault == "" {
		f.editor = nil
	}
}

// refit puts another model of the open trace on the same link.
func (f *form) refit(model string) (sim.Scenario, error) {
	old := f.setup.Scenario
	s, err := f.fit.Model(model)
	s.Sources, s.PerSource, s.Service, s.Load, s.Buffer, s.DropAt = old.Sources, old.PerSource, old.Service, old.Load, old.Buffer, old.DropAt
	s.Horizon, s.Precision, s.Seed = old.Horizon, old.Precision, old.Seed
	return s, cmp.Or(err, s.Validate())
}

func (f *form) take(s sim.Scenario, err error) {
	if f.fault = ""; err != nil {
		f.fault, f.faulty = err.Error(), f.setup.Scenario
		return
	}
	f.change(s)
}

// value adds what a setting comes to: the estimator that auto picked, and the
// twisted mean of a bias.
func (f *form) value(p sim.Parameter) (value, aside string) {
	value = p.Show(f.setup.Scenario)
	switch {
	case p.Key == "estimator" && f.estimate.has && value == "auto" && f.estimate.value.Scenario.Estimator == value:
		aside = f.estimate.value.Estimator
	case p.Key == "bias" && f.theory.has:
		for _, d := range f.theory.value.Details {
			if d.Key == "twisted_mean" && d.Value.Exists() {
				aside = "m* " + report.Short(d.Value)
				if s := f.setup.Scenario; s.InBytes() {
					aside = "m* " + s.ShowRate(float64(d.Value))
				}
			}
		}
	}
	return value, aside
}

func (f *form) row(p sim.Parameter, selected bool, width int) string {
	const labelWidth = 11
	value, aside := f.value(p)
	pointer, labelInk, valueInk := " ", paint.Faint, paint.Plain
	if selected {
		pointer, labelInk, valueInk = "›", paint.Accent, paint.Strong
	}
	shown := f.Join(width-1-labelWidth, " ", f.In(valueInk, value), f.In(paint.Faint, aside))
	// A long value takes room from the gap after its label.
	column := max(f.Width(p.Label)+1, min(labelWidth, width-1-f.Width(shown)))
	return f.In(labelInk, pointer+f.Fit(p.Label, column)) + shown
}

// explanation is the selected row's help, or why its last value was refused.
func (f *form) explanation(width int) []string {
	if f.fault != "" {
		return f.remarks([]string{f.fault}, nil, width)
	}
	return f.Wrap(paint.Faint, f.selected().Help, width)
}

func (f *form) view(size paint.Size) []string {
	inner := size.Inner()
	rows, selected := f.selection()
	below := f.explanation(inner.Width)
	// The help has a fixed place, so that the rows stay still. A fault takes what it needs.
	height := max(inner.Height-1-min(88/max(inner.Width, 1), inner.Height/3), 1)
	if f.fault != "" {
		height = max(min(height, inner.Height-len(below)), 2)
	}
	if f.editor != nil {
		height--
	}
	from, to := window(&f.first, selected, len(rows), max(height, 1))
	var lines []string
	for i := from; i < to; i++ {
		if lines = append(lines, f.row(rows[i], i == selected, inner.Width)); i == selected && f.editor != nil {
			lines = append(lines, "  "+f.editor.view(f.Painter, inner.Width-2))
		}
	}
	if len(lines)+len(below) < inner.Height {
		lines = append(lines, "")
	}
	lines = append(lines, below...)
	frame := paint.Frame{Title: "Scenario", TopRight: f.In(paint.Faint, more(from, to, len(rows)))}
	if f.screenHidesEstimate() {
		frame.BottomLeft = "P " + f.briefEstimate()
	}
	return f.Box(frame, lines[:min(len(lines), inner.Height)], size)
}

func more(from, to, length int) string {
	switch {
	case to < length:
		return "↓ more"
	case from > 0:
		return "↑ more"
	}
	return ""
}

func (f *form) screenHidesEstimate() bool {
	return f.estimate.has && f.setup.Screen != "" && f.setup.Screen != "estimate"
}

func (f *form) briefEstimate() string {
	r := f.estimate.value
	if len(r.Warnings) > 0 {
		return f.In(paint.Warning, report.Brief(r.Estimate)+" !")
	}
	return f.In(paint.Strong, report.Brief(r.Estimate))
}

// strip is the selected row alone, for when the form is hidden.
func (f *form) strip(width int) []string {
	p := f.selected()
	value, _ := f.value(p)
	line := f.In(paint.Accent, "›"+p.Label+" ") + f.In(paint.Strong, value)
	if f.editor != nil {
		line = f.In(paint.Accent, "›"+p.Label+" ") + f.editor.view(f.Painter, width-f.Width(p.Label)-2)
	} else if f.screenHidesEstimate() {
		line = f.Join(width, "   ", line, "P "+f.briefEstimate())
	}
	if f.fault != "" {
		return append([]string{line}, f.explanation(width)...)
	}
	return []string{f.Join(width, "   ", line, f.In(paint.Faint, p.Help))}
}
