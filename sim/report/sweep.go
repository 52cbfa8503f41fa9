package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim"
)

// Sweep presents a sweep. It has a view for each metric, the series' own first.
func Sweep(series sim.Series) Document {
	metric := series.Plotted()
	d := Document{Headline: metric.Label + " against " + series.XLabel, encode: jsonOf(series)}
	byKey, _, _ := strings.Cut(series.By, "=")
	d.subject = &subject{scenario: series.Scenario, omitted: []string{series.Key(), strings.TrimSpace(byKey)}}
	if series.Shard.Count > 1 {
		d.Headline += fmt.Sprintf(", shard %d/%d", series.Shard.Index, series.Shard.Count)
	}
	d.Table, d.findings = sweepTable(series, metric), sweepRange(series, metric)
	for _, p := range series.Points {
		for _, warning := range p.Warnings {
			d.Warnings = append(d.Warnings, "At "+Place(p)+": "+warning)
		}
	}
	if series.Interrupted {
		d.Notes = append(d.Notes, fmt.Sprintf("The sweep was interrupted. These are the %d points that it finished.", len(series.Points)))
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
	case m.Log:
		return sim.Pow10(m.Of(p)).String()
	}
	return sim.Number(m.Of(p)).String()
}

// sweepRange words a metric's least and greatest values, or nothing if fewer than two points have one.
func sweepRange(series sim.Series, m sim.Metric) string {
	points := slices.DeleteFunc(slices.Clone(series.Points), func(p sim.Point) bool { return p.Error != "" || !Finite(m.Of(p)) })
	if len(points) < 2 {
		return ""
	}
	byValue := func(a, b sim.Point) int { return cmp.Compare(m.Of(a), m.Of(b)) }
	least, greatest := slices.MinFunc(points, byValue), slices.MaxFunc(points, byValue)
	return fmt.Sprintf("It ranges from %s (at %s) to %s (at %s).", Reading(m, least), Place(least), Reading(m, greatest), Place(greatest))
}

func sweepTable(series sim.Series, metric sim.Metric) [][]string {
	heading := []string{series.XLabel, "P(Q > b)", "lower bound", "upper bound", "replications"}
	if metric.Key != "p" {
		heading = append(heading, metric.Label)
	}
	table := [][]string{heading}
	for _, p := range series.Points {
		cells := []string{Place(p), Brief(p.Estimate), p.LowerBound.String(), p.UpperBound.String(), Count(p.Replications), Reading(metric, p)}[:len(heading)]
		if p.Error != "" {
			cells = []string{Place(p), "invalid: " + Printable(p.Error)}
		} else if p.Replications == 0 && !p.Exact {
			cells[1] = "not simulated"
		}
		table = append(table, cells)
	}
	return table
}

// SweepFigure plots one metric. With a cursor it marks that point, and shows the
// theory of its curve alone.
func SweepFigure(series sim.Series, m sim.Metric, cursor *sim.Point) Figure {
	f := Figure{Title: m.Label + " against " + series.XLabel, X: Axis{Label: series.XLabel, Log: series.LogX}, Y: Axis{Label: m.Label, Log: m.Log}}
	varied, err := sim.FindParameter(series.Key())
	named := err == nil && !varied.Numeric()
	scale, unit := varied.Scale(series.Scenario)
	if unit != "" {
		f.X.Label += ", " + unit
	}
	series.Points = slices.Clone(series.Points)
	var curves [][]sim.Point
	for i := range series.Points {
		series.Points[i].X *= scale
		p := series.Points[i]
		if i == 0 || p.Curve != series.Points[i-1].Curve {
			curves = append(curves, nil)
		}
		curves[len(curves)-1] = append(curves[len(curves)-1], p)
		if at := int(p.X); named && at >= 1 && at <= series.Total {
			f.X.Names = append(f.X.Names, make([]string, max(0, at-len(f.X.Names)))...)
			f.X.Names[at-1] = Printable(p.Label)
		}
	}
	for i, points := range curves {
		if m.Key == "p" && (cursor == nil || cursor.Curve == points[0].Curve) {
			colour := Grey
			if cursor == nil && len(curves) > 1 {
				colour = Colour(i) % Grey
			}
			f.showTheory(points, colour, len(curves) > 1)
		}
	}
	for i, points := range curves {
		f.showCurve(points, m, i)
	}
	f.showFaults(series.Points, m)
	if cursor != nil {
		f.Rules = []Rule{{Name: "▼", At: f.X.position(sim.Point{X: cursor.X * scale}), Vertical: true}}
	}
	return f
}

func (a Axis) position(p sim.Point) float64 { return a.scaled([]float64{float64(p.X)})[0] }

func (f *Figure) showTheory(points []sim.Point, colour Colour, family bool) {
	lower := Series{Name: "bounds", Style: Dashed, Colour: colour, Aside: family}
	upper, asymptote := lower, Series{Name: "asymptote", Style: Dotted, Colour: colour, Aside: true}
	for _, p := range points {
		x, ceiling := f.X.position(p), p.UpperBound.Log10()
		if ceiling >= 0 {
			ceiling = math.NaN()
		}
		lower.point(x, p.LowerBound.Log10())
		upper.point(x, ceiling)
		asymptote.point(x, p.Asymptote.Log10())
	}
	f.show(asymptote, lower, upper)
}

func (f *Figure) showCurve(points []sim.Point, m sim.Metric, index int) {
	s := Series{Name: Printable(cmp.Or(points[0].Curve, "simulated")), Style: Points, Colour: Colour(index) % Grey, Marker: Marker(index) % Cross}
	for _, p := range points {
		if m.Key == "p" {
			s.estimate(f.X.position(p), p.Estimate)
		} else {
			s.point(f.X.position(p), m.Of(p))
		}
	}
	f.Series = append(f.Series, s)
}

func (f *Figure) showFaults(points []sim.Point, m sim.Metric) {
	invalid := Series{Name: "invalid", Style: Marks, Colour: Red, Marker: Cross}
	unseen := Series{Name: "none seen", Style: Marks, Colour: Red, Marker: AtMost}
	doubtful := Series{Name: "doubtful", Style: Marks, Colour: Red, Marker: Doubt}
	for _, p := range points {
		switch x := f.X.position(p); {
		case p.Error != "":
			invalid.point(x, math.NaN())
		case p.Replications > 0 && !p.P.Exists() && m.Key == "p":
			unseen.point(x, p.CI[1].Log10())
		case p.Replications > 0 && !p.P.Exists():
			unseen.point(x, math.NaN())
		case len(p.Warnings) > 0:
			doubtful.point(x, m.Of(p))
		}
	}
	f.show(invalid, unseen, doubtful)
}
