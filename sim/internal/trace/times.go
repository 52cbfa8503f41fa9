package trace

import (
	"context"
	"math"
	"strings"
	"time"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// timeReader turns the time cells of successive rows into nanoseconds.
type timeReader struct {
	column   *column
	clock    *column // the time of day, where it has a column of its own
	absolute bool

	mark    input.Decimal
	unit    float64 // of a bare number, in nanoseconds
	epoch   int64   // how long before 1970 such numbers start, in nanoseconds
	compact bool    // numbers are dates, as in 20240301120000

	order    string // "dmy", "mdy", or "" until a date shows it
	doubtful line   // the first date read while the order was unknown
	offset   int64  // the zone of the latest such date

	previous, days int64 // a time of day alone starts again at midnight
	started        bool
}

func newTimeReader(t *table, c *column, opts Options) (*timeReader, error) {
	r := &timeReader{column: c, mark: t.mark, order: opts.Dates, absolute: c.kind != numberCell}
	if c.kind == dateCell {
		if st, _ := parseStamp(c.cells[len(c.cells)/2]); !st.clocked {
			r.clock = t.first(func(c *column) bool { return c.kind == clockCell })
		}
	}
	numbers := numbersIn(c.cells, t.mark)
	if c.kind != numberCell || len(numbers) == 0 {
		return r, nil
	}
	named := unitInName(c.name, func(q input.Quantity) bool { return q.Dimension == input.Duration })
	for _, unit := range []input.Quantity{parseUnit(c.unit), parseUnit(opts.TimeUnit)} {
		if unit.Dimension == input.Duration {
			named = unit
		}
	}
	middle := numbers[len(numbers)/2]
	_, isCompact := parseCompact(c.cells[len(c.cells)/2])
	serial := isSerialDate(middle)
	switch r.unit = second; {
	case named.Value > 0:
		r.unit = math.Round(named.Value * second)
	case isCompact && (middle > 1e8 || c.hasWord("date")):
		r.compact = true
	case serial && c.hasWord("date", "datetime"):
		r.unit = day
	case serial && math.Abs(numbers[len(numbers)-1]-numbers[0]) <= float64(len(numbers)):
		return nil, input.Errorf("line %d: the time %s could be seconds or a spreadsheet's date: use --time-unit s or --time-unit d",
			t.rows[0].number, input.Quote(c.cells[0]))
	default:
		r.unit = epochUnit(middle)
	}
	const threeYears = 1e8 * second
	r.absolute = r.compact || middle*r.unit >= threeYears
	r.epoch = epochOffset(middle, r.unit)
	return r, nil
}

// fileClock says how the rows that were read tell the time.
func (r *timeReader) fileClock() clock {
	first, _ := parseStamp(r.column.cells[0])
	c := clock{kind: elapsedClock, zone: first.offset, unit: r.unit, order: r.order}
	if r.column.kind == clockCell {
		c.kind = dayClock
	} else if r.absolute {
		c.kind = calendarClock
	}
	return c
}

// read returns a row's time, and mends earlier ones if it shows their order.
func (r *timeReader) read(ctx context.Context, cells []string, number int64, earlier *records) (int64, bool) {
	text := r.column.in(cells)
	var st stamp
	var ok bool
	switch {
	case r.compact:
		st, ok = parseCompact(text)
	case r.column.kind == numberCell:
		return r.readNumber(text)
	case r.clock != nil:
		st, ok = parseStamp(text + " " + r.clock.in(cells))
	default:
		st, ok = parseStamp(text)
	}
	if !ok || st.dated == (r.column.kind == clockCell) {
		return 0, false
	}
	if !st.dated {
		return r.unwrap(st.clock - st.offset)
	}
	if st.eitherOrder && r.order == "" {
		switch {
		case st.day > 12:
			r.order = "dmy"
		case st.month > 12:
			r.order = "mdy"
			earlier.retime(ctx, r.swapDayAndMonth)
		case r.doubtful.number == 0:
			r.doubtful = line{number, text}
			fallthrough
		default:
			r.offset = st.offset
		}
	}
	if st.eitherOrder && r.order == "mdy" {
		st.day, st.month = st.month, st.day
	}
	return st.instant()
}

func (r *timeReader) swapDayAndMonth(at int64) int64 {
	t := time.Unix(0, at+r.offset).UTC()
	swapped := time.Date(t.Year(), time.Month(t.Day()), int(t.Month()), t.Hour(), t.Minute(), t.Second(), t.Nanosecond(), time.UTC)
	if result, ok := nanoseconds(swapped); ok {
		return result - r.offset
	}
	return at
}

// settled refuses dates whose order never showed, unless all are the same day.
func (r *timeReader) settled(rows *records) error {
	if r.order != "" || r.doubtful.number == 0 || (rows.earliest+r.offset)/day == (rows.latest+r.offset)/day {
		return nil
	}
	return input.Errorf("line %d: %s could have the day or the month first: use --dates dmy or --dates mdy",
		r.doubtful.number, input.Quote(r.doubtful.text))
}

// unwrap puts a time of day on the day that is nearest to the previous row.
func (r *timeReader) unwrap(clock int64) (int64, bool) {
	if r.started {
		r.days += int64(math.Round(float64(r.previous-clock) / day))
	}
	r.previous, r.started = clock, true
	return r.days*day + clock, abs(r.days) < 50_000
}

func (r *timeReader) readNumber(text string) (int64, bool) {
	// Digits alone are read exactly: an epoch time has more than a float64 holds.
	whole, digits, rest := cutNumber(text, 19)
	var fraction int64
	if rest != "" && rest[0] == byte(r.mark) {
		fraction, rest = cutFraction(rest[1:])
	}
	if digits > 0 && rest == "" && whole >= 0 && r.unit <= second {
		unit := int64(r.unit)
		return int64(whole)*unit + fraction*unit/second, float64(whole)*r.unit < maxTime
	}
	q, err := parseNumber(text, r.mark)
	at := q.Value * r.unit
	switch {
	case q.Dimension == input.Duration:
		at = q.Value * second
	case r.unit == day: // a spreadsheet's fraction of a day is rounded
		at = math.Round(at/second)*second - float64(r.epoch)
	}
	return int64(math.Round(at)), err == nil && !isTraffic(q) && math.Abs(at) < maxTime
}

// parseCompact reads 20240301, with or without 1200 or 120000 after it.
func parseCompact(text string) (stamp, bool) {
	if n := len(text); n != 8 && n != 12 && n != 14 || countDigits(text) != n || !strings.HasPrefix(text, "20") && !strings.HasPrefix(text, "19") {
		return stamp{}, false
	}
	text += "000000"
	return parseStamp(text[:4] + "-" + text[4:6] + "-" + text[6:8] + " " + text[8:10] + ":" + text[10:12] + ":" + text[12:14])
}
