package trace

import (
	"context"
	"fmt"
	"math"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// binPackets adds up the packets of each whole slot.
func (s *Series) binPackets(ctx context.Context, packets *records, opts Options) error {
	if opts.Difference {
		return input.Errorf("--difference is for a counter, and this is a list of packets: leave it out, or give a table --kind series")
	}
	// A few packets prove nothing by a long silence.
	const manyPackets = 100
	span := packets.latest - packets.earliest
	silent := s.Rows >= manyPackets && packets.jump > span/2
	slot := opts.slot()
	if slot == 0 {
		if silent {
			return packets.refuseSpan("most of the trace would be empty", "give --slot")
		}
		slot = roundSlot(span, s.Rows)
		s.note("Chose slots of %s, a round length that holds a few packets; --slot sets another.", formatDuration(float64(slot)))
	}
	origin := packets.earliest
	if !packets.absolute && origin >= 0 && origin <= span/10 {
		origin = 0
	} else if !packets.absolute && span > 0 {
		s.note("The times start far from 0, so the slots start at the first packet.")
	}
	slots := (packets.latest - origin) / slot
	if slots > MaxSlots {
		return packets.refuseSpan(
			fmt.Sprintf("slots of %s would number %.3g, above the limit of %d", formatDuration(float64(slot)), float64(slots), MaxSlots),
			"use --slot "+formatDuration(math.Pow(10, math.Ceil(math.Log10(float64(packets.latest-origin)/MaxSlots))))+" or longer")
	}

	s.clock.start = origin
	s.Slot, s.Values = float64(slot)/second, make([]float64, slots+1)
	var total float64
	for _, packet := range packets.all(ctx) {
		if !math.IsNaN(packet.value) {
			s.Values[(packet.time-origin)/slot] += packet.value
			total += packet.value
		}
	}
	s.note("Read %s, %.0f bytes in all, over %s.", count(s.Rows-s.Missing, "packet"), total, formatDuration(float64(span)))
	if slots > 0 {
		s.note("The last slot is not whole, so its %.0f bytes were left out.", s.Values[slots])
		s.Values = s.Values[:slots]
	} else {
		s.note("The trace is shorter than one slot.")
	}
	if s.Missing > 0 {
		s.note("Left out %s with no length.", count(s.Missing, "row"))
	}
	if silent {
		s.note("At %s %d the time jumps by %s, so most slots are empty.", packets.place, packets.jumpPosition, formatDuration(float64(packets.jump)))
	}
	return nil
}

// roundSlot is the shortest power of ten that holds two packets on average and
// makes a million slots at most. Shorter slots would show only single packets.
func roundSlot(span, packets int64) int64 {
	const millisecond, mostSlots = 1_000_000, 1_000_000
	if span == 0 {
		return millisecond
	}
	slot := int64(1)
	for span/slot > max(9, min(mostSlots, packets/2)) {
		slot *= 10
	}
	return slot
}
