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
	if r.TimeColumn != "" {
		parts[0] += ", times in " + r.TimeColumn
	}
	if r.DurationColumn != "" {
		parts[0] += ", durations in " + r.DurationColumn
	}
	return Printable(r.Name + ": " + strings.Join(parts, ", "))
}

// Fit presents the estimates of H, the candidates' scores and the fitted model. Its
// views are "estimates" and "scores".
func Fit(f sim.Fit) Document {
	s := f.Scenario
	d := Document{
		Headline: Read(f.Reading, s), Notes: f.Notes, Warnings: f.Warnings, warningCodes: f.WarningCodes,
		encode: jsonOf(f), subject: &subject{scenario: s, omitted: queueKeys},
	}
	d.add("mean", s.ShowWork(f.Mean)+" a slot")
	d.add("deviation σ", s.ShowWork(f.Sigma)+" a slot")
	d.add("lag-one r1", fmt.Sprintf("%.3f", f.R1))
	d.add("mfbm parts H:σ", f.Components)
	d.add("model", s.Model+", H "+show(s, "hurst"))
	d.addEstimates(f.Estimates)
	d.addScores(f.Scores, s)
	return d
}

func (d *Document) addEstimates(estimates sim.HurstEstimates) {
	d.Table = [][]string{{"method", "H", "95% interval"}}
	figure := Figure{Title: "Estimates of H", X: Axis{Label: "H"}}
	points := Series{Name: "estimate", Style: Marks}
	var rows []row
	for i, e := range estimates.All() {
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
	d.Views, d.sheet = append(d.Views, View{"estimates", []Figure{figure}}), func() []row { return rows }
}

// addScores continues the table, after a blank row, with each candidate against the replay.
func (d *Document) addScores(scores []sim.ModelScore, s sim.Scenario) {
	if len(scores) == 0 {
		return
	}
	d.Table = append(d.Table, nil, []string{"model", "score", "service over the trace's need"})
	figure := Figure{
		Title: "Models against the replay", X: Axis{Label: "service over the trace's need"},
		Rules: []Rule{{Name: "trace", At: 1, Vertical: true}},
	}
	ratios := Series{Name: "lowest to highest", Style: Marks}
	var rows []row
	for _, score := range scores {
		name := score.Model
		if score.MaxScale.Exists() {
			name += " to " + s.ShowSlots(float64(score.MaxScale))
		}
		rows = append(rows, row{
			text("model", score.Model), number("max_scale", score.MaxScale), number("score", score.Score),
			number("median_error", score.MedianError), number("lowest_ratio", score.LowestRatio),
			number("highest_ratio", score.HighestRatio),
		})
		if !score.Score.Exists() {
			d.Table = append(d.Table, []string{name, "does not suit this trace"})
			continue
		}
		against := fmt.Sprintf("%.2f to %.2f, median error %s", score.LowestRatio, score.HighestRatio, Percent(score.MedianError))
		if score.Chosen {
			against += " (chosen)"
		} else if !score.Eligible {
			against += " (only if named)"
		}
		d.Table, figure.Y.Names = append(d.Table, []string{name, fmt.Sprintf("%.3f", score.Score), against}), append(figure.Y.Names, name)
		ratios.point(float64(score.LowestRatio+score.HighestRatio)/2, float64(len(figure.Y.Names)))
		ratios.Low, ratios.High = append(ratios.Low, float64(score.LowestRatio)), append(ratios.High, float64(score.HighestRatio))
	}
	figure.show(ratios)
	d.Views, d.viewSheets = append(d.Views, View{"scores", []Figure{figure}}),
		map[string]func() []row{"scores": func() []row { return rows }}
}

// Replay presents what a trace does to a queue. Its view is "replay".
func Replay(r sim.Replay) Document {
	s := r.Scenario
	_, service, buffer := s.Totals()
	d := Document{Headline: Read(r.Reading, s), Notes: r.Notes, Warnings: r.Warnings, warningCodes: r.WarningCodes, encode: jsonOf(r)}
	d.add("service", fmt.Sprintf("%s, a load of %.3g", s.ShowRate(service), (1+s.Growth)*r.Mean/service))
	d.add(Event(s), fmt.Sprintf("%.4g, or %s of %s slots", r.P, Count(int64(r.SlotsAbove)), Count(int64(r.Samples))))
	d.add("longest queue", s.ShowWork(r.MaxQueue))
	d.add("mean queue", s.ShowWork(r.MeanQueue))
	d.add("work lost", optional(r.Loss))
	d.add("shuffled", fmt.Sprintf("P is %.4g and the longest queue %s", r.ShuffledP, s.ShowWork(r.ShuffledMaxQueue)))
	d.Table = delayTable(s, delayColumn{"by time", r.Delay}, delayColumn{"by work", r.DelayByWork})

	d.findings = fmt.Sprintf("At a service of %s, the trace has %s = %.4g.", s.ShowRate(service), Event(s), r.P)
	f := Figure{Title: "Replayed queue", X: workAxis(s, "level x"), Y: Axis{Label: "P(Q > x)", Log: true},
		Rules: []Rule{{Name: "b", At: buffer, Vertical: true}}}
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
		rows = append(rows, row{number("level", level.Level), number("trace", level.Trace), number("shuffled", level.Shuffled),
			magnitude("model", level.Model)})
	}
	f.show(shuffled, model, trace)
	f.Y.Min = math.Floor(-math.Log10(float64(r.Samples))) - 1
	d.Views, d.sheet = []View{{"replay", []Figure{f}}}, func() []row { return rows }
	return d
}
