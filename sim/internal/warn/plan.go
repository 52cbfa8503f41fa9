package warn

import (
	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/param"
)

// The warnings about a plan, and about a question that a trace cannot answer as it was asked.
const (
	CodeLargeHeadroom   Code = "large_headroom"
	CodePartOverloads   Code = "part_overloads"
	CodeRangeIncomplete Code = "range_incomplete"
	CodeDelayBelowSlot  Code = "delay_below_slot"
	CodeTargetAboveHalf Code = "target_above_half"
	CodeNegativeTraffic Code = "negative_traffic"
)

// LargeHeadroom gives the least and the most service that the parts of a trace need, and its length.
func LargeHeadroom(least, most, span string) Warning {
	return CodeLargeHeadroom.worded("The recording does not settle the question, since its parts need from %s to %s: "+
		"record several times its %s, and take in the busiest hours.", least, most, span)
}

// NoRoomForHeadroom says that no buffer or delay, as named by key, leaves the link its headroom.
func NoRoomForHeadroom(headroom float64, key string) Warning {
	return CodePartOverloads.worded("There is no %s to plan for, since the mean traffic with its headroom of %s would fill the link: "+
		"raise the service, or solve for it.", key, param.Percent(headroom))
}

// PlanIncomplete says that the search for a plan gave no answer.
func PlanIncomplete() Warning {
	return CodeRangeIncomplete.worded("The search for the plan gave no answer in time: allow more time, or raise the target.")
}

// DelayBelowSlot names the slot of a trace that is too coarse, and a finer one if the slot's length is known.
func DelayBelowSlot(slot, finer string) Warning {
	capture := "capture the packets of a busy hour, as with tcpdump -s 96 -w link.pcap, and give that "
	if finer == "" {
		capture += "a --slot well below the delay"
	} else {
		capture += "--slot " + finer
	}
	return CodeDelayBelowSlot.worded("The answer is only a floor on what the link needs, since the delay is shorter than "+
		"the trace's %s: %s.", slot, capture)
}

// TargetAboveHalf is for a target that is more likely the share that should be fine.
func TargetAboveHalf(target float64) Warning {
	return CodeTargetAboveHalf.worded("The target lets the link fail %s of the time: if it should be fine for that share, "+
		"give the target %s.",
		param.Percent(target), param.Short(param.Tidy(1-target)))
}

// NegativeTraffic gives the share of a trace's slots that are negative.
func NegativeTraffic(share float64) Warning {
	return CodeNegativeTraffic.worded("The trace is negative in %s of its slots, which empties the queue and lowers the answer: "+
		"if the sign marks a direction, size each direction by itself.", param.Percent(numeric.Round(share, 2)))
}
