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

// records holds a file's rows in chunks, which grow without being copied.
type records struct {
	chunks [][]record
	count  int

	place    string // what a position in the file is called: "line" or "packet"
	absolute bool   // whether times are dates, rather than counted from a start

	earliest, latest int64

	// The widest jump in time from one record to the next, and its position.
	jump, jumpPosition int64
}

const chunkSize = 1 << 14

func (r *records) at(i int) *record { return &r.chunks[i/chunkSize][i%chunkSize] }

func (r *records) add(rec record, position int64) error {
	if r.count == MaxSlots {
		return input.Errorf("%s %d: the limit is %d rows: use part of the file, or give a capture a longer --slot", r.place, position, MaxSlots)
	}
	if r.count == 0 {
		r.earliest, r.latest = rec.time, rec.time
	} else if jump := abs(rec.time - r.at(r.count-1).time); jump > r.jump {
		r.jump, r.jumpPosition = jump, position
	}
	r.earliest, r.latest = min(r.earliest, rec.time), max(r.latest, rec.time)
	if r.count%chunkSize == 0 {
		r.chunks = append(r.chunks, make([]record, chunkSize))
	}
	*r.at(r.count) = rec
	r.count++
	return nil
}

// addPacket is add for a packet whose slot length may be known. It then joins
// packets of the same slot, so that a capture of any size fits. The first ones
// stay apart, as a late one among them may yet move the start of the slots.
func (r *records) addPacket(rec record, position, slot int64) error {
	if slot > 0 && r.count > chunkSize && rec.time >= r.earliest {
		if last := r.at(r.count - 1); (rec.time-r.earliest)/slot == (last.time-r.earliest)/slot {
			last.value += rec.value
			r.latest = max(r.latest, rec.time)
			return nil
		}
	}
	return r.add(rec, position)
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
func (r *records) retime(ctx context.Context, change func(int64) int64) {
	r.jump = 0
	for i, rec := range r.all(ctx) {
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
	flat := make([]record, r.count)
	for i, chunk := range r.chunks {
		part := flat[i*chunkSize : min(r.count, (i+1)*chunkSize)]
		copy(part, chunk)
		r.chunks[i] = part
	}
	comparisons, ended := 0, false
	slices.SortFunc(flat, func(a, b record) int {
		if comparisons++; comparisons%chunkSize == 0 {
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
