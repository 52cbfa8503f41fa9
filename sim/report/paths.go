package report

import (
	"slices"

	"github.com/burstlab/burstlab/sim"
)

// Paths presents queue paths. Its views are "both", "overflow", "together" and,
// where the model has them, "cause" and "laws".
func Paths(p sim.Paths) Document {
	s := p.Scenario
	_, _, buffer := s.Totals()
	frame := Figure{X: slotAxis(s), Y: workAxis(s, "queue"), Rules: []Rule{{"b", buffer, false}}}
	if highest := slices.Max(append([]float64{buffer}, slices.Concat(p.Typical...)...)); highest > 0 {
		frame.Y.Max = max(highest, 1.5*buffer)
	}
	lines := func(name string, colour Colour, paths [][]float64) (series []Series) {
		for _, path := range paths {
			series = append(series, Series{Name: name, Colour: colour}.along(p.Step, path))
			series[0].Style = Area
		}
		return series
	}
	typical, overflow, together := frame, frame, frame
	typical.Title, overflow.Title, together.Title = "Typical paths", "Paths that overflow", "Queue paths"
	overflow.Rules = append(slices.Clip(frame.Rules), Rule{"k*", float64(p.KStar), true})
	likely := Series{Name: "most likely", Style: Heavy, Colour: Violet}.along(p.Step, p.Likely)
	typical.show(lines("typical", Blue, p.Typical)...)
	overflow.show(append(lines("overflowing", Orange, p.Overflowing), likely)...)
	together.show(slices.Concat(lines("overflowing", Orange, p.Overflowing[:min(1, len(p.Overflowing))]), lines("typical", Blue, p.Typical))...)

	d := Document{Headline: "Queue paths for " + Event(s), encode: jsonOf(p)}
	d.add("likeliest time k*", showSlots(s, p.KStar))
	d.Views = []View{{"both", []Figure{typical, overflow}}, {"overflow", []Figure{overflow}}, {"together", []Figure{together}}}
	var insets []Figure
	for _, inset := range p.Insets {
		f := Figure{Title: inset.Title, X: Axis{Label: inset.XLabel}, Y: Axis{Label: inset.YLabel, Log: inset.LogY}}
		f.curves(Heavy, inset.Curves)
		insets = append(insets, f)
	}
	if len(insets) > 0 {
		d.Views = append(d.Views, View{"cause", []Figure{insets[0], overflow}})
	}
	if len(insets) > 1 {
		d.Views = append(d.Views, View{"laws", insets[1:]})
	}
	return d
}
