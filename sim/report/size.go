package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/internal/input"
)

// Size presents a sizing. Its views are "parts" if it has a plan, "curve" if it has a curve,
// and before those "plan" with both.
func Size(z sim.Sizing) Document {
	w := newSizingWords(z)
	d := Document{
		Headline: w.headline(), Meaning: w.sentence(), Advice: w.advice(), Table: stacked(LevelTable(z), w.delays()), Views: w.views(),
		Notes: z.Notes, Warnings: z.Warnings, warningCodes: z.WarningCodes,
		encode: jsonOf(z), sheet: func() []row { return []row{sizingCells(z)} },
		subject: &subject{scenario: z.Scenario, omitted: []string{"service", "load", "buffer", "delay", z.Solve}},
	}
	if z.Plan.Exists() {
		d.Notes = append([]string{w.planLimits("growth, which --growth adds")}, d.Notes...)
	}
	d.add("parts need", w.partNeeds())
	if z.Trace != nil {
		d.add(w.modelName, w.value(z.ModelValue))
		d.add(w.traceName(), w.replay())
		d.add("trace shows", w.reach())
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
	if z.Trace == nil { // with a trace, the plan's headroom covers the doubt about H
		for _, end := range z.HurstRange {
			d.add(fmt.Sprintf("if H is %.3g", end.Hurst), w.value(end.Value))
		}
		d.add("cost", input.Count(z.Runs, "run")+" in "+Seconds(z.Seconds))
	}
	return d
}

// sizingWords words the parts of a sizing. Each gives "" if there is nothing to say.
type sizingWords struct {
	sim.Sizing
	modelName string
}

func newSizingWords(z sim.Sizing) sizingWords {
	return sizingWords{Sizing: z, modelName: z.Scenario.Model + " model"}
}

// stacked joins two tables, either of which may be nil, as a [Document] holds them.
func stacked(upper, lower [][]string) [][]string {
	if upper == nil || lower == nil {
		return append(upper, lower...)
	}
	return slices.Concat(upper, [][]string{nil}, lower)
}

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
	if w.Plan.Exists() {
		headline += "; plan for " + w.value(w.Plan)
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
	switch {
	case w.isFloor() && w.fromRecording():
		return w.need() + ", if work arrives evenly within each slot."
	case w.fromRecording():
		return w.need() + ": " + w.outcome() + "."
	case w.manySources():
		return fmt.Sprintf("With %s on %s, %s.", sourceCount(s.Sources), serviceWords(s), w.outcome())
	}
	return fmt.Sprintf("At %s, %s.", serviceWords(s), w.outcome())
}

// serviceWords names the link's speed, as in "a service of 26 Mbit/s".
func serviceWords(s sim.Scenario) string {
	_, service, _ := s.Totals()
	if _, varies := s.Capacity(); varies {
		return "a varying service of " + s.ShowRate(service) + " on average"
	}
	return "a service of " + s.ShowRate(service)
}

// outcome is the clause that says what meeting the target means.
func (w sizingWords) outcome() string {
	s, share, count := w.Solved, sim.Number(w.Target.Float64()), roundCount(sim.Pow10(-w.Target.Log10()))
	atMost := func(thing string) string {
		if share >= minPercentage {
			return fmt.Sprintf("at most %s of %ss", Percent(share), thing)
		}
		return "at most 1 " + thing + " of " + count
	}
	loses, level := "a buffer of "+bufferWords(s)+" loses ", levelWords(s)
	if w.fromRecording() && (w.Solve == "buffer" || w.Solve == "delay") {
		loses, level = "it loses ", "that" // the sentence has just given the value
	}
	switch {
	case s.Loss && share >= minPercentage:
		return loses + "at most " + Percent(share) + " of the work"
	case s.Loss && s.InBytes():
		return loses + atMost("byte")
	case s.Loss:
		return loses + "at most 1 part in " + count + " of the work"
	case !s.LongRun():
		return fmt.Sprintf("the %s ends a horizon of %s above %s in %s", watched(s), show(s, "horizon"), level, atMost("case"))
	}
	outcome := fmt.Sprintf("the %s is above %s in %s", watched(s), level, atMost("slot"))
	if s.Slot > 0 && !w.isFloor() {
		outcome += shareOfTime(w.Target)
	}
	return outcome
}

func sourceCount(n int64) string {
	if n == 1 {
		return "one source"
	}
	return Count(n) + " sources"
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
		text("solve", z.Solve), magnitude("target", z.Target), number("value", z.Value), number("ci_low", z.CI[0]),
		number("ci_high", z.CI[1]),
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
	if (sizingWords{Sizing: z}).fromRecording() {
		cells = append(cells, number("plan", z.Plan), number("headroom", z.Headroom))
	}
	return cells
}
