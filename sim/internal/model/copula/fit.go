package copula

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/numeric"
)

const (
	// minSamples leaves an eighth of the trace, its longest time scale, a few slots.
	minSamples = 32

	// weightDigits is the number of significant digits that a weight is saved with.
	weightDigits = 4
)

// Sample is what a fit needs of a trace, whatever its length.
type Sample struct {
	quantiles   Quantiles
	mean, sigma float64 // the trace's mean, and the deviation of the fitted marginal

	// variances are those of the sums over 1, 2, 4, … slots, over the first.
	variances []float64
}

// NewSample summarises a trace's finite values, in n·log n time and with one copy of them.
func NewSample(ctx context.Context, values []float64) (*Sample, error) {
	if len(values) < minSamples {
		return nil, input.Errorf("%d samples are too few to fit a copula: give at least %d", len(values), minSamples)
	}
	least, largest := floats.Min(values), floats.Max(values)
	if !(largest-least > 1/maxMagnitude) {
		return nil, input.Errorf("every sample is %g, which leaves a copula nothing to fit: give traffic that varies", least)
	}
	if size := max(largest, -least); size > maxMagnitude/2 {
		return nil, input.Errorf("a sample of size %g is too large to fit a copula: use a larger unit", size)
	}
	s, scratch := &Sample{mean: stat.Mean(values, nil)}, make([]float64, len(values)+1)
	s.variances = varianceRatios(ctx, values, s.mean, scratch)
	sorted := scratch[:copy(scratch, values)]
	sortInSteps(ctx, sorted)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	s.quantiles = fitQuantiles(sorted)
	mean, sigma := s.quantiles.moments()
	s.sigma = sigma
	if s.quantiles.nonNegative() {
		// The knots' own mean is a little off, and scaling corrects it without moving 0.
		s.sigma *= s.mean / mean
	}
	return s, nil
}

// varianceRatios takes sliding windows of up to half the trace.
func varianceRatios(ctx context.Context, values []float64, mean float64, sums []float64) (ratios []float64) {
	for i, value := range values {
		sums[i+1] = sums[i] + (value - mean)
	}
	for k := 1; k <= len(values)/2 && ctx.Err() == nil; k *= 2 {
		squares := 0.0
		for i, end := range sums[k:] {
			squares += (end - sums[i]) * (end - sums[i])
		}
		ratios = append(ratios, squares/float64(len(sums)-k))
	}
	if len(ratios) > 0 {
		floats.Scale(1/ratios[0], ratios)
	}
	return ratios
}

// Fit returns one source with the trace's marginal and mean, and its variance
// over 1, 2, 4, … slots up to maxScale, which is kept between 1 and half the
// trace. The memory ends at twice that. hurst, between 0 and 1, is only recorded:
// it is the value of [Spec.Hurst] that leaves the fit as it is.
func (s *Sample) Fit(maxScale int, hurst float64) Spec {
	targets := s.targets(maxScale)
	return s.spec(fitTriangles(targets, len(targets)+1, s.source().distortion), hurst)
}

// targets are the variances to fit, up to a time scale.
func (s *Sample) targets(maxScale int) []float64 {
	targets := slices.Clone(s.variances[:min(bits.Len(uint(max(maxScale, 1))), len(s.variances))])
	for i := range targets {
		// The moving averages cannot make sums vary less than white noise does.
		targets[i] = max(targets[i], math.Ldexp(1, i))
	}
	return targets
}

func (s *Sample) source() *source { return s.spec(nil, 0).shape().source() }

func (s *Sample) spec(w triangles, hurst float64) Spec {
	memory := Memory{Hurst: hurst}
	for _, weight := range w {
		memory.Weights = append(memory.Weights, numeric.Round(weight, weightDigits))
	}
	return Spec{Marginal: Fitted, Mean: s.mean, Sigma: s.sigma, Hurst: hurst, Sources: 1,
		Quantiles: QuantilesOf(s.quantiles.String()), Memory: MemoryOf(memory.String())}
}
