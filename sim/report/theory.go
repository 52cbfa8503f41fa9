package report

import (
	"cmp"
	"slices"

	"github.com/burstlab/burstlab/sim"
)

// Theory presents what is known without simulation. It has no views.
func Theory(t sim.Theory) Document {
	s := t.Scenario
	d := Document{Headline: "Theory for " + overflowEvent(s), Notes: t.Notes, encode: jsonOf(t)}
	d.repeatCaveat(s)
	d.add("lower bound", optional(t.LowerBound))
	d.add("upper bound", optional(t.UpperBound))
	d.add("asymptote", ifExists(t.Asymptote, t.Asymptote.Text(4)))
	d.add("refined asymptote", optional(t.Refined))
	d.add("likeliest time k*", showSlots(s, t.KStar))
	d.addDetails(t.Details...)
	cells := slices.Concat(row{
		magnitude("lower_bound", t.LowerBound), magnitude("upper_bound", t.UpperBound),
		magnitude("asymptote", t.Asymptote), magnitude("refined", t.Refined), number("k_star", t.KStar),
	}, detailCells(t.Details))
	if e := t.Envelope; e != nil {
		d.Table = envelopeTable(s, *e)
		cells = append(cells,
			number("time_scale", e.TimeScale), magnitude("envelope_lower_bound", e.LowerBound), number("busy_period", e.BusyPeriod),
			number("dbaf_peak", e.DBAFPeak), number("largest_queue", e.LargestQueue), number("required_service", e.RequiredService))
	}
	d.sheet = func() []row { return []row{cells} }
	return d
}

func envelopeTable(s sim.Scenario, e sim.Envelope) [][]string {
	s.Delta = cmp.Or(s.Delta, s.Epsilon)
	heading := "Envelope, in continuous time and in totals, at ε " + show(s, "epsilon") + " and δ " + show(s, "delta")
	if e.Approximate {
		heading += " (a Gaussian approximation)"
	}
	var d Document
	d.add("time scale u", showSlots(s, e.TimeScale))
	d.add("lower bound", optional(e.LowerBound))
	d.add("asymptotic bound", optional(e.AsymptoticBound))
	d.add("busy period", showSlots(s, e.BusyPeriod))
	d.add("DBAF peak", ifExists(e.DBAFPeak, showWork(s, e.DBAFPeak)+" at "+showSlots(s, e.DBAFPeakTime)))
	d.add("largest queue", ifExists(e.LargestQueue, showWork(s, e.LargestQueue)+" at "+showSlots(s, e.LargestQueueTime)))
	d.add("required service",
		ifExists(e.RequiredService, showRate(s, e.RequiredService)+", which is optimistic: burstlab size finds the rate by simulation"))
	table := [][]string{{heading}}
	for _, f := range d.Facts {
		table = append(table, []string{f.Label, f.Value})
	}
	return table
}
