package hurst

import (
	"context"
	"iter"

	"github.com/burstlab/burstlab/sim/internal/numeric"
)

// minPower is the least power or variance of a standardised series. It
// keeps logarithms finite, and hides rounding, where the true value is 0.
const minPower = 1e-15

// chunks cuts [0, n) into ranges that take well under a millisecond to pass
// over, and stops early when the context ends.
func chunks(ctx context.Context, n int) iter.Seq2[int, int] {
	const size = 1 << 15
	return func(yield func(from, to int) bool) {
		for from := 0; from < n && ctx.Err() == nil; from += size {
			if !yield(from, min(from+size, n)) {
				return
			}
		}
	}
}

// minimise searches for H, to well below any estimate's error.
func minimise(f func(float64) float64, low, high float64) float64 {
	const tolerance = 2e-6
	return numeric.Minimise(f, low, high, tolerance)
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
