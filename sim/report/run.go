package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim"
)

// Run presents an estimate. Its views are "convergence" and, where the estimator gives
// the queue's tail, "distribution" and "mass". For a queue with DropAt, those two come first.
func Run(r sim.Result) Document {
	s := r.Scenario
	d := Document{Headline: Headline(r), Meaning: Meaning(r), Notes: r.Notes, Warnings: r.Warnings}
	d.warningCodes, d.encode, d.subject = r.WarningCodes, jsonOf(r), &subject{scenario: s}
	if !r.Exact {
		d.add(show(s, "confidence")+" interval", Interval(r.Estimate))
		d.add("estimator", fmt.Sprintf("%s, %s replications in %s", r.Estimator, Count(r.Replications), Seconds(r.Seconds)))
		d.findings = fmt.Sprintf("The %s interval is %s, from %s replications of the estimator %s.",
			show(s, "confidence"), Interval(r.Estimate), Count(r.Replications), r.Estimator)
		d.add("stopped by", string(r.Stopped))
	}
	if r.Loss != nil && !s.Loss {
		d.Facts = append(d.Facts, Fact{"fraction lost", Observed(*r.Loss)})
	}
	d.add("gain", ClaimedGain(r))
	if r.Check != nil {
		d.add("check", Brief(*r.Check)+" by the default estimator")
	}
	if !r.Exact {
		d.add("bounds", boundsOn(answerSymbol(s), r.LowerBound, r.UpperBound))
		d.add("horizon", horizon(r))
	}
	d.add("likeliest time k*", showSlots(s, r.KStar))
	for _, detail := range r.Details {
		// A doubted answer claims no speed-up.
		if detail.Key != "speed_up" || len(r.Warnings) == 0 {
			d.addDetails(detail)
		}
	}
	d.sheet = func() []row { return []row{resultCells(r)} }
	d.Views = []View{{"convergence", []Figure{convergence(r)}}}
	if len(r.Distribution) > 0 {
		d.addDistribution(r)
	}
	return d
}

// RunWithPaths is [Run] with queue paths under each of its figures, as the
// workbench's first screen shows them.
func RunWithPaths(r sim.Result, p sim.Paths) Document {
	d, paths := Run(r), newPathFigures(p).together
	for i := range d.Views {
		d.Views[i].Figures = append(d.Views[i].Figures, paths)
	}
	return d
}

// Bounds words the rigorous bounds on a probability, or nothing if they say nothing.
func Bounds(lower, upper sim.Magnitude) string { return boundsOn("P", lower, upper) }

func boundsOn(symbol string, lower, upper sim.Magnitude) string {
	switch below, above := Finite(lower.Log10()), upper.Log10() < 0; {
	case below && above:
		return lower.Text(2) + " ≤ " + symbol + " ≤ " + upper.Text(2)
	case below:
		return symbol + " ≥ " + lower.Text(2)
	case above:
		return symbol + " ≤ " + upper.Text(2)
	}
	return ""
}

func answerSymbol(s sim.Scenario) string {
	if s.Loss {
		return Quantity(s)
	}
	return "P"
}

func horizon(r sim.Result) string {
	if r.Horizon == 0 {
		return ""
	}
	words := r.Scenario.ShowSlots(float64(r.Horizon))
	if r.Stride > 1 {
		words += ", in strides of " + Count(r.Stride)
	}
	if r.TruncationBound.Log10() < 0 {
		words += "; at most " + r.TruncationBound.Text(2) + " lies beyond"
	}
	return words
}

func (d *Document) addDetails(details ...sim.Detail) {
	for _, detail := range details {
		d.add(detail.Label, optional(detail.Value))
	}
}

// convergence leaves out the first intervals, which would dwarf the rest.
func convergence(r sim.Result) Figure {
	const narrow = 0.5 // a relative half-width
	f := Figure{Title: "Convergence", X: Axis{Label: "replications", Log: true}, Y: Axis{Label: Quantity(r.Scenario), Log: true},
		WholeCells: true}
	band := Series{Name: show(r.Scenario, "confidence") + " interval", Style: Band}
	line := Series{Name: "estimate", Style: Heavy}
	limit := Series{Name: "upper limit", Style: Dashed, Colour: Red}
	settled := slices.IndexFunc(r.Convergence, func(c sim.Checkpoint) bool { return c.HalfWidth < narrow })
	for i, c := range r.Convergence {
		x := math.Log10(float64(c.Replications))
		switch {
		case c.Replications == 0:
		case !c.P.Exists():
			limit.point(x, c.CI[1].Log10())
		default:
			line.point(x, c.P.Log10())
			if i >= settled {
				band.estimate(x, c.Estimate)
			}
		}
	}
	f.show(band, limit, line)
	return f
}
