package slots

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// Record is a row or a packet. Times are in whole nanoseconds, since a float64
// cannot tell which slot an epoch time at a boundary falls in.
type Record struct {
	Time   int64
	Length int64   // how long it lasts; 0 if it does not say
	Value  float64 // NaN if missing
}

// sampled is how many records are held together, and how many stand for all in a measurement.
const sampled = 1 << 14

// Builder gathers the records of a file, and makes a Series of them.
type Builder struct {
	Series
	Plan  Plan
	Place string // what a position in the file is called, such as "line" or "packet"

	Count            int
	Earliest, Latest int64
	chunks           [][]Record // which grow without being copied; one slice nearly doubles the memory

	// The widest stretch of time that a record jumped over and no later one fell in:
	// its start and its length, and the position of that record.
	jumpStart, jump, jumpPosition int64

	// Once packets have been joined, the slots must have a boundary at anchor.
	joined bool
	anchor int64
}

// Add appends the record at a position in the file.
func (b *Builder) Add(rec Record, position int64) error {
	switch ahead, behind, into := rec.Time-b.Latest, b.Earliest-rec.Time, rec.Time-b.jumpStart; {
	case b.Count == Max:
		return input.Errorf("%s %d: the limit is %d rows: use part of the file, or give a capture a longer --slot", b.Place, position, Max)
	case b.Count == 0:
		b.Earliest, b.Latest = rec.Time, rec.Time
	case ahead > b.jump:
		b.jumpStart, b.jump, b.jumpPosition = b.Latest, ahead, position
	case behind > b.jump:
		b.jumpStart, b.jump, b.jumpPosition = rec.Time, behind, position
	case into > 0 && into < b.jump/2: // the longer of the two parts is still empty
		b.jumpStart, b.jump = rec.Time, b.jump-into
	case into > 0 && into < b.jump:
		b.jump = into
	}
	if b.Count%sampled == 0 {
		b.chunks = append(b.chunks, make([]Record, sampled))
	}
	*b.at(b.Count), b.Count = rec, b.Count+1
	b.Earliest, b.Latest = min(b.Earliest, rec.Time), max(b.Latest, rec.Time)
	return nil
}

func (b *Builder) at(i int) *Record { return &b.chunks[i/sampled][i%sampled] }

// All visits the records in order.
func (b *Builder) All(yield func(*Record) bool) {
	for i := 0; i < b.Count && yield(b.at(i)); {
		i++
	}
}

func (b *Builder) delete(unwanted func(*Record) bool) {
	kept := 0
	for row := range b.All {
		if !unwanted(row) {
			*b.at(kept), kept = *row, kept+1
		}
	}
	b.Count = kept
}

// AddPacket is Add for a packet. If the plan gives the slot, it joins packets of the same
// slot, so that a capture of any size fits. The first ones stay apart, as a late one among
// them may yet move the start of the slots.
func (b *Builder) AddPacket(rec Record, position int64) error {
	slot := b.Plan.nanoseconds()
	if slot == 0 || b.Count <= sampled {
		return b.Add(rec, position)
	}
	if !b.joined {
		b.joined, b.anchor = true, b.Earliest
	}
	last := b.at(b.Count - 1)
	if b.slotStart(rec.Time, slot) != b.slotStart(last.Time, slot) {
		return b.Add(rec, position)
	}
	last.Value, b.Earliest, b.Latest = last.Value+rec.Value, min(b.Earliest, rec.Time), max(b.Latest, rec.Time)
	return nil
}

// slotStart returns the start of the slot that holds a time, with the boundaries of the joined packets.
func (b *Builder) slotStart(at, slot int64) int64 { return at - ((at-b.anchor)%slot+slot)%slot }

// Retime changes the time of every record so far.
func (b *Builder) Retime(change func(*Record) int64) {
	for i := range b.Count {
		at := change(b.at(i))
		if i == 0 {
			b.Earliest, b.Latest, b.jump = at, at, 0
		}
		b.at(i).Time, b.Earliest, b.Latest = at, min(b.Earliest, at), max(b.Latest, at)
	}
}

// Sort puts the records in order of time, and returns a note if they were not.
func (b *Builder) Sort(ctx context.Context) (note string) {
	var rises, falls bool
	for i := 1; i < b.Count; i++ {
		rises, falls = rises || b.at(i).Time > b.at(i-1).Time, falls || b.at(i).Time < b.at(i-1).Time
	}
	if !falls {
		return ""
	}
	flat := slices.Concat(b.chunks...)
	b.chunks = slices.Collect(slices.Chunk(flat, sampled))
	if !rises {
		slices.Reverse(flat[:b.Count])
		return "The newest row came first; the order was reversed."
	}
	var ended atomic.Bool
	defer context.AfterFunc(ctx, func() { ended.Store(true) })()
	slices.SortFunc(flat[:b.Count], func(x, y Record) int {
		if ended.Load() {
			return 0 // which finishes the sort in one pass
		}
		return cmp.Compare(x.Time, y.Time)
	})
	return "Some rows were out of order; they were sorted by time."
}

// NoTimes is the choice to ignore a file's times.
var NoTimes = input.Option("time-column", "none", "to take each row as a slot")

func (b *Builder) isMostlyOneJump() bool {
	return b.Count > 2 && b.jump > (b.Latest-b.Earliest)/2
}

// askAboutSpan explains a trace that would make too many slots, or mostly empty ones.
// If one jump is most of it, the cause is likely a wild time.
func (b *Builder) askAboutSpan(fault string, choices ...input.Choice) error {
	if b.isMostlyOneJump() {
		fault = fmt.Sprintf("%s %d: the time jumps by %s, so %s, unless that time is corrected",
			b.Place, b.jumpPosition, Duration(b.jump), fault)
	}
	return input.Ask(fault, choices...)
}

func abs(n int64) int64 { return max(n, -n) }
