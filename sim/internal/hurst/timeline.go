package hurst

import (
	"math"
	"strconv"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

const (
	minute = 60.0 // seconds
	hour   = 60 * minute
	day    = 24 * hour
)

// Timeline places a series in the trace that it was read from, so that warnings
// can name times, and offer values for --busiest, --from and --to. The zero value
// is a whole trace with no times.
type Timeline struct {
	Slot    float64 // the length of a slot in seconds; 0 if unknown
	Skipped int     // how many slots of the trace come before the series
}

// describe writes a number of slots as a duration, if slots have one.
func (t Timeline) describe(slots float64) string {
	if t.Slot == 0 {
		return strconv.FormatFloat(slots, 'f', 0, 64) + " slots"
	}
	return input.FormatDuration(slots * t.Slot)
}

// stretch is the slots in [from, to) of the series, as the flags take them.
func (t Timeline) stretch(from, to int) warn.Stretch {
	s := warn.Stretch{Length: strconv.Itoa(to - from), From: t.Skipped + from + 1, To: t.Skipped + to}
	if t.Slot > 0 {
		typed := strings.ReplaceAll(input.FormatDuration(float64(to-from)*t.Slot), " ", "")
		// A duration is offered only if its few digits give the same slots back.
		if q, err := input.ParseQuantity(typed); err == nil && int(math.Round(q.Value/t.Slot)) == to-from {
			s.Length = typed
		}
	}
	return s
}

// busiest returns the busiest stretch of about the given number of slots, or of
// as many more as a fit needs. It reports false if that is longer than maxSlots.
func (t Timeline) busiest(x []float64, slots, maxSlots float64) (warn.Stretch, bool) {
	length := t.roundLength(max(slots, MinSamples))
	if float64(length) > maxSlots {
		length = MinSamples
	}
	if float64(length) > maxSlots || length >= len(x) {
		return warn.Stretch{}, false
	}
	from := numeric.Busiest(x, length)
	return t.stretch(from, from+length), true
}

// roundLength rounds a number of slots up to a whole number of days, hours,
// minutes or seconds, whichever is the largest that it reaches.
func (t Timeline) roundLength(slots float64) int {
	for _, unit := range []float64{day, hour, minute, 1} {
		if seconds := slots * t.Slot; seconds >= unit {
			const rounding = 1e-9 // keeps a length that is whole already
			return max(MinSamples, int(math.Round(math.Ceil(seconds/unit-rounding)*unit/t.Slot)))
		}
	}
	return int(math.Ceil(slots))
}
