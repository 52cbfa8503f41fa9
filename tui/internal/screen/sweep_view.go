package screen

import (
	"fmt"
	"slices"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/chart"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

// minHeightForTheory is that of a chart in which the bounds and the asymptote stay
// clear of the curve. Under a lower one, the reading still gives them.
const minHeightForTheory = 17

// View implements [Screen].
func (s *Sweep) View(p *paint.Painter, size paint.Size) []string {
	series := s.plotted()
	if !s.series.Has || len(series.Points) == 0 {
		return placeholder(p, "Sweep", s.series.Err, size)
	}
	metric, point, width := series.Plotted(), series.Points[s.cursor], captionWidth(size)
	progress := doneMark(p)
	figure := s.figure()
	switch {
	case s.series.Running():
		progress = p.In(paint.Faint, fmt.Sprintf("%d of %d points ready", series.Finished(), len(series.Points)))
	case s.plotsP() && cutsOff(figure):
		progress = p.Hint("d", "lowers the floor") + "  " + progress
	}
	lines := append([]string{spread(p, p.In(paint.Strong, "▼ "+series.XLabel+" "+report.Place(point)), progress, width)},
		reading(p, metric, point, width)...)
	below := size.Rows(min(readingRows(series), 2*size.Height/5))
	above := size.Rows(size.Height - below.Height)
	figure = figure.Framed(report.Framing{HideTheory: above.Height < minHeightForTheory})
	return append(chart.Draw(p, figure, above), caption(p, lines, below)...)
}

// readingRows holds any point's warnings, so that the chart stays put as the cursor moves.
func readingRows(series sim.Series) int {
	const placeAndValue, theory = 2, 1
	if slices.ContainsFunc(series.Points, func(p sim.Point) bool { return p.Error != "" || len(p.Warnings) > 0 }) {
		return placeAndValue + paint.MaxDoubtLines
	}
	return placeAndValue + theory
}

// reading is a point's value, and then its warnings or else what theory says of it.
func reading(p *paint.Painter, metric sim.Metric, point sim.Point, width int) []string {
	switch {
	case point.Error != "":
		return p.Doubts(width, point.Error)
	case point.Replications == 0 && !point.Exact && !point.Finished():
		return []string{p.In(paint.Faint, "not simulated yet")}
	}
	parts := []string{metric.Label + " " + p.In(paint.Strong, report.Reading(metric, point))}
	if point.Replications > 0 {
		if metric.Key != "p" {
			parts = append(parts, report.Quantity(point.Scenario)+" "+report.Brief(point.Estimate))
		}
		parts = append(parts, p.In(paint.Faint, report.Count(point.Replications)+" replications"))
	}
	lines := []string{p.Join(width, "   ", parts...)}
	if len(point.Warnings) > 0 {
		return append(lines, p.Doubts(width, point.Warnings...)...)
	}
	// Theory speaks of the probability, and would be misread under any other metric.
	var theory []string
	switch {
	case metric.Key == gainMetric && point.P.Exists():
		theory = []string{"for " + report.Quantity(point.Scenario) + " ≤ " + point.P.Text(-1)}
	case metric.Key == "p":
		theory = []string{bounds(point.Result)}
		if point.Asymptote.Exists() {
			theory = append(theory, "asymptote "+point.Asymptote.Text(2))
		}
	}
	return append(lines, p.In(paint.Faint, p.Join(width, " · ", theory...)))
}
