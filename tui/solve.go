package tui

import (
	"context"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

func (m *model) askTarget() {
	key := m.form.selected().Key
	if key == "load" {
		key = "service"
	}
	if !slices.Contains(sim.Solvable(), key) {
		m.tell("Select the buffer, the service or the sources first, then press z.")
		return
	}
	var p *prompt
	p = m.ask("Solve for the "+key, "The overflow probability to meet, such as 1e-9.", m.target, func(text string) error {
		target, err := sim.ParseMagnitude(text)
		if err == nil {
			m.target, m.dialog = text, &solving{bench: m.bench, prompt: p, key: key, target: target}
		}
		return err
	})
}

// solving shows a sizing as it closes in, and offers its answer to the form.
type solving struct {
	*bench
	prompt *prompt
	key    string
	target sim.Magnitude
	sizing task[sim.Scenario, sim.Sizing]
}

func (z *solving) follow() {
	s, target, key := z.setup.Scenario, z.target, z.key
	z.sizing.follow(z.bench, s, func(ctx context.Context, opts sim.Options[sim.Sizing]) (sim.Sizing, error) {
		return sim.Size(ctx, s, target, key, opts)
	})
	if z.sizing.err != nil {
		z.prompt.refuse(z.sizing.err)
	}
}

func (z *solving) commands() []command {
	leave := func() { z.sizing.stop(); z.closeDialog() }
	if !z.sizing.done || !z.sizing.value.Value.Exists() {
		return []command{on("esc", "close", "", leave, "esc", "q")}
	}
	return []command{
		on("enter", "use this value", "", func() { leave(); z.change(z.sizing.value.Solved) }),
		on("esc", "keep the old one", "", leave, "esc", "q"),
	}
}

func (z *solving) press(pressed tea.KeyMsg) { dispatch(z.commands(), pressed) }

func (z *solving) view(room paint.Size) []string {
	title, lines := "Solving for the "+z.key+"…", []string{"working…"}
	if sizing := z.sizing.value; z.sizing.done || (z.sizing.has && sizing.Value.Exists()) {
		lines = z.documentLines(report.Size(sizing), room.Inner().Width)
	}
	if z.sizing.done {
		title = "Solved for the " + z.key
	}
	return z.sheet(title, lines, room)
}
