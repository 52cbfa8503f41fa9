package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/burstlab/burstlab/sim"
)

// Compare presents a race between estimators. Its view, "intervals", has the
// estimates and, under them, the time that each estimator needs.
func Compare(c sim.Comparison) Document {
	d := Document{Notes: []string{"Time is processor time for the same precision."}, encode: jsonOf(c)}
	d.Headline = fmt.Sprintf("%s, by each estimator in %s on one processor", Event(c.Scenario), Seconds(c.SecondsEach))
	if n := c.Scenario.Replications; n > 0 {
		d.Headline = fmt.Sprintf("%s, by each estimator from %s replications", Event(c.Scenario), Count(n))
	}
	d.Table = [][]string{{"estimator", "estimate", "error", "replications", "to ±1%", "time vs crude"}}
	d.subject = &subject{scenario: c.Scenario, added: []string{"confidence"}}
	var names, times []string
	var results []sim.Result
	var crude sim.Entry
	if at := slices.IndexFunc(c.Results, func(e sim.Entry) bool { return e.Estimator == crudeEstimator }); at >= 0 {
		crude = c.Results[at]
	}
	for _, e := range c.Results {
		name := e.Estimator
		if e.Disagrees {
			name += " !"
			d.Warnings = append(d.Warnings, e.Estimator+" disagrees with the rest.")
		}
		time := Seconds(float64(e.SecondsToOnePercent))
		if e.SecondsToOnePercent.Exists() {
			times = append(times, e.Estimator+" "+time)
		}
		cells := []string{
			name, Value(e.Estimate), Percent(e.HalfWidth), Count(e.Replications), time, timeAgainstCrude(e, crude),
		}
		if e.HalfWidth.Exists() {
			cells[2] = "±" + cells[2]
		}
		if e.Error != "" {
			cells = []string{name, "cannot run: " + e.Error}
		} else if e.Replications == 0 && !e.Exact {
			cells = []string{name, "has not run"}
		}
		for _, warning := range e.Warnings {
			d.Warnings = append(d.Warnings, e.Estimator+": "+warning)
		}
		d.Table, names, results = append(d.Table, cells), append(names, name), append(results, e.Result)
	}
	if c.Interrupted {
		d.Notes = append(d.Notes, "The race was interrupted, so the estimators did not get equal time.")
	}
	if len(times) > 0 {
		d.findings = "Processor time to reach ±1%: " + strings.Join(times, ", ") + "."
	}
	estimates := intervals("Intervals on a common axis", names, results)
	d.Views = []View{{"intervals", []Figure{estimates, timesFigure(c, names)}}}
	d.sheet = func() (rows []row) {
		for _, e := range c.Results {
			rows = append(rows, append(resultCells(e.Result), number("seconds_to_one_percent", e.SecondsToOnePercent),
				magnitude("efficiency", e.Efficiency), text("disagrees", strconv.FormatBool(e.Disagrees)),
				text("error", e.Error),
				number("log10_efficiency", e.Efficiency.Log10())))
		}
		return rows
	}
	return d
}

// timesFigure shows how long each estimator would take to reach one precision.
func timesFigure(c sim.Comparison, names []string) Figure {
	times := Series{Name: "time", Style: Marks, Colour: Orange}
	for i, e := range c.Results {
		times.point(math.Log10(float64(e.SecondsToOnePercent)), float64(i+1))
	}
	f := Figure{Title: "Time to reach ±1%", X: Axis{Label: "seconds", Log: true}, Y: Axis{Names: names}}
	f.Series = []Series{times}
	f = f.Ranged()
	// Whole decades keep the axis still while the times settle.
	f.X.Min, f.X.Max = math.Floor(f.X.Min), math.Ceil(f.X.Max)
	return f
}

// timeAgainstCrude words the ratio of two entries' times to ±1%.
func timeAgainstCrude(e, crude sim.Entry) string {
	decades := math.Log10(float64(crude.SecondsToOnePercent / e.SecondsToOnePercent))
	if math.IsInf(float64(crude.SecondsToOnePercent), 1) {
		// Crude simulation's time is beyond a float64, and the efficiency is kept as a logarithm.
		decades = e.Efficiency.Log10()
	}
	switch {
	case e.Estimator == crudeEstimator:
		return "same"
	case e.Disagrees || len(e.Warnings) > 0:
		return "doubted"
	case !Finite(decades):
		return "unknown"
	case math.Abs(decades) < sameDecades:
		return "same"
	case decades < 0:
		return Times(sim.Pow10(-decades)) + " more"
	}
	return Times(sim.Pow10(decades)) + " less"
}

// Runs presents finished runs side by side, each under its name. Its view is "intervals",
// and its JSON opens as the first run's scenario. Without a name for each of one or more
// runs, the document is empty.
func Runs(names []string, results []sim.Result) Document {
	if len(results) == 0 || len(names) < len(results) {
		return Document{}
	}
	d := Document{
		Headline: fmt.Sprintf("%d runs", len(results)), Table: [][]string{{"run", "estimate"}},
		Views: []View{{"intervals", []Figure{intervals("Runs on a common axis", names, results)}}},
		encode: jsonOf(struct {
			Results []sim.Result `json:"results"`
			sim.Record
		}{results, results[0].Record}),
	}
	for i, r := range results {
		d.Table = append(d.Table, []string{names[i], Brief(r.Estimate)})
		for _, warning := range r.Warnings {
			d.Warnings = append(d.Warnings, names[i]+": "+warning)
		}
	}
	d.subject = &subject{scenario: results[0].Scenario, added: []string{"confidence"}}
	d.findings = "The scenario below is that of " + names[0] + "."
	d.sheet = func() (rows []row) {
		for i, r := range results {
			rows = append(rows, append(row{text("run", names[i])}, resultCells(r)...))
		}
		return rows
	}
	return d
}

// intervals fits the axis to the estimates and the sharp intervals among them, so
// that one vague estimate does not squeeze the rest into a point.
func intervals(title string, names []string, results []sim.Result) Figure {
	const vague = 0.3 // a relative half-width
	quantity := commonQuantity(results, func(r sim.Result) sim.Scenario { return r.Scenario })
	f := Figure{Title: title, X: Axis{Label: quantity, Log: true}, Y: Axis{Names: names}}
	seen := Series{Name: "estimate", Style: Marks}
	unseen := Series{Name: "upper limit: none seen", Style: Marks, Colour: Red, Marker: AtMost}
	shown := emptyExtent()
	anySharp := slices.ContainsFunc(results, func(r sim.Result) bool { return r.HalfWidth < vague })
	for i, r := range results {
		if r.P.Exists() {
			seen.estimate(float64(i+1), r.Estimate)
			shown.include(r.P.Log10())
		}
		if r.HalfWidth < vague || (!anySharp && r.Replications > 0) {
			shown.include(r.CI[0].Log10(), r.CI[1].Log10())
		}
	}
	seen.X, seen.Y = seen.Y, seen.X
	f.X = f.X.fitted(shown)
	room := (f.X.Max - f.X.Min) / 10
	f.X.Min, f.X.Max = f.X.Min-room, f.X.Max+room
	for i, r := range results {
		if !r.P.Exists() && r.Replications > 0 {
			unseen.point(r.CI[1].Log10(), float64(i+1))
		}
	}
	f.show(seen, unseen)
	return f
}
