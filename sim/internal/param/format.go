// Package param has what any parameter needs, whatever it belongs to: ranges,
// the steps of the arrow keys, choices among words, and numbers as text.
package param

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/numeric"
)

// Tidy removes the last few digits, where arithmetic leaves its rounding errors,
// so that 0.1 + 0.2 is stored and shown as 0.3.
func Tidy(x float64) float64 { return numeric.Round(x, 12) }

// Exact gives the shortest text that reads back as x.
func Exact(x float64) string {
	if size := math.Abs(x); size == 0 || (size >= 1e-3 && size < 1e9) {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return strconv.FormatFloat(x, 'e', -1, 64)
}

// Short gives x to four significant digits, or to the nearest whole number
// while that is short.
func Short(x float64) string {
	if size := math.Abs(x); size >= 1e4 && size < 1e9 {
		return Exact(math.Round(x))
	}
	return Exact(numeric.Round(x, 4))
}

// Percent gives a share as a percentage, to four significant digits.
func Percent(share float64) string { return Short(100*share) + "%" }

// PlainDecades is how many powers of ten from 1 a number stays a plain float64.
const PlainDecades = 300

// SplitPower returns 10^power as mantissa·10^exponent. The exponent is 0 within
// PlainDecades. The mantissa is NaN if the power is NaN or too large for an int64.
func SplitPower(power float64) (mantissa float64, exponent int64) {
	const maxPower = 1e18
	switch {
	case math.IsNaN(power) || power > maxPower:
		return math.NaN(), 0
	case power < -maxPower:
		return 0, 0
	case math.Abs(power) <= PlainDecades:
		return math.Pow(10, power), 0
	}
	whole := math.Floor(power)
	return math.Pow(10, power-whole), int64(whole)
}

// Scientific gives mantissa·10^exponent to a number of significant digits, or to
// all of them for -1. The mantissa is not negative; for NaN the text is "none".
func Scientific(mantissa float64, exponent int64, digits int) string {
	switch {
	case math.IsNaN(mantissa):
		return "none"
	case mantissa == 0:
		return "0"
	case exponent == 0 && digits < 0:
		return strconv.FormatFloat(mantissa, 'g', -1, 64)
	case exponent == 0 && mantissa >= 0.01 && mantissa < 1e6:
		decimals := digits - 1 - int(math.Floor(math.Log10(mantissa)))
		return strconv.FormatFloat(numeric.Round(mantissa, digits), 'f', max(decimals, 0), 64)
	}
	leading, power, _ := strings.Cut(strconv.FormatFloat(mantissa, 'e', max(digits-1, -1), 64), "e")
	carry, _ := strconv.ParseInt(power, 10, 64)
	return fmt.Sprintf("%se%+03d", leading, exponent+carry)
}

// FromLog gives e^log to a number of significant digits, however small it is.
func FromLog(log float64, digits int) string {
	mantissa, exponent := SplitPower(log / math.Ln10)
	return Scientific(mantissa, exponent, digits)
}
