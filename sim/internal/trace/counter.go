package trace

import (
	"iter"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// wrap32 is where a 32-bit counter, such as ifInOctets, starts again from 0.
const wrap32 = 1 << 32

// difference replaces a running total by its increments. An increment across
// missing readings is spread evenly over them.
func (s *Series) difference() {
	counter, steepest := isCounter(s.Values)
	if !counter && wrapsOften(s.Values) {
		counter, steepest = true, wrap32
		s.note("The counter wraps between most readings, and a second wrap between two cannot be seen: check the mean.")
	}
	increments := make([]float64, len(s.Values)-1)
	for i := range increments {
		increments[i] = math.NaN()
	}
	var wraps, resets, spread int
	for from, to := range readings(s.Values) {
		change, slots := s.Values[to]-s.Values[from], float64(to-from)
		if counter && change < 0 {
			// It wrapped if it could have reached its top in the time.
			change += wrap32
			if s.Values[from] >= wrap32 || change > 2*steepest*slots {
				resets++
				continue
			}
			wraps++
		}
		for i := from; i < to; i++ {
			increments[i] = change / slots
		}
		spread += to - from - 1
	}
	s.Values = increments
	s.note("Took the difference of each value from the one before.")
	if spread > 0 {
		s.note("Spread the change evenly across %s.", input.Count(spread, "missing reading"))
	}
	if wraps > 0 {
		s.note("The counter wrapped at 2^32 %s, which was allowed for.", input.Count(wraps, "time"))
	}
	if resets > 0 {
		s.note("The counter was reset %s; each reset counts as an empty slot.", input.Count(resets, "time"))
	}
}

// isCounter tells a counter, which falls only by starting again, from a path
// whose increments may be negative. steepest is the largest rise in a slot.
func isCounter(values []float64) (counter bool, steepest float64) {
	var rises, falls, restarts int
	for from, to := range readings(values) {
		switch before, after := values[from], values[to]; {
		case after < 0:
			return false, 0
		case after > before:
			rises++
			steepest = max(steepest, (after-before)/float64(to-from))
		case after < before/2:
			restarts++
		case after < before:
			falls++
		}
	}
	return restarts < rises && falls <= restarts/2, steepest
}

// wrapsOften reports whether the values are spread evenly over all that 32 bits
// hold. A counter that wraps about as often as it is read shows in no other way.
func wrapsOften(values []float64) bool {
	const parts, minReadings = 8, 64
	var counts [parts]float64
	total := 0.0
	for _, value := range values {
		if value < 0 || value >= wrap32 {
			return false
		}
		if !math.IsNaN(value) {
			counts[int(value/wrap32*parts)]++
			total++
		}
	}
	even := total / parts
	tolerance := even/10 + 4*math.Sqrt(even) // a tenth, and four standard deviations of a count
	return total >= minReadings && slices.Min(counts[:]) > max(0, even-tolerance) && slices.Max(counts[:]) < even+tolerance
}

// readings yields the positions of each two successive values that are not NaN.
func readings(values []float64) iter.Seq2[int, int] {
	return func(yield func(from, to int) bool) {
		from := -1
		for to, value := range values {
			if math.IsNaN(value) {
				continue
			}
			if from >= 0 && !yield(from, to) {
				return
			}
			from = to
		}
	}
}
