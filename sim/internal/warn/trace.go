package warn

import (
	"fmt"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// The warnings that concern every stationary model of a trace.
const (
	CodeRunningTotal Code = "running_total"
	CodeCycle        Code = "cycle"
	CodeLevelChange  Code = "level_change"
	CodeTrend        Code = "trend"
	CodeSpike        Code = "spike"
	CodeShortTrace   Code = "short_trace"
	CodeHurstNearOne Code = "hurst_near_one"
)

// The warnings that concern only the estimates of H, and the models built on one.
const (
	CodeHurstAtEdge    Code = "hurst_at_edge"
	CodeHurstByScale   Code = "hurst_changes_with_scale"
	CodeExcessVariance Code = "excess_variance"
)

// ConcernsHurstOnly reports whether a warning about a trace leaves a model that
// follows the trace at every time scale untouched.
func (c Code) ConcernsHurstOnly() bool {
	return c == CodeHurstAtEdge || c == CodeHurstByScale || c == CodeExcessVariance
}

// Stretch is a part of a trace that is long enough to fit, as the flags take it.
// The zero value says that the trace is too short to have one.
type Stretch struct {
	Length   string // for --busiest
	From, To int    // its first and last slots, counted from 1
}

// offer advises keeping the stretch, which is described as what.
func (s Stretch) offer(what string) string {
	if s == (Stretch{}) {
		return "use a longer or finer trace, and keep a steady part with --busiest, or --from and --to"
	}
	return fmt.Sprintf("keep %s with --busiest %s, or with --from %d --to %d", what, s.Length, s.From, s.To)
}

// Period is that of a cycle in a trace.
type Period struct {
	Length string // with its unit
	Daily  bool   // whether it is known to be a day
}

func (p Period) subject() string {
	if p.Daily {
		return "The trace has a daily cycle"
	}
	return "The trace has a cycle of about " + p.Length
}

// Cycle says that the trace repeats, and offers the top of the cycle.
func Cycle(period Period, top Stretch) Warning {
	return CodeCycle.worded("%s, which a steady model takes for long memory: %s.", period.subject(), top.offer("its peak"))
}

// ShortCycle says that the trace repeats within a few slots, as video's frames do.
// Summing the cycle out would hide the bursts that cause short delays, so it gives no advice.
func ShortCycle(period Period) Warning {
	return CodeCycle.worded("%s, so H is unreliable. A sizing allows for that, since it never asks for less than the trace itself needs.",
		period.subject())
}

// CoarseCycle says that the trace repeats, with too few slots to fit one peak of
// the cycle and too few cycles to sum them.
func CoarseCycle(period Period, top Stretch) Warning {
	return CodeCycle.worded("%s, and too few slots in each to fit its peak alone: %s.", period.subject(), top.offer("the busiest cycles"))
}

// LevelChange says that the level steps by so many standard deviations at a slot,
// counted from 1, and offers the higher side.
func LevelChange(deviations float64, slot int, higher Stretch) Warning {
	return CodeLevelChange.worded("The level changes at slot %d, by %+.2g standard deviations, "+
		"which a steady model takes for long memory: %s.",
		slot, deviations, higher.offer("the higher level"))
}

// Trend says that the level moves by so many standard deviations, and offers the
// busiest part.
func Trend(deviations float64, top Stretch) Warning {
	return CodeTrend.worded("The level has a trend, changing by %+.2g standard deviations over the trace, "+
		"which a steady model takes for long memory: %s.",
		deviations, top.offer("the busiest part"))
}

// HurstNearOne says that the 95% interval of the long-scale estimate of H, which
// is hurst ± margin, reaches 1.
func HurstNearOne(hurst, margin float64) Warning {
	return CodeHurstNearOne.worded("Over long time scales H is %.2f ± %.2f, which cannot be told from 1 or more: "+
		"the level may drift, so the trace says little about long queues.",
		hurst, margin)
}

// RunningTotal says that the values look cumulative.
func RunningTotal() Warning {
	return CodeRunningTotal.worded("The values wander like a running total, not the work in each slot: if they are one, use --difference.")
}

// WrappingCounter says that the values look like readings of a 32-bit counter.
func WrappingCounter() Warning {
	return CodeRunningTotal.worded("The values fill the range up to 2^32 evenly, like a counter that wraps between readings: " +
		"if they are one, use --difference.")
}

// HurstAtUpperEdge says that Whittle's estimate ran into the top of its range.
func HurstAtUpperEdge(edge float64) Warning {
	return CodeHurstAtEdge.worded("Whittle's H is at the edge of its range (%g), so it is no estimate: "+
		"the series is smoother from slot to slot than fGn.", edge)
}

// HurstAtLowerEdge says that Whittle's estimate ran into the bottom of its range.
func HurstAtLowerEdge(edge float64) Warning {
	return CodeHurstAtEdge.worded("Whittle's H is at the edge of its range (%g), so it is no estimate: "+
		"the series may be shaped, or differenced twice.", edge)
}

// HurstByScale says that sums over blocks of slots have another H than single slots.
func HurstByScale(fine, coarse float64, block int) Warning {
	return CodeHurstByScale.worded("H changes with the time scale, from %.2f over single slots to %.2f over sums of %d, "+
		"so no single H describes the trace.", fine, coarse, block)
}

// ExcessVariance says that, over so many slots, the trace varies more than the sum
// of fGns that matches it best.
func ExcessVariance(slots, ratio float64) Warning {
	return CodeExcessVariance.worded("Over %s the trace has %.1f times the variance that its other time scales suggest, "+
		"so the estimates of H understate its bursts there.",
		input.Count(int(slots), "slot"), ratio)
}

// Spike says that one sample, counted from 1, holds a large share of the variance.
func Spike(sample int, share float64) Warning {
	return CodeSpike.worded("Sample %d alone holds %.0f%% of the variance, so any model rests largely on it: check that it is real.",
		sample, 100*share)
}

// ShortTrace says that there are too few samples.
func ShortTrace(samples int) Warning {
	return CodeShortTrace.worded("With only %d samples, every estimate is rough and its faults are hard to see: use a longer trace.",
		samples)
}
