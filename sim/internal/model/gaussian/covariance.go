package gaussian

import (
	"context"
	"math"
)

// covariance describes the dependence between the slots of traffic whose slots
// have variance 1. Only the variance function is essential: newCovariance derives
// the rest from it, and a model replaces what it knows in closed form.
type covariance struct {
	// variance is v(t), the variance of the sum of t slots, for any real t ≥ 0.
	variance func(t float64) float64

	// increment is v(t) − v(t − s), given v(t). It stays accurate where t is so
	// much larger than s that the subtraction would cancel.
	increment func(s, t, atT float64) float64

	// majorant is a smooth, increasing function that is never below v.
	majorant func(t float64) float64

	// autocovariance is that of the sums over blocks of stride slots, lag ≥ 1
	// blocks apart: half the second difference of v, without its cancellation.
	autocovariance func(stride, lag float64) float64

	// circulantMiddle, if set, replaces the autocovariance in the middle of a
	// circulant row of 2·lag blocks. No path uses that entry, but it decides
	// whether all eigenvalues are at least 0.
	circulantMiddle func(stride, lag float64) float64

	// convex says that v is convex, which allows Slepian's tighter upper bound.
	convex bool

	// asymptote is the power law that v approaches for large t.
	asymptote powerLaw

	// correctionError is the share of the stride correction, in log P, that may
	// be wrong.
	correctionError float64
}

// These errors of the stride correction come from comparisons with unstrided
// runs. It does best where paths look alike on all time scales.
const (
	selfSimilarError = 0.1
	smoothError      = 0.3
	alternatingError = 0.5
)

// newCovariance describes traffic by its variance function alone, which must be
// smooth and increasing, with v(0) = 0 and v(1) = 1.
func newCovariance(v func(t float64) float64) *covariance {
	const far = 1e15 // slots, taken to be beyond any time scale of the model
	exponent := math.Log2(v(2*far) / v(far))
	return &covariance{
		variance:        v,
		increment:       func(s, t, atT float64) float64 { return smoothIncrement(v, s, t, atT) },
		majorant:        v,
		autocovariance:  func(stride, lag float64) float64 { return smoothAutocovariance(v, stride, lag) },
		asymptote:       powerLaw{v(far) / math.Pow(far, exponent), exponent},
		correctionError: smoothError,
	}
}

// ofSums is Γ(s, t) = Cov(S_s, S_t) = (v(s) + v(t) − v(t − s))/2 for s ≤ t, given v at both.
func (c *covariance) ofSums(s, t, atS, atT float64) float64 {
	return (atS + c.increment(s, t, atT)) / 2
}

// middle is the entry in the middle of a circulant row of 2·lag blocks.
func (c *covariance) middle(stride, lag float64) float64 {
	if c.circulantMiddle != nil {
		return c.circulantMiddle(stride, lag)
	}
	return c.autocovariance(stride, lag)
}

// checkEvery is the number of autocovariances computed between looks at a context.
const checkEvery = 1 << 13

// autocovariances returns those of the sums over blocks, from lag 0 to the last.
func (c *covariance) autocovariances(ctx context.Context, stride float64, last int) ([]float64, error) {
	r := make([]float64, last+1)
	r[0] = c.variance(stride)
	for lag := 1; lag <= last && (lag%checkEvery != 0 || ctx.Err() == nil); lag++ {
		r[lag] = c.autocovariance(stride, float64(lag))
	}
	return r, ctx.Err()
}

// seriesFrom is the argument from which series in its inverse square reach full
// precision in a few terms. Below it, direct differences lose three digits at most.
const seriesFrom = 32

func secondDifference(v func(float64) float64, stride, lag float64) float64 {
	return (v((lag+1)*stride)+v((lag-1)*stride))/2 - v(lag*stride)
}

// smoothAutocovariance is the autocovariance of blocks for a smooth v. At long
// lags the second difference would cancel, so it is extrapolated, in the square
// of the step, from two wider ones.
func smoothAutocovariance(v func(float64) float64, stride, lag float64) float64 {
	const stepsInLag = 128 // balances rounding against the extrapolation's error, each near 1e-10
	width := math.Floor(lag / stepsInLag)
	if width < 2 {
		return secondDifference(v, stride, lag)
	}
	perBlock := func(w float64) float64 { return secondDifference(v, stride*w, lag/w) / (w * w) }
	near, wide := perBlock(width), perBlock(2*width)
	return near + (near-wide)*(1-1/(width*width))/3
}

// smoothIncrement is v(t) − v(t − s) for a smooth v. Where s is a tiny part of t
// the difference would cancel, so it comes from v's slope instead.
func smoothIncrement(v func(float64) float64, s, t, atT float64) float64 {
	const minRelativeWidth = 1e-5 // a difference over this share of t keeps eleven digits
	if width := math.Floor(t * minRelativeWidth); s < width {
		middle := t - s/2
		return (v(middle+width) - v(middle-width)) * s / (2 * width)
	}
	return atT - v(t-s)
}
