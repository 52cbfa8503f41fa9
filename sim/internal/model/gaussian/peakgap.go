package gaussian

import (
	"math"

	"gonum.org/v1/gonum/interp"
)

// peakGaps tabulates the mean amount by which a path's maximum over every slot
// exceeds its maximum over every s-th slot. Moving a barrier towards the path by
// this gap makes up, to first order, for the crossings that a grid misses
// (Siegmund, 1985; Broadie, Glasserman and Kou, 1997). It is not safe for
// concurrent use.
type peakGaps struct {
	*covariance
	octaves []gapOctave
}

// gapOctave covers the strides from 2^j to 2^(j+1).
type gapOctave struct {
	first, growth float64 // the gap at its first stride, and what the octave adds
	hurst         float64 // the local exponent of the detrended deviation
}

// gapFactor is the gap that simulated paths show over the gap that Spitzer's
// identity predicts, as a function of the local Hurst exponent. It is exactly 1
// for a random walk. Up to 1 it was measured on fGn, to about 1%, as
// TestPeakGapsMatchSimulatedPaths does; 1.5 is the limit of AR(1) as r1 nears 1.
var gapFactor = func() (f interp.PiecewiseLinear) {
	hurst := []float64{0, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.5}
	factor := []float64{0.5, 0.63, 0.73, 0.87, 0.95, 0.99, 1, 1.066, 1.127, 1.187, 1.242, 1.29, 1.75}
	_ = f.Fit(hurst, factor) // it never returns an error
	return f
}()

// spitzerGap is the limit of strideDeficit/θ for a small twist.
func spitzerGap(c *covariance, stride float64) float64 {
	const slight = 1e-4 // in deviations: small enough for the deficit to be linear in θ
	theta := slight / math.Sqrt(c.majorant(stride))
	return strideDeficit(c, theta, stride) / theta
}

// at returns the gap for a stride of at least 1.
func (g *peakGaps) at(stride float64) float64 {
	fraction, exponent := math.Frexp(stride)
	for len(g.octaves) < exponent {
		g.addOctave()
	}
	o := g.octaves[exponent-1]
	// Within an octave the gap grows as stride^H, as it does throughout for fGn.
	return o.first + o.growth*math.Expm1(o.hurst*math.Log(2*fraction))/math.Expm1(o.hurst*math.Ln2)
}

func (g *peakGaps) addOctave() {
	const (
		minHurst = 1e-3 // keeps the interpolation defined where the deviation does not grow
		maxHurst = 1.5  // the last of gapFactor's
	)
	stride, next := math.Ldexp(1, len(g.octaves)), gapOctave{hurst: minHurst}
	if n := len(g.octaves); n > 0 {
		next.first = g.octaves[n-1].first + g.octaves[n-1].growth
	}
	// The ratio is not a number where rounding leaves no detrended variance.
	if hurst := math.Log2(detrendedVariance(g.covariance, 2*stride)/detrendedVariance(g.covariance, stride)) / 2; hurst > minHurst {
		next.hurst = min(hurst, maxHurst)
	}
	next.growth = gapFactor.Predict(next.hurst) * max(spitzerGap(g.covariance, 2*stride)-spitzerGap(g.covariance, stride), 0)
	g.octaves = append(g.octaves, next)
}

// shift is how far to move a barrier that paths reach under the twist θ, when
// they are seen at every stride-th slot. It is the gap, unless θ times the gap is
// so large that the points are almost independent, and the deficit grows only
// as log stride.
func (g *peakGaps) shift(stride, theta float64) float64 {
	const maxLinearDeficit = 0.5
	gap := g.at(stride)
	if theta*gap <= maxLinearDeficit {
		return gap
	}
	return min(gap, max(strideDeficit(g.covariance, theta, stride), maxLinearDeficit)/theta)
}
