package screen

import (
	"context"
	"slices"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/chart"
	"github.com/burstlab/burstlab/tui/internal/keys"
	"github.com/burstlab/burstlab/tui/internal/paint"
	"github.com/burstlab/burstlab/tui/internal/task"
)

// Compare runs every estimator that applies, on equal terms.
type Compare struct {
	runner     task.Runner
	comparison task.Task[sim.Scenario, sim.Comparison]
}

// NewCompare returns the Compare screen.
func NewCompare(runner task.Runner) *Compare { return &Compare{runner: runner} }

// Sync implements [Screen].
func (s *Compare) Sync(in Input) {
	scenario := in.Setup.Scenario
	scenario.Estimator = "auto"
	s.comparison.Sync(s.runner, scenario, func(ctx context.Context, opts sim.Options[sim.Comparison]) (sim.Comparison, error) {
		return sim.Compare(ctx, scenario, opts)
	})
}

// SetPaused implements [Screen].
func (s *Compare) SetPaused(paused bool) { s.comparison.SetPaused(paused) }

// NeedsProcessors implements [Exclusive], since other work would distort the times.
func (s *Compare) NeedsProcessors() bool { return s.comparison.Running() }

// CommandLine implements [Scriptable].
func (s *Compare) CommandLine(from presets.Opened) string {
	return from.Command("compare", s.comparison.Key)
}

// Commands implements [Screen].
func (s *Compare) Commands() []keys.Command { return nil }

// Document implements [Screen].
func (s *Compare) Document() (report.Document, bool) {
	return report.Compare(s.comparison.Value), s.comparison.Fresh()
}

// The columns of the comparison's table that a narrow window drops, in turn.
const (
	estimateColumn     = 1
	replicationsColumn = 2 // once the estimates have gone
)

// View implements [Screen].
func (s *Compare) View(p *paint.Painter, size paint.Size) []string {
	if !s.comparison.Has {
		return placeholder(p, "Compare", s.comparison.Err, size)
	}
	const minWidthForEstimates = 48
	c, width := s.comparison.Value, size.Inner().Width
	d, _ := s.Document()
	figures := d.Views[0].Figures
	if tooWide(p, d.Table, width) {
		dropColumn(d.Table, estimateColumn)
		if width >= minWidthForEstimates {
			figures[0].Y.Names = withEstimates(figures[0].Y.Names, c)
		}
	}
	if tooWide(p, d.Table, width) {
		dropColumn(d.Table, replicationsColumn)
	}
	lines := slices.Concat(p.Table(d.Table), p.Doubts(width, d.Warnings...), p.Notes(width, d.Notes...))

	// The box keeps some rows for warnings, so that the charts stay put as they come and go.
	const frameRows, remarkRows = 2, 1 + paint.MaxDoubtLines
	rows := len(c.Results)
	below := max(0, min(frameRows+len(d.Table)+remarkRows, size.Height-rows-frameRows))
	above := size.Rows(size.Height - below)
	if above.Height < 2*(2*rows+frameRows) {
		figures = figures[:1]
	}
	return append(chart.Stack(p, figures, above), readout(p, s.frame(p), lines, size.Rows(below))...)
}

func (s *Compare) frame(p *paint.Painter) paint.Frame {
	c := s.comparison.Value
	frame := paint.Frame{Title: "Equal time: " + report.Seconds(c.SecondsEach) + " each", TopRight: doneMark(p)}
	if n := c.Scenario.Replications; n > 0 {
		frame.Title = report.Count(n) + " replications each"
	}
	if s.comparison.Running() {
		frame.TopRight = "running…"
	}
	return frame
}

// withEstimates adds each estimator's value to its name.
func withEstimates(names []string, c sim.Comparison) []string {
	cells := make([][]string, len(names))
	for i, e := range c.Results {
		cells[i] = []string{names[i], report.Value(e.Estimate)}
	}
	return report.Align(cells)
}

// dropColumn takes a column out of the rows that have all of them.
func dropColumn(table [][]string, column int) {
	columns := len(table[0])
	for i, row := range table {
		if len(row) == columns {
			table[i] = slices.Delete(row, column, column+1)
		}
	}
}
