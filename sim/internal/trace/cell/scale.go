package cell

import (
	"math"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// Times are held in nanoseconds.
const (
	Second = 1e9
	Day    = 86400 * Second
	Tick   = 100 // the unit of Windows and .NET

	// MaxTime bounds times, so that their differences fit an int64: the years 1825 to 2115.
	MaxTime = 4.6e18
)

// The counts at the start of 1970 of clocks that began earlier.
const (
	SpreadsheetEpoch = 25569                   // days from the end of 1899
	FiletimeEpoch    = 116_444_736_000_000_000 // ticks from 1601
	DotNetEpoch      = 621_355_968_000_000_000 // ticks from the year 1
)

// Scale says how a number counts time.
type Scale struct {
	Unit  float64 // in nanoseconds
	Epoch int64   // the count at the start of 1970
}

// ScaleOf returns the scale that makes a number a time of this century, if one
// does. unit is in nanoseconds, or 0 if unknown.
func ScaleOf(number, unit float64) Scale {
	const centuryStart, centuryEnd = 946684800 * Second, 4102444800 * Second // the years 2000 and 2100
	for _, s := range []Scale{{Tick, FiletimeEpoch}, {Tick, DotNetEpoch}, {Tick, 0}, {Day, SpreadsheetEpoch}} {
		// Days are taken only when asked for: as many seconds are as likely.
		allowed := unit == s.Unit || unit == 0 && s.Unit == Tick
		if at := s.Nanoseconds(number); allowed && at > centuryStart && at < centuryEnd {
			return s
		}
	}
	if unit == 0 {
		// Seconds since 1970 stay below 1e11 for a few thousand years.
		for unit = Second; number >= 1e11 && unit > 1; number /= 1000 {
			unit /= 1000
		}
	}
	return Scale{Unit: unit}
}

// Nanoseconds returns the time that a number stands for.
func (s Scale) Nanoseconds(number float64) float64 { return (number - float64(s.Epoch)) * s.Unit }

// Parse reads a time on the scale, unless the text has a unit of its own.
func (s Scale) Parse(text string, mark input.Decimal) (int64, bool) {
	// Digits alone are read exactly: an epoch time has more than a float64 holds.
	whole, digits, rest := cutNumber(text, 19)
	var fraction int64
	if rest != "" && rest[0] == byte(mark) {
		fraction, rest = cutFraction(rest[1:])
	}
	if digits > 0 && rest == "" && whole >= 0 && s.Unit <= Second {
		count, unit := whole-s.Epoch, int64(s.Unit)
		return count*unit + fraction*unit/Second, math.Abs(float64(count))*s.Unit < MaxTime
	}
	q, err := mark.Parse(text)
	at := s.Nanoseconds(q.Value)
	switch {
	case err != nil || q.IsTraffic():
		return 0, false
	case q.Dimension == input.Duration:
		at = q.Value * Second
	case s.Unit == Day && math.Abs(at) < MaxTime:
		_, decimals, _ := strings.Cut(text, string(rune(mark)))
		return roundest(int64(at), Day/math.Pow10(len(decimals))), true
	}
	return int64(math.Round(at)), math.Abs(at) < MaxTime
}

// roundest undoes the rounding of a fraction of a day. It returns the roundest time,
// from a whole second to a whole microsecond, that is within the precision of at.
func roundest(at int64, precision float64) int64 {
	const microsecond = 1000 // about the precision of a float64 that counts the days since 1900
	for unit := int64(Second); ; unit /= 10 {
		excess := (at%unit+unit+unit/2)%unit - unit/2
		if math.Abs(float64(excess)) <= max(precision, microsecond) {
			return at - excess
		}
	}
}

// AreDates reports whether the numbers are times from 2001 to 2039 on some scale.
func (n Numbers) AreDates() bool {
	if len(n) == 0 {
		return false
	}
	middle := n[len(n)/2]
	at := ScaleOf(middle, 0).Nanoseconds(middle)
	return at >= 1e9*Second && at < 2.2e9*Second
}

// ParseTimeUnit returns the nanoseconds in a unit such as ms, 100ns or ticks, or 0.
func ParseTimeUnit(name string) float64 {
	if strings.EqualFold(strings.TrimSuffix(name, "s"), "tick") {
		return Tick
	}
	q := input.ParseUnit(name)
	if CountDigits(name) > 0 {
		q, _ = input.ParseQuantity(name)
	}
	if unit := math.Round(q.Value * Second); q.Dimension == input.Duration && unit >= 1 && unit < MaxTime {
		return unit
	}
	return 0
}
