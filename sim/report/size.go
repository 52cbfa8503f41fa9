package report

import (
	"fmt"
	"strings"

	"github.com/burstlab/burstlab/sim"
)

// Size presents a sizing. If that has a curve, its view is "curve".
func Size(z sim.Sizing) Document {
	w := sizingWords{z}
	d := Document{
		Headline: w.headline(), Meaning: w.sentence(), Notes: z.Notes, Warnings: z.Warnings, warningCodes: z.WarningCodes,
		encode: jsonOf(z), sheet: func() []row { return []row{sizingCells(z)} },
		subject: &subject{scenario: z.Scenario, omitted: []string{"service", "load", "buffer", "delay", z.Solve}},
	}
	if z.Trace != nil {
		d.add(z.Scenario.Model+" model", w.value(z.ModelValue))
		d.add(w.traceName(), w.replay())
		d.add("trace shows", w.reach())
		d.add("range from", w.rangeOrigin())
	} else {
		d.add(show(z.Scenario, "confidence")+" interval", w.interval())
		d.add("theory", w.theory())
	}
	if mean, service, _ := z.Solved.Totals(); z.Value.Exists() && (z.Solve != "buffer" || z.Trace != nil) && mean > 0 {
		d.add("load", sim.Number(mean/service).String())
	}
	if !asksDelay(z.Solved) {
		d.add("delay b/μ", showSlots(z.Scenario, z.DelaySlots))
	}
	// A model with the trace's own tail does not rest on H, and its range says more.
	if z.Trace == nil || !z.Trace.HeavierTail {
		for _, end := range z.HurstRange {
			d.add(fmt.Sprintf("if H is %.3g", end.Hurst), w.value(end.Value))
		}
	}
	if z.Trace == nil {
		d.add("cost", fmt.Sprintf("%d runs in %s", z.Runs, Seconds(z.Seconds)))
	}
	if len(z.Curve) > 0 {
		d.Views = []View{{"curve", []Figure{w.curve()}}}
	}
	return d
}

// sizingWords words the parts of a sizing. Each gives "" if there is nothing to say.
type sizingWords struct{ sim.Sizing }

// value words an answer in the unit of what was solved for.
func (w sizingWords) value(x sim.Number) string {
	switch w.Solve {
	case "buffer":
		return showWork(w.Scenario, x)
	case "service":
		return showRate(w.Scenario, x)
	case "delay":
		return showSlots(w.Scenario, x)
	}
	return ifExists(x, Count(int64(x)))
}

func (w sizingWords) goal() string { return Quantity(w.Solved) + " ≤ " + w.Target.Text(-1) }

func (w sizingWords) headline() string {
	switch {
	case !w.Value.Exists() && w.Stopped == "":
		return fmt.Sprintf("Searching for the %s for %s", w.Solve, w.goal())
	case !w.Value.Exists():
		return fmt.Sprintf("No value of %s was found for %s", w.Solve, w.goal())
	}
	headline := fmt.Sprintf("%s = %s for %s", w.Solve, w.value(w.Value), w.goal())
	if w.Scenario.PerSource && (w.Solve == "buffer" || w.Solve == "service") {
		headline += ", per source"
	}
	if w.Range[0].Exists() {
		headline += " (range " + w.span() + ")"
	}
	return headline
}

// sentence says what the link that was found does, such as "At a service of
// 26 Mbit/s, the queue is above 250 kB in at most 1 slot of 1 million."
func (w sizingWords) sentence() string {
	if !w.Value.Exists() {
		return ""
	}
	s := w.Solved
	_, service, _ := s.Totals()
	link := "At a service of " + s.ShowRate(service)
	if w.manySources() {
		link = fmt.Sprintf("With %s on a service of %s", sourceCount(s.Sources), s.ShowRate(service))
	}
	atMost := func(thing string) string {
		if share := w.Target.Float64(); share >= minPercentage {
			return fmt.Sprintf("at most %s of %ss", Percent(sim.Number(share)), thing)
		}
		return "at most 1 " + thing + " of " + roundCount(sim.Pow10(-w.Target.Log10()))
	}
	switch {
	case s.Loss && w.Target.Float64() >= minPercentage:
		return fmt.Sprintf("%s, a buffer of %s loses at most %s of the work.", link, bufferWords(s), Percent(sim.Number(w.Target.Float64())))
	case s.Loss && s.InBytes():
		return fmt.Sprintf("%s, a buffer of %s loses %s.", link, bufferWords(s), atMost("byte"))
	case s.Loss:
		return fmt.Sprintf("%s, a buffer of %s loses at most 1 part in %s of the work.", link, bufferWords(s), roundCount(sim.Pow10(-w.Target.Log10())))
	case !s.LongRun():
		return fmt.Sprintf("%s and a horizon of %s, the %s ends above %s in %s.", link, show(s, "horizon"), watched(s), levelWords(s), atMost("case"))
	case s.Slot > 0:
		return fmt.Sprintf("%s, the %s is above %s in %s%s.", link, watched(s), levelWords(s), atMost("slot"), shareOfTime(w.Target))
	}
	return fmt.Sprintf("%s, the %s is above %s in %s.", link, watched(s), levelWords(s), atMost("slot"))
}

