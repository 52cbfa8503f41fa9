package hurst

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"
)

// daubechies is the scaling filter with three vanishing moments, whose details
// are blind to a quadratic trend.
var daubechies = [...]float64{
	0.3326705529500826, 0.8068915093110925, 0.4598775021184915,
	-0.1350110200102546, -0.08544127388202666, 0.03522629188570953,
}

// wavelet is Abry and Veitch's estimator: the log variance of the details
// rises by 2H − 1 an octave.
func wavelet(ctx context.Context, x []float64) spectralFit {
	const minDetails = 4 // in an octave, for its variance to mean anything
	// The finest octaves of a sampled series are off the line. The longer the
	// series, the more must go for that bias to stay below the standard error.
	const doublingsPerOctave = 2.5 // of the length, for each further octave that is left out
	first := max(1, int(math.Log2(float64(len(x)))/doublingsPerOctave)-1)

	var octaves, logs, weights []float64
	smooth := make([]float64, len(x)/2)
	for octave := 1; ; octave++ {
		count := (len(x)-len(daubechies))/2 + 1 // none that overhangs an end
		if count < minDetails {
			break
		}
		energy := halve(ctx, x, smooth[:count])
		x = smooth[:count]
		if octave < first {
			continue
		}
		// The mean and variance of the logarithm of a χ² variate.
		shape := float64(count) / 2
		octaves = append(octaves, float64(octave))
		logs = append(logs, math.Log2(max(minPower, energy/float64(count)))-(mathext.Digamma(shape)-math.Log(shape))/math.Ln2)
		weights = append(weights, math.Ln2*math.Ln2/mathext.Zeta(2, shape))
	}
	_, slope := stat.LinearRegression(octaves, logs, weights, false)
	return spectralFit{hurst: (slope + 1) / 2, stdError: 0.5 / math.Sqrt(spread(octaves, weights))}
}

// halve fills smooth, which may be the front of x, with the next octave's
// approximation, and returns the sum of the squared details.
func halve(ctx context.Context, x, smooth []float64) (energy float64) {
	h := &daubechies
	for from, to := range chunks(ctx, len(smooth)) {
		for i := from; i < to; i++ {
			w := x[2*i : 2*i+len(h)]
			detail := h[5]*w[0] - h[4]*w[1] + h[3]*w[2] - h[2]*w[3] + h[1]*w[4] - h[0]*w[5]
			smooth[i] = h[0]*w[0] + h[1]*w[1] + h[2]*w[2] + h[3]*w[3] + h[4]*w[4] + h[5]*w[5]
			energy += detail * detail
		}
	}
	return energy
}
