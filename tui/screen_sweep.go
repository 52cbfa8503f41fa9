package tui

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/chart"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

const (
	suggestedPoints = 15
	suggestedCurves = 3

	// A poor bias never reaches the precision, and would keep the other points waiting.
	timeForABias = 2 * time.Second
)

type sweepKey struct {
	scenario sim.Scenario
	plan     sim.SweepPlan
}

// sweepScreen draws a curve as it sharpens, with a cursor to read it.
type sweepScreen struct {
	*bench
	form   *form
	series task[sweepKey, sim.Series]
	cursor int
}

// plan is the user's, or else one over the buffer.
func (w *sweepScreen) plan() sim.SweepPlan {
	plan := w.setup.Sweep
	if buffer, err := sim.FindParameter("buffer"); err == nil && plan.Vary == "" {
		plan.Vary, _ = buffer.SuggestAxis(w.setup.Scenario, suggestedPoints) // a number always has a range
	}
	return plan
}

func (w *sweepScreen) follow() {
	key := sweepKey{w.setup.Scenario, w.plan()}
	s := key.scenario
	if key.plan.Key() == "bias" && s.Time == 0 && s.Replications == 0 {
		s.Time = timeForABias
	}
	w.series.follow(w.bench, key, func(ctx context.Context, opts sim.Options[sim.Series]) (sim.Series, error) {
		return sim.Sweep(ctx, s, key.plan, sim.Shard{}, opts)
	})
	w.cursor = clamp(w.cursor, len(w.series.value.Points))
}

func (w *sweepScreen) hold(held bool) { w.series.hold(held) }

func (w *sweepScreen) demandsProcessors() bool { return w.series.running() }

func (w *sweepScreen) commands() []command {
	return []command{
		on("x", "vary", "sweep the selected knob", w.askAxis),
		on("y", "family", "a curve for each of its values", w.askFamily),
		onSteps(", .", "cursor", "move the cursor; < > by 5", func(steps int) { w.cursor = clamp(w.cursor+steps, len(w.series.value.Points)) },
			map[string]int{",": -1, ".": 1, "<": -5, ">": 5}),
		on("a", "adopt", "load its point into the form", w.adopt),
		on("v", "metric", "plot the next metric", w.nextMetric),
		on("b", "best", "adopt the least variance", w.adoptBest),
	}
}

func (w *sweepScreen) askAxis() {
	offer, _ := w.form.selected().SuggestAxis(w.setup.Scenario, suggestedPoints) // without one, the user types it
	w.ask("Vary", "key=from:to:points, with :log for a logarithmic range, or key=a,b,c.", offer, func(text string) error {
		plan := w.setup.Sweep.Along(text)
		if plan.Metric = ""; plan.Key() == "bias" {
			plan.Metric = "variance"
		}
		return w.replan(plan)
	})
}

func (w *sweepScreen) askFamily() {
	plan := w.plan()
	offer := plan.By
	if p := w.form.selected(); p.Key != plan.Key() {
		offer, _ = p.SuggestAxis(w.setup.Scenario, suggestedCurves) // without one, the user types it
	}
	w.ask("A curve for each of", "key=a,b,c or key=from:to:points. Type none for a single curve.", offer, func(text string) error {
		if plan.By = strings.TrimSpace(text); plan.By == "none" {
			plan.By = ""
		}
		return w.replan(plan)
	})
}

func (w *sweepScreen) replan(plan sim.SweepPlan) error {
	if err := plan.Check(w.setup.Scenario); err != nil {
		return err
	}
	w.remember()
	w.setup.Sweep, w.setup.View = plan, ""
	return nil
}

func (w *sweepScreen) ready() bool { return w.series.fresh() && len(w.series.value.Points) > 0 }

// adopt keeps the curve, since the point was on it.
func (w *sweepScreen) adopt() {
	if !w.ready() {
		return
	}
	p := w.series.value.Points[w.cursor]
	if p.Error != "" {
		w.tell("That point is invalid, and stays out of the form.")
		return
	}
	s, plan := p.Scenario, w.plan()
	s.Time = w.setup.Scenario.Time
	w.change(s)
	w.setup.Sweep, w.series.key = plan, sweepKey{s, plan}
	w.tell("The form now has " + w.series.value.XLabel + " " + report.Place(p) + ".")
}

func (w *sweepScreen) adoptBest() {
	best, found := w.series.value.Best()
	if !found || !w.ready() {
		w.tell("No point has finished without a warning yet.")
		return
	}
	w.cursor = slices.IndexFunc(w.series.value.Points, func(p sim.Point) bool { return p.Index == best.Index })
	w.adopt()
}

// plotted is the series with the chosen metric.
func (w *sweepScreen) plotted() sim.Series {
	series := w.series.value
	series.Metric = cmp.Or(w.setup.View, series.Metric)
	return series
}

func (w *sweepScreen) nextMetric() {
	if !w.ready() {
		return
	}
	series := w.plotted()
	metrics, current := series.Metrics(), series.Plotted().Key
	w.setup.View = metrics[(slices.IndexFunc(metrics, func(m sim.Metric) bool { return m.Key == current })+1)%len(metrics)].Key
	// A metric from theory needed no simulation, and the next one may.
	if w.series.done && !slices.ContainsFunc(series.Points, func(p sim.Point) bool { return p.Replications > 0 }) {
		w.setup.Sweep.Metric = w.setup.View
	}
}

func (w *sweepScreen) document() (report.Document, bool) {
	if !w.ready() {
		return report.Document{}, false
	}
	return report.Sweep(w.plotted()), true
}

func (w *sweepScreen) view(size paint.Size) []string {
	series := w.plotted()
	if !w.series.has || len(series.Points) == 0 {
		return w.waiting("Sweep", w.series.err, size)
	}
	metric, p := series.Plotted(), series.Points[w.cursor]
	lines := w.reading(metric, p, size.Inner().Width)
	// The reading has a fixed height, so that the chart stays put as the cursor moves.
	below := min(5, size.Height/4)
	if below < 3 {
		below = 0
	}
	frame := paint.Frame{Title: "▼ " + series.XLabel + " " + report.Place(p), TopRight: w.In(paint.Of(report.Green), "done")}
	if w.series.running() {
		frame.TopRight = fmt.Sprintf("%d of %d sharp", series.Finished(), len(series.Points))
	}
	return append(chart.Draw(w.Painter, report.SweepFigure(series, metric, &p), size.Rows(size.Height-below)), w.readout(frame, lines, size.Rows(below))...)
}

func (w *sweepScreen) reading(metric sim.Metric, p sim.Point, width int) []string {
	switch {
	case p.Error != "":
		return w.remarks([]string{p.Error}, nil, width)
	case p.Replications == 0 && !p.Exact && !p.Finished():
		return []string{w.In(paint.Faint, "waiting its turn")}
	}
	parts := []string{metric.Label + " " + w.In(paint.Strong, report.Reading(metric, p))}
	if metric.Key != "p" && p.Replications > 0 {
		parts = append(parts, "P "+report.Brief(p.Estimate))
	}
	lines := []string{w.Join(width, "   ", append(parts, w.In(paint.Faint, report.Count(p.Replications)+" runs"))...)}
	if len(p.Warnings) > 0 {
		return append(lines, w.remarks(p.Warnings, nil, width)...)
	}
	var asymptote string
	if p.Asymptote.Exists() {
		asymptote = "asymptote " + p.Asymptote.Text(2)
	}
	return append(lines, w.In(paint.Faint, w.Join(width, " · ", report.Bounds(p.LowerBound, p.UpperBound), asymptote)))
}
