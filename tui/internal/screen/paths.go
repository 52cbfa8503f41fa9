package screen

import (
	"context"
	"slices"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/chart"
	"github.com/burstlab/burstlab/tui/internal/keys"
	"github.com/burstlab/burstlab/tui/internal/paint"
	"github.com/burstlab/burstlab/tui/internal/task"
)

// Paths sets typical queue paths beside those that overflow.
type Paths struct {
	runner task.Runner
	host   ViewSetter
	view   string
	axes   *chart.Steady
	paths  task.Task[sim.Scenario, report.Document]
}

// NewPaths returns the Paths screen.
func NewPaths(runner task.Runner, host ViewSetter) *Paths { return &Paths{runner: runner, host: host} }

// Sync implements [Screen].
func (s *Paths) Sync(in Input) {
	const pathsOfEachKind = 3
	// On a shared link, the first question is which class causes the overflow. A varying capacity is a cause too.
	s.view, s.axes = in.Setup.View, in.Axes
	if link := in.Setup.Scenario; s.view == "" && (len(link.Classes()) > 0 || !link.FirstCome()) {
		s.view = "cause"
	}
	s.paths.Sync(s.runner, in.Setup.Scenario, func(ctx context.Context, _ sim.Options[report.Document]) (report.Document, error) {
		paths, err := sim.DrawPaths(ctx, in.Setup.Scenario, pathsOfEachKind)
		if err != nil {
			return report.Document{}, err
		}
		return report.Paths(paths), nil
	})
}

// SetPaused implements [Screen]. The paths are drawn in one go, which cannot pause.
func (s *Paths) SetPaused(bool) {}

// Commands implements [Screen].
func (s *Paths) Commands() []keys.Command {
	d, _ := s.Document()
	return nextViewCommand(s.host, d.Views)
}

// Document implements [Screen].
func (s *Paths) Document() (report.Document, bool) {
	return asShown(showing(s.paths.Value, s.view), s.axes), s.paths.Fresh()
}

// View implements [Screen].
func (s *Paths) View(p *paint.Painter, size paint.Size) []string {
	if !s.paths.Has {
		return placeholder(p, "Queue paths", s.paths.Err, size)
	}
	const rowsForSeveral = 30
	view := showing(s.paths.Value, s.view).Views[0]
	figures := slices.Clone(view.Figures)
	for i, f := range figures {
		// In a few rows, or in whole cells, further paths only tangle with the first.
		if len(f.Rules) > 0 && (size.Height/len(figures) < rowsForSeveral || !p.Braille) {
			figures[i] = withoutThinPaths(f)
		}
	}
	if view.Name == "typical" {
		figures = each(figures, s.axes.Window)
	}
	return chart.Stack(p, each(figures, holding(s.axes, s.paths.Fresh())), size)
}

// withoutThinPaths keeps the filled path and the likeliest one, and lowers the axis if it was raised for the others.
func withoutThinPaths(f report.Figure) report.Figure {
	const roomAbove = 1.4 // for the queue to grow as a knob turns
	f.Series = slices.DeleteFunc(slices.Clone(f.Series), func(s report.Series) bool { return s.Style == report.Line })
	top := f.Y.Max
	f.Y.Max = 0
	f.Y.Max = min(top, roomAbove*f.Ranged().Y.Max)
	return f
}
