package param

import "math"

// Stepper returns the next round value above x, or below it for a negative direction.
type Stepper func(x float64, direction int) float64

// By steps through the multiples of a size.
func By(size float64) Stepper {
	return func(x float64, direction int) float64 { return nextMultiple(x, size, direction) }
}

// ByTenths steps by about a tenth of the value.
func ByTenths(x float64, direction int) float64 {
	if x == 0 {
		return 0.1 * float64(direction)
	}
	return ByTenthOf(math.Abs(x), x, direction)
}

// ByTenthOf steps by about a tenth of a positive scale.
func ByTenthOf(scale, x float64, direction int) float64 {
	return nextMultiple(x, roundTenth(scale, direction), direction)
}

// ByWholeTenths is ByTenths with steps of at least 1.
func ByWholeTenths(x float64, direction int) float64 {
	return nextMultiple(x, max(1, roundTenth(max(x, 1), direction)), direction)
}

// By125 steps through 1, 2 and 5 times the powers of ten.
func By125(x float64, direction int) float64 {
	const tolerance = 1e-9 // so that rounding does not make x a step away from itself
	decade := math.Pow(10, math.Floor(math.Log10(x)+tolerance))
	multiples := []float64{0.5, 1, 2, 5, 10}
	for i := range multiples {
		if direction < 0 {
			i = len(multiples) - 1 - i
		}
		if (multiples[i]-x/decade)*float64(direction) > tolerance {
			return multiples[i] * decade
		}
	}
	return x
}

// ByDecades steps through the powers of ten.
func ByDecades(x float64, direction int) float64 {
	return math.Pow(10, nextMultiple(math.Log10(x), 1, direction))
}

// stepTolerance is the share of a step within which a value counts as on it.
const stepTolerance = 1e-6

// nextMultiple is the nearest multiple of size beyond x.
func nextMultiple(x, size float64, direction int) float64 {
	if direction > 0 {
		return (math.Floor(x/size+stepTolerance) + 1) * size
	}
	return (math.Ceil(x/size-stepTolerance) - 1) * size
}

// roundTenth is 1, 2 or 5 times a power of ten, near a tenth of size. It judges
// the size just past its value in the direction of travel, so that a step down
// undoes a step up where the step changes.
func roundTenth(size float64, direction int) float64 {
	size *= 1 + stepTolerance*float64(direction)
	decade := math.Pow(10, math.Floor(math.Log10(size)))
	switch leading := size / decade; {
	case leading < 2:
		return decade / 10
	case leading < 5:
		return decade / 5
	}
	return decade / 2
}
