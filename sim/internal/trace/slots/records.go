package slots

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// Record is a row or a packet. Times are in whole nanoseconds, since a float64
// cannot tell which slot an epoch time at a boundary falls in.
type Record struct {
	Time   int64
	Length int64   // how long it lasts; 0 if it does not say
	Value  float64 // NaN if missing
}

// chunkSize is how many records are held together, and how many stand for all in a measurement.
const chunkSize = 1 << 14

// Records holds a file's rows, in chunks so that they grow without being copied.
type Records struct {
	Place            string // what a position in the file is called, such as "line" or "packet"
	Count            int
	Earliest, Latest int64

	chunks [][]Record

	// The widest stretch of time that a record jumped over and no later one fell in:
	// its start and its length, and the position of that record.
	jumpStart, jump, jumpPosition int64

	// Once packets have been joined, the slots must have a boundary at anchor.
	joined bool
	anchor int64
}

func (r *Records) at(i int) *Record { return &r.chunks[i/chunkSize][i%chunkSize] }

func (r *Records) append(rec Record) {
	if r.Count == len(r.chunks)*chunkSize {
		r.chunks = append(r.chunks, make([]Record, chunkSize))
	}
	*r.at(r.Count) = rec
	r.Count++
}

func (r *Records) delete(unwanted func(*Record) bool) {
	kept := 0
	for i := range r.Count {
		if !unwanted(r.at(i)) {
			*r.at(kept) = *r.at(i)
			kept++
		}
	}
	r.Count = kept
}

// All visits the records in order, and stops early when the context ends.
func (r *Records) All(ctx context.Context) iter.Seq2[int, *Record] {
	return func(yield func(int, *Record) bool) {
		for i := range r.Count {
			if i%chunkSize == 0 && ctx.Err() != nil || !yield(i, r.at(i)) {
				return
			}
		}
	}
}

// Add appends the record at a position in the file.
func (r *Records) Add(rec Record, position int64) error {
	if r.Count == Max {
		return input.Errorf("%s %d: the limit is %d rows: use part of the file, or give a capture a longer --slot", r.Place, position, Max)
	}
	if r.Count == 0 {
		r.Earliest, r.Latest = rec.Time, rec.Time
	}
	switch ahead, behind := rec.Time-r.Latest, r.Earliest-rec.Time; {
	case ahead > r.jump:
		r.jumpStart, r.jump, r.jumpPosition = r.Latest, ahead, position
	case behind > r.jump:
		r.jumpStart, r.jump, r.jumpPosition = rec.Time, behind, position
	case rec.Time > r.jumpStart && rec.Time < r.jumpStart+r.jump:
		// The longer of the two parts is still empty.
		if before := rec.Time - r.jumpStart; before < r.jump/2 {
			r.jumpStart, r.jump = rec.Time, r.jump-before
		} else {
			r.jump = before
		}
	}
	r.Earliest, r.Latest = min(r.Earliest, rec.Time), max(r.Latest, rec.Time)
	r.append(rec)
	return nil
}

// AddPacket is Add for a packet whose slot, in nanoseconds, may be known. It then joins
// packets of the same slot, so that a capture of any size fits. The first ones
// stay apart, as a late one among them may yet move the start of the slots.
func (r *Records) AddPacket(rec Record, position, slot int64) error {
	if slot == 0 || r.Count <= chunkSize {
		return r.Add(rec, position)
	}
	if !r.joined {
		r.joined, r.anchor = true, r.Earliest
	}
	slotOf := func(at int64) int64 {
		if at < r.anchor {
			return (at-r.anchor+1)/slot - 1
		}
		return (at - r.anchor) / slot
	}
	last := r.at(r.Count - 1)
	if slotOf(rec.Time) != slotOf(last.Time) {
		return r.Add(rec, position)
	}
	last.Value += rec.Value
	r.Earliest, r.Latest = min(r.Earliest, rec.Time), max(r.Latest, rec.Time)
	return nil
}

// lengths returns those of the first records that have one, sorted.
func (r *Records) lengths() (lengths []float64) {
	for i := range min(chunkSize, r.Count) {
		if length := r.at(i).Length; length > 0 {
			lengths = append(lengths, float64(length))
		}
	}
	slices.Sort(lengths)
	return lengths
}

// MedianLength is that of the first records, in nanoseconds.
func (r *Records) MedianLength() float64 {
	lengths := r.lengths()
	if i := len(lengths) - 1 - min(chunkSize, r.Count)/2; i >= 0 {
		return lengths[i]
	}
	return 0
}

// Retime changes the time of every record so far.
func (r *Records) Retime(change func(int64) int64) {
	r.jump = 0
	for i := range r.Count {
		rec := r.at(i)
		rec.Time = change(rec.Time)
		if i == 0 {
			r.Earliest, r.Latest = rec.Time, rec.Time
		}
		r.Earliest, r.Latest = min(r.Earliest, rec.Time), max(r.Latest, rec.Time)
	}
}

// Sort puts the records in order of time, and returns a note if they were not.
func (r *Records) Sort(ctx context.Context) (note string) {
	var rises, falls bool
	for i, rec := range r.All(ctx) {
		previous := r.at(max(0, i-1)).Time
		rises, falls = rises || rec.Time > previous, falls || rec.Time < previous
	}
	if !falls {
		return ""
	}
	flat := make([]Record, r.Count)
	for i, chunk := range r.chunks {
		r.chunks[i] = flat[i*chunkSize:][:copy(flat[i*chunkSize:], chunk)]
	}
	if !rises {
		slices.Reverse(flat)
		return "The newest row came first; the order was reversed."
	}
	comparisons, ended := 0, false
	slices.SortFunc(flat, func(a, b Record) int {
		comparisons++
		ended = ended || comparisons%chunkSize == 0 && ctx.Err() != nil
		if ended {
			return 0 // which finishes the sort in one pass
		}
		return cmp.Compare(a.Time, b.Time)
	})
	return "Some rows were out of order; they were sorted by time."
}

// NoTimes is the choice to ignore a file's times.
var NoTimes = input.Option("time-column", "none", "to take each row as a slot")

func (r *Records) isMostlyOneJump() bool { return r.Count > 2 && r.jump > (r.Latest-r.Earliest)/2 }

// askAboutSpan explains a trace that would make too many slots, or mostly empty ones.
// If one jump is most of it, the cause is likely a wild time.
func (r *Records) askAboutSpan(fault string, choices ...input.Choice) error {
	if r.isMostlyOneJump() {
		fault = fmt.Sprintf("%s %d: the time jumps by %s, so %s, unless that time is corrected",
			r.Place, r.jumpPosition, Duration(r.jump), fault)
	}
	return input.Ask(fault, choices...)
}

func abs(n int64) int64 { return max(n, -n) }
