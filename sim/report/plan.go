package report

// The words for a sizing from a trace: what traffic like the recording needs, and what to plan for.

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// fromRecording reports whether the sizing rests on a trace, fitted or copied.
func (w sizingWords) fromRecording() bool { return w.Trace != nil || len(w.Parts) > 0 }

// isFloor reports whether the trace's slots are too long to show the delay.
func (w sizingWords) isFloor() bool {
	return slices.Contains(w.WarningCodes, string(warn.CodeDelayBelowSlot))
}

// need is the clause that gives the value, such as "Traffic like the recording needs 72 Mbit/s".
func (w sizingWords) need() string {
	s, value := w.Solved, w.value(w.Value)
	_, service, _ := s.Totals()
	like := "like the recording"
	if s.Growth != 0 {
		like += " with " + show(s, "growth") + " growth"
	}
	traffic := "traffic " + like
	if s.Sources > 1 {
		traffic = "the traffic of " + sourceCount(s.Sources) + " " + like
	}
	switch w.Solve {
	case "sources":
		return fmt.Sprintf("%s carries %s %s", capitalised(serviceWords(s)), sourceCount(s.Sources), like)
	case "service":
		if w.isFloor() {
			return capitalised(traffic) + " needs at least " + s.ShowRate(service)
		}
		return capitalised(traffic) + " needs " + s.ShowRate(service)
	case "delay":
		return fmt.Sprintf("At %s, %s waits up to %s", serviceWords(s), traffic, value)
	}
	return fmt.Sprintf("At %s, %s needs a buffer of %s", serviceWords(s), traffic, bufferWords(s))
}

// advice is the sentence that gives the plan.
func (w sizingWords) advice() string {
	if !w.Plan.Exists() {
		return ""
	}
	plan, reason := w.value(w.Plan), Percent(w.Headroom)+" headroom for how much the recording's parts differ."
	switch {
	case w.Solve == "service":
		return "Plan for " + plan + ", which adds " + reason
	case w.Solve == "sources" && w.Plan == 0:
		return "Plan for a faster link, since not even one source leaves it " + reason
	case w.Solve == "sources":
		plan = sourceCount(int64(w.Plan))
	}
	return "Plan for " + plan + ", which leaves the service " + reason
}

// planLimits says what a plan does not cover. The words for growth stand unless some was asked for.
func (w sizingWords) planLimits(growth string) string {
	if w.Scenario.Growth > 0 {
		growth = "growth beyond " + show(w.Scenario, "growth")
	}
	return "The plan does not cover a busy hour that was not recorded, or " + growth + "."
}

// partNeeds draws the need of each part as a bar, and gives their span.
func (w sizingWords) partNeeds() string {
	if len(w.Parts) == 0 {
		return ""
	}
	needs := emptyExtent()
	for _, part := range w.Parts {
		needs.include(float64(part.Need))
	}
	bars := []rune("▁▂▃▄▅▆▇█")
	var drawn strings.Builder
	for _, part := range w.Parts {
		height := 0
		if needs.high > 0 && part.Need > 0 {
			height = int(math.Round(float64(part.Need) / needs.high * float64(len(bars)-1)))
		}
		drawn.WriteRune(bars[height])
	}
	return drawn.String() + " " + spanWords(w.Solved.ShowRate(needs.low), w.Solved.ShowRate(needs.high))
}

// spanWords joins the ends of a range, with their unit once if both have the same.
func spanWords(low, high string) string {
	if number, unit, has := strings.Cut(low, " "); has && strings.HasSuffix(high, " "+unit) {
		low = number
	}
	return low + " to " + high
}

// delays sets the model's percentiles of delay beside the trace's.
func (w sizingWords) delays() [][]string {
	if w.ModelDelays == nil {
		return nil
	}
	columns := []delayColumn{{w.modelName, *w.ModelDelays}}
	if w.ReplayDelays != nil {
		columns = append(columns, delayColumn{w.traceName(), *w.ReplayDelays})
	}
	return delayTable(w.Scenario, columns...)
}

// serviceOf is the scenario's service in its own terms, per source or in total, also where a load sets it.
func serviceOf(s sim.Scenario) float64 {
	_, service, _ := s.Totals()
	return inOwnTerms(s, service)
}

// inOwnTerms converts a total to the terms in which the scenario has its service and buffer.
func inOwnTerms(s sim.Scenario, total float64) float64 {
	if s.PerSource {
		return total / float64(s.Sources)
	}
	return total
}
