package copula

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/kernel"
	"github.com/burstlab/burstlab/sim/internal/random"
)

// octave is the windows whose widths lie from one power of two to the next. Their
// widths and their places round the ring are all the multiples of one stride.
type octave struct {
	stride     int
	first      int       // the least width, in strides; there are as many widths
	deviations []float64 // of the latent sum over each width
}

func (o octave) width(i int) int { return (o.first + i) * o.stride }

// window is the slots start … start + width − 1 of a ring, where 1 ≤ start ≤ period.
type window struct {
	start, width int
	deviation    float64 // of its latent sum
}

// parts returns the window's slots of a path: up to the path's end, and past it.
func (w window) parts(path []float64) [2][]float64 {
	end := w.start + w.width
	return [2][]float64{path[w.start:min(end, len(path))], path[:max(0, end-len(path))]}
}

// response is an even, periodic function of the lag, such as the ring's covariance.
// Element i sums it over the lags from −period to i − period, so that its sum over
// any window is the difference of two elements.
type response []float64

func newResponse(byLag []float64) response {
	r := slices.Concat(byLag, byLag)
	kernel.Accumulate(r)
	return r
}

// add adds to each slot of a path the function's sum over its lags to a window.
func (r response) add(path []float64, w window, scale float64) {
	// The slots before the window have the same lags to it as those a period later.
	period := len(path)
	kernel.AddDifference(path[w.start:], r[period:], r[period-w.width:], scale)
	kernel.AddDifference(path[:w.start], r[2*period-w.start:], r[2*period-w.start-w.width:], scale)
}

// doubleSums returns the function's sum over all pairs of k neighbouring slots, for k < end.
func (r response) doubleSums(end int) []float64 {
	sums := make([]float64, end)
	for k := 1; k < end; k++ {
		// A further slot pairs once with itself, and twice with each of the rest.
		sums[k] = sums[k-1] + 2*r[k-1] - r[0]
	}
	return sums
}

// windows are the stretches of a ring that scan may raise.
type windows struct {
	period     int
	octaves    []octave
	covariance response
}

// newWindows takes the widths below maxWidth, a power of two up to the period,
// with at most perOctave of them, a power of two from 2 up, to an octave.
func newWindows(ctx context.Context, r *ring, maxWidth, perOctave int) windows {
	w := windows{period: r.period(), covariance: newResponse(r.byLag(ctx, r.spectrum))}
	variances := w.covariance.doubleSums(maxWidth)
	for level := range bits.Len(uint(maxWidth - 1)) {
		// An octave has count²/2^level windows for each slot, which this keeps to two.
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

// pick returns one of an octave's windows, all being equally likely.
func (w windows) pick(rng *random.Stream, o octave) window {
	index, places := int(rng.Float64()*float64(w.count(o))), w.period/o.stride
	return window{index%places*o.stride + 1, o.width(index / places), o.deviations[index/places]}
}

// each calls visit for each width of the first octaves. The sums of a path over
// that width's windows are ends[t] − starts[t]. It overwrites sums, which holds the
// path and has room for a period more.
func (w windows) each(sums []float64, octaves int, visit func(octave, width int, ends, starts []float64)) {
	places := w.period
	kernel.Accumulate(sums[:places])
	total := sums[places-1]
	for index, o := range w.octaves[:octaves] {
		for ; places > w.period/o.stride; places /= 2 {
			kernel.Evens(sums[:places/2], sums)
		}
		kernel.Affine(sums[places:places+2*o.first], sums, 1, total)
		for i := range o.deviations {
			visit(index, i, sums[o.first+i:], sums[:places])
		}
	}
}
