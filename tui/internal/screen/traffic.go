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

// fittedKey identifies work on a scenario and, if one is open, its trace.
type fittedKey struct {
	scenario sim.Scenario
	fit      *sim.Fit
}

// Traffic looks at the traffic itself: the model's, or the open trace's.
type Traffic struct {
	runner task.Runner
	host   ViewSetter
	view   string
	fit    *sim.Fit
	axes   *chart.Steady
	beside []report.Figure // those of other views that the window had room for, which an export includes
	survey task.Task[fittedKey, sim.Survey]
	replay task.Task[fittedKey, sim.Replay]
	check  task.Task[fittedKey, sim.Fit] // the fit, held against the trace with the model and the link in view
}

// NewTraffic returns the Traffic screen.
func NewTraffic(runner task.Runner, host ViewSetter) *Traffic {
	return &Traffic{runner: runner, host: host}
}

// Sync implements [Screen].
func (s *Traffic) Sync(in Input) {
	scenario, fit := in.Setup.Scenario, in.Fit
	if fit != s.fit {
		s.survey.Reset()
		s.replay.Reset()
		s.check.Reset()
	}
	s.view, s.fit, s.axes = in.Setup.View, fit, in.Axes
	s.survey.Sync(s.runner, fittedKey{scenario, fit}, func(ctx context.Context, _ sim.Options[sim.Survey]) (sim.Survey, error) {
		if fit != nil {
			return fit.Survey(ctx, scenario)
		}
		return sim.SurveyModel(ctx, scenario)
	})
	if fit == nil {
		return
	}
	s.check.Sync(s.runner, fittedKey{scenario, fit}, func(ctx context.Context, _ sim.Options[sim.Fit]) (sim.Fit, error) {
		return fit.Check(ctx, scenario)
	})
	s.replay.Sync(s.runner, fittedKey{scenario, fit}, func(ctx context.Context, opts sim.Options[sim.Replay]) (sim.Replay, error) {
		r, err := fit.Trace().Replay(ctx, scenario)
		if err != nil {
			return r, err
		}
		opts.Progress(r)
		return r.WithModel(ctx, opts)
	})
}

// SetPaused implements [Screen].
func (s *Traffic) SetPaused(paused bool) { s.replay.SetPaused(paused) }

// documents lists what there is to show, each document with its own views.
func (s *Traffic) documents() (all []report.Document) {
	if s.check.Has {
		all = append(all, report.Fit(s.check.Value))
	} else if s.fit != nil {
		all = append(all, report.Fit(*s.fit))
	}
	if s.replay.Has {
		all = append(all, report.Replay(s.replay.Value))
	}
	if s.survey.Has {
		all = append(all, report.Traffic(s.survey.Value))
	}
	return all
}

// Commands implements [Screen].
func (s *Traffic) Commands() []keys.Command {
	var all report.Document
	for _, d := range s.documents() {
		all.Views = append(all.Views, d.Views...)
	}
	return nextViewCommand(s.host, showing(all, s.view).Views)
}

// Document implements [Screen].
func (s *Traffic) Document() (report.Document, bool) {
	d, has := s.chosen()
	if has {
		d = asShown(withFigures(d, slices.Concat(d.Views[0].Figures, s.beside)), s.axes)
	}
	return d, has
}

// chosen returns the document that has the chosen view, with that view first.
func (s *Traffic) chosen() (report.Document, bool) {
	all := s.documents()
	for _, d := range all {
		if shown, err := d.Showing(s.view); err == nil {
			return shown, true
		}
	}
	if len(all) == 0 {
		return report.Document{}, false
	}
	return all[0], true
}

