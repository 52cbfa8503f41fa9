package report

import (
	"fmt"
	"math"

	"github.com/burstlab/burstlab/sim"
)

// scalesWithSources reports whether the scenario's b and μ are per source and
// differ from the link's totals, which are then called nb and nμ.
func scalesWithSources(s sim.Scenario) bool { return s.PerSource && s.Sources > 1 }

// totalSymbol names the link's total of the quantity that the scenario calls b or μ.
func totalSymbol(s sim.Scenario, symbol string) string {
	if scalesWithSources(s) {
		return "n" + symbol
	}
	return symbol
}

func asksDelay(s sim.Scenario) bool {
	_, asked := s.Delay()
	return asked
}

// Quantity names what a scenario asks for, without its values: P(Q > b), P(delay > d), or the fraction lost.
func Quantity(s sim.Scenario) string {
	switch {
	case s.Loss:
		return "fraction lost"
	case asksDelay(s):
		return "P(delay > d)"
	}
	return "P(Q > " + totalSymbol(s, "b") + ")"
}

// commonQuantity names what all the results estimate.
func commonQuantity[T any](results []T, scenarioOf func(T) sim.Scenario) string {
	var named sim.Scenario
	for i, r := range results {
		s := scenarioOf(r)
		if i > 0 && (s.Loss != named.Loss || asksDelay(s) != asksDelay(named)) {
			return "estimate"
		}
		if !scalesWithSources(named) {
			named = s // nb is right for a single source too, so it prevails
		}
	}
	return Quantity(named)
}

// Event words what a scenario asks for, such as P(Q > 50). With a buffer of 10
// for each of 200 sources it is P(Q > 200 × 10).
func Event(s sim.Scenario) string {
	if s.Loss {
		return "Fraction lost with a buffer of " + bufferWords(s)
	}
	return overflowEvent(s)
}

// overflowEvent is [Event] for a result that concerns the queue's length even if the scenario sets Loss.
func overflowEvent(s sim.Scenario) string {
	if asksDelay(s) {
		return "P(delay > " + levelWords(s) + ")"
	}
	return "P(Q > " + levelWords(s) + ")"
}

// watched names what should stay below the level.
func watched(s sim.Scenario) string {
	if asksDelay(s) {
		return "delay"
	}
	return "queue"
}

// levelWords words the delay, or else the buffer.
func levelWords(s sim.Scenario) string {
	if asksDelay(s) {
		return show(s, "delay")
	}
	return bufferWords(s)
}

// bufferWords words the link's buffer by the values that the scenario gives.
func bufferWords(s sim.Scenario) string {
	if scalesWithSources(s) {
		return fmt.Sprintf("%d × %s", s.Sources, s.ShowWork(s.Buffer))
	}
	return s.ShowWork(s.Buffer)
}

// Headline states a result in one line.
func Headline(r sim.Result) string {
	switch {
	case r.Exact:
		return Event(r.Scenario) + " = " + r.P.String() + " exactly"
	case !r.P.Exists():
		return Event(r.Scenario) + " " + Value(r.Estimate)
	}
	return Event(r.Scenario) + " = " + Brief(r.Estimate)
}

// Meaning says in one plain sentence what a result's number means, such as "The
// queue is above 50 in about 1 slot of 1,900." It is empty before the first replication.
func Meaning(r sim.Result) string {
	s := r.Scenario
	what, level := watched(s), levelWords(s)
	switch {
	case !r.P.Exists() && r.Replications == 0:
		return ""
	case s.Loss:
		return lossMeaning(s, r.P)
	case !r.P.Exists():
		return fmt.Sprintf("No replication saw the %s above %s.", what, level)
	case math.IsInf(r.P.Log10(), -1):
		return fmt.Sprintf("The %s is never above %s.", what, level)
	case !s.LongRun():
		// From an empty start, the probability belongs to one slot and is no share of time.
		horizon := s.ShowSlots(float64(max(r.Horizon, s.Horizon)))
		return fmt.Sprintf("After %s from empty, the %s is above %s in %s.", horizon, what, level, odds(r.P, "case"))
	case s.Slot > 0:
		return fmt.Sprintf("The %s is above %s in %s%s.", what, level, odds(r.P, "slot"), shareOfTime(r.P))
	}
	return fmt.Sprintf("The %s is above %s in %s.", what, level, odds(r.P, "slot"))
}

