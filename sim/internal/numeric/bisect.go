package numeric

import "math"

// Tolerance says whether two numbers are close enough to end a search.
type Tolerance func(inside, outside float64) bool

// Bisect closes in on the point where a condition stops holding. It holds at
// inside and not at outside, which may be on either side. Bisect returns the two
// once narrow accepts them, or no number lies between them.
func Bisect(holds func(float64) bool, inside, outside float64, narrow Tolerance) (lastInside, firstOutside float64) {
	return bisect(holds, inside, outside, narrow, func(a, b float64) float64 { return (a + b) / 2 })
}

// BisectLog is Bisect on a logarithmic scale, between two positive numbers.
func BisectLog(holds func(float64) bool, inside, outside float64, narrow Tolerance) (lastInside, firstOutside float64) {
	return bisect(holds, inside, outside, narrow, func(a, b float64) float64 { return a * math.Sqrt(b/a) })
}

// Relative accepts two numbers that differ by at most this share of the smaller.
func Relative(tolerance float64) Tolerance {
	return func(a, b float64) bool { return math.Abs(a-b) <= tolerance*min(math.Abs(a), math.Abs(b)) }
}

func bisect(holds func(float64) bool, inside, outside float64, narrow Tolerance, between func(a, b float64) float64) (float64, float64) {
	for !narrow(inside, outside) {
		switch middle := between(inside, outside); {
		case !(middle > min(inside, outside) && middle < max(inside, outside)):
			return inside, outside
		case holds(middle):
			inside = middle
		default:
			outside = middle
		}
	}
	return inside, outside
}
