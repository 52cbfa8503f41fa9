package copula

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

const (
	// maxExactSources is the largest number of sources that is convolved exactly.
	// More are rounded down, by under 2%, to such a number times a power of two,
	// and the result is stretched to their variance.
	maxExactSources = 127

	// A sum's quantiles are found where both terms have a score from
	// minSplitScore up: finely through the body, and coarsely in the smooth tail.
	minSplitScore, bodyEnd = -6, 6
	bodyStep, tailStep     = 1.0 / 16, 1.0 / 2

	// integrationStep is the spacing of the midpoint rule. It divides both steps.
	integrationStep = 1.0 / 16

	// minTail is the least probability that is safe from underflow.
	minTail = 1e-305
)

// convolved returns the marginal of the sum of n independent copies of a
// centred h, by doubling and adding as in binary exponentiation.
func (h marginal) convolved(ctx context.Context, n int) (marginal, error) {
	if n == 1 {
		return h, nil
	}
	half, err := h.convolved(ctx, n/2)
	if err != nil {
		return nil, err
	}
	_, variance := h.moments()
	deviation := math.Sqrt(float64(n) * variance)
	sum := convolve(half, half, deviation)
	if n%2 == 1 && n <= maxExactSources {
		sum = convolve(sum, h, deviation)
	}
	// Restoring the known moments keeps the error of each step from adding up.
	gotMean, gotVariance := sum.moments()
	scale, bottom, top := deviation/math.Sqrt(gotVariance), float64(n)*h.bottom(), float64(n)*h.top()
	return sum.mapped(func(x float64) float64 { return min(max((x-gotMean)*scale, bottom), top) }).centred(), ctx.Err()
}

// convolve returns the marginal of a(Y) + b(Z) for independent normal Y and Z,
// whose deviation is about the given one.
//
// Take x = a(s) + b(s). The sum is above x if both scores are above s, and
// otherwise only if one is below s and the other makes up for it. Integrating
// over the lower score gives a smooth integrand even for a heavy tail, and
// keeps the relative accuracy far out, which a Fourier transform would not.
func convolve(a, b marginal, deviation float64) marginal {
	var scores, warped []float64
	for s := float64(minSplitScore); s <= maxScore; {
		lower, upper := oneBelow(a, b, s)
		otherLower, otherUpper := lower, upper
		if &a[0] != &b[0] {
			otherLower, otherUpper = oneBelow(b, a, s)
		}
		lower += otherLower + normalTail(-s)*normalTail(-s)
		upper += otherUpper + normalTail(s)*normalTail(s)
		if upper < minTail {
			break
		}
		z := math.Copysign(distuv.UnitNormal.Quantile(min(lower, upper)), lower-upper)
		if len(scores) == 0 || z > scores[len(scores)-1] {
			// The inverse hyperbolic sine is straight in the body and logarithmic in the tail.
			scores, warped = append(scores, z), append(warped, math.Asinh((a.at(s)+b.at(s))/deviation))
		}
		if s < bodyEnd {
			s += bodyStep
		} else {
			s += tailStep
		}
	}
	return splined(scores, warped, func(y float64) float64 { return deviation * math.Sinh(y) })
}

// midpointMasses are the weights of the midpoint rule for φ, from minScore up.
var midpointMasses = func() []float64 {
	masses := make([]float64, (maxScore-minScore)/integrationStep)
	for i := range masses {
		masses[i] = integrationStep * normalDensity(midpoint(i))
	}
	return masses
}()

func midpoint(i int) float64 { return minScore + (float64(i)+0.5)*integrationStep }

// oneBelow splits the probability that Y < s < Z by whether a(Y) + b(Z) is at
// most a(s) + b(s), or above it.
func oneBelow(a, b marginal, s float64) (lower, upper float64) {
	atA, atB, above := a.at(s), b.at(s), normalTail(s)
	node := min(int((s-minScore)*nodesPerUnit), len(b)-2)
	for i := int((s-minScore)/integrationStep) - 1; i >= 0; i-- {
		needed := atB + (atA - a.at(midpoint(i)))
		for node < len(b)-2 && b[node+1] <= needed {
			node++
		}
		tail := min(normalTail(b.scoreFrom(node, needed)), above)
		lower, upper = lower+midpointMasses[i]*(above-tail), upper+midpointMasses[i]*tail
	}
	return lower, upper
}
