package scenario

import (
	"math"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// Recording returns the work of each slot of the trace that the sources copy, or nil if they copy none.
func (t Traffic) Recording() []float64 {
	if !t.copiesTrace() || t.Trace.series == nil {
		return nil
	}
	return t.Trace.series.Values()
}

// SlotWarnings say so if the link serves the level in less than one slot of a trace. Work is
// taken to arrive evenly within a slot, so the bursts that would cause such a wait are missing.
// A bare amount in slots of no known length says nothing about time, and gets no warning.
func (s Scenario) SlotWarnings() warn.List {
	const slotsInADelay = 4 // finer slots change the service little
	delay := s.Slots(s.Level)
	measured := slices.ContainsFunc(s.AllClasses(), func(class Scenario) bool { return class.Fitted() || class.copiesTrace() })
	switch {
	case !measured || !(delay < 1) || (s.Slot == 0 && s.Level.In == InWork):
		return nil
	case s.Slot == 0:
		return warn.List{warn.DelayBelowSlot("slot", "")}
	}
	finer := ""
	if delay > 0 {
		seconds := delay * s.Slot.Seconds() / slotsInADelay
		decade := math.Pow(10, math.Floor(math.Log10(seconds)))
		finer = strings.ReplaceAll(input.FormatDuration(decade*math.Round(seconds/decade)), " ", "")
	}
	return warn.List{warn.DelayBelowSlot("slot of "+s.ShowSlots(1), finer)}
}
