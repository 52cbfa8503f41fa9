package hurst

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// shape is what tells a running total from the work of each slot.
type shape struct {
	rises, falls float64 // how often the series goes up, and down
	restarts     float64 // the falls to less than half of the value before

	first, last, min, max, mean float64
}

func measureShape(ctx context.Context, values []float64, mean float64) shape {
	s := shape{first: values[0], last: values[len(values)-1], min: values[0], max: values[0], mean: mean}
	before := math.NaN() // the latest value that is no failed poll
	for from, to := range chunks(ctx, len(values)) {
		for _, after := range values[from:to] {
			s.min, s.max = min(s.min, after), max(s.max, after)
			if input.IsFailedPoll(after) {
				continue
			}
			if after > before {
				s.rises++
			} else if after < before {
				s.falls++
			}
			if after < before/2 {
				s.restarts++
			}
			before = after
		}
	}
	return s
}

// LooksLikeCounter reports whether values, of which there is at least one, rise as a counter's readings do.
func LooksLikeCounter(ctx context.Context, values []float64, mean float64) bool {
	s := measureShape(ctx, values, mean)
	return s.isCounter() || s.isWrappingCounter()
}

// isCounter allows for a few falls, where a counter wraps or is reset.
func (s shape) isCounter() bool {
	const minRises, risesPerFall = 20, 20
	return s.rises >= minRises && s.falls <= s.rises/risesPerFall
}

// isWrappingCounter is true of a counter that wraps every few samples. It mostly
// rises, falls only by starting again, and so fills its range evenly. Video's
// frames may mostly rise too, but a few large ones stand far above the rest.
func (s shape) isWrappingCounter() bool {
	const (
		minRises, risesPerFall = 40, 3
		minRestarts            = 0.9 // of the falls
		tolerance              = 0.1 // of the range, for where the mean and the minimum lie
	)
	even := math.Abs(s.mean-s.max/2) < tolerance*s.max && s.min < tolerance*s.max
	return s.rises >= minRises && s.falls <= s.rises/risesPerFall && s.restarts >= minRestarts*s.falls && even
}

// mayBePath reports whether the series could be a sum of increments of either
// sign: it goes below 0, or it starts near 0 and ends higher. Work that only
// follows a cycle or changes scene does neither, and its differences have no
// positive mean.
func (s shape) mayBePath() bool {
	const nearZero = 0.05        // of the maximum
	const clearlyNegative = 0.05 // of the range; less is noise about an idle link
	return s.min < -clearlyNegative*(s.max-s.min) || s.first < nearZero*s.max && s.last > nearZero*s.max
}
