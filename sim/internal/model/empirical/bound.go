package empirical

// A bound on the cumulant over a whole range of window lengths.
//
// With φ(x) = exp(x) − 1 − x, E exp(θS_k) = 1 + E φ(θS_k), since S_k has mean 0. φ
// is convex and least at 0, so for each start it is at most its value at the
// highest or the lowest S_k of the range. Unlike a bound on the work itself, this
// has no term of first order in θ, and so stays useful for many copies.

import (
	"context"
	"math"
	"math/bits"
	"slices"
)

// logMomentBound is at least one copy's Λ_k(θ) for each k from first to last.
func (s *Series) logMomentBound(ctx context.Context, first, last int64, theta float64) (float64, error) {
	// Up to this many lengths, their own histograms cost less than an envelope.
	const maxSingly = 4
	if last-first < maxSingly {
		bound := 0.0
		for k := first; k <= last; k++ {
			h, err := s.histogramAt(ctx, s.lag(k))
			if err != nil {
				return 0, err
			}
			bound = max(bound, h.tilted(theta).cumulant().Log)
		}
		return bound, nil
	}
	key := [2]int{0, len(s.sums)}
	if last-first < int64(len(s.sums)) {
		key = [2]int{s.lag(first), int(last-first) + 1}
	}
	h, err := s.envelopes.Get(key, func() (histogram, error) { return s.newEnvelope(ctx, key[0], key[1]) })
	if err != nil {
		return 0, err
	}
	linear := 1.0 // 1 + Σ mass·φ(θx), but for its exponential terms
	for i, mass := range h.masses {
		linear -= mass * (1 + theta*(h.low+float64(i)*h.step))
	}
	log := h.tilted(theta).cumulant().Log
	return log + math.Log1p(linear*math.Exp(-log)), nil
}

// newEnvelope gathers, for each cell of starts, the extremes of S_k over so many
// lengths from first. φ(x) ≥ φ(−x) for positive x, so the lowest counts only where
// it is further from 0 than the highest.
func (s *Series) newEnvelope(ctx context.Context, first, lengths int) (histogram, error) {
	// Cells widen the range by up to three of their size, so they are a small part of it.
	const minCellsInRange, minCellSize = 4, 2
	c := s.cellsOf(max(minCellSize, 1<<bits.Len(uint(lengths/minCellsInRange))/2))
	n := len(s.sums)
	extremes := make([]float64, 0, 2*len(c.lows))
	lastCell := 0 // where its extremes begin
	for i := range c.lows {
		if i%chunkStarts == 0 && ctx.Err() != nil {
			return histogram{}, ctx.Err()
		}
		low, high := c.extremes((i*c.size+first)%n, c.size+lengths-1, n)
		low, high = low-c.highs[i], max(0, high-c.lows[i])
		lastCell, extremes = len(extremes), append(extremes, high)
		if -low > high {
			extremes = append(extremes, low)
		}
	}
	h := newHistogram(slices.Min(extremes), slices.Max(extremes))
	h.add(extremes[:lastCell], float64(c.size)/float64(n))
	h.add(extremes[lastCell:], float64(n-(len(c.lows)-1)*c.size)/float64(n))
	return h, nil
}

// cells holds the extremes of the running sums over each stretch of size slots.
type cells struct {
	size        int
	lows, highs []float64
}

func (s *Series) cellsOf(size int) cells {
	return s.cells.Value(size, func() cells {
		count := (len(s.sums) + size - 1) / size
		c := cells{size, make([]float64, 0, count), make([]float64, 0, count)}
		for cell := range slices.Chunk(s.sums, size) {
			c.lows, c.highs = append(c.lows, slices.Min(cell)), append(c.highs, slices.Max(cell))
		}
		return c
	})
}

// extremes encloses the running sums of so many slots from one, round a circle of n.
func (c cells) extremes(from, slots, n int) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for slots = min(slots, n); slots > 0; slots, from = slots-(n-from), 0 {
		for i, last := from/c.size, (min(from+slots, n)-1)/c.size; i <= last; i++ {
			low, high = min(low, c.lows[i]), max(high, c.highs[i])
		}
	}
	return low, high
}
