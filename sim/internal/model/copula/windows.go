package copula

import (
	"context"
	"math"
	"math/bits"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/kernel"
)

// octave is the windows whose widths lie from one power of two to the next. Their
// widths and their places round the ring are all the multiples of one stride.
type octave struct {
	stride     int
	first      int       // the least width, in strides; there are as many widths
	deviations []float64 // of the latent sum over each width
}

func (o octave) width(i int) int { return (o.first + i) * o.stride }

// windows are the stretches of a ring whose latent sums scan may raise. The
// window of width k at place t holds the slots t + 1 … t + k.
type windows struct {
	period  int
	octaves []octave

	// cumulative[i] sums the ring's covariances over the lags from −period to
	// i − period, so a difference of two is a slot's covariance with a window.
	cumulative []float64
}

// newWindows takes the widths below maxWidth, a power of two up to the period,
// with at most perOctave of them, a power of two from 2 up, to an octave.
func newWindows(ctx context.Context, r *ring, maxWidth, perOctave int) windows {
	covariances := r.covariances(ctx)
	w := windows{period: len(covariances), cumulative: append(covariances, covariances...)}
	kernel.Accumulate(w.cumulative)
	variances := make([]float64, maxWidth)
	for k := 1; k < maxWidth; k++ {
		// A further slot adds its variance and twice its covariance with the rest.
		variances[k] = variances[k-1] + 2*w.cumulative[k-1] - w.cumulative[0]
	}
	for level := range bits.Len(uint(maxWidth - 1)) {
		// An octave costs count²/2^level passes over the ring, which this keeps to two.
		count := min(perOctave, 1<<((level+1)/2))
		o := octave{stride: 1 << level / count, first: count}
		for i := range count {
			o.deviations = append(o.deviations, math.Sqrt(variances[o.width(i)]))
		}
		w.octaves = append(w.octaves, o)
	}
	return w
}

// count is the number of windows in an octave.
func (w windows) count(o octave) int { return len(o.deviations) * (w.period / o.stride) }

// condition turns a latent path into one whose standardised sum over the window
// with that index in an octave has the given height. The path's part that is
// independent of that sum stays, so the result has the conditional law.
func (w windows) condition(path []float64, o octave, index int, height float64) {
	places := w.period / o.stride
	width, deviation := o.width(index/places), o.deviations[index/places]
	start := index%places*o.stride + 1
	sum := floats.Sum(path[start:min(start+width, w.period)]) + floats.Sum(path[:max(0, start+width-w.period)])
	scale := (height - sum/deviation) / deviation
	// Slot s has the lags s − start − width + 1 … s − start to the window's slots,
	// and those before the window have the same covariances a period later.
	add := func(part []float64, lag int) {
		kernel.AddDifference(part, w.cumulative[w.period+lag:], w.cumulative[w.period+lag-width:], scale)
	}
	add(path[start:], 0)
	add(path[:start], w.period-start)
}

// scan calls visit for each width of each octave, with the latent sums of its
// windows that are above the octave's threshold in deviations, and a few more.
// It spoils sums, which holds the path and has room for a period more.
func (w windows) scan(sums, selected, thresholds []float64, visit func(octave int, deviation float64, sums []float64)) {
	places := w.period
	kernel.Accumulate(sums[:places])
	total := sums[places-1]
	for index, o := range w.octaves {
		for ; places > w.period/o.stride; places /= 2 {
			kernel.Evens(sums[:places/2], sums)
		}
		kernel.Affine(sums[places:places+2*o.first], sums, 1, total)
		for i, deviation := range o.deviations {
			if above := kernel.SelectAbove(selected, sums[o.first+i:], sums[:places], thresholds[index]*deviation); len(above) > 0 {
				visit(index, deviation, above)
			}
		}
	}
}
