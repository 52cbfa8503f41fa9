package envelope

import (
	"math"

	"github.com/burstlab/burstlab/sim/internal/numeric"
)

// Times are searched by their logarithm. ε = 1e-300 and a high H put the busy
// period beyond 1e100, and the square of 1e150 still fits a float64.
const (
	shortestLog = -100 * math.Ln10
	longestLog  = 150 * math.Ln10
	gridStep    = 0.5
)

// maximise returns the time at which f is largest, or NaN if that is at an end
// of the range. A sum of components can have several local maxima, so a grid
// picks among them before golden sections refine it.
func maximise(f func(t float64) float64) float64 {
	best, largest := math.NaN(), math.Inf(-1)
	for x := shortestLog; x <= longestLog; x += gridStep {
		if y := f(math.Exp(x)); y > largest && !math.IsInf(y, 1) {
			best, largest = x, y
		}
	}
	if !(best > shortestLog && best+gridStep <= longestLog) {
		return math.NaN()
	}
	return math.Exp(numeric.Minimise(func(x float64) float64 { return -f(math.Exp(x)) }, best-gridStep, best+gridStep, 1e-11))
}

// lastRoot returns the time at which f turns from positive to negative: 0 if it
// is never positive, and NaN if it always is.
func lastRoot(f func(t float64) float64) float64 {
	low, high := shortestLog, longestLog
	switch {
	case f(math.Exp(high)) > 0:
		return math.NaN()
	case f(math.Exp(low)) <= 0:
		return 0
	}
	_, high = numeric.Bisect(func(x float64) bool { return f(math.Exp(x)) > 0 }, low, high, numeric.Relative(0))
	return math.Exp(high)
}
