package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/burstlab/burstlab/sim"
)

// Traffic presents a survey. Its views are "scales", "memory", "correlation",
// "variance-time", "marginal" and "slots". Its note says what the scales show.
func Traffic(v sim.Survey) Document {
	s, scales := v.Scenario, scaleFigures(v)
	slots := slices.Clone(scales[:min(1, len(scales))])
	for i := range slots {
		slots[i].Y.Min, slots[i].Y.Max = 0, 0 // alone, it takes its own range, which includes zero
	}
	correlation := Figure{Title: "Autocorrelation", X: Axis{Label: "lag"}, Y: Axis{Label: "r(lag)"}}
	correlation.curves(Area, v.Correlation)
	for i, s := range correlation.Series {
		// r(0) is 1, and would only flatten the rest.
		correlation.Series[i].X, correlation.Series[i].Y = s.X[min(1, len(s.X)-1):], s.Y[min(1, len(s.Y)-1):]
	}
	variance := Figure{
		Title: "Variance-time plot",
		X:     Axis{Label: "block size", Log: true},
		Y:     Axis{Label: "variance of the mean", Log: true},
	}
	variance.curves(Marks, v.VarianceTime)
	for i, s := range variance.Series {
		if slope := longBlockSlope(s.X, s.Y); Finite(slope) {
			variance.Series[i].Remark = slopeWords(slope)
		}
	}
	marginal := Figure{Title: "Marginal", X: workAxis(s, "work in a slot"), Y: Axis{Label: "density"}}
	marginal.curves(Area, v.Marginal)
	d := Document{Headline: "Traffic of the model " + s.Model, encode: jsonOf(v)}
	d.subject = &subject{scenario: s, omitted: queueKeys}
	d.Views = []View{
		{"scales", scales}, {"memory", []Figure{correlation, variance}}, {"correlation", []Figure{correlation}},
		{"variance-time", []Figure{variance}}, {"marginal", []Figure{marginal}}, {"slots", slots},
	}
	d.repeatCaveat(s)
	if len(v.VarianceTime) > 0 {
		own := v.VarianceTime[0]
		slope := longBlockSlope(variance.X.scaled(own.X), variance.Y.scaled(own.Y))
		d.Notes = []string{flattening(slope)}
		if Finite(slope) {
			d.findings = fmt.Sprintf("Over long blocks, the %s has a variance-time %s.", own.Name, slopeWords(slope))
		}
	}
	return d
}

// scaleFigures show means over growing blocks on one range, where traffic without
// memory flattens and self-similar traffic does not.
func scaleFigures(v sim.Survey) (figures []Figure) {
	shown := emptyExtent()
	for _, c := range v.Aggregates {
		shown.include(c.Y...)
	}
	// An area misleads unless it starts at zero, but that must not cost over half of the range.
	if shown.low < shown.high/2 {
		shown.include(0)
	}
	work := workAxis(v.Scenario, "work").fitted(shown)
	for i, c := range v.Aggregates {
		f := Figure{Title: "Means of " + c.Name + " slots", X: slotAxis(v.Scenario), Y: work}
		f.X.Tight = true
		if i == 0 {
			f.Title = "Slot by slot"
		}
		f.show(Series{Style: Area, X: c.X, Y: c.Y})
		figures = append(figures, f)
	}
	return figures
}

// longBlockSlope returns the least-squares slope of the upper half of a variance-time plot,
// where short memory has died away. It is 2H − 2, and NaN if there are too few points.
func longBlockSlope(logSizes, logVariances []float64) float64 {
	var xs, ys []float64
	for i := max(0, min(len(logSizes)/2, len(logSizes)-2)); i < len(logSizes); i++ {
		if Finite(logVariances[i]) {
			xs, ys = append(xs, logSizes[i]), append(ys, logVariances[i])
		}
	}
	if len(xs) < 2 {
		return math.NaN()
	}
	_, slope := stat.LinearRegression(xs, ys, nil, false)
	return slope
}

func slopeWords(slope float64) string {
	return strings.Replace(fmt.Sprintf("slope %.2f", slope), "-", "−", 1)
}

// flattening describes the path in view, by its own variance-time slope rather than by its model.
func flattening(slope float64) string {
	// The slope at H = 0.6. A path without memory has −1, give or take about 0.07.
	const slowestWithoutMemory = -0.8
	switch {
	case !Finite(slope):
		return "Each chart takes means over longer blocks."
	case slope > slowestWithoutMemory:
		return "Memory makes the means slow to flatten."
	}
	return "The means soon flatten as the blocks grow."
}
