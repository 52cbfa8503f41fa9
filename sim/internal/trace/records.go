package trace

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// record is a row or a packet. Time is in whole nanoseconds, since a float64
// cannot tell which slot an epoch time at a boundary falls in.
type record struct {
	time  int64
	value float64 // NaN if missing
}

// records holds a file's rows.
type records struct {
	chunks[record]
	place string // what a position in the file is called, such as "line" or "packet"

	earliest, latest int64

	// The widest stretch of time that a record jumped over and no later one fell in:
	// its start and its length, and the position of that record.
	jumpStart, jump, jumpPosition int64

	// Once packets have been joined, the slots must have a boundary at anchor.
	joined bool
	anchor int64
}

func (r *records) add(rec record, position int64) error {
	if r.count == MaxSlots {
		return input.Errorf("%s %d: the limit is %d rows: use part of the file, or give a capture a longer --slot", r.place, position, MaxSlots)
	}
	if r.count == 0 {
		r.earliest, r.latest = rec.time, rec.time
	}
	switch ahead, behind := rec.time-r.latest, r.earliest-rec.time; {
	case ahead > r.jump:
		r.jumpStart, r.jump, r.jumpPosition = r.latest, ahead, position
	case behind > r.jump:
		r.jumpStart, r.jump, r.jumpPosition = rec.time, behind, position
	case rec.time > r.jumpStart && rec.time < r.jumpStart+r.jump:
		// The longer of the two parts is still empty.
		if before := rec.time - r.jumpStart; before < r.jump/2 {
			r.jumpStart, r.jump = rec.time, r.jump-before
		} else {
			r.jump = before
		}
	}
	r.earliest, r.latest = min(r.earliest, rec.time), max(r.latest, rec.time)
	r.append(rec)
	return nil
}

// addPacket is add for a packet whose slot length may be known. It then joins
// packets of the same slot, so that a capture of any size fits. The first ones
// stay apart, as a late one among them may yet move the start of the slots.
func (r *records) addPacket(rec record, position, slot int64) error {
	if slot == 0 || r.count <= chunkSize {
		return r.add(rec, position)
	}
	if !r.joined {
		r.joined, r.anchor = true, r.earliest
	}
	slotOf := func(at int64) int64 {
		if at < r.anchor {
			return (at-r.anchor+1)/slot - 1
		}
		return (at - r.anchor) / slot
	}
	last := r.at(r.count - 1)
	if slotOf(rec.time) != slotOf(last.time) {
		return r.add(rec, position)
	}
	last.value += rec.value
	r.earliest, r.latest = min(r.earliest, rec.time), max(r.latest, rec.time)
	return nil
}

// times yields the time of each record.
func (r *records) times() iter.Seq[int64] {
	return func(yield func(int64) bool) {
		for i := range r.count {
			if !yield(r.at(i).time) {
				return
			}
		}
	}
}

// resolution returns the step of the clock that timed the first records, if it is
// so coarse that they share times or it counts whole seconds. Otherwise it is 0.
func (r *records) resolution() (step int64) {
	const minRecords = 20 // with fewer, a common divisor may be chance
	shared := false
	for i := 1; i < min(chunkSize, r.count); i++ {
		interval := abs(r.at(i).time - r.at(i-1).time)
		for shared = shared || interval == 0; interval != 0; {
			step, interval = interval, step%interval // Euclid's algorithm
		}
	}
	if r.count < minRecords || !shared && step%second != 0 {
		return 0
	}
	return step
}

// all visits the records in order, and stops early when the context ends.
func (r *records) all(ctx context.Context) iter.Seq2[int, *record] {
	return func(yield func(int, *record) bool) {
		for i := range r.count {
			if i%chunkSize == 0 && ctx.Err() != nil || !yield(i, r.at(i)) {
				return
			}
		}
	}
}

// retime changes the time of every record so far.
func (r *records) retime(change func(int64) int64) {
	r.jump = 0
	for i := range r.count {
		rec := r.at(i)
		rec.time = change(rec.time)
		if i == 0 {
			r.earliest, r.latest = rec.time, rec.time
		}
		r.earliest, r.latest = min(r.earliest, rec.time), max(r.latest, rec.time)
	}
}

// sort puts the records in order of time, and returns a note if they were not.
func (r *records) sort(ctx context.Context) (note string) {
	var rises, falls bool
	for i, rec := range r.all(ctx) {
		previous := r.at(max(0, i-1)).time
		rises, falls = rises || rec.time > previous, falls || rec.time < previous
	}
	switch {
	case !falls:
		return ""
	case !rises:
		for i, rec := range r.all(ctx) {
			if mirror := r.count - 1 - i; i < mirror {
				*rec, *r.at(mirror) = *r.at(mirror), *rec
			}
		}
		return "The newest row came first; the order was reversed."
	}
	flat := r.flatten()
	comparisons, ended := 0, false
	slices.SortFunc(flat, func(a, b record) int {
		comparisons++
		if comparisons%chunkSize == 0 {
			ended = ctx.Err() != nil
		}
		if ended {
			return 0 // which finishes the sort in one pass
		}
		return cmp.Compare(a.time, b.time)
	})
	return "Some rows were out of order; they were sorted by time."
}

// refuseSpan explains a trace that would make too many slots, or mostly empty
// ones: by a wild time if one jump is most of it, and otherwise by remedy.
func (r *records) refuseSpan(fault, remedy string) error {
	if r.count > 2 && r.jump > (r.latest-r.earliest)/2 {
		return input.Errorf("%s %d: the time jumps by %s, so %s: correct that time or split the file there, or %s",
			r.place, r.jumpPosition, formatDuration(float64(r.jump)), fault, remedy)
	}
	return input.Errorf("%s: %s", fault, remedy)
}

func abs(n int64) int64 { return max(n, -n) }
