package slots

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/cell"
)

// Bin adds events into whole slots: a packet at its time, and a flow evenly over its
// length. The noun is what the notes call one.
func (b *Builder) Bin(noun string) error {
	if b.Plan.Difference {
		return input.Errorf("--difference is for a counter, and this is a list of %ss: leave it out, or give a table --kind series", noun)
	}
	for event := range b.All {
		b.Latest = max(b.Latest, event.Time+event.Length)
	}
	slot, err := b.makeBins(b.Plan.nanoseconds())
	if err != nil {
		return err
	}
	// A long flow adds to the slots within it by two changes of a running level.
	type change struct {
		work  float64
		flows int
	}
	var changes []change
	for event := range b.All {
		start, end := event.Time-b.Clock.start, event.Time-b.Clock.start+event.Length
		switch first, last := start/slot, end/slot; {
		case math.IsNaN(event.Value):
		case first == last:
			b.Values[first] += event.Value
		default:
			if changes == nil {
				changes = make([]change, len(b.Values))
			}
			rate := event.Value / float64(event.Length)
			b.Values[first] += rate * float64((first+1)*slot-start)
			b.Values[last] += rate * float64(end-last*slot)
			changes[first+1] = change{changes[first+1].work + rate*float64(slot), changes[first+1].flows + 1}
			changes[last] = change{changes[last].work - rate*float64(slot), changes[last].flows - 1}
		}
	}
	var level change
	for i, c := range changes {
		level = change{level.work + c.work, level.flows + c.flows}
		if level.flows == 0 {
			level.work = 0 // rather than what rounding has left
		}
		b.Values[i] += level.work
	}
	b.finishBins(noun)
	return nil
}

// makeBins chooses where the slots start and, if slot is 0, how long they are. It makes
// room for them and for a last partial one.
func (b *Builder) makeBins(slot int64) (int64, error) {
	const minTicks = 10 // in a slot; with more, one tick more or less hardly shows
	origin, span, tick := b.Earliest, b.Latest-b.Earliest, b.resolution()
	switch {
	case slot == 0 && b.isMostlySilent():
		return 0, b.askAboutSpan("most of the trace would be empty", slotChoice(roundSlot(span, b.Rows)))
	case slot == 0:
		slot = (roundSlot(span, b.Rows) + tick - 1) / tick * tick
		b.Notes.Add("Chose slots of %s, a round length that holds a few rows; --slot sets another.", Duration(slot))
	case slot%tick != 0 && slot/minTicks < tick:
		b.Notes.Add("The times are whole multiples of %s and the slots are not, which makes false bursts: use a multiple for --slot.",
			Duration(tick))
	}
	switch relative := b.Clock.Kind == Elapsed; {
	case b.joined:
		// The packets that were joined already must stay in one slot.
		origin = b.slotStart(b.Earliest, slot)
	case relative && origin >= 0 && origin <= span/10: // near enough to 0 that the capture began there
		origin = 0
	case relative && span > 0:
		b.Notes.Add("The times start far from 0, so the slots start at the first row.")
	}
	count := (b.Latest - origin) / slot
	if count > Max {
		shortest := math.Pow(10, math.Ceil(math.Log10(float64(b.Latest-origin)/Max)))
		fault := fmt.Sprintf("slots of %s would number %.3g, above the limit of %d", Duration(slot), float64(count), Max)
		return 0, b.askAboutSpan(fault, slotChoice(int64(shortest)))
	}
	b.Clock.start, b.Slot, b.Values = origin, float64(slot)/cell.Second, make([]float64, count+1)
	return slot, nil
}

func slotChoice(slot int64) input.Choice {
	return input.Option("slot", strings.ReplaceAll(Duration(slot), " ", ""), "or longer")
}

func (b *Builder) isMostlySilent() bool {
	const minEvents = 100 // fewer prove nothing by a long silence
	return b.Rows >= minEvents && b.isMostlyOneJump()
}

// finishBins drops the slots that are not whole, and says what was added up.
func (b *Builder) finishBins(noun string) {
	amount := map[bool]string{true: "%.0f bytes", false: "%.6g"}[b.Bytes]
	b.Notes.Add("Read %s, "+amount+" in all, over %s.",
		input.Count(b.Rows-b.Missing, noun), floats.Sum(b.Values), Duration(b.Latest-b.Earliest))
	switch last := len(b.Values) - 1; {
	case last == 0:
		b.Notes.Add("The trace is shorter than one slot.")
	case b.Values[last] != 0:
		b.Notes.Add("The last slot is not whole, so its "+amount+" were left out.", b.Values[last])
		fallthrough
	default:
		b.Values = b.Values[:last]
	}
	if b.joined && b.Clock.start < b.Earliest && len(b.Values) > 1 {
		b.Notes.Add("The first slot is not whole, so its "+amount+" were left out.", b.Values[0])
		b.Values, b.Clock.start = b.Values[1:], b.timeOf(1)
	}
	b.Notes.Count("Left out %s with no length.", b.Missing, "row")
	if b.isMostlySilent() {
		b.Notes.Add("At %s %d the time jumps by %s, so most slots are empty.", b.Place, b.jumpPosition, Duration(b.jump))
	}
}

// resolution returns the step of the clock that timed the first records, if it is so
// coarse that they share times or it counts whole seconds. Otherwise it is 1 ns.
func (b *Builder) resolution() (step int64) {
	const minRecords = 20 // with fewer, a common divisor may be chance
	shared := false
	for i := 1; i < min(sampled, b.Count); i++ {
		interval := abs(b.at(i).Time - b.at(i-1).Time)
		shared = shared || interval == 0
		for interval != 0 {
			step, interval = interval, step%interval // Euclid's algorithm
		}
	}
	if b.Count < minRecords || !shared && step%cell.Second != 0 {
		return 1
	}
	return max(1, step)
}

// roundSlot is the shortest power of ten that holds two packets on average and
// makes a million slots at most. Shorter slots would show only single packets.
func roundSlot(span, packets int64) int64 {
	const millisecond, minSlots, maxSlots = 1_000_000, 9, 1_000_000
	if span == 0 {
		return millisecond
	}
	slot := int64(1)
	for span/slot > max(minSlots, min(maxSlots, packets/2)) {
		slot *= 10
	}
	return slot
}
