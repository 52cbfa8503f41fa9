package hurst

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// levelBlocks is how many block sums the tests of the level look at. Their
// null model is fGn fitted to those sums with the change taken out, so that neither
// the change nor short-range structure biases its H.
const levelBlocks = 256

// levelChange is a trend or a step in the level of a series.
type levelChange struct {
	size     float64 // from end to end, in standard deviations of a slot
	at       int     // the number of slots before a step; 0 for a trend
	residual float64 // the sum of squares of the block sums that it leaves
	found    bool    // whether long memory is unlikely to have made it
}

// levelChange returns the trend or the step that long memory does not explain.
// If both are found, it is the one that fits better.
func (s series) levelChange(ctx context.Context) levelChange {
	block := max(1, len(s.x)/levelBlocks)
	trend, step := s.trend(ctx, block), s.step(ctx, block)
	// Where the sums hardly vary, as under a strict cycle, a negligible change would be
	// significant. So it must also be three standard errors of the difference between
	// the halves of independent slots, which is 2/√n.
	minSize := 3 * 2 / math.Sqrt(float64(len(s.x)))
	trend.found = trend.found && math.Abs(trend.size) >= minSize
	step.found = step.found && math.Abs(step.size) >= minSize
	if step.found && (!trend.found || step.residual < trend.residual) {
		return step
	}
	return trend
}

// trend fits a straight line to the sums of blocks of slots.
func (s series) trend(ctx context.Context, block int) levelChange {
	const minDeviations = 5 // standard errors; true fGn passes it about once in a thousand
	sums := s.sums(block)
	n := float64(len(sums))
	times := make([]float64, len(sums))
	for i := range times {
		times[i] = float64(i) / n
	}
	start, rise := stat.LinearRegression(times, sums, nil, false)
	for i, t := range times {
		sums[i] -= start + rise*t
	}
	noise := newSpectrum(ctx, sums).fitFGN()

	// The rise is 12/n times ∫(t − ½)dB, whose variance for a standard fBm on
	// [0, 1] is (1 − H)/(4(1 + H)).
	h := noise.hurst
	stdError := 12 * math.Pow(n, h-1) * math.Sqrt(noise.scale*(1-h)/(4*(1+h)))
	return levelChange{size: rise / float64(block), residual: floats.Dot(sums, sums), found: math.Abs(rise) > minDeviations*stdError}
}

// step fits two levels to the sums of blocks of slots, by least squares.
func (s series) step(ctx context.Context, block int) levelChange {
	const (
		minDeviations = 6  // more than a trend needs, as the best of many places is tested
		minSide       = 12 // blocks; a shorter excursion is a burst rather than a level
	)
	sums := s.sums(block)
	n := len(sums)
	at := s.bestSplit(minSide*block, (n-minSide)*block, block) / block
	before, after := stat.Mean(sums[:at], nil), stat.Mean(sums[at:], nil)
	floats.AddConst(-before, sums[:at])
	floats.AddConst(-after, sums[at:])
	noise := newSpectrum(ctx, sums).fitFGN()

	// Adjacent sums of a and b values of standard fGn have variances a^2H and b^2H,
	// and covariance ((a + b)^2H − a^2H − b^2H)/2.
	a, b := float64(at), float64(n-at)
	varA, varB := math.Pow(a, 2*noise.hurst), math.Pow(b, 2*noise.hurst)
	stdError := math.Sqrt(noise.scale * (varA/(a*a) + varB/(b*b) - (math.Pow(a+b, 2*noise.hurst)-varA-varB)/(a*b)))
	return levelChange{
		size: (after - before) / float64(block), at: s.bestSplit((at-1)*block, (at+1)*block, 1),
		residual: floats.Dot(sums, sums), found: math.Abs(after-before) > minDeviations*stdError,
	}
}

// bestSplit returns the k, of every stride-th from first to last, at which two
// levels explain most. With a mean of 0, they explain n·path[k]²/(k(n − k)).
func (s series) bestSplit(first, last, stride int) int {
	best, maxExplained := first, 0.0
	for k := first; k <= last; k += stride {
		if explained := s.path[k] * s.path[k] / (float64(k) * float64(len(s.x)-k)); explained > maxExplained {
			best, maxExplained = k, explained
		}
	}
	return best
}
