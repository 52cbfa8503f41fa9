package report

import (
	"math"

	"github.com/burstlab/burstlab/sim"
)

// Traffic presents a survey. Its views are "scales", "memory", "correlation",
// "variance-time" and "marginal".
func Traffic(v sim.Survey) Document {
	s := v.Scenario
	var scales []Figure
	// On one range, traffic without memory flattens and self-similar traffic does not.
	shown := extent{math.Inf(1), math.Inf(-1)}
	for _, c := range v.Aggregates {
		shown.include(c.Y...)
	}
	for _, c := range v.Aggregates {
		f := Figure{Title: "Means of " + c.Name + " slots", X: slotAxis(s), Y: workAxis(s, "work").settle(shown)}
		if c.Name == "1" {
			f.Title = "Slot by slot"
		}
		f.show(Series{Style: Area, X: c.X, Y: c.Y})
		scales = append(scales, f)
	}
	correlation := Figure{Title: "Autocorrelation", X: Axis{Label: "lag"}, Y: Axis{Label: "r(lag)"}}
	correlation.curves(Area, v.Correlation)
	for i, s := range correlation.Series {
		// r(0) is 1, and would only flatten the rest.
		correlation.Series[i].X, correlation.Series[i].Y = s.X[min(1, len(s.X)-1):], s.Y[min(1, len(s.Y)-1):]
	}
	variance := Figure{Title: "Variance-time plot", X: Axis{Label: "block size", Log: true}, Y: Axis{Label: "variance of the mean", Log: true}}
	variance.curves(Marks, v.VarianceTime)
	marginal := Figure{Title: "Marginal", X: workAxis(s, "work in a slot"), Y: Axis{Label: "density"}}
	marginal.curves(Area, v.Marginal)
	return Document{Headline: "Traffic of the model " + s.Model, encode: jsonOf(v), Views: []View{
		{"scales", scales}, {"memory", []Figure{correlation, variance}},
		{"correlation", []Figure{correlation}}, {"variance-time", []Figure{variance}}, {"marginal", []Figure{marginal}},
	}}
}
