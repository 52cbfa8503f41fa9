package trace

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// binPackets adds up the packets of each whole slot.
func (s *Series) binPackets(ctx context.Context, packets *records, opts Options) error {
	g, err := s.newGrid(packets, opts)
	if err != nil {
		return err
	}
	for _, packet := range packets.all(ctx) {
		if !math.IsNaN(packet.value) {
			s.Values[(packet.time-g.origin)/g.slot] += packet.value
		}
	}
	noun := "row"
	if opts.Kind == kindArrivals {
		noun = "arrival"
	} else if s.Bytes {
		noun = "packet"
	}
	s.finishGrid(g, packets, noun)
	s.noteCoarseClock(g)
	return nil
}

// grid is the slots that events are added into. Its fields are in nanoseconds.
type grid struct {
	origin, slot int64
	resolution   int64 // the step of the events' clock, if it is coarse; otherwise 0
}

// newGrid chooses the slots, and makes room in s for them and for a last partial one.
func (s *Series) newGrid(events *records, opts Options) (grid, error) {
	if opts.Difference {
		return grid{}, input.Errorf("--difference is for a counter, and this is a list of packets: leave it out, or give a table --kind series")
	}
	g := grid{origin: events.earliest, slot: opts.slot(), resolution: events.resolution()}
	span := events.latest - events.earliest
	if g.slot == 0 {
		if s.isMostlySilent(events) {
			return g, events.refuseSpan("most of the trace would be empty", "give --slot")
		}
		g.slot = roundSlot(span, s.Rows)
		if g.resolution > 0 {
			g.slot = ceilTo(g.slot, g.resolution)
		}
		s.note("Chose slots of %s, a round length that holds a few rows; --slot sets another.", formatDuration(float64(g.slot)))
	}
	switch relative := s.clock.kind == elapsedClock; {
	case events.joined:
		// The packets that were joined already must stay in one slot.
		g.origin = events.anchor - ceilTo(events.anchor-events.earliest, g.slot)
	case relative && g.origin >= 0 && g.origin <= span/10: // near enough to 0 that the capture began there
		g.origin = 0
	case relative && span > 0:
		s.note("The times start far from 0, so the slots start at the first row.")
	}
	slots := (events.latest - g.origin) / g.slot
	if slots > MaxSlots {
		return g, events.refuseSpan(
			fmt.Sprintf("slots of %s would number %.3g, above the limit of %d", formatDuration(float64(g.slot)), float64(slots), MaxSlots),
			"use --slot "+formatDuration(math.Pow(10, math.Ceil(math.Log10(float64(events.latest-g.origin)/MaxSlots))))+" or longer")
	}
	s.clock.start, s.Slot, s.Values = g.origin, float64(g.slot)/second, make([]float64, slots+1)
	return g, nil
}

// isMostlySilent reports whether one jump in time is most of the trace.
func (s *Series) isMostlySilent(events *records) bool {
	const minEvents = 100 // fewer prove nothing by a long silence
	return s.Rows >= minEvents && events.jump > (events.latest-events.earliest)/2
}

// finishGrid drops the slots that are not whole, and says what was added up.
func (s *Series) finishGrid(g grid, events *records, noun string) {
	amount := func(work float64) string {
		if s.Bytes {
			return fmt.Sprintf("%.0f bytes", work)
		}
		return fmt.Sprintf("%.6g", work)
	}
	s.note("Read %s, %s in all, over %s.", input.Count(s.Rows-s.Missing, noun), amount(floats.Sum(s.Values)), formatDuration(float64(events.latest-events.earliest)))
	switch last := len(s.Values) - 1; {
	case last == 0:
		s.note("The trace is shorter than one slot.")
	case s.Values[last] != 0:
		s.note("The last slot is not whole, so its %s were left out.", amount(s.Values[last]))
		fallthrough
	default:
		s.Values = s.Values[:last]
	}
	if events.joined && g.origin < events.earliest && len(s.Values) > 1 {
		s.note("The first slot is not whole, so its %s were left out.", amount(s.Values[0]))
		s.Values, s.clock.start = s.Values[1:], g.origin+g.slot
	}
	s.noteCount("Left out %s with no length.", s.Missing, "row")
	if s.isMostlySilent(events) {
		s.note("At %s %d the time jumps by %s, so most slots are empty.", events.place, events.jumpPosition, formatDuration(float64(events.jump)))
	}
}

// noteCoarseClock warns of slots that hold unequal numbers of the clock's ticks.
func (s *Series) noteCoarseClock(g grid) {
	const minTicks = 10 // in a slot; with more, one tick more or less hardly shows
	if g.resolution > 0 && g.slot%g.resolution != 0 && g.slot < minTicks*g.resolution {
		s.note("The times are whole multiples of %s and the slots are not, which makes false bursts: use a multiple for --slot.", formatDuration(float64(g.resolution)))
	}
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

// ceilTo rounds n, which is not negative, up to a multiple of step.
func ceilTo(n, step int64) int64 { return n + (step-n%step)%step }
