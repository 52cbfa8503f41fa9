// Package slots turns records, each a time and a value, into the work of consecutive
// slots of equal length. Readings are placed in slots, and packets and flows are added
// into them. It also fills gaps, differences counters and keeps a part of the result.
package slots

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/cell"
)

// Max limits both the rows of a file and the slots made from them, so that reading
// and fitting stay under 2 GB.
const Max = 20_000_000

// Series is a trace as the work of consecutive slots. Its text is safe to print.
type Series struct {
	Values []float64 // finite, and at least one
	Slot   float64   // seconds; 0 if unknown
	Bytes  bool      // whether the values are known to be bytes a slot

	Format string // such as "CSV", "text packet list" or "pcap, gzipped"
	Rows   int64  // rows of data, or packets, that were kept

	// The columns that were read, each by name or by number from 1, or "".
	Column, TimeColumn, DurationColumn string

	// Preview is the names of a table's columns, and then its first rows.
	Preview [][]string

	Gaps     int64 // slots that had no row
	Repeated int64 // rows in the same slot as an earlier one
	Missing  int64 // rows that had no value

	// Wrapping says that the values look like a 32-bit counter that wraps often.
	Wrapping bool

	Skipped int // slots that come before the part that was kept
	Clock   Clock

	Notes input.Notes // what was found, and what was done about it
}

// ClockKind is how a trace's file tells the time.
type ClockKind int

// The kinds of clock.
const (
	NoClock   ClockKind = iota
	Elapsed             // numbers counted from some start
	TimeOfDay           // with no date
	Calendar            // dates, or times since 1970
)

// Clock ties a series' slots to the times in its file.
type Clock struct {
	Kind     ClockKind
	Zone     int64   // the offset from UTC of the file's first time, in nanoseconds
	Unit     float64 // of a bare number, in nanoseconds; 0 if the file has none
	Order    string  // of the day and the month in the file: "dmy", "mdy" or ""
	Yearless bool    // whether the file's dates have no year

	start int64 // when the first slot begins, in nanoseconds
}

// Plan says what the records are, and which slots are wanted.
type Plan struct {
	Slot       float64 // in seconds; 0 to take it from the records
	Gaps       string  // linear, mean, zero or skip; "" is linear, if the gaps are few
	Rates      bool    // whether the values are amounts a second
	Difference bool    // whether they are a running total
	Adding     bool    // whether records of one time are added, rather than averaged
}

func (p Plan) nanoseconds() int64 { return int64(math.Round(p.Slot * cell.Second)) }

// Duration writes a number of nanoseconds for a message.
func Duration[N int64 | float64](nanoseconds N) string {
	return input.FormatDuration(float64(nanoseconds) / cell.Second)
}

// List takes records whose times mean nothing as consecutive slots.
func (b *Builder) List() error {
	for i := range b.Count {
		b.at(i).Time, b.at(i).Length = int64(i), 0
	}
	if b.Plan.Difference {
		b.difference()
	}
	b.Clock = Clock{}
	if err := b.place(ruler{step: 1}); err != nil {
		return err
	}
	b.Slot, b.Gaps = b.Plan.Slot, 0
	const (
		minRows  = 20   // with fewer, the last may be the sum of the others by chance
		minRatio = 5    // of the sum to the largest value; so may it be where nearly all are 0
		rounding = 1e-9 // the relative error of the sum
	)
	if last := len(b.Values) - 1; last >= minRows {
		others := b.Values[:last]
		if sum := floats.Sum(others); sum > minRatio*floats.Max(others) && math.Abs(b.Values[last]-sum) < rounding*sum {
			b.Values, b.Rows = others, b.Rows-1
			b.Notes.Add("The last row is the total of the others, so it was left out.")
		}
	}
	return b.finish()
}

