package report

import (
	"fmt"
	"math"
	"strings"

	"github.com/burstlab/burstlab/sim"
)

// Read says in one line what was read from a trace, in the units of a scenario fitted to it.
func Read(r sim.Reading, s sim.Scenario) string {
	slots := Count(int64(r.Samples)) + " slots"
	if s.Slot > 0 {
		slots += " of " + s.ShowSlots(1)
	}
	parts := []string{r.FileFormat, Count(r.Rows) + " rows", slots, "mean " + s.ShowRate(r.Mean)}
	if strings.Contains(r.FileFormat, "pcap") {
		parts[0], parts[1] = r.FileFormat+", "+r.Column, Count(r.Rows)+" packets"
	} else if r.Column != "" {
		parts[0] += ", column " + r.Column
	}
	return Printable(r.Name + ": " + strings.Join(parts, ", "))
}

// Fit presents the estimates of H and the fitted model. Its view is "estimates".
func Fit(f sim.Fit) Document {
	s := f.Scenario
	d := Document{Headline: Read(f.Reading, s), Notes: f.Notes, Warnings: f.Warnings, encode: jsonOf(f), subject: &subject{scenario: s, omitted: queueKeys}}
	d.add("mean", s.ShowWork(f.Mean)+" a slot")
	d.add("deviation σ", s.ShowWork(f.Sigma)+" a slot")
	d.add("lag-one r1", fmt.Sprintf("%.3f", f.R1))
	d.add("mfbm parts H:σ", f.Components)
	d.add("model", s.Model+", H "+show(s, "hurst"))
	d.Table = [][]string{{"method", "H", "95% interval"}}
	figure := Figure{Title: "Estimates of H", X: Axis{Label: "H"}}
	points := Series{Name: "estimate", Style: Marks}
	var rows []row
	for i, e := range f.Estimates.All() {
		cells := []string{e.Method, fmt.Sprintf("%.3f", e.Hurst), fmt.Sprintf("[%.3f, %.3f]", e.CI[0], e.CI[1])}
		switch {
		case !e.Hurst.Exists():
			cells = []string{e.Method, "at the edge of its range"}
		case !e.StdError.Exists():
			cells[2] = ""
		}
		d.Table, figure.Y.Names = append(d.Table, cells), append(figure.Y.Names, e.Method)
		points.point(float64(e.Hurst), float64(i+1))
		points.Low, points.High = append(points.Low, float64(e.CI[0])), append(points.High, float64(e.CI[1]))
		rows = append(rows, row{text("method", e.Method), number("hurst", e.Hurst), number("std_error", e.StdError)})
	}
	figure.show(points)
	d.Views, d.sheet = []View{{"estimates", []Figure{figure}}}, func() []row { return rows }
	return d
}

// Replay presents what a trace does to a queue. Its view is "replay".
func Replay(r sim.Replay) Document {
	s := r.Scenario
	_, service, buffer := s.Totals()
	d := Document{Headline: Read(r.Reading, s), Notes: r.Notes, Warnings: r.Warnings, encode: jsonOf(r)}
	d.add("service", fmt.Sprintf("%s, a load of %.3g", s.ShowRate(service), r.Mean/service))
	d.add(Event(s), fmt.Sprintf("%.4g, or %s of %s slots", r.P, Count(int64(r.SlotsAbove)), Count(int64(r.Samples))))
	d.add("longest queue", s.ShowWork(r.MaxQueue))
	d.add("mean queue", s.ShowWork(r.MeanQueue))
	d.add("work lost", optional(r.Loss))
	d.add("shuffled", fmt.Sprintf("P is %.4g and the longest queue %s", r.ShuffledP, s.ShowWork(r.ShuffledMaxQueue)))

	d.findings = fmt.Sprintf("At a service of %s, the trace has %s = %.4g.", s.ShowRate(service), Event(s), r.P)
	f := Figure{Title: "Replayed queue", X: workAxis(s, "level x"), Y: Axis{Label: "P(Q > x)", Log: true}, Rules: []Rule{{Name: "b", At: buffer, Vertical: true}}}
	trace := Series{Name: "trace", Style: Heavy}
	shuffled := Series{Name: "shuffled", Colour: Green}
	model := Series{Name: s.Model, Style: Points, Colour: Orange, Marker: Triangle}
	var rows []row
	for _, level := range r.Tail {
		trace.point(level.Level, math.Log10(level.Trace))
		shuffled.point(level.Level, math.Log10(level.Shuffled))
		if level.Model.Exists() {
			model.point(level.Level, level.Model.Log10())
		}
		rows = append(rows, row{number("level", level.Level), number("trace", level.Trace), number("shuffled", level.Shuffled), magnitude("model", level.Model)})
	}
	f.show(shuffled, model, trace)
	f.Y.Min = math.Floor(-math.Log10(float64(r.Samples))) - 1
	d.Views, d.sheet = []View{{"replay", []Figure{f}}}, func() []row { return rows }
	return d
}
