package slots

import (
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// wrap32 is where a 32-bit counter, such as ifInOctets, starts again from 0.
const wrap32 = 1 << 32

// difference replaces sorted readings of a running total by its increments, each over
// the interval from one reading to the next.
func (b *Builder) difference() {
	counter, usual, steepest := b.isCounter()
	if !counter && b.wrapsOften() {
		counter, steepest = true, math.Inf(1)
		b.Notes.Add("The counter wraps between most readings, and a second wrap between two cannot be seen: check the mean.")
	}
	if counter {
		b.dropFailedPolls(steepest)
	}
	var wraps, resets, outages int64
	for from, to := range b.pairs(math.IsNaN) {
		change := to.Value - from.Value
		from.Length = to.Time - from.Time
		switch {
		case counter && max(from.Value, to.Value) < wrap32 && usual*float64(from.Length) > wrap32:
			change, outages = math.NaN(), outages+1
		case !counter || change >= 0:
		case from.Value < wrap32 && change+wrap32 <= 2*steepest*float64(from.Length): // it could have reached its top
			change, wraps = change+wrap32, wraps+1
		default:
			change, resets = math.NaN(), resets+1
		}
		from.Value = change
	}
	b.delete(func(row *Record) bool { return row.Length == 0 })
	if b.Count == 0 {
		*b.at(0), b.Count = Record{Value: math.NaN()}, 1
	}
	b.Earliest = b.at(0).Time
	b.Notes.Add("Took the difference of each value from the one before.")
	b.Notes.Count("The counter wrapped at 2^32 %s, which was allowed for.", wraps, "time")
	b.Notes.Count("The counter was reset %s; each reset counts as an empty slot.", resets, "time")
	b.Notes.Count("Left out %s between readings, long enough to hide a wrap at 2^32.", outages, "gap")
}

// dropFailedPolls marks those readings as missing, unless the counter did start again: then
// its next reading is below the one before, not by a wrap, and no more than it could have risen to from 0.
func (b *Builder) dropFailedPolls(steepest float64) {
	const margin = 3 // for a burst larger than any other
	var failed int64
	before := math.Inf(1)
	for next := 0; next < b.Count; next++ {
		first := next
		for next < b.Count && (input.IsFailedPoll(b.at(next).Value) || math.IsNaN(b.at(next).Value)) {
			next++
		}
		restarted := false
		if next < b.Count {
			after, reach := b.at(next).Value, margin*steepest*float64(b.at(next).Time-b.at(max(0, next-1)).Time)
			wrapped := before < wrap32 && after+wrap32-before <= reach
			restarted = after < before && after <= reach && !wrapped && !math.IsInf(steepest, 1)
			before = after
		}
		for i := first; i < next; i++ {
			if row := b.at(i); input.IsFailedPoll(row.Value) && (row.Value > 0 || !restarted) {
				row.Value, failed = math.NaN(), failed+1
			}
		}
	}
	b.Missing += failed
	b.Notes.Count("Took %s of 0, -1 or all ones as failed polls, which have no value.", failed, "counter reading")
}

// isCounter tells a counter, which falls only by starting again, from a path whose
// increments may be negative. It returns the mean and the largest rise in a nanosecond.
func (b *Builder) isCounter() (counter bool, usual, steepest float64) {
	var rises, falls, restarts int
	var risen, elapsed float64
	for before, after := range b.pairs(input.IsFailedPoll) {
		switch {
		case after.Value < 0:
			return false, 0, 0
		case after.Value > before.Value:
			rise, length := after.Value-before.Value, float64(after.Time-before.Time)
			rises, risen, elapsed, steepest = rises+1, risen+rise, elapsed+length, max(steepest, rise/length)
		case after.Value < before.Value/2:
			restarts++
		case after.Value < before.Value:
			falls++
		}
	}
	return restarts < rises && falls <= restarts/2, risen / max(1, elapsed), steepest
}

// wrapsOften reports whether the values are spread evenly over all that 32 bits
// hold. A counter that wraps about as often as it is read shows in no other way.
func (b *Builder) wrapsOften() bool {
	const parts, minReadings = 8, 64
	var counts [parts]float64
	for row := range b.All {
		if row.Value < 0 || row.Value >= wrap32 {
			return false
		} else if !math.IsNaN(row.Value) {
			counts[int(row.Value/wrap32*parts)]++
		}
	}
	total := floats.Sum(counts[:])
	even := total / parts
	tolerance := even/10 + 4*math.Sqrt(even) // a tenth, and four standard deviations of a count
	return total >= minReadings && slices.Min(counts[:]) > max(0, even-tolerance) && slices.Max(counts[:]) < even+tolerance
}

// pairs yields each two successive records that have different times, and values that
// are neither NaN nor skipped.
func (b *Builder) pairs(skipped func(float64) bool) iter.Seq2[*Record, *Record] {
	return func(yield func(from, to *Record) bool) {
		var from *Record
		for to := range b.All {
			if math.IsNaN(to.Value) || skipped(to.Value) || from != nil && from.Time == to.Time {
				continue
			}
			if from != nil && !yield(from, to) {
				return
			}
			from = to
		}
	}
}
