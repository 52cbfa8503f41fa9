// Package empirical is traffic made of copies of a measured trace. Each copy
// repeats the trace for ever, from a start that is uniform and independent of the
// others'. Nothing is fitted. docs/shared-links.md has the mathematics.
//
// Throughout, N is the trace's length, and the window sum S_k(s) is the work of the
// k slots from start s, round the circle, less k times the mean.
package empirical

import (
	"context"
	"iter"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/kernel"
	"github.com/burstlab/burstlab/sim/internal/memo"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// chunkStarts is how many window sums a pass handles at a time, within the first-level cache.
const chunkStarts = 1024

// maxCached, in each cache of a series, is many questions' worth of entries, and some
// tens of megabytes of histograms.
const maxCached = 4096

// Series is a trace, with what has been worked out about it. That depends on
// neither the queue nor the number of copies, so all questions share it. It is safe
// for concurrent use.
type Series struct {
	values    []float64
	reversed  func() []float64
	shortfall func() *Series
	sums      []float64 // S_i(0), for i from 0 to N − 1
	mean      float64
	low, peak float64 // the least and the most work of a slot
	workUnit  float64 // the amount of which every slot's work is a multiple, or 0

	spreads    *memo.Cache[int, spread]
	maxWorks   *memo.Cache[int64, float64]
	histograms *memo.Cache[int, histogram]
	envelopes  *memo.Cache[[2]int, histogram]
	cells      *memo.Cache[int, cells]
}

// NewSeries takes the finite work of one or more slots, which must not change afterwards.
func NewSeries(values []float64) *Series {
	s := &Series{
		values: values, sums: make([]float64, len(values)), low: floats.Min(values), peak: floats.Max(values),
		workUnit: commonDivisor(values),
		spreads:  memo.New[int, spread](maxCached), maxWorks: memo.New[int64, float64](maxCached), cells: memo.New[int, cells](maxCached),
		histograms: memo.New[int, histogram](maxCached), envelopes: memo.New[[2]int, histogram](maxCached),
	}
	s.mean = floats.SumCompensated(values) / float64(len(values))
	for i, work := range values[:len(values)-1] {
		s.sums[i+1] = s.sums[i] + (work - s.mean)
	}
	s.reversed = sync.OnceValue(func() []float64 {
		reversed := slices.Clone(values)
		slices.Reverse(reversed)
		return reversed
	})
	s.shortfall = sync.OnceValue(func() *Series {
		short := make([]float64, len(values))
		kernel.Affine(short, values, -1, s.peak)
		return NewSeries(short)
	})
	return s
}

// Shortfall returns the series of the peak less each slot's value. A link whose capacity
// follows s is one that runs at s's peak and serves that traffic first. The series is kept.
func (s *Series) Shortfall() *Series { return s.shortfall() }

// commonDivisor is the greatest common divisor of values that are all whole, or else 0.
func commonDivisor(values []float64) float64 {
	const maxWhole = 1 << 32 // so that the work of many copies and slots is still exact
	divisor := int64(0)
	for _, value := range values {
		if value != math.Trunc(value) || math.Abs(value) > maxWhole {
			return 0
		}
		for rest := int64(math.Abs(value)); rest != 0 && divisor != 1; {
			divisor, rest = rest, divisor%rest
		}
	}
	return float64(divisor)
}

// Mean is the work of an average slot.
func (s *Series) Mean() float64 { return s.mean }

// Values returns the work of each slot, which the caller must not change.
func (s *Series) Values() []float64 { return s.values }

// Peak is the most work of any slot.
func (s *Series) Peak() float64 { return s.peak }

// Scaled returns the series with the work of every slot multiplied by a factor.
func (s *Series) Scaled(factor float64) *Series {
	return NewSeries(floats.ScaleTo(make([]float64, len(s.values)), factor, s.values))
}

// Least is the least work of any slot.
func (s *Series) Least() float64 { return s.low }

// Constant reports whether every slot has the same work.
func (s *Series) Constant() bool { return s.low == s.peak }

// lag reduces a window's length to below N, since a whole turn adds nothing to S_k.
func (s *Series) lag(slots int64) int { return int(slots % int64(len(s.sums))) }

// window is S_k(start), for k below N.
func (s *Series) window(start, k int) float64 {
	end := start + k
	if end >= len(s.sums) {
		end -= len(s.sums)
	}
	return s.sums[end] - s.sums[start]
}

// windows yields S_k, for k below N, in chunks with their first start. It stops
// early if ctx ends. The caller may overwrite a chunk.
func (s *Series) windows(ctx context.Context, k int) iter.Seq2[int, []float64] {
	return func(yield func(int, []float64) bool) {
		n, buffer := len(s.sums), make([]float64, chunkStarts)
		for first := 0; first < n && ctx.Err() == nil; {
			end := (first + k) % n
			chunk := buffer[:min(chunkStarts, n-first, n-end)]
			clear(chunk)
			kernel.AddDifference(chunk, s.sums[end:], s.sums[first:], 1)
			if !yield(first, chunk) {
				return
			}
			first += len(chunk)
		}
	}
}

// spread describes S_k over the starts. Its mean is 0.
type spread struct{ low, high, variance float64 }

// spreadAt takes one quick pass over the trace. It cannot be cancelled, since Variance
// and MaxWork have no context.
func (s *Series) spreadAt(k int) spread {
	return s.spreads.Value(k, func() spread {
		var low, high, squares float64
		for _, chunk := range s.windows(context.Background(), k) {
			squares += kernel.Dot(chunk, chunk)
			for _, sum := range chunk {
				if sum > high {
					high = sum
				} else if sum < low {
					low = sum
				}
			}
		}
		return spread{low, high, squares / float64(len(s.sums))}
	})
}

// maxWork is the most work of any window of up to so many slots.
func (s *Series) maxWork(slots int64) float64 {
	if k := float64(slots); s.low >= 0 {
		return min(k*s.mean+s.spreadAt(s.lag(slots)).high, k*s.peak)
	}
	// With negative work a shorter window may hold more. The largest over all those
	// lengths is the longest queue at that horizon, with a service of 0.
	return s.maxWorks.Value(slots, func() (longest float64) {
		for length := range s.transientQueue(context.Background(), traffic.Question{Horizon: slots}) {
			longest = max(longest, length)
		}
		return longest
	})
}

// variance is that of one copy's work in t slots. It is exact at every whole t up
// to 2^exactBits and at 2^gridBits points in each later octave, and linear in
// between, so that a search over t takes few passes. The true variance is
// symmetric about N/2 and returns to 0, which says nothing of the traffic, so this
// stays level from there on.
func (s *Series) variance(t float64) float64 {
	const exactBits, gridBits = 6, 2
	last := float64(max(1, len(s.sums)/2))
	t = min(t, last)
	step := 1.0
	if _, exponent := math.Frexp(t); exponent > exactBits {
		step = math.Ldexp(1, exponent-1-gridBits)
	}
	before := math.Floor(t/step) * step
	variance := s.spreadAt(s.lag(int64(before))).variance
	if after := min(before+step, last); t > before {
		variance += (s.spreadAt(s.lag(int64(after))).variance - variance) * (t - before) / (after - before)
	}
	return variance
}

// Hurst is half the slope of the variance against time, on logarithmic axes, over
// the longest time scales that the trace holds many of. It is only a rough guide.
func (s *Series) Hurst() float64 {
	const minWindows, span, minHurst, maxHurst = 32, 16, 0.05, 0.95
	long := max(float64(len(s.sums))/minWindows, span)
	hurst := math.Log(s.variance(long)/s.variance(long/span)) / math.Log(span) / 2
	if math.IsNaN(hurst) {
		return minHurst // the trace is periodic
	}
	return min(max(hurst, minHurst), maxHurst)
}
