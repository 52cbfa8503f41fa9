package sim

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// Survey is a look at traffic itself: one path against what its model predicts.
// In each list of curves but Aggregates, the first is the path's own.
type Survey struct {
	Aggregates   []Curve `json:"aggregates"`    // mean work per slot over blocks of growing size, by slot
	Correlation  []Curve `json:"correlation"`   // by lag
	VarianceTime []Curve `json:"variance_time"` // variance of a block's mean, by block size
	Marginal     []Curve `json:"marginal"`      // density of a slot's work

	Record
}

// mapped is traffic whose marginal was changed, which bends its correlation.
type mapped interface{ UnmappedCorrelation(lag float64) float64 }

// SurveyModel draws a long path of the scenario's traffic and surveys it.
func SurveyModel(ctx context.Context, s Scenario) (Survey, error) {
	const length = 1 << 16
	work := make([]float64, 0, length)
	if err := Generate(ctx, s, Generation{Length: length, Paths: 1}, func(piece []float64) error {
		work = append(work, piece...)
		return nil
	}); err != nil {
		return Survey{}, err
	}
	// Moments about the true mean are unbiased, however long the memory.
	return survey(ctx, s, "sample", work, s.meanRate(), s.model().grain(s))
}

// Survey sets the trace against the scenario's model. The variance-time plot
// also has the other Gaussian fits.
func (f Fit) Survey(ctx context.Context, s Scenario) (Survey, error) {
	if err := s.validateTraffic(); err != nil {
		return Survey{}, err
	}
	one := s
	one.Sources = 1
	v, err := survey(ctx, one, "trace", f.trace.values, f.Mean, 0)
	if err != nil {
		return v, err
	}
	for _, name := range []string{"fgn", "mfbm"} {
		if other, err := f.Model(name); err == nil && name != s.Model {
			v.VarianceTime = append(v.VarianceTime, varianceTime(name+" fit", other.model().build(other), v.VarianceTime[0].X))
		}
	}
	v.Record = newRecord(s)
	return v, nil
}

func survey(ctx context.Context, s Scenario, name string, work []float64, mean, grain float64) (Survey, error) {
	v := Survey{Aggregates: aggregates(work), Record: newRecord(s)}
	err := estimate.Guard(func() error {
		source := s.model().build(s)
		sample, err := sampleCorrelation(ctx, name, work, mean)
		if err != nil {
			return err
		}
		v.Correlation = []Curve{sample, curveOf(s.Model, sample.X, func(lag float64) float64 { return correlation(source, lag) })}
		if m, bent := source.(mapped); bent && s.Marginal != poisson {
			v.Correlation = append(v.Correlation, curveOf("unmapped", sample.X, m.UnmappedCorrelation))
		}
		sample = sampleVarianceTime(name, work, mean)
		v.VarianceTime = []Curve{
			sample, varianceTime(s.Model, source, sample.X),
			curveOf("no memory", sample.X, func(size float64) float64 { return source.Variance(1) / size }),
		}
		sample = histogram(name, work, grain)
		v.Marginal = []Curve{sample, curveOf("normal", sample.X, distuv.Normal{Mu: source.Mean(), Sigma: math.Sqrt(source.Variance(1))}.Prob)}
		return ctx.Err()
	})
	return v, err
}

func curveOf(name string, xs []float64, f func(float64) float64) Curve {
	c := Curve{Name: name, X: xs, Y: make([]float64, len(xs))}
	for i, x := range xs {
		c.Y[i] = f(x)
	}
	return c
}

// aggregates shows the same number of blocks at three sizes, the last over the whole path.
func aggregates(work []float64) []Curve {
	blocks := min(256, len(work)/4)
	largest := len(work) / blocks
	var curves []Curve
	for _, size := range slices.Compact([]int{1, int(math.Round(math.Sqrt(float64(largest)))), largest}) {
		c := Curve{Name: formatExact(float64(size))}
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

func sampleCorrelation(ctx context.Context, name string, work []float64, mean float64) (Curve, error) {
	const lags, mostSlots = 50, 1 << 21
	centred := slices.Clone(work[:min(len(work), mostSlots)])
	floats.AddConst(-mean, centred)
	c, squares := Curve{Name: name}, floats.Dot(centred, centred)
	for lag := 0; lag <= min(lags, len(work)/4) && ctx.Err() == nil; lag++ {
		c.X = append(c.X, float64(lag))
		c.Y = append(c.Y, floats.Dot(centred[lag:], centred[:len(centred)-lag])/max(squares, math.SmallestNonzeroFloat64))
	}
	return c, ctx.Err()
}

func varianceTime(name string, source traffic.Source, sizes []float64) Curve {
	return curveOf(name, sizes, func(size float64) float64 { return source.Variance(size) / (size * size) })
}

// sampleVarianceTime halves the series again and again, while enough blocks remain.
func sampleVarianceTime(name string, work []float64, mean float64) Curve {
	const fewestBlocks = 16
	c, means := Curve{Name: name}, slices.Clone(work)
	floats.AddConst(-mean, means)
	for size := 1.0; len(means) >= fewestBlocks; size *= 2 {
		c.X, c.Y = append(c.X, size), append(c.Y, floats.Dot(means, means)/float64(len(means)))
		for i := range len(means) / 2 {
			means[i] = (means[2*i] + means[2*i+1]) / 2
		}
		means = means[:len(means)/2]
	}
	return c
}

// histogram gives each bin a whole number of grains, so that none looks fuller than it is.
func histogram(name string, work []float64, grain float64) Curve {
	const bins = 40
	low, high := floats.Min(work), floats.Max(work)
	width := max((high-low)/bins*(1+1e-9), smallestWork)
	if grain > 0 {
		low, width = low-grain/2, grain*math.Ceil((high-low+grain)/bins/grain)
	}
	count := 1 + int((high-low)/width)
	c := Curve{Name: name, X: make([]float64, count), Y: make([]float64, count)}
	for _, w := range work {
		c.Y[int((w-low)/width)] += 1 / (float64(len(work)) * width)
	}
	for i := range c.X {
		c.X[i] = low + (float64(i)+0.5)*width
	}
	return c
}