// finish turns slots of readings into slots of work.
func (b *Builder) finish() error {
	b.Wrapping = !b.Plan.Difference && b.wrapsOften()
	if err := b.fillGaps(b.Plan.Gaps); err != nil {
		return err
	}
	if floats.Max(b.Values) <= 0 && floats.Min(b.Values) < 0 {
		floats.Scale(-1, b.Values)
		b.Notes.Add("The values are negative, as some monitors draw outgoing traffic, so their sign was dropped.")
	}
	switch amounts := map[bool]string{true: "bytes", false: "counts"}[b.Bytes]; {
	case b.Plan.Rates && b.Slot == 0:
		b.Notes.Add("The values are rates, held as %s a second; --slot gives a row's length and makes them amounts.", amounts)
		b.Bytes = false
	case b.Plan.Rates:
		floats.Scale(b.Slot, b.Values)
		b.Notes.Add("The values are rates; each became the %s in %s.", amounts, input.FormatDuration(b.Slot))
	}
	if b.Plan.Slot == 0 {
		return nil
	}
	const tolerance = 0.01 // of a row, for a step that was measured from jittered times
	ratio := b.Plan.Slot / b.Slot
	rows := math.Round(ratio)
	if rows < 1 || math.Abs(ratio-rows) > tolerance {
		return input.Errorf("--slot %s is not a whole number of rows, which are %s apart: use a multiple such as %s, or --kind packets",
			input.FormatDuration(b.Plan.Slot), input.FormatDuration(b.Slot), input.FormatDuration(math.Ceil(ratio)*b.Slot))
	}
	err := b.Aggregate(int(min(rows, Max+1)))
	b.Slot = b.Plan.Slot
	return err
}

// Aggregate sums every size slots into one.
func (s *Series) Aggregate(size int) error {
	if size <= 1 {
		return nil
	}
	if size > len(s.Values) {
		return input.Errorf("the trace has %s, too few to sum %d into one: use a shorter --slot or a smaller --aggregate",
			input.Count(len(s.Values), "slot"), size)
	}
	sums := make([]float64, len(s.Values)/size)
	for i, value := range s.Values[:len(sums)*size] {
		sums[i/size] += value
	}
	if left := len(s.Values) % size; left > 0 {
		s.Notes.Add("Summed every %d slots into one, and left out the last %d.", size, left)
	} else {
		s.Notes.Add("Summed every %d slots into one.", size)
	}
	s.Values, s.Slot = sums, s.Slot*float64(size)
	return nil
}

// gapChoices answer a question about many empty slots.
var gapChoices = []input.Choice{
	input.Option("gaps", "zero", "if there was no traffic"), input.Option("gaps", "skip", "to close the gaps"),
}

// fillGaps replaces each NaN, and drops those at the ends.
func (s *Series) fillGaps(method string) error {
	first, end, known, sum := slices.IndexFunc(s.Values, func(v float64) bool { return !math.IsNaN(v) }), 0, 0, 0.0
	for i, value := range s.Values {
		if !math.IsNaN(value) {
			end, known, sum = i+1, known+1, sum+value
		}
	}
	if known == 0 {
		return input.Errorf("column %s has no values to use: check --column, and that a counter has two rows or more", s.Column)
	}
	s.Notes.Count("Left out %s with no value at the start or the end.", int64(len(s.Values)-(end-first)), "slot")
	s.Clock.start, s.Values = s.timeOf(first), s.Values[first:end]
	holes := len(s.Values) - known
	switch {
	case holes > known && method == "":
		return input.Ask(fmt.Sprintf("%d of %d slots have no value in column %s", holes, len(s.Values), s.Column), gapChoices...)
	case holes > 0 && method == "skip":
		s.Values, s.Clock = slices.DeleteFunc(s.Values, math.IsNaN), Clock{} // the slots no longer keep the file's time
	}
	level, isLevel := map[string]float64{"zero": 0, "mean": sum / float64(known)}[method]
	for before, after := 0, 1; after < len(s.Values); before, after = after, after+1 {
		for math.IsNaN(s.Values[after]) {
			after++
		}
		for i := before + 1; i < after; i++ {
			if s.Values[i] = level; !isLevel {
				s.Values[i] = s.Values[before] + (s.Values[after]-s.Values[before])*float64(i-before)/float64(after-before)
			}
		}
	}
	done := map[string]string{"skip": "closed them up", "zero": "filled them with 0", "mean": "filled them with the mean"}
	s.Notes.Count("Found %s (%d with no row, %d with no value) and %s; see --gaps.",
		int64(holes), "empty slot", s.Gaps, s.Missing, cmp.Or(done[method], "filled them by straight lines"))
	return nil
}
