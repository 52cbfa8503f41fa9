package tui

import (
	"context"
	"slices"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/chart"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

type trafficKey struct {
	scenario sim.Scenario
	fit      *sim.Fit
}

// trafficScreen looks at the traffic itself: the model's, or the open trace's.
type trafficScreen struct {
	*bench
	survey task[trafficKey, sim.Survey]
	replay task[trafficKey, sim.Replay]
}

func (t *trafficScreen) follow() {
	s, fit := t.setup.Scenario, t.fit
	t.survey.follow(t.bench, trafficKey{s, fit}, func(ctx context.Context, _ sim.Options[sim.Survey]) (sim.Survey, error) {
		if fit != nil {
			return fit.Survey(ctx, s)
		}
		return sim.SurveyModel(ctx, s)
	})
	if fit == nil {
		t.replay.stop()
		t.replay = task[trafficKey, sim.Replay]{}
		return
	}
	t.replay.follow(t.bench, trafficKey{s, fit}, func(ctx context.Context, opts sim.Options[sim.Replay]) (sim.Replay, error) {
		r, err := fit.Trace().Replay(ctx, s)
		if err != nil {
			return r, err
		}
		opts.Progress(r)
		return r.WithModel(ctx, opts)
	})
}

func (t *trafficScreen) hold(held bool) { t.replay.hold(held) }

// documents lists what there is to show, each document with its own views.
func (t *trafficScreen) documents() (all []report.Document) {
	if t.fit != nil {
		all = append(all, report.Fit(*t.fit))
	}
	if t.fit != nil && t.replay.has {
		all = append(all, report.Replay(t.replay.value))
	}
	if t.survey.has {
		all = append(all, report.Traffic(t.survey.value))
	}
	return all
}

func (t *trafficScreen) commands() []command {
	var all report.Document
	for _, d := range t.documents() {
		all.Views = append(all.Views, d.Views...)
	}
	return t.viewCommand(all)
}

func (t *trafficScreen) document() (report.Document, bool) {
	all := t.documents()
	for _, d := range all {
		if shown, err := d.Showing(t.setup.View); err == nil {
			return shown, true
		}
	}
	if len(all) == 0 {
		return report.Document{}, false
	}
	return all[0], true
}

func (t *trafficScreen) view(size paint.Size) []string {
	const wide, tall = 100, 30
	d, has := t.document()
	if !has {
		return t.waiting("Traffic", t.survey.err, size)
	}
	switch view := d.Views[0]; {
	case view.Name == "estimates":
		return t.fitView(d, size)
	case view.Name == "scales" && size.Width >= wide && size.Height >= tall:
		var others []report.Figure
		for _, v := range d.Views[1:] {
			if len(v.Figures) == 1 {
				others = append(others, v.Figures[0])
			}
		}
		left := size.Columns(size.Width / 2)
		return paint.Beside(t.scales(left), chart.Stack(t.Painter, others, size.Columns(size.Width-left.Width)))
	case view.Name == "scales":
		return t.scales(size)
	default:
		return chart.Stack(t.Painter, view.Figures, size)
	}
}

// scales gives each block a column of its own, since the peaks of several would
// look smoother than the traffic is. A trace's coarsest scale stays whole.
func (t *trafficScreen) scales(size paint.Size) []string {
	const axisWidth = 12
	survey := t.survey.value
	curves := slices.Clone(survey.Aggregates)
	if len(curves) == 3 && size.Height < 3*chart.LeastHeight {
		curves = slices.Delete(curves, 1, 2)
	}
	for i, c := range curves {
		if columns := clamp(size.Width-axisWidth, len(c.X)+1); t.fit == nil || i < len(curves)-1 {
			curves[i].X, curves[i].Y = c.X[:columns], c.Y[:columns]
		}
	}
	survey.Aggregates = curves
	// Charts of one height get one scale, which is what makes them comparable.
	charts := chart.Stack(t.Painter, report.Traffic(survey).Views[0].Figures, size.Rows(size.Height-size.Height%max(1, len(curves))))
	return t.Block(append(charts, t.In(paint.Faint, " Long memory keeps the means from flattening.")), size)
}

// fitView is what was read and fitted, and below it the replay if there is room.
func (t *trafficScreen) fitView(d report.Document, size paint.Size) []string {
	width := size.Inner().Width
	lines := slices.Concat(t.Wrap(paint.Plain, d.Headline, width), t.table(d.Table), t.remarks(d.Warnings, d.Notes, width))
	frame := paint.Frame{Title: "The trace and its H"}
	below := size.Height - len(lines) - 2
	if below < chart.LeastHeight+2 || !t.replay.has {
		return t.readout(frame, lines, size)
	}
	return append(t.readout(frame, lines, size.Rows(size.Height-below)), chart.Stack(t.Painter, report.Replay(t.replay.value).Views[0].Figures, size.Rows(below))...)
}
