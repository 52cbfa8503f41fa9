// Package tui is burstlab's workbench: a form of knobs, and screens that follow
// them. It holds no mathematics.
package tui

import (
	"context"
	"fmt"
	"io"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/lipgloss"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

// Options say how the workbench runs.
type Options struct {
	Workers int // 0 is one for each processor
	ASCII   bool
}

// Ending is how the workbench was left.
type Ending struct {
	Summary     string // the last result, and the command that repeats it
	Interrupted bool
}

// Run shows the workbench on a terminal until the user leaves it or ctx ends.
func Run(ctx context.Context, opened presets.Opened, terminal io.Writer, opts Options) (Ending, error) {
	work, stop := context.WithCancel(ctx)
	defer stop()
	m := newModel(work, opened, paint.New(lipgloss.NewRenderer(terminal), opts.ASCII), opts.Workers)
	// Signals are the caller's, which ends ctx.
	program := tea.NewProgram(m, tea.WithContext(ctx), tea.WithOutput(terminal), tea.WithAltScreen(), tea.WithoutSignalHandler())
	if _, err := program.Run(); err != nil && ctx.Err() == nil {
		return Ending{}, fmt.Errorf("the workbench stopped: %w", err)
	}
	return Ending{m.summary(), m.interrupted || ctx.Err() != nil}, nil
}

func (m *model) summary() string {
	r, fresh := m.estimate.value, m.estimate.fresh()
	if !fresh {
		return report.Command("run", m.setup.Scenario) + "\n"
	}
	d := report.Run(r)
	d.Facts, d.Table = nil, nil
	if r.Stopped == "" {
		d.Headline += ", unfinished after " + report.Count(r.Replications) + " replications"
	}
	return d.Text() + report.Command("run", r.Scenario) + "\n"
}
