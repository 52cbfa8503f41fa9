package report

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim"
)

// serviceMetric is the key of the metric that sizes the link at each point of a sweep.
// Its points hold rates as details, in work per slot for each source, and have no replications.
const serviceMetric = "service"

// serviceInterval is the confidence interval of a point's service. Its ends are NaN if it has none.
func serviceInterval(p sim.Point) (low, high sim.Number) {
	end := func(key string) sim.Number {
		if at := slices.IndexFunc(p.Details, func(d sim.Detail) bool { return d.Key == key }); at >= 0 {
			return p.Details[at].Value
		}
		return sim.Number(math.NaN())
	}
	return end("service_low"), end("service_high")
}

// serviceGoal words the target that the service meets, which each sized point has as its P.
func serviceGoal(series sim.Series) string {
	at := slices.IndexFunc(series.Points, func(p sim.Point) bool { return p.P.Exists() })
	if at < 0 {
		return ""
	}
	return ", for " + sweptQuantity(series) + " ≤ " + series.Points[at].P.Text(-1)
}

func serviceTable(series sim.Series, service sim.Metric) [][]string {
	table := [][]string{{series.XLabel, service.Label, show(series.Scenario, "confidence") + " interval"}}
	guides := slices.DeleteFunc(series.Guides(), func(guide sim.Metric) bool {
		return !slices.ContainsFunc(series.Points, func(p sim.Point) bool { return Finite(guide.Of(p)) })
	})
	for _, guide := range guides {
		table[0] = append(table[0], guide.Label)
	}
	for _, p := range series.Points {
		low, high := serviceInterval(p)
		interval := "[" + showRate(p.Scenario, low) + ", " + showRate(p.Scenario, high) + "]"
		cells := []string{Place(p), Reading(service, p), ifExists(low+high, interval)}
		for _, guide := range guides {
			cells = append(cells, showRate(p.Scenario, sim.Number(guide.Of(p))))
		}
		if p.Error != "" {
			cells = invalidRow(p)
		}
		table = append(table, cells)
	}
	return table
}

// showGuides draws, along one curve, what its metric should be held against.
func (f *Figure) showGuides(points []sim.Point, guides []sim.Metric, colour Colour) {
	styles := []Style{Dashed, Dotted}
	for i, guide := range guides {
		s := Series{Name: guide.Label, Style: styles[i%len(styles)], Colour: colour}
		for _, p := range points {
			s.point(f.X.position(p), guide.Of(p))
		}
		f.show(s)
	}
}

// showAsRates turns the vertical axis from work per slot into the unit in which people know the service.
func (f *Figure) showAsRates(s sim.Scenario) {
	service, err := sim.FindParameter("service")
	if err != nil {
		return
	}
	factor, unit := service.Scale(s)
	if unit != "" {
		f.Y.Label += ", " + unit
	}
	for _, series := range f.Series {
		for _, values := range [][]float64{series.Y, series.Low, series.High} {
			floats.Scale(float64(factor), values)
		}
	}
}
