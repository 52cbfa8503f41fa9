package slots

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/trace/cell"
)

// KeepPart cuts the series down to what --from and --to bound, and then to the
// stretch of that which --busiest asks for.
func (s *Series) KeepPart(first, last, busiest string) error {
	if first == "" && last == "" && busiest == "" {
		return nil
	}
	from, fromErr := s.boundary("--from", cmp.Or(first, "1"), 0)
	to, toErr := s.boundary("--to", cmp.Or(last, strconv.Itoa(len(s.Values))), max(0, from)+1)
	whole := s.describePart(0, len(s.Values))
	switch {
	case fromErr != nil || toErr != nil:
		return cmp.Or(fromErr, toErr)
	case from >= len(s.Values):
		return input.Errorf("--from %s is after the end of the trace, which has %s", input.Quote(first), whole)
	case to <= 0:
		return input.Errorf("--to %s is before the start of the trace, which has %s", input.Quote(last), whole)
	case to <= from:
		return input.Errorf("--to %s is not after --from %s: the trace has %s", input.Quote(last), input.Quote(first), whole)
	}
	from, to = max(0, from), min(to, len(s.Values))
	chosen := "Kept"
	if busiest != "" {
		length, err := s.busiestLength(busiest)
		if err != nil {
			return err
		}
		chosen = "There is no more than --busiest asks for, so kept"
		if length < to-from {
			from += numeric.Busiest(s.Values[from:to], length)
			to, chosen = from+length, "Kept the busiest stretch:"
		}
	}
	s.Notes.Add("%s %s, of %s in all.", chosen, s.describePart(from, to), input.Count(len(s.Values), "slot"))
	s.Values, s.Skipped = slices.Clone(s.Values[from:to]), from // a copy, so that the rest can be freed
	return nil
}

// boundary returns how many slots come before the place that a flag names, which
// may be outside the trace. A time of day is sought from slot notBefore on.
func (s *Series) boundary(flag, text string, notBefore int) (int, error) {
	text = strings.TrimSpace(text)
	number, err := strconv.Atoi(text)
	// No trace has as many slots as a time since 1970 or a compact date counts.
	if err == nil && (number <= Max || s.Clock.Kind != Calendar) {
		switch {
		case number < 0:
			return len(s.Values) + number, nil
		case flag == "--from":
			return number - 1, nil
		}
		return number, nil
	}
	q, err := input.ParseQuantity(text)
	isOffset := err == nil && q.Dimension == input.Duration
	slots := q.Value / s.Slot
	switch {
	case s.Slot == 0:
		return 0, input.Errorf("%s %s is not a slot number, and the trace has no times: use one from 1 to %d, "+
			"or give a row's length with --slot",
			flag, input.Quote(text), len(s.Values))
	case isOffset && q.Value < 0:
		slots += float64(len(s.Values))
	case !isOffset:
		at, ok := s.Clock.parse(text, s.timeOf(notBefore))
		if !ok {
			return 0, input.Errorf("%s %s is no place in this trace, which has %s: use %s",
				flag, input.Quote(text), s.describePart(0, len(s.Values)), s.placeExamples())
		}
		slots = float64(at-s.Clock.start) / cell.Second / s.Slot
	}
	return int(math.Round(max(-1, min(slots, Max+1)))), nil
}

// placeExamples shows each way to name the middle of the trace.
func (s *Series) placeExamples() string {
	middle := len(s.Values) / 2
	examples := fmt.Sprintf("a slot number such as %d, or an offset such as %q", middle+1, s.offsetOf(middle))
	if s.Clock.Kind >= TimeOfDay {
		return fmt.Sprintf("a time such as %q, %s", s.Clock.format(s.timeOf(middle)), examples)
	}
	return examples
}

// busiestLength reads the value of --busiest as a number of slots.
func (s *Series) busiestLength(text string) (int, error) {
	q, err := input.ParseQuantity(text)
	slots := q.Value
	switch {
	case err == nil && q.Dimension == input.Duration && s.Slot == 0:
		return 0, input.Errorf("--busiest %s is a duration, but the trace has no times: give a number of slots, "+
			"or a row's length with --slot",
			input.Quote(text))
	case err == nil && q.Dimension == input.Duration && q.Value > 0:
		slots = math.Round(q.Value / s.Slot)
		if slots < 1 {
			return 0, input.Errorf("--busiest %s is shorter than a slot, which is %s: give a longer one",
				input.Quote(text), input.FormatDuration(s.Slot))
		}
	case err != nil || q.Dimension != input.Plain || slots < 1 || slots != math.Floor(slots):
		return 0, input.Errorf("--busiest %s is not a length: use a duration such as 1h, or a number of slots", input.Quote(text))
	}
	return int(min(slots, Max)), nil
}

// timeOf is when a slot begins, counting slots from 0.
func (s *Series) timeOf(slot int) int64 {
	return s.Clock.start + int64(math.Round(float64(slot)*s.Slot*cell.Second))
}

func (s *Series) offsetOf(slot int) string { return input.FormatDuration(float64(slot) * s.Slot) }

// describePart names the slots in [from, to) by number, and by time if they have one.
func (s *Series) describePart(from, to int) string {
	slots := fmt.Sprintf("slots %d to %d", from+1, to)
	switch {
	case s.Clock.Kind >= TimeOfDay:
		return fmt.Sprintf("%s (%s to %s)", slots, s.Clock.format(s.timeOf(from)), s.Clock.format(s.timeOf(to)))
	case s.Slot > 0:
		return fmt.Sprintf("%s (%s to %s from the start)", slots, s.offsetOf(from), s.offsetOf(to))
	}
	return slots
}

// parse reads a time as the file might have written it. A time of day with no
// date is the first such time from notBefore on.
func (c Clock) parse(text string, notBefore int64) (int64, bool) {
	for _, form := range cell.LongCompacts {
		if form.Fits(text) {
			text = form.Expand(text)
		}
	}
	st, ok := cell.ParseStamp(text)
	if !st.Zoned {
		st.Offset = c.Zone
	}
	switch {
	case c.Kind == NoClock:
		return 0, false
	case !ok:
		scale := cell.Scale{Unit: c.Unit}
		if number, err := strconv.ParseFloat(text, 64); err == nil && c.Kind == Calendar {
			scale = cell.ScaleOf(number, math.Floor(c.Unit/cell.Day)*cell.Day) // any scale, but days only if the file counts them
		}
		at, ok := scale.Parse(text, input.Point)
		return at, ok && c.Kind != TimeOfDay
	case !st.Dated && c.Kind != Elapsed:
		at := st.Clock - st.Offset
		return at + int64(math.Ceil(float64(notBefore-at)/cell.Day))*cell.Day, true
	case !st.Dated:
		return st.Clock, true
	case st.Month > 12:
		st = st.InOrder("mdy")
	default:
		st = st.InOrder(c.Order)
	}
	if st.Yearless() || c.Yearless {
		// It is in the year of the start, unless that would put it long before.
		start := time.Unix(0, c.start+c.Zone).UTC()
		st.Year = start.Year()
		if st.Month < int(start.Month())-6 {
			st.Year++
		}
	}
	at, ok := st.Instant()
	return at, ok && c.Kind == Calendar
}

// format writes a date or a time of day so that parse reads it back.
func (c Clock) format(at int64) string {
	layout := map[ClockKind]string{Calendar: time.DateTime, TimeOfDay: time.TimeOnly}[c.Kind]
	if c.Yearless {
		layout = "Jan 2 15:04:05"
	}
	return time.Unix(0, at+c.Zone).UTC().Format(layout + ".999")
}
