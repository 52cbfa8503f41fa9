package tui

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/chart"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

// estimateScreen is the live estimate, how it converges, and some queue paths.
type estimateScreen struct {
	*bench
	paths task[sim.Scenario, report.Document]
}

func (e *estimateScreen) follow() {
	// The estimate gets the processors first.
	if !e.estimate.stale {
		followPaths(e.bench, &e.paths, 1)
	}
}

func (e *estimateScreen) hold(bool) {}

func (e *estimateScreen) commands() []command { return nil }

func (e *estimateScreen) document() (report.Document, bool) {
	if !e.estimate.fresh() {
		return report.Document{}, false
	}
	return report.Run(e.estimate.value), true
}

func (e *estimateScreen) view(size paint.Size) []string {
	title := report.Event(e.setup.Scenario)
	if !e.estimate.has {
		return e.waiting(title, e.estimate.err, size)
	}
	r, width := e.estimate.value, size.Inner().Width
	d := report.Run(r)
	lines := e.headline(r, size)
	lines = slices.Insert(lines, len(lines)-2, e.remarks(r.Warnings, nil, width)...)
	lines = append(lines, e.remarks(nil, r.Notes, width)...)
	height := len(lines) + 2
	switch {
	case size.Height < 2*chart.LeastHeight || r.Exact:
		height = size.Height
	case size.Height-height < chart.LeastHeight && len(r.Warnings) > 0:
		height = size.Height
	default:
		height = min(height, size.Height-chart.LeastHeight)
	}
	frame := paint.Frame{Title: title, TopRight: e.In(paint.Faint, r.Estimator)}
	top := e.readout(frame, lines, size.Rows(height))
	if height == size.Height {
		return top
	}
	figures := slices.Clone(d.Views[0].Figures)
	if together, err := e.paths.value.Showing("together"); err == nil && e.paths.has {
		figures = append(figures, together.Views[0].Figures...)
	} else if e.paths.err == nil {
		figures = append(figures, report.Figure{Title: "Queue paths"})
	}
	return append(top, chart.Stack(e.Painter, figures, size.Rows(size.Height-height))...)
}

// headline always ends in two lines of context, so that the charts below stay put.
func (e *estimateScreen) headline(r sim.Result, size paint.Size) []string {
	const largeFrom = 32
	width, ink := size.Inner().Width, paint.Strong
	if e.estimate.stale {
		ink = paint.Faint
	}
	interval := e.In(paint.Faint, report.Percent(sim.Number(r.Scenario.Confidence))+" ") + report.Interval(r.Estimate)
	if r.Exact {
		interval = "exactly"
	}
	lines := []string{e.Join(width, "   ", e.In(ink, report.Brief(r.Estimate)), interval), e.status(r, width)}
	if size.Height >= largeFrom && width >= 72 && !e.ASCII {
		if ink == paint.Strong {
			ink = paint.Accent
		}
		large := e.Large(ink, report.Value(r.Estimate))
		side := paint.Size{Width: max(30, e.Width(large[0])+2), Height: len(large)}
		lines = paint.Beside(e.Block(large, side), []string{e.In(paint.Strong, report.Brief(r.Estimate)), interval, e.status(r, width-side.Width)})
	}
	return append(lines, e.In(paint.Faint, e.Join(width, " · ", asides(r)...)), e.before(r, width))
}

// asides are what else is worth knowing, the most useful first.
func asides(r sim.Result) (parts []string) {
	if r.Loss != nil {
		parts = append(parts, "work lost "+report.Observed(*r.Loss))
	}
	if r.Gain.Exists() && r.Estimator != "crude" {
		parts = append(parts, strings.Replace(report.Gain(r.Gain), "replications ", "", 1))
	}
	if r.LowerBound.Log10() > math.Inf(-1) && !r.Exact {
		parts = append(parts, "lower bound "+r.LowerBound.Text(2))
	}
	if r.UpperBound.Log10() < 0 && !r.Exact {
		parts = append(parts, "upper bound "+r.UpperBound.Text(2))
	}
	for _, d := range r.Details {
		if d.Key == "speed_up" && d.Value.Exists() {
			parts = append(parts, "speed-up "+report.Short(d.Value)+"×")
		}
	}
	if r.KStar.Exists() {
		parts = append(parts, "k* "+r.Scenario.ShowSlots(float64(r.KStar)))
	}
	return parts
}

func (e *estimateScreen) status(r sim.Result, width int) string {
	const barWidth = 10
	effort := fmt.Sprintf("%s runs, %s", report.Count(r.Replications), report.Seconds(r.Seconds))
	switch {
	case e.estimate.stale:
		return e.In(paint.Faint, "setting up…")
	case r.Exact:
		return e.In(paint.Faint, "known without simulation")
	case r.Stopped == sim.StoppedByTime:
		return e.In(paint.Warning, "out of time") + ": " + effort
	case r.Stopped != "":
		return e.In(paint.Of(report.Green), "done") + ": " + effort
	}
	filled := int(progress(r) * barWidth)
	bar := e.In(paint.Accent, strings.Repeat("█", filled)) + e.In(paint.Faint, strings.Repeat("░", barWidth-filled))
	return e.Join(width, " ", bar, effort)
}

// progress is the share of the way to whichever stop is nearest.
func progress(r sim.Result) float64 {
	s, share := r.Scenario, 0.0
	switch {
	case s.Replications > 0:
		share = float64(r.Replications) / float64(s.Replications)
	case r.HalfWidth > 0:
		share = math.Pow(s.Precision/float64(r.HalfWidth), 2)
	}
	return min(1, max(share, r.Seconds/s.TimeLimit().Seconds()))
}

// before recalls the previous answer, and what has changed since.
func (e *estimateScreen) before(r sim.Result, width int) string {
	old := e.previous
	if old == nil {
		return e.In(paint.Faint, "Turn a knob to compare.")
	}
	line := e.In(paint.Faint, "before: ") + report.Value(old.Estimate)
	if old.Stopped == "" {
		line = e.In(paint.Faint, "before: ") + report.Brief(old.Estimate)
	}
	var change string
	if settings := describe(old.Scenario, []sim.Scenario{e.setup.Scenario}); len(settings) == 1 {
		change = e.In(paint.Faint, "at "+settings[0])
	}
	var ratio string
	switch decades := r.P.Log10() - old.P.Log10(); {
	case e.estimate.stale || !report.Finite(decades) || math.Abs(decades) < 0.022:
	case decades > 0:
		ratio = "now " + report.Times(sim.Pow10(decades)) + " higher"
	default:
		ratio = "now " + report.Times(sim.Pow10(-decades)) + " lower"
	}
	return e.Join(width, "  ", e.Join(width, " ", line, change), ratio)
}

// followPaths keeps a picture of queue paths in step with the traffic and the queue.
func followPaths(b *bench, t *task[sim.Scenario, report.Document], count int) {
	s := b.setup.Scenario
	t.follow(b, s, func(ctx context.Context, _ sim.Options[report.Document]) (report.Document, error) {
		paths, err := sim.DrawPaths(ctx, s, count)
		if err != nil {
			return report.Document{}, err
		}
		return report.Paths(paths), nil
	})
}
