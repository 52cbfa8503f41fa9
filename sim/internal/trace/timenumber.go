package trace

import (
	"golang.org/x/text/unicode/norm"

	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/source"
)

// timeScale says how a number counts time.
type timeScale struct {
	unit  float64 // in nanoseconds
	epoch int64   // the count at the start of 1970
}

// tick is the unit of time of Windows and .NET, in nanoseconds.
const tick = 100

// The counts at the start of 1970 of clocks that began earlier.
const (
	spreadsheetEpoch = 25569                   // days from the end of 1899
	filetimeEpoch    = 116_444_736_000_000_000 // ticks from 1601
	dotNetEpoch      = 621_355_968_000_000_000 // ticks from the year 1
)

// scaleOf returns the scale that makes a number a time of this century, if one
// does. unit is in nanoseconds, or 0 if unknown.
func scaleOf(number, unit float64) timeScale {
	const centuryStart, centuryEnd = 946684800 * second, 4102444800 * second // the years 2000 and 2100
	for _, s := range []timeScale{{tick, filetimeEpoch}, {tick, dotNetEpoch}, {tick, 0}, {day, spreadsheetEpoch}} {
		// Days are taken only when asked for: as many seconds are as likely.
		if at := (number - float64(s.epoch)) * s.unit; (unit == s.unit || unit == 0 && s.unit == tick) && at > centuryStart && at < centuryEnd {
			return s
		}
	}
	if unit == 0 {
		// Seconds since 1970 stay below 1e11 for a few thousand years.
		for unit = second; number >= 1e11 && unit > 1; number /= 1000 {
			unit /= 1000
		}
	}
	return timeScale{unit: unit}
}

func (s timeScale) nanoseconds(number float64) float64 { return (number - float64(s.epoch)) * s.unit }

// isRecent reports whether numbers are times from 2001 to 2039 on some scale.
func isRecent(numbers []float64) bool {
	if len(numbers) == 0 {
		return false
	}
	middle := numbers[len(numbers)/2]
	at := scaleOf(middle, 0).nanoseconds(middle)
	return at >= 1e9*second && at < 2.2e9*second
}

// parseTimeUnit returns the nanoseconds in a unit such as ms, 100ns or ticks, or 0.
func parseTimeUnit(name string) float64 {
	if strings.EqualFold(strings.TrimSuffix(name, "s"), "tick") {
		return tick
	}
	q := parseUnit(name)
	if countDigits(name) > 0 {
		q, _ = input.ParseQuantity(name)
	}
	if nanoseconds := math.Round(q.Value * second); q.Dimension == input.Duration && nanoseconds >= 1 && nanoseconds < maxTime {
		return nanoseconds
	}
	return 0
}

// timeUnitOf returns the unit of a column of times or durations, in nanoseconds: the
// one that a flag gives, or else its row of units or its name. It is 0 if none does.
func timeUnitOf(c *column, flag string) float64 {
	names := []string{flag, c.unit}
	for _, match := range bracketed.FindAllStringSubmatch(norm.NFKC.String(c.name), -1) {
		names = append(names, match[1])
	}
	for i, word := range c.words {
		// A lone letter is a label, but for the s of time_s.
		if len(word) > 1 && !stepWords.has(word) || word == "s" && i > 0 {
			names = append(names, word)
		}
	}
	if strings.Contains(strings.ReplaceAll(c.name, " ", ""), "100ns") {
		names = slices.Insert(names, 2, "100ns")
	}
	for _, name := range names {
		if unit := parseTimeUnit(name); unit > 0 {
			return unit
		}
	}
	return 0
}

// numberTimes reads times that are written as numbers.
type numberTimes struct {
	timeScale
	column   *column
	mark     input.Decimal
	absolute bool // whether they are dates, rather than counted from a start
}

var dateWords = newVocabulary("date datetime datum fecha")

func newNumberTimes(t *table, c *column, gaps bool, opts Options) (*numberTimes, error) {
	r := &numberTimes{timeScale: timeScale{unit: second}, column: c, mark: t.mark}
	numbers := numbersIn(c.cells, t.mark)
	if len(numbers) == 0 {
		return r, nil
	}
	unit, middle := timeUnitOf(c, opts.TimeUnit), numbers[len(numbers)/2]
	switch serial := unit == 0 && !gaps && scaleOf(middle, day).epoch == spreadsheetEpoch; {
	case serial && c.hasWord(dateWords):
		unit = day
	case serial && math.Abs(numbers[len(numbers)-1]-numbers[0]) <= float64(len(numbers)):
		return nil, input.Errorf("%s: the time %s could be seconds or a spreadsheet's date: use --time-unit s or --time-unit d",
			t.position(t.rows[0]), input.Quote(c.cells[0]))
	}
	const threeYears = 1e8 * second // longer than any trace that counts from its own start
	r.timeScale = scaleOf(middle, unit)
	r.absolute = r.nanoseconds(middle) >= threeYears
	return r, nil
}

func (r *numberTimes) parse(text string) (int64, bool) {
	// Digits alone are read exactly: an epoch time has more than a float64 holds.
	whole, digits, rest := cutNumber(text, 19)
	var fraction int64
	if rest != "" && rest[0] == byte(r.mark) {
		fraction, rest = cutFraction(rest[1:])
	}
	if digits > 0 && rest == "" && whole >= 0 && r.unit <= second {
		count, unit := whole-r.epoch, int64(r.unit)
		return count*unit + fraction*unit/second, math.Abs(float64(count))*r.unit < maxTime
	}
	q, err := parseNumber(text, r.mark)
	at := r.nanoseconds(q.Value)
	switch {
	case q.Dimension == input.Duration:
		at = q.Value * second
	case r.unit == day: // a spreadsheet's fraction of a day is rounded
		at = math.Round(at/second) * second
	}
	return int64(math.Round(at)), err == nil && !isTraffic(q) && math.Abs(at) < maxTime
}

func (r *numberTimes) between(start, end string) (int64, bool) {
	from, fromOK := r.parse(start)
	to, toOK := r.parse(end)
	return to - from, fromOK && toOK && to >= from
}

func (r *numberTimes) finish(*records) (clock, string, error) {
	c := clock{kind: elapsedClock, unit: r.unit}
	if r.absolute {
		c.kind = calendarClock
	}
	if r.column.role == source.Times && r.unit == second {
		return c, "", nil // as the format has it
	}
	return c, fmt.Sprintf("Took the times from column %s, in units of %s; --time-column and --time-unit change that.", r.column.label(), formatDuration(r.unit)), nil
}
