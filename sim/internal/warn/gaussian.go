package warn

import (
	"fmt"
	"math"
)

// The warnings of the Gaussian estimators.
const (
	CodeRounding          Code = "rounding"
	CodeStrideUncorrected Code = "stride_uncorrected"
	CodeStrideCorrection  Code = "stride_correction"
)

// Rounding says that P is so small that floating point limits its digits.
func Rounding() Warning {
	return CodeRounding.worded("P is so small that rounding may spoil its digits, though not its exponent; a smaller buffer avoids this.")
}

// StrideUncorrected says that slots were skipped, and nothing makes up for them.
func StrideUncorrected() Warning {
	return CodeStrideUncorrected.worded("Traffic that alternates so strongly allows no correction for skipped slots, " +
		"so this is only a lower bound; a shorter horizon skips none.")
}

// CoarseStride says that a link with priorities was looked at so seldom that a share of the overflows was missed.
func CoarseStride(stride int64, missed float64) Warning {
	return CodeStrideUncorrected.worded("The overflow takes so long that it was simulated in strides of %d slots, "+
		"so this may be %s%% too low; more service shortens it.", stride, roundedPercent(-math.Expm1(-missed)))
}

// StrideCorrectionHuge says that the correction for skipped slots dwarfs the estimate.
func StrideCorrectionHuge() Warning {
	return CodeStrideCorrection.worded("The correction for skipped slots is so large that only the exponent means anything; " +
		"a shorter horizon needs less.")
}

// StrideCorrectionUncertain says that the correction, a factor, has a relative
// error that the interval does not cover.
func StrideCorrectionUncertain(factor, relativeError float64) Warning {
	return CodeStrideCorrection.worded("The correction for skipped slots (×%.3g) may itself be %s%% off, "+
		"more than the interval shows; a shorter horizon needs less.",
		factor, roundedPercent(relativeError))
}

// BarrierShiftHuge is StrideCorrectionHuge for a finite buffer, which has no horizon to shorten.
func BarrierShiftHuge() Warning {
	return CodeStrideCorrection.worded("The correction for skipped slots is so large that only the exponent means anything; " +
		"a smaller buffer needs less.")
}

// BarrierShiftUncertain is StrideCorrectionUncertain for a finite buffer.
func BarrierShiftUncertain(relativeError float64) Warning {
	return CodeStrideCorrection.worded("The correction for skipped slots may leave this %s%% off, "+
		"more than the interval shows; a smaller buffer needs less.",
		roundedPercent(relativeError))
}

// roundedPercent has two significant digits, or more where that avoids an exponent.
func roundedPercent(share float64) string {
	if share >= 0.1 {
		return fmt.Sprintf("%.0f", 100*share)
	}
	return fmt.Sprintf("%.2g", 100*share)
}
