package report

import (
	"fmt"
	"strings"

	"github.com/burstlab/burstlab/sim"
)

// Size presents a sizing. It has no views.
func Size(z sim.Sizing) Document {
	s := z.Scenario
	value := func(x sim.Number) string {
		switch {
		case !x.Exists():
			return none
		case z.Solve == "buffer":
			return s.ShowWork(float64(x))
		case z.Solve == "service":
			return s.ShowRate(float64(x))
		}
		return Count(int64(x))
	}
	goal := "P(Q > b) ≤ " + z.Target.Text(-1)
	d := Document{Headline: fmt.Sprintf("%s = %s for %s", z.Solve, value(z.Value), goal), Notes: z.Notes, Warnings: z.Warnings, encode: jsonOf(z)}
	switch {
	case !z.Value.Exists():
		d.Headline = fmt.Sprintf("No value of %s was found for %s", z.Solve, goal)
	case s.PerSource && z.Solve != "sources":
		d.Headline += ", per source"
	}
	switch label, low, high := show(s, "confidence")+" interval", value(z.CI[0]), value(z.CI[1]); {
	case low == high && z.CI[0] < z.CI[1]:
		d.add(label, "± "+Percent((z.CI[1]-z.CI[0])/2/z.Value))
	case z.CI[0].Exists():
		d.add(label, "["+low+", "+high+"]")
	}
	theory := value(z.TheoryValue) + " by " + z.Formula
	if z.PAtTheory.Exists() {
		theory += ", where P is " + z.PAtTheory.Text(2)
	}
	d.add("theory", ifExists(z.TheoryValue, theory))
	if mean, service, _ := z.Solved.Totals(); z.Value.Exists() && z.Solve != "buffer" && mean > 0 {
		d.add("load", sim.Number(mean/service).String())
	}
	d.add("delay b/μ", showSlots(s, z.DelaySlots))
	cells := row{
		text("solve", z.Solve), magnitude("target", z.Target), number("value", z.Value), number("ci_low", z.CI[0]), number("ci_high", z.CI[1]),
		number("theory_value", z.TheoryValue), number("delay_slots", z.DelaySlots), number("delay_seconds", z.DelaySeconds),
		text("warnings", strings.Join(z.Warnings, " ")),
	}
	for i, end := range z.HurstRange {
		d.Facts = append(d.Facts, Fact{fmt.Sprintf("if H is %.3g", end.Hurst), value(end.Value)})
		name := []string{"low", "high"}[min(i, 1)]
		cells = append(cells, number("hurst_"+name, end.Hurst), number("value_at_hurst_"+name, end.Value))
	}
	d.add("cost", fmt.Sprintf("%d runs in %s", z.Runs, Seconds(z.Seconds)))
	d.sheet = func() []row { return []row{cells} }
	return d
}
