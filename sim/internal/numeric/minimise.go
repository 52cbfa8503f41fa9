// Package numeric has what several packages need and gonum lacks.
package numeric

import "math"

// Minimise finds the least point of a unimodal f on [low, high] by golden
// section, which unlike gonum's optimisers keeps to its limits, and may end at
// either. The tolerance is absolute below 1, and relative above.
func Minimise(f func(float64) float64, low, high, tolerance float64) float64 {
	const shrink = 1 / math.Phi
	first, last := low, high
	left, right := high-shrink*(high-low), low+shrink*(high-low)
	atLeft, atRight := f(left), f(right)
	for high-low > tolerance*max(1, math.Abs(high)) {
		if atLeft <= atRight {
			high, right, atRight = right, left, atLeft
			left = high - shrink*(high-low)
			atLeft = f(left)
		} else {
			low, left, atLeft = left, right, atRight
			right = low + shrink*(high-low)
			atRight = f(right)
		}
	}
	switch {
	case low == first:
		return first
	case high == last:
		return last
	}
	return left
}
