package hurst

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat"
)

// rescaledRange is Hurst's own estimator: the range of a block's running sum,
// over the block's deviation, grows as its length to the power H.
func rescaledRange(ctx context.Context, s series) Estimate {
	const maxBlocks = 1 << 12 // more would add time and no precision that matters
	const minLength = 8       // below this, R/S is far from its power law
	n := len(s.x)
	var logLengths, logRatios []float64
	for length := n; length >= minLength && n/length <= maxBlocks; length /= 2 {
		var sum, count float64
		for start := 0; start+length <= n; start += length {
			if ratio, ok := s.rescaledRange(ctx, start, length); ok {
				sum, count = sum+ratio, count+1
			}
		}
		if count > 0 {
			logLengths = append(logLengths, math.Log(float64(length)))
			logRatios = append(logRatios, math.Log(sum/count))
		}
	}
	if len(logLengths) < 2 { // only the whole series varies: it is a step
		return newEstimate(maxHurst, math.NaN())
	}
	_, slope := stat.LinearRegression(logLengths, logRatios, nil, false)
	return newEstimate(slope, math.NaN())
}

// rescaledRange returns R/S of one block, unless the block is constant.
func (s series) rescaledRange(ctx context.Context, start, length int) (ratio float64, ok bool) {
	mean := (s.path[start+length] - s.path[start]) / float64(length)
	var sum, low, high, squares float64
	for from, to := range chunks(ctx, length) {
		for _, x := range s.x[start+from : start+to] {
			sum += x - mean
			squares += (x - mean) * (x - mean)
			if sum < low {
				low = sum
			} else if sum > high {
				high = sum
			}
		}
	}
	variance := squares / float64(length)
	return (high - low) / math.Sqrt(variance), variance > minPower
}