func lossMeaning(s sim.Scenario, lost sim.Magnitude) string {
	buffer := "A buffer of " + bufferWords(s)
	switch {
	case !lost.Exists():
		return "No replication lost any work."
	case math.IsInf(lost.Log10(), -1):
		return buffer + " loses no work."
	case lost.Float64() >= minPercentage:
		return buffer + " loses about " + Percent(sim.Number(lost.Float64())) + " of the work."
	case s.InBytes():
		return buffer + " loses " + odds(lost, "byte") + "."
	}
	return buffer + " loses about 1 part in " + roundCount(sim.Pow10(-lost.Log10())) + " of the work."
}

const (
	// minPercentage is the share from which words give a percentage, since "1 of 3" would be too coarse.
	minPercentage = 0.1

	// roundsUp is the share of a power of ten from which two digits round up to it.
	roundsUp = 0.995
)

// odds words a probability as a share of things, such as "about 1 slot of 1,900".
func odds(p sim.Magnitude, thing string) string {
	switch share := p.Float64(); {
	case share >= roundsUp:
		return "practically every " + thing
	case share >= minPercentage:
		return fmt.Sprintf("about %s of %ss", Percent(sim.Number(share)), thing)
	}
	return "about 1 " + thing + " of " + roundCount(sim.Pow10(-p.Log10()))
}

// roundCount words a count from 10 up to two digits: 1,900, 53 million, 2.4e+17.
func roundCount(count sim.Magnitude) string {
	// Above the largest name there is only the exponent.
	names := []string{"million", "billion", "trillion"}
	if count.Log10() >= float64(6+3*len(names))+math.Log10(roundsUp) {
		return count.Text(2)
	}
	unit := math.Pow(10, math.Floor(count.Log10())-1)
	rounded := math.Round(count.Float64()/unit) * unit
	for i, name := range names {
		if inUnits := rounded / math.Pow(1000, float64(i+2)); inUnits >= 1 && inUnits < 1000 {
			return fmt.Sprintf("%g %s", inUnits, name)
		}
	}
	return Count(int64(rounded))
}

// shareOfTime words a long-run probability as time in a day or else in a year,
// or as nothing if even that is under a millisecond.
func shareOfTime(p sim.Magnitude) string {
	const millisecond = 1e-3
	switch share := p.Float64(); {
	case share*secondsPerDay >= millisecond:
		return ", or " + Seconds(share*secondsPerDay) + " a day"
	case share*secondsPerYear >= millisecond:
		return ", or " + Seconds(share*secondsPerYear) + " a year"
	}
	return ""
}

// Gain words how an estimator's replications compare with crude simulation's. It is
// empty if there is no ratio, as when the event is certain.
func Gain(gain sim.Magnitude) string {
	switch decades := gain.Log10(); {
	case !Finite(decades):
		return ""
	case math.Abs(decades) < sameDecades:
		return "as many replications as crude"
	case decades < 0:
		return Times(sim.Pow10(-decades)) + " more replications than crude"
	}
	return Times(gain) + " fewer replications than crude"
}

// sameDecades is the logarithm of the least ratio that is not worded as 1.0×.
var sameDecades = math.Log10(1.05)

// ClaimedGain is [Gain] for a result. It is empty for crude simulation itself,
// and for a result with a warning, whose variance is as doubtful as its estimate.
func ClaimedGain(r sim.Result) string {
	if r.Estimator == crudeEstimator || len(r.Warnings) > 0 {
		return ""
	}
	return Gain(r.Gain)
}

// crudeEstimator is the name of the estimator that gains are measured against.
const crudeEstimator = "crude"
