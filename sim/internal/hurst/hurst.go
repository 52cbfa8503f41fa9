// Package hurst estimates the long memory of a measured series in several
// ways, matches a Gaussian model to it, and says when neither can be trusted.
package hurst

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// MinSamples is the length of the shortest series that Analyse takes.
const MinSamples = 64

// The range of every estimate.
const (
	minHurst = 0.01
	maxHurst = 0.99
)

// ErrCumulative is Analyse's refusal of a counter. It is an *input.Error.
var ErrCumulative = input.Errorf("the values are a running total, not the work in each slot: use --difference, " +
	"or --kind arrivals if they are the times of arrivals")

// Estimate is one method's value of H.
type Estimate struct {
	Hurst    float64 // from 0.01 to 0.99
	StdError float64 // NaN where the method has none, and at an edge

	// AtEdge says that Hurst is only the end of the range, 0.01 or 0.99.
	AtEdge bool
}

func newEstimate(h, stdError float64) Estimate {
	const margin = 1e-4 // within this of an end, the search ran into it
	switch {
	case h < minHurst+margin:
		return Estimate{minHurst, math.NaN(), true}
	case h > maxHurst-margin:
		return Estimate{maxHurst, math.NaN(), true}
	}
	return Estimate{h, stdError, false}
}

// Component is one fGn of a sum of independent ones.
type Component struct {
	Hurst float64 // from 0.05 to 0.99
	Sigma float64 // its deviation in one slot, in the series' unit
}

// Fit is what a series says about its source.
type Fit struct {
	Mean, Sigma, R1 float64 // of one slot, in the series' unit; R1 is the lag-one correlation

	// The estimates of H, by method.
	Whittle, WhittleFARIMA, LocalWhittle, Wavelet, VarianceTime, RescaledRange Estimate

	// Variances are those of sums over Scales slots, about the sample mean.
	// Under long memory they fall short of the source's at the largest scales.
	Scales, Variances []float64

	// Components are an mfbm whose variances match those, largest H first.
	Components []Component

	// Cumulative says that the series looks like a running total, and that the
	// first warning offers to difference it.
	Cumulative bool

	Period float64 // of the cycle that a warning names, in slots; 0 if none

	Warnings warn.List // the most serious first
}

// series is a sample in standard units, which makes every result the same in
// any unit and keeps sums in range.
type series struct {
	x    []float64 // mean 0, variance 1
	path []float64 // path[k] is the sum of x[:k]
}

// Analyse is [Timeline.Analyse] for a whole trace with no times.
func Analyse(ctx context.Context, values []float64) (Fit, error) {
	return Timeline{}.Analyse(ctx, values)
}

// Analyse fits the work of consecutive slots. It leaves values unchanged, and
// needs about 30 bytes for each.
func (t Timeline) Analyse(ctx context.Context, values []float64) (Fit, error) {
	if len(values) < MinSamples {
		return Fit{}, input.Errorf("too few samples to estimate H: %d, where it takes %d, and thousands to do well; "+
			"use a longer trace, a larger part of it or a shorter --slot",
			len(values), MinSamples)
	}
	var fit Fit
	s, err := standardise(ctx, values, &fit)
	if err != nil {
		return Fit{}, err
	}
	shape := measureShape(ctx, values, fit.Mean)
	if shape.isCounter() {
		return Fit{}, ErrCumulative
	}

	// Once the context ends, each stage returns early with a result of the
	// right shape, and the work is thrown away below.
	spec := newSpectrum(ctx, s.x)
	if err := ctx.Err(); err != nil {
		return Fit{}, err
	}
	local, details := localWhittle(spec), wavelet(ctx, s.x)
	fit.Whittle = spec.fitFGN().estimate()
	fit.WhittleFARIMA = spec.fitFARIMA().estimate()
	fit.LocalWhittle = local.estimate()
	fit.Wavelet = details.estimate()
	fit.RescaledRange = rescaledRange(ctx, s)

	curve := newVarianceCurve(ctx, s)
	if err := ctx.Err(); err != nil {
		return Fit{}, err
	}
	fit.VarianceTime = curve.estimate()
	fit.Scales = curve.scales
	fit.Variances = floats.ScaleTo(make([]float64, len(curve.scales)), fit.Sigma*fit.Sigma, curve.variances)
	coarse := fit.findCoarseHurst(ctx, s)
	mixture := curve.match(fit.Whittle, coarse.block > 0)
	fit.Components = mixture.rounded(fit.Sigma)

	fit.diagnose(ctx, evidence{
		series: s, timeline: t, shape: shape, spectrum: spec, local: local, wavelet: details,
		coarse: coarse, excessVariance: curve.excessVariance(mixture),
	})
	if err := ctx.Err(); err != nil {
		return Fit{}, err
	}
	return fit, nil
}

// standardise sets the moments of fit, and returns the values in their terms.
func standardise(ctx context.Context, values []float64, fit *Fit) (series, error) {
	// Beyond these, the variances of long sums leave the range of a float64.
	const minSize, maxSize = 1e-140, 1e140
	const rounding = 1e-14 // relative differences up to this are no variation
	n := float64(len(values))
	var shift, size float64
	for from, to := range chunks(ctx, len(values)) {
		for i := from; i < to; i++ {
			if !(math.Abs(values[i]) <= maxSize) {
				return series{}, input.Errorf("sample %d is %g: values must be finite and below %g", i+1, values[i], maxSize)
			}
			shift += values[i] - values[0] // exact under a large offset
			size = max(size, math.Abs(values[i]-values[0]))
		}
	}
	shift /= n
	s := series{make([]float64, len(values)), make([]float64, len(values)+1)}
	var squares, products, previous float64
	for from, to := range chunks(ctx, len(values)) {
		for i := from; i < to; i++ {
			d := values[i] - values[0] - shift
			s.x[i], squares, products, previous = d, squares+d*d, products+d*previous, d
		}
	}
	switch {
	case ctx.Err() != nil:
		return series{}, ctx.Err()
	case size <= rounding*math.Abs(values[0]):
		return series{}, input.Errorf("the data are constant (every value is %.6g), so they have no H: check --column", values[0])
	case size < minSize:
		return series{}, input.Errorf("the values differ by less than %g: use a smaller unit", minSize)
	}
	fit.Mean, fit.Sigma, fit.R1 = values[0]+shift, math.Sqrt(squares/(n-1)), products/squares
	for from, to := range chunks(ctx, len(values)) {
		for i := from; i < to; i++ {
			s.x[i] /= fit.Sigma
			s.path[i+1] = s.path[i] + s.x[i]
		}
	}
	return s, ctx.Err()
}

// sums returns the totals of whole blocks of the given length.
func (s series) sums(block int) []float64 {
	totals := make([]float64, len(s.x)/block)
	for i := range totals {
		totals[i] = s.path[(i+1)*block] - s.path[i*block]
	}
	return totals
}
