package hurst

import (
	"context"
	"iter"
	"math"
)

// negligible is the least power or variance of a standardised series. It
// keeps logarithms finite, and hides rounding, where the true value is 0.
const negligible = 1e-15

// pieces cuts [0, n) into ranges that take well under a millisecond to pass
// over, and stops early when the context ends.
func pieces(ctx context.Context, n int) iter.Seq2[int, int] {
	const size = 1 << 15
	return func(yield func(from, to int) bool) {
		for from := 0; from < n && ctx.Err() == nil; from += size {
			if !yield(from, min(from+size, n)) {
				return
			}
		}
	}
}

// minimise finds the least point of a unimodal f on [low, high] by golden
// section, which unlike gonum's optimisers keeps to its bounds.
func minimise(f func(float64) float64, low, high float64) float64 {
	const tolerance, inner = 2e-6, math.Phi - 1
	a, b := high-inner*(high-low), low+inner*(high-low)
	fa, fb := f(a), f(b)
	for high-low > tolerance {
		if fa < fb {
			high, b, fb = b, a, fa
			a = high - inner*(high-low)
			fa = f(a)
		} else {
			low, a, fa = a, b, fb
			b = low + inner*(high-low)
			fb = f(b)
		}
	}
	return (low + high) / 2
}

// spread returns Σ w(x − x̄)², with x̄ the weighted mean: the information that
// a regression on x has about its slope.
func spread(x, weights []float64) float64 {
	var total, sum, squares float64
	for i, w := range weights {
		d := x[i] - x[0]
		total, sum, squares = total+w, sum+w*d, squares+w*d*d
	}
	return squares - sum*sum/total
}
