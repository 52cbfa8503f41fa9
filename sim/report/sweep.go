package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim"
)

// Sweep presents a sweep. It has a view for each metric, the series' own first.
func Sweep(series sim.Series) Document {
	metric := withQuantity(series.Plotted(), series)
	d := Document{Headline: metric.Label + " against " + series.XLabel, encode: jsonOf(series)}
	byKey, _, _ := strings.Cut(series.By, "=")
	d.subject = &subject{scenario: series.Scenario, added: []string{"confidence"}}
	d.subject.omitted = []string{series.Key(), strings.TrimSpace(byKey)}
	d.Table, d.findings = sweepTable(series, metric), sweepRange(series, metric)
	if metric.Key == serviceMetric {
		d.Headline += serviceGoal(series)
		d.subject.omitted = append(d.subject.omitted, "service", "load")
	}
	if series.Shard.Count > 1 {
		d.Headline += fmt.Sprintf(", shard %d/%d", series.Shard.Index, series.Shard.Count)
	}
	for _, p := range series.Points {
		for _, warning := range p.Warnings {
			d.Warnings = append(d.Warnings, "At "+Place(p)+": "+warning)
		}
	}
	if series.Interrupted {
		d.Notes = append(d.Notes,
			fmt.Sprintf("The sweep was interrupted. These are the %d points that it finished.", len(series.Points)))
	}
	if best, found := series.Best(); found && metric.Key == "variance" {
		d.Notes = append(d.Notes, "The variance is least at "+Place(best)+".")
	}
	for _, m := range series.Metrics() {
		d.Views = append(d.Views, View{m.Key, []Figure{SweepFigure(series, m, nil)}})
	}
	d, _ = d.Showing(metric.Key) // the plotted metric is one of the series'
	d.sheet = func() (rows []row) {
		for _, p := range series.Points {
			cells := row{text("curve", p.Curve), number("x", p.X), text("label", p.Label)}
			rows = append(rows, slices.Concat(cells, resultCells(p.Result), detailCells(p.TheoryDetails),
				row{magnitude("asymptote", p.Asymptote), text("error", p.Error)}))
		}
		return rows
	}
	return d
}

func sweptQuantity(series sim.Series) string {
	if len(series.Points) == 0 {
		return Quantity(series.Scenario)
	}
	return commonQuantity(series.Points, func(p sim.Point) sim.Scenario { return p.Scenario })
}

// withQuantity labels the metric "p" as the other documents name the answer.
func withQuantity(m sim.Metric, series sim.Series) sim.Metric {
	if m.Key == "p" {
		m.Label = sweptQuantity(series)
	}
	return m
}

// Place says where in its sweep a point is.
func Place(p sim.Point) string {
	if p.Curve != "" {
		return Printable(p.Label + ", " + p.Curve)
	}
	return Printable(p.Label)
}

// Reading words a metric's value at a point.
func Reading(m sim.Metric, p sim.Point) string {
	switch {
	case m.Key == "p":
		return Brief(p.Estimate)
	case m.Key == serviceMetric:
		return cmp.Or(showRate(p.Scenario, sim.Number(m.Of(p))), none)
	case m.Log:
		return sim.Pow10(m.Of(p)).String()
	}
	return sim.Number(m.Of(p)).String()
}

// sweepRange words a metric's least and greatest values, or nothing if fewer than two points have one.
func sweepRange(series sim.Series, m sim.Metric) string {
	points := slices.DeleteFunc(slices.Clone(series.Points), func(p sim.Point) bool {
		return p.Error != "" || !Finite(m.Of(p))
	})
	if len(points) < 2 {
		return ""
	}
	byValue := func(a, b sim.Point) int { return cmp.Compare(m.Of(a), m.Of(b)) }
	least, greatest := slices.MinFunc(points, byValue), slices.MaxFunc(points, byValue)
	return fmt.Sprintf("It ranges from %s (at %s) to %s (at %s).",
		Reading(m, least), Place(least), Reading(m, greatest), Place(greatest))
}

func sweepTable(series sim.Series, metric sim.Metric) [][]string {
	if metric.Key == serviceMetric {
		return serviceTable(series, metric)
	}
	heading := []string{series.XLabel, sweptQuantity(series), "lower bound", "upper bound", "replications"}
	if metric.Key != "p" {
		heading = append(heading, metric.Label)
	}
	table := [][]string{heading}
	for _, p := range series.Points {
		cells := []string{
			Place(p), Brief(p.Estimate), p.LowerBound.String(), p.UpperBound.String(),
			Count(p.Replications), Reading(metric, p),
		}[:len(heading)]
		if p.Error != "" {
			cells = invalidRow(p)
		} else if p.Replications == 0 && !p.Exact {
			cells[1] = "not simulated"
		}
		table = append(table, cells)
	}
	bounded := func(p sim.Point) bool { return p.Error == "" && Bounds(p.LowerBound, p.UpperBound) != "" }
	if !slices.ContainsFunc(series.Points, bounded) {
		for i, row := range table {
			table[i] = slices.Delete(row, 2, min(4, len(row)))
		}
	}
	return table
}

func invalidRow(p sim.Point) []string { return []string{Place(p), "invalid: " + Printable(p.Error)} }