// View implements [Screen].
func (s *Traffic) View(p *paint.Painter, size paint.Size) []string {
	const wide, tall = 100, 30 // room for two columns of three charts
	d, has := s.chosen()
	s.beside = nil
	if !has {
		return placeholder(p, "Traffic", s.survey.Err, size)
	}
	switch view := d.Views[0]; {
	case view.Name == "estimates":
		return s.fitView(p, d, size)
	case view.Name == "scales" && size.Width >= wide && size.Height >= tall:
		left := size.Columns(size.Width / 2)
		s.beside = slices.Concat(figuresOf(d, "memory"), figuresOf(d, "marginal"))
		return paint.Beside(s.scales(p, d, left), chart.Stack(p, s.held(s.beside), size.Columns(size.Width-left.Width)))
	case view.Name == "scales":
		return s.scales(p, d, size)
	case view.Name == "slots":
		return s.bars(p, s.survey.Value, view.Name, size)
	default:
		return chart.Stack(p, s.held(view.Figures), size)
	}
}

func (s *Traffic) held(figures []report.Figure) []report.Figure {
	return each(figures, holding(s.axes, s.survey.Fresh()))
}

// bars draws a view of the traffic with a solid column for each slot or block. It
// cuts each path to the blocks that fit, since a column with the peak of several would
// look smoother than the traffic is. A trace's coarsest scale stays whole.
func (s *Traffic) bars(p *paint.Painter, survey sim.Survey, view string, size paint.Size) []string {
	survey.Aggregates = slices.Clone(survey.Aggregates)
	whole := s.held(figuresOf(report.Traffic(survey), view))
	for i, f := range whole {
		if c := &survey.Aggregates[i]; s.fit == nil || i < len(survey.Aggregates)-1 {
			blocks := min(len(c.X), chart.Columns(p, f, size.Rows(size.Height/len(whole))))
			c.X, c.Y = c.X[:blocks], c.Y[:blocks]
		}
	}
	figures := figuresOf(report.Traffic(survey), view)
	for i := range figures {
		// Block characters only grow upwards, so signed work stays in dots.
		figures[i].WholeCells = slices.Min(s.survey.Value.Aggregates[0].Y) >= 0
		figures[i].Y = whole[i].Y
	}
	return chart.Stack(p, figures, size)
}

// scales shows the traffic slot by slot and as means over blocks, with the document's notes under them.
func (s *Traffic) scales(p *paint.Painter, d report.Document, size paint.Size) []string {
	survey, lines := s.survey.Value, p.Notes(captionWidth(size), d.Notes...)
	height := size.Height - min(len(lines), size.Height/4)
	if all := survey.Aggregates; len(all) == 3 && height < 3*goodChartHeight {
		survey.Aggregates = []sim.Curve{all[0], all[2]}
	}
	// Charts of one height get one scale, which is what makes them comparable.
	height -= height % max(1, len(survey.Aggregates))
	return append(s.bars(p, survey, "scales", size.Rows(height)), caption(p, lines, size.Rows(size.Height-height))...)
}

// fitView is what was read and fitted, and below it the replay if there is room.
func (s *Traffic) fitView(p *paint.Painter, d report.Document, size paint.Size) []string {
	width := size.Inner().Width
	// A narrow window keeps the scores, and leaves their reasons to the view "scores".
	if scores := slices.IndexFunc(d.Table, func(row []string) bool { return len(row) == 0 }); scores >= 0 && tooWide(p, d.Table, width) {
		for i := scores + 1; i < len(d.Table); i++ {
			d.Table[i] = d.Table[i][:min(2, len(d.Table[i]))]
		}
		d.Notes = append([]string{"The lowest score is the closest to the trace."}, d.Notes...)
	}
	lines := slices.Concat(p.Wrap(paint.Plain, d.Headline, width), p.Doubts(width, d.Warnings...), p.Table(d.Table),
		p.Notes(width, d.Notes...))
	frame := paint.Frame{Title: "The trace and its models"}
	below := size.Inner().Height - len(lines)
	if below < goodChartHeight || !s.replay.Has {
		return readout(p, frame, lines, size)
	}
	s.beside = report.Replay(s.replay.Value).Views[0].Figures
	return append(readout(p, frame, lines, size.Rows(size.Height-below)), chart.Stack(p, s.held(s.beside), size.Rows(below))...)
}
