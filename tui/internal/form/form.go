// Package form is the workbench's knobs: a row for each parameter that the
// scenario uses, taken from the parameter table of package sim.
package form

import (
	"cmp"
	"context"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/tui/internal/keys"
	"github.com/burstlab/burstlab/tui/internal/task"
	"github.com/burstlab/burstlab/tui/internal/widget"
)

// Input is what the form shows.
type Input struct {
	Scenario sim.Scenario
	Screen   string   // the one in view, as [sim.Screens] names it
	Fit      *sim.Fit // the trace that is open, if one is
	Estimate task.Status[sim.Result]
}

// Host takes the form's changes.
type Host interface {
	SetScenario(s sim.Scenario)
	Notify(text string)
}

// Form selects, turns and edits the parameters.
type Form struct {
	runner task.Runner
	host   Host
	modal  *widget.Modal
	in     Input

	rows    []sim.Parameter // those that lead, and then the folded ones
	leading int             // how many lead

	key    string // of the selected row
	class  int    // whose traffic the rows show, from 1
	first  int    // row in view
	fold   fold
	editor *widget.Editor // while a value is being typed
	fault  string         // why the last value was refused

	lastByModel map[string]sim.Scenario             // each model's scenario when the arrows left it
	theory      task.Task[sim.Scenario, sim.Theory] // for the m* beside the bias
}

// New returns a form with H selected.
func New(runner task.Runner, host Host, modal *widget.Modal) *Form {
	return &Form{
		runner: runner, host: host, modal: modal,
		key: "hurst", class: 1, lastByModel: map[string]sim.Scenario{},
	}
}

// Reset forgets what the form remembers of earlier scenarios, and selects the row with the key, if one is given.
func (f *Form) Reset(key string) {
	clear(f.lastByModel)
	f.key, f.rows, f.fold, f.fault, f.first = cmp.Or(key, f.key), nil, fold{}, "", 0
	f.class = classOf(f.key)
}

// Sync gives the form what it is to show.
func (f *Form) Sync(in Input) {
	changed := in.Scenario != f.in.Scenario || in.Screen != f.in.Screen
	f.in = in
	if changed || f.rows == nil {
		f.fault = ""
		f.arrange()
	}
	// The estimate gets the processors first.
	if !in.Estimate.Stale {
		f.theory.Sync(f.runner, in.Scenario, func(ctx context.Context, _ sim.Options[sim.Theory]) (sim.Theory, error) {
			return sim.Predict(ctx, in.Scenario)
		})
	}
}

// Select selects the row with a key, from the next [Form.Sync] on.
func (f *Form) Select(key string) { f.key, f.rows = key, nil }

// Selected returns the parameter of the selected row.
func (f *Form) Selected() sim.Parameter { return f.rows[f.selectedIndex()] }

// Editing reports whether a value is being typed. The form then takes every key.
func (f *Form) Editing() bool { return f.editor != nil }

// Commands lists the form's keys.
func (f *Form) Commands() []keys.Command {
	if f.Editing() {
		return []keys.Command{
			keys.On("enter", "accept", "", f.accept),
			keys.On("esc", "keep the old value", "", func() { f.editor, f.fault = nil, "" }),
		}
	}
	const stride = 5
	turns := map[string]int{"left": -1, "right": 1, "shift+left": -stride, "shift+right": stride}
	onClasses := f.Selected().Key == classesKey
	enter := keys.On("enter", "type", "type its value", f.edit).HintIf(!onClasses)
	if f.Selected().HasOptions() {
		enter = keys.On("enter", "pick", "pick its value from a list", f.pick)
	}
	return []keys.Command{
		keys.OnList("select", "select a knob", f.move),
		keys.OnSteps("←→", "turn", "turn it; shift for 5 steps", f.turn, turns),
		enter,
		keys.On("-", "remove", "remove the selected class", f.removeClass).HintIf(onClasses && f.class > 1),
	}
}

// Press takes a key while the form is [Form.Editing].
func (f *Form) Press(pressed tea.KeyMsg) {
	if !keys.Dispatch(f.Commands(), pressed) {
		f.editor.Press(pressed)
	}
}

// move opens the fold as the selection goes into it, and closes it as the selection leaves.
func (f *Form) move(steps int) {
	selected := widget.Clamp(f.selectedIndex()+steps, len(f.rows))
	f.fold.open = nil
	if selected >= f.leading {
		f.fold.open = f.rows[f.leading:]
	}
	f.key, f.fault = f.rows[selected].Key, ""
	f.arrange()
}

func (f *Form) turn(steps int) {
	p, s := f.Selected(), f.in.Scenario
	// The selection may have fallen back to the first row, and must stay there as the rows change.
	f.key = p.Key
	if p.Key == classesKey {
		f.turnClass(steps)
		return
	}
	if fitted := sim.FittedModels(); p.Key == "model" && f.in.Fit != nil {
		at := slices.Index(fitted, s.Model) + cmp.Compare(steps, 0) + len(fitted)
		f.submit(f.in.Fit.ModelOn(fitted[at%len(fitted)], s))
		return
	}
	f.turnTo(p.Nudge(s, steps))
}

// turnTo takes what the arrows or a list have made of the scenario.
func (f *Form) turnTo(next sim.Scenario, err error) {
	if s := f.in.Scenario; next.Model != s.Model {
		next = f.switchModel(s, next)
	}
	f.submit(next, err)
}

// switchModel restores the user's queue on the way back from another family of
// models, which the arrows give a queue of its own.
func (f *Form) switchModel(from, to sim.Scenario) sim.Scenario {
	f.lastByModel[from.Model] = from
	if to.Buffer == from.Buffer && to.Service == from.Service && to.Sources == from.Sources {
		return to
	}
	if earlier, visited := f.lastByModel[to.Model]; visited {
		return earlier
	}
	f.host.Notify(to.Model + " starts with a queue of its own. Going back restores yours.")
	return to
}

func (f *Form) edit() {
	if p := f.Selected(); p.Key != classesKey {
		f.key, f.editor, f.fault = p.Key, widget.NewEditor(p.Text(f.in.Scenario)), ""
	}
}

func (f *Form) accept() {
	p, text := f.Selected(), strings.TrimSpace(f.editor.Text())
	f.fault = ""
	if s := f.in.Scenario; text != p.Text(s) {
		f.submit(s.Apply(map[string]string{p.Key: text}))
	}
	f.editor.Offer()
	if f.fault == "" {
		f.editor = nil
	}
}

// submit passes a scenario to the host, or else shows why it cannot be used.
func (f *Form) submit(s sim.Scenario, err error) {
	f.fault = ""
	if err != nil {
		f.fault = err.Error()
		return
	}
	f.host.SetScenario(s)
}