func sourceCount(n int64) string {
	if n == 1 {
		return "one source"
	}
	return Count(n) + " sources"
}

// span words the range, with its unit once if both ends have the same.
func (w sizingWords) span() string {
	low, high := w.value(w.Range[0]), w.value(w.Range[1])
	if high == "" {
		return low + " upwards"
	}
	if number, unit, has := strings.Cut(low, " "); has && strings.HasSuffix(high, " "+unit) {
		low = number
	}
	return low + " to " + high
}

func (w sizingWords) rangeOrigin() string {
	var origins []string
	if parts := w.Trace.Parts; parts == 1 {
		origins = append(origins, "a refit on one part")
	} else if parts > 1 {
		origins = append(origins, fmt.Sprintf("refits on %d parts", parts))
	}
	if w.Trace.HeavierTail {
		origins = append(origins, "a heavier tail")
	}
	return strings.Join(origins, " and ")
}

func (w sizingWords) manySources() bool { return w.Solved.Sources > 1 || w.Solve == "sources" }

func (w sizingWords) traceName() string {
	if w.manySources() {
		return "copies of trace"
	}
	return "trace itself"
}

func (w sizingWords) replay() string {
	// Below one slot in the trace's length, to meet the target is never to be above the level.
	if s := w.Solved; !w.manySources() && len(s.Classes()) == 0 && !s.Loss && w.Target.Float64()*float64(w.Trace.Samples) < 1 {
		return ifExists(w.ReplayValue, w.value(w.ReplayValue)+", at which it never overflows")
	}
	return w.value(w.ReplayValue)
}

// reach says how far the target lies beyond what the trace can show.
func (w sizingWords) reach() string {
	shown := fmt.Sprintf("down to %.0e in its %s slots", w.Trace.Rarest, Count(int64(w.Trace.Samples)))
	if w.Trace.DecadesBeyond < sameDecades {
		return shown + ", which covers the target"
	}
	return shown + "; the target is " + Times(sim.Pow10(w.Trace.DecadesBeyond)) + " rarer"
}

func (w sizingWords) interval() string {
	low, high := w.value(w.CI[0]), w.value(w.CI[1])
	if low == high && w.CI[0] < w.CI[1] {
		return "± " + Percent((w.CI[1]-w.CI[0])/2/w.Value)
	}
	return ifExists(w.CI[0], "["+low+", "+high+"]")
}

func (w sizingWords) theory() string {
	return ifExists(w.TheoryValue, w.value(w.TheoryValue)+" by "+w.Formula+ifExists(w.PAtTheory, ", where P is "+w.PAtTheory.Text(2)))
}

func sizingCells(z sim.Sizing) row {
	cells := row{
		text("solve", z.Solve), magnitude("target", z.Target), number("value", z.Value), number("ci_low", z.CI[0]), number("ci_high", z.CI[1]),
		number("theory_value", z.TheoryValue), number("delay_slots", z.DelaySlots), number("delay_seconds", z.DelaySeconds),
		text("warnings", strings.Join(z.Warnings, " ")),
	}
	for i, end := range z.HurstRange {
		name := []string{"low", "high"}[min(i, 1)]
		cells = append(cells, number("hurst_"+name, end.Hurst), number("value_at_hurst_"+name, end.Value))
	}
	if z.Trace != nil {
		cells = append(cells, number("model_value", z.ModelValue), number("replay_value", z.ReplayValue),
			number("range_low", z.Range[0]), number("range_high", z.Range[1]))
	}
	return cells
}
