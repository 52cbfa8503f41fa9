package report

// Ticks fall on round values: multiples of 1, 2 or 5 times a power of ten. A logarithmic axis has
// them at powers of ten if it is long, also at 2 and 5 if it spans a few decades, and evenly
// spaced in value if it spans less than one.

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// roundingError is forgiven when a value is held against a round one.
const roundingError = 1e-9

// Tick is a round value on an axis.
type Tick struct {
	At    float64 // in the axis's terms, so a decimal logarithm if it is logarithmic
	Label string  // the value for people, such as 20k or 1e-6
}

// Ticks returns round values from Min or below to Max or above, with at most the
// given number of steps from one to the next within that range.
func (a Axis) Ticks(steps int) []Tick {
	// In decades: below narrow, 1, 2 and 5 would give two ticks at most.
	const narrow, ticksPerDecade = 0.8, 3
	var ticks []Tick
	steps = max(steps, 1)
	span := a.Max - a.Min
	switch {
	case len(a.Names) > 0:
		for i, name := range a.Names {
			ticks = append(ticks, Tick{float64(i + 1), name})
		}
	case !(span > 0):
	case !a.Log:
		ticks = a.TicksEvery(roundStep(span / float64(steps)))
	case span < narrow:
		ticks = a.narrowTicks(steps)
	case ticksPerDecade*span <= float64(steps):
		ticks = a.oneTwoFiveTicks()
	default:
		ticks = a.TicksEvery(roundStep(max(1, span/float64(steps))))
	}
	return ticks
}

// Reaching returns the axis widened to the last of its ticks, so that the end of the data
// can be read off. It stays as it is if the tick before is as good as at its end.
func (a Axis) Reaching(ticks []Tick) Axis {
	const nearEnd = 0.03 // as a share of the range
	last := len(ticks) - 1
	if !a.Tight && last > 0 && a.Max-ticks[last-1].At > nearEnd*(a.Max-a.Min) {
		a.Max = max(a.Max, ticks[last].At)
	}
	return a
}

// TicksEvery returns the multiples of a round step, which is in decades on a
// logarithmic axis.
func (a Axis) TicksEvery(step float64) (ticks []Tick) {
	// The caller's step may be a difference of two ticks, and so a little above the round one.
	step = roundStep(step * (1 - 1e-3))
	for _, x := range multiples(a.Min, a.Max, step) {
		if a.Log {
			ticks = append(ticks, Tick{x, a.logLabel(1, 0, x)})
		} else {
			ticks = append(ticks, Tick{x, linearLabel(x, step, max(-a.Min, a.Max))})
		}
	}
	return ticks
}

// roundStep returns the least of 1, 2 and 5 times a power of ten that reaches size.
func roundStep(size float64) float64 {
	decade := math.Pow(10, math.Floor(math.Log10(size)))
	for _, digit := range []float64{1, 2, 5} {
		if digit*decade >= size*(1-roundingError) {
			return digit * decade
		}
	}
	return 10 * decade
}

func multiples(low, high, step float64) []float64 {
	first := math.Floor(low/step + roundingError)
	values := make([]float64, int(math.Ceil(high/step-roundingError)-first)+1)
	for i := range values {
		values[i] = (first+float64(i))*step + 0 // the sum turns −0 into 0
	}
	return values
}

// narrowTicks returns evenly spaced numbers on a logarithmic axis of less than a decade.
func (a Axis) narrowTicks(steps int) (ticks []Tick) {
	power := math.Floor(a.Max)
	low, high := math.Pow(10, a.Min-power), math.Pow(10, a.Max-power)
	step := roundStep((high - low) / float64(steps))
	if step > low {
		return a.oneTwoFiveTicks()
	}
	for _, x := range multiples(low, high, step) {
		ticks = append(ticks, Tick{power + math.Log10(x), a.logLabel(x, decimals(step), power)})
	}
	return ticks
}

// oneTwoFiveTicks returns 1, 2 and 5 times the powers of ten.
func (a Axis) oneTwoFiveTicks() (ticks []Tick) {
	for power := math.Floor(a.Min); ; power++ {
		for _, digit := range []float64{1, 2, 5} {
			tick := Tick{power + math.Log10(digit), a.logLabel(digit, 0, power)}
			if tick.At <= a.Min+roundingError {
				ticks = ticks[:0]
			}
			ticks = append(ticks, tick)
			if tick.At >= a.Max-roundingError {
				return ticks
			}
		}
	}
}

func decimals(step float64) int { return max(0, -int(math.Floor(math.Log10(step)+roundingError))) }

// logLabel words digits·10^power, in one notation for the whole axis.
func (a Axis) logLabel(digits float64, places int, power float64) string {
	if a.Min >= -3 && a.Max <= 9 && power >= -4 {
		x := digits * math.Pow(10, power)
		return linearLabel(x, math.Pow(10, power-float64(places)), x)
	}
	if power == 0 {
		return strconv.FormatFloat(digits, 'f', places, 64)
	}
	return fmt.Sprintf("%.*fe%.0f", places, digits, power)
}

// linearLabel words a multiple of step, on an axis whose largest value is size.
func linearLabel(x, step, size float64) string {
	switch {
	case x == 0:
		return "0"
	case size < 1e-3 || size >= 1e15:
		mantissa, power, _ := strings.Cut(strconv.FormatFloat(x, 'e', decimals(step/size)+1, 64), "e")
		exponent, _ := strconv.Atoi(power)
		return fmt.Sprintf("%se%d", strings.TrimSuffix(strings.TrimRight(mantissa, "0"), "."), exponent)
	case size >= 1e4:
		thousands := int(math.Log10(size)+roundingError) / 3
		unit := math.Pow(1000, float64(thousands))
		return strconv.FormatFloat(x/unit, 'f', decimals(step/unit), 64) + " kMGT"[thousands:thousands+1]
	}
	return strconv.FormatFloat(x, 'f', decimals(step), 64)
}
