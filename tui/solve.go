package tui

import (
	"context"
	"slices"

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
		m.session.Notify("Select the buffer, the service or the sources first, then press z.")
		return
	}
	var prompt *widget.Prompt
	s := m.session.setup.Scenario
	prompt = screen.AskTarget(&m.modal, "Solve for the "+key, s, m.session.setup.Target, func(text string, target sim.Magnitude) {
		m.session.setup.Target = text
		m.modal.Open(&solveDialog{
			runner: m.runner, scenario: s, goal: sim.Goal{Target: target, Solve: key, Fit: m.session.fit, HoldDelay: m.session.bufferDelay() != ""},
			close: m.modal.Close, accept: m.session.SetScenario, refuse: prompt.Refuse,
		})
	})
}

// solveDialog shows a sizing as it converges, and offers its answer to the form.
type solveDialog struct {
	runner   task.Runner
	scenario sim.Scenario
	goal     sim.Goal

	close  func()
	accept func(solved sim.Scenario)
	refuse func(error)

	sizing task.Task[sim.Scenario, sim.Sizing]
}

func (d *solveDialog) sync() {
	d.sizing.Sync(d.runner, d.scenario, func(ctx context.Context, opts sim.Options[sim.Sizing]) (sim.Sizing, error) {
		return sim.SizeLink(ctx, d.scenario, d.goal, opts)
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
		keys.On("enter", "use this value", "", func() { leave(); d.accept(d.sizing.Value.Solved) }),
		keys.On("esc", "keep the old one", "", leave, "esc", "q"),
	}
}

func (d *solveDialog) Dismissible() bool { return true }

func (d *solveDialog) View(p *paint.Painter, room paint.Size) []string {
	title, lines := "Solving for the "+d.goal.Solve+"…", []string{"working…"}
	if sizing := d.sizing.Value; d.sizing.Done || (d.sizing.Has && sizing.Value.Exists()) {
		lines = p.Document(report.Size(sizing), room.Inner().Width)
	}
	if d.sizing.Done {
		title = "Solved for the " + d.goal.Solve
	}
	return widget.Sheet(p, title, lines, room)
}
