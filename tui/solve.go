package tui

import (
	"context"
	"slices"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/keys"
	"github.com/burstlab/burstlab/tui/internal/paint"
	"github.com/burstlab/burstlab/tui/internal/screen"
	"github.com/burstlab/burstlab/tui/internal/task"
	"github.com/burstlab/burstlab/tui/internal/widget"
)

// solvableKey is the parameter that the selected knob stands for, if sizing can solve for it.
func (m *model) solvableKey() (key string, solvable bool) {
	key = m.form.Selected().Key
	if key == "load" {
		key = "service"
	}
	return key, slices.Contains(sim.Solvable(), key)
}

func (m *model) askTarget() {
	key, solvable := m.solvableKey()
	if !solvable {
		m.session.Notify("Select the buffer, the delay, the service or the sources first, then press z.")
		return
	}
	var prompt *widget.Prompt
	s := m.session.Setup.Scenario
	prompt = screen.AskTarget(&m.modal, "Solve for the "+key, s, m.session.Setup.Target, func(text string) {
		m.session.Setup.Target = text
		asked := m.session.Opened
		asked.Setup.Solve = key
		m.modal.Open(&solveDialog{
			runner: m.runner, question: asked.Sizing(), close: m.modal.Close, refuse: prompt.Refuse,
			accept: func(z sim.Sizing) { m.session.SetScenario(screen.Adopted(z, s)) },
		})
	})
}

// solveDialog shows a sizing as it converges, and offers its answer to the form.
type solveDialog struct {
	runner   task.Runner
	question presets.Sizing

	close  func()
	accept func(sim.Sizing)
	refuse func(error)

	sizing task.Task[presets.Sizing, sim.Sizing]
}

func (d *solveDialog) sync() {
	d.sizing.Sync(d.runner, d.question, func(ctx context.Context, opts sim.Options[sim.Sizing]) (sim.Sizing, error) {
		return d.question.Run(ctx, false, opts)
	})
	if d.sizing.Err != nil {
		d.refuse(d.sizing.Err)
	}
}

func (d *solveDialog) Commands() []keys.Command {
	leave := func() { d.sizing.Stop(); d.close() }
	if !d.sizing.Done || !d.sizing.Value.Value.Exists() {
		return []keys.Command{keys.On("esc", "close", "", leave, "esc", "q")}
	}
	return []keys.Command{
		keys.On("enter", "use this value", "", func() { leave(); d.accept(d.sizing.Value) }),
		keys.On("esc", "keep the old one", "", leave, "esc", "q"),
	}
}

func (d *solveDialog) Dismissible() bool { return true }

func (d *solveDialog) View(p *paint.Painter, room paint.Size) []string {
	title, lines := "Solving for the "+d.question.Solve+"…", []string{"working…"}
	if sizing := d.sizing.Value; d.sizing.Done || (d.sizing.Has && sizing.Value.Exists()) {
		lines = p.Document(report.Size(sizing), room.Inner().Width)
	}
	if d.sizing.Done {
		title = "Solved for the " + d.question.Solve
	}
	return widget.Sheet(p, title, lines, room)
}
