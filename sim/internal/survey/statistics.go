package survey

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

func curveOf(name string, xs []float64, f func(float64) float64) traffic.Curve {
	c := traffic.Curve{Name: name, X: xs, Y: make([]float64, len(xs))}
	for i, x := range xs {
		c.Y[i] = f(x)
	}
	return c
}

// aggregates shows the same number of blocks at three sizes, the last over the whole path.
func aggregates(work []float64) []traffic.Curve {
	const maxBlocks = 256 // about the width of a chart
	blocks := min(maxBlocks, len(work)/4)
	largest := len(work) / blocks
	var curves []traffic.Curve
	for _, size := range slices.Compact([]int{1, int(math.Round(math.Sqrt(float64(largest)))), largest}) {
		c := traffic.Curve{Name: param.Exact(float64(size))}
		for block := range blocks {
			c.X = append(c.X, float64(block*size))
			c.Y = append(c.Y, floats.Sum(work[block*size:(block+1)*size])/float64(size))
		}
		curves = append(curves, c)
	}
	return curves
}

func correlation(source traffic.Source, lag float64) float64 {
	return (source.Variance(lag+1) - 2*source.Variance(lag) + source.Variance(math.Abs(lag-1))) / (2 * source.Variance(1))
}

// sampleCorrelation works a piece at a time, so that every lag finds it in cache.
func sampleCorrelation(ctx context.Context, name string, work []float64, mean float64) traffic.Curve {
	const maxLags, piece = 50, 1 << 12
	lags := min(maxLags, len(work)/4)
	c, centred := traffic.Curve{Name: name, X: make([]float64, lags+1), Y: make([]float64, lags+1)}, make([]float64, piece+lags)
	for from := 0; from < len(work) && ctx.Err() == nil; from += piece {
		clear(centred)
		floats.AddConst(-mean, centred[:copy(centred, work[from:])])
		for lag := range c.Y {
			c.Y[lag] += floats.Dot(centred[:piece], centred[lag:lag+piece])
		}
	}
	squares := max(c.Y[0], math.SmallestNonzeroFloat64)
	for lag := range c.Y {
		c.X[lag], c.Y[lag] = float64(lag), c.Y[lag]/squares
	}
	return c
}

// sampleVarianceTime halves the series again and again, while enough blocks remain.
func sampleVarianceTime(ctx context.Context, name string, work []float64, mean float64) traffic.Curve {
	const minBlocks = 16
	c, means := traffic.Curve{Name: name}, slices.Clone(work)
	floats.AddConst(-mean, means)
	for size := 1.0; len(means) >= minBlocks && ctx.Err() == nil; size *= 2 {
		c.X, c.Y = append(c.X, size), append(c.Y, floats.Dot(means, means)/float64(len(means)))
		for i := range len(means) / 2 {
			means[i] = (means[2*i] + means[2*i+1]) / 2
		}
		means = means[:len(means)/2]
	}
	return c
}

// histogram gives each bin a whole number of work units, so that none looks fuller than it is.
func histogram(ctx context.Context, name string, work []float64, unit float64) traffic.Curve {
	const bins, slotsBetweenChecks = 40, 1 << 16
	low, high := floats.Min(work), floats.Max(work)
	width := max((high-low)/bins*(1+1e-9), param.MinWork)
	if unit > 0 {
		low, width = low-unit/2, unit*math.Ceil((high-low+unit)/bins/unit)
	}
	count := 1 + int((high-low)/width)
	c := traffic.Curve{Name: name, X: make([]float64, count), Y: make([]float64, count)}
	for i, w := range work {
		if i%slotsBetweenChecks == 0 && ctx.Err() != nil {
			break
		}
		c.Y[int((w-low)/width)] += 1 / (float64(len(work)) * width)
	}
	for i := range c.X {
		c.X[i] = low + (float64(i)+0.5)*width
	}
	return c
}
