package report

import (
	"math"

	"github.com/burstlab/burstlab/sim"
)

// curve draws service against buffer, with the link that was found as a point.
func (w sizingWords) curve() Figure {
	s, scale, unit := w.Solved, sim.Number(1), ""
	if service, err := sim.FindParameter("service"); err == nil {
		scale, unit = service.Scale(s)
	}
	f := Figure{Title: "Service against buffer for " + w.goal(), X: workAxis(s, "buffer b"), Y: Axis{Label: "service μ"}}
	f.X.Log = true
	if unit != "" {
		f.Y.Label += ", " + unit
	}
	model := Series{Name: s.Model + " model", Style: Heavy}
	trace := Series{Name: w.traceName(), Style: Points, Colour: Green, Marker: Triangle}
	for _, p := range w.Curve {
		if p.Approximate {
			model.Remark = "rough"
		}
		model.point(math.Log10(p.Buffer), float64(p.Model*scale))
		trace.point(math.Log10(p.Buffer), float64(p.Replay*scale))
	}
	// Service and buffer are per source where the scenario has them so.
	mean, service, _ := s.Totals()
	if s.PerSource {
		mean, service = mean/float64(s.Sources), service/float64(s.Sources)
	}
	answer := Series{Name: "answer", Style: Marks, Colour: Orange, Marker: Diamond}
	if w.Value.Exists() && s.Buffer > 0 {
		answer.point(math.Log10(s.Buffer), service*float64(scale))
	}
	if mean > 0 {
		f.Rules = []Rule{{Name: "mean", At: mean * float64(scale)}}
	}
	f.show(trace, model, answer)
	return f
}
