package report

import (
	"math"

	"github.com/burstlab/burstlab/sim"
)

// views are the ways to draw a sizing.
func (w sizingWords) views() (views []View) {
	var both []Figure
	if len(w.Parts) > 0 {
		both = append(both, w.partsFigure())
		views = append(views, View{"parts", both})
	}
	if len(w.Curve) > 0 {
		curve := w.curve(asksDelay(w.Solved))
		both = append(both, curve)
		views = append(views, View{"curve", []Figure{curve}})
	}
	if len(views) > 1 {
		return append([]View{{"plan", both}}, views...)
	}
	return views
}

// rateAxis is in the unit in which people know a service. Work per slot times the scale is in that unit.
func rateAxis(s sim.Scenario, label string) (axis Axis, scale float64) {
	service, err := sim.FindParameter("service")
	if err != nil {
		return Axis{Label: label}, 1
	}
	factor, unit := service.Scale(s)
	if unit != "" {
		label += ", " + unit
	}
	return Axis{Label: label}, float64(factor)
}

// timeAxis is in a unit that suits a span of so many slots. Slots times the scale are in that unit.
func timeAxis(s sim.Scenario, label string, slots float64) (axis Axis, scale float64) {
	const leastCount = 3 // of the unit in the span
	if s.Slot == 0 {
		return Axis{Label: label + ", slots"}, 1
	}
	name, seconds := "ms", 1e-3
	for _, unit := range []struct {
		name    string
		seconds float64
	}{{"s", 1}, {"min", 60}, {"h", 3600}, {"days", secondsPerDay}} {
		if slots*s.Slot.Seconds() >= leastCount*unit.seconds {
			name, seconds = unit.name, unit.seconds
		}
	}
	return Axis{Label: label + ", " + name}, s.Slot.Seconds() / seconds
}

// alongTrace returns an empty figure of a rate over the length of the trace, and the way
// to draw a value of each of some parts on it as steps.
func (w sizingWords) alongTrace(title, label string, parts []sim.TracePart) (f Figure,
	steps func(Series, func(sim.TracePart) float64) Series) {
	slots := float64(parts[len(parts)-1].To)
	x, toTime := timeAxis(w.Solved, "time", slots)
	y, toRate := rateAxis(w.Solved, label)
	x.Max = slots * toTime
	return Figure{Title: title, X: x, Y: y}, func(s Series, value func(sim.TracePart) float64) Series {
		for _, part := range parts {
			s.point(float64(part.From-1)*toTime, value(part)*toRate)
			s.point(float64(part.To)*toTime, value(part)*toRate)
		}
		return s
	}
}

// partsFigure draws the service that each part of the trace needs, under the link's.
func (w sizingWords) partsFigure() Figure {
	f, steps := w.alongTrace("What each part needs", "service", w.Parts)
	f.WholeCells = true
	f.show(steps(Series{Name: "need of a part", Style: Area, Colour: Green}, func(p sim.TracePart) float64 { return float64(p.Need) }))
	f.Rules = w.serviceRules()
	return f
}

// outlineFigure draws the trace as it was recorded.
func (w sizingWords) outlineFigure() Figure {
	f, steps := w.alongTrace("The recording", "rate", w.Outline)
	f.show(
		steps(Series{Name: "busiest slot", Style: Area, Colour: Teal}, func(p sim.TracePart) float64 { return p.Peak }),
		steps(Series{Name: "mean", Colour: Blue}, func(p sim.TracePart) float64 { return p.Mean }),
	)
	return f
}

// serviceRules mark the service that was found and its plan, or else the one that was given.
func (w sizingWords) serviceRules() []Rule {
	_, scale := rateAxis(w.Solved, "")
	if w.Solve != "service" {
		return []Rule{{Name: "link", At: serviceOf(w.Solved) * scale}}
	}
	return []Rule{{Name: "need", At: float64(w.Value) * scale}, {Name: "plan", At: float64(w.Plan) * scale}}
}

// curve draws service against buffer or against delay, with the link that was found as a point.
func (w sizingWords) curve(againstDelay bool) Figure {
	s := w.Solved
	y, scale := rateAxis(s, "service")
	f := Figure{Title: "Service against buffer for " + w.goal(), X: workAxis(s, "buffer b"), Y: y}
	across := func(p sim.SizingPoint, _ float64) float64 { return math.Log10(p.Buffer) }
	if againstDelay {
		var toTime float64
		f.Title = "Service against delay for " + w.goal()
		f.X, toTime = timeAxis(s, "delay", float64(w.Curve[len(w.Curve)/2].DelaySlots))
		across = func(p sim.SizingPoint, service float64) float64 {
			if asksDelay(s) {
				return math.Log10(float64(p.DelaySlots) * toTime)
			}
			return math.Log10(p.Buffer / service * toTime)
		}
	}
	f.X.Log = true
	add := func(to *Series, p sim.SizingPoint, service float64) { to.point(across(p, service), service*scale) }
	model := Series{Name: w.modelName, Style: Heavy}
	trace := Series{Name: w.traceName(), Style: Points, Colour: Green, Marker: Triangle}
	plan := Series{Name: "plan", Style: Dashed, Colour: Violet}
	for _, p := range w.Curve {
		if p.Approximate {
			model.Remark = "rough"
		}
		add(&model, p, float64(p.Model))
		add(&trace, p, float64(p.Replay))
		add(&plan, p, float64(p.Plan))
	}
	answer := Series{Name: "answer", Style: Marks, Colour: Orange, Marker: Diamond}
	if w.Value.Exists() && s.Buffer > 0 {
		add(&answer, sim.SizingPoint{Buffer: s.Buffer, DelaySlots: w.DelaySlots}, serviceOf(s))
	}
	if mean, _, _ := s.Totals(); mean > 0 {
		f.Rules = []Rule{{Name: "mean", At: inOwnTerms(s, mean) * scale}}
	}
	if slot := across(sim.SizingPoint{Buffer: 1, DelaySlots: 1}, 1); againstDelay && w.fromRecording() && w.Curve[0].DelaySlots < 1 {
		f.Rules = append(f.Rules, Rule{Name: "slot", At: slot, Vertical: true}) // left of it the curve is only a floor
	}
	f.show(trace, plan, model, answer)
	return f
}
