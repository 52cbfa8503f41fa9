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

// Estimate shows the live estimate, what it means, how it converges, and some queue paths.
type Estimate struct {
	runner task.Runner
	host   ViewSetter
	in     Input
	paths  task.Task[sim.Scenario, sim.Paths]
}

// NewEstimate returns the Estimate screen.
func NewEstimate(runner task.Runner, host ViewSetter) *Estimate {
	return &Estimate{runner: runner, host: host}
}

// Sync implements [Screen].
func (s *Estimate) Sync(in Input) {
	// The estimate gets the processors first.
	s.in = in
	if !in.Estimate.Stale {
		s.paths.Sync(s.runner, in.Setup.Scenario, func(ctx context.Context, _ sim.Options[sim.Paths]) (sim.Paths, error) {
			return sim.DrawPaths(ctx, in.Setup.Scenario, 1)
		})
	}
}

// SetPaused implements [Screen]. The paths are drawn in one go, which cannot pause.
func (s *Estimate) SetPaused(bool) {}

// Commands implements [Screen].
func (s *Estimate) Commands() []keys.Command {
	commands, scenario := nextViewCommand(s.host, s.views()), s.in.Setup.Scenario
	// The footer is for the knobs and the lessons, unless a finite buffer has more to show.
	for i := range commands {
		commands[i] = commands[i].HintIf(scenario.Loss || scenario.DropAt > 0)
	}
	return commands
}

// Document implements [Screen].
func (s *Estimate) Document() (report.Document, bool) {
	switch r := s.in.Estimate.Value; {
	case !s.in.Estimate.Fresh():
		return report.Document{}, false
	case s.paths.Fresh():
		return asShown(showing(report.RunWithPaths(r, s.paths.Value), s.in.Setup.View), s.in.Axes), true
	default:
		return showing(report.Run(r), s.in.Setup.View), true
	}
}

// views are the run's first figure over the paths, and then each figure alone. The chosen view is first.
func (s *Estimate) views() []report.View {
	if !s.in.Estimate.Has {
		return nil
	}
	var paths []report.Figure
	if s.paths.Has {
		paths = each(figuresOf(report.Paths(s.paths.Value), "together"), holding(s.in.Axes, s.paths.Fresh()))
	} else if s.paths.Err == nil {
		paths = []report.Figure{{Title: "Queue paths"}}
	}
	own := report.Run(s.in.Estimate.Value).Views
	for i, view := range own {
		// The convergence has a scale of a few per cent, which any turn of a knob leaves.
		if view.Name != "convergence" {
			own[i].Figures = each(view.Figures, holding(s.in.Axes, s.in.Estimate.Done))
		}
	}
	views := append([]report.View{{Name: "both", Figures: slices.Concat(own[0].Figures, paths)}}, own...)
	if len(paths) > 0 {
		views = append(views, report.View{Name: "paths", Figures: paths})
	}
	return showing(report.Document{Views: views}, s.in.Setup.View).Views
}

// View implements [Screen].
func (s *Estimate) View(p *paint.Painter, size paint.Size) []string {
	if !s.in.Estimate.Has {
		return placeholder(p, report.Event(s.in.Setup.Scenario), s.in.Estimate.Err, size)
	}
	a := answer{s.in.Estimate.Value, s.in.Estimate.Stale, s.in.Previous}
	lines := a.lines(p, size)
	height := len(lines) + 2
	// A warning is never cut to make room for a chart.
	if size.Height < 2*chart.LeastHeight || a.Exact || (size.Height-height < chart.LeastHeight && len(a.Warnings) > 0) {
		return readout(p, a.frame(p, size), lines, size)
	}
	height = min(height, size.Height-chart.LeastHeight)
	below, figures := size.Rows(size.Height-height), s.views()[0].Figures
	if below.Height < 2*(goodChartHeight-1) {
		figures = figures[:1]
	}
	return append(readout(p, a.frame(p, size), lines, size.Rows(height)), chart.Stack(p, figures, below)...)
}
