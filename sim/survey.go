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

// SurveyModel draws a long path of the scenario's traffic and surveys it.
func SurveyModel(ctx context.Context, s Scenario) (Survey, error) {
	work, err := drawPaths(ctx, s, Generation{Length: 1 << 16, Paths: 1})
	if err != nil {
		return Survey{}, err
	}
	// Moments about the true mean are unbiased, however long the memory.
	return surveyed{name: "sample", work: work, mean: s.meanRate(), grain: s.model().grain(s)}.survey(ctx, s)
}

// drawPaths returns paths of the scenario's traffic, end to end.
func drawPaths(ctx context.Context, s Scenario, g Generation) ([]float64, error) {
	work := make([]float64, 0, g.Length*g.Paths)
	if err := Generate(ctx, s, g, func(piece []float64) error {
		work = append(work, piece...)
		return nil
	}); err != nil {
		return nil, err
	}
	return work, nil
}

// surveyed is a path, and how to look at it.
type surveyed struct {
	name        string
	work        []float64
	mean, grain float64
	ownMean     bool // mean is the path's, not its source's
}

// hidden is the variance that the path's moments lack, being about its own mean.
// A model's curves are lowered by it, or a true model would seem too high.
func (p surveyed) hidden(source traffic.Source) float64 {
	if !p.ownMean {
		return 0
	}
	return varianceOfMean(source, float64(len(p.work)))
}

func varianceOfMean(source traffic.Source, size float64) float64 {
	return source.Variance(size) / (size * size)
}

// Survey sets the trace against the scenario's model. The variance-time plot
// also has the other Gaussian fits.
func (f Fit) Survey(ctx context.Context, s Scenario) (Survey, error) {
	if err := s.validateTraffic(); err != nil {
		return Survey{}, err
	}
	one := s
	one.Sources = 1
	path := surveyed{name: "trace", work: f.trace.values, mean: f.Mean, ownMean: true}
	v, err := path.survey(ctx, one)
	if err != nil {
		return v, err
	}
	for _, name := range []string{"fgn", "mfbm"} {
		if other, err := f.Model(name); err == nil && name != s.Model {
			v.VarianceTime = append(v.VarianceTime, path.varianceTime(name+" fit", other.model().build(other), v.VarianceTime[0].X))
		}
	}
	v.Record = newRecord(s)
	return v, nil
}

func (p surveyed) survey(ctx context.Context, s Scenario) (Survey, error) {
	v := Survey{Aggregates: aggregates(p.work), Record: newRecord(s)}
	err := estimate.Guard(func() error {
		source := s.model().build(s)
		sample := sampleCorrelation(ctx, p.name, p.work, p.mean)
		lost := p.hidden(source) / source.Variance(1)
		v.Correlation = []Curve{sample, curveOf(s.Model, sample.X, func(lag float64) float64 { return (correlation(source, lag) - lost) / (1 - lost) })}
		if m, bent := source.(traffic.Mapped); bent && s.Marginal != poisson && !p.ownMean {
			v.Correlation = append(v.Correlation, curveOf("unmapped", sample.X, m.UnmappedCorrelation))
		}
		sample = sampleVarianceTime(ctx, p.name, p.work, p.mean)
		v.VarianceTime = []Curve{
			sample, p.varianceTime(s.Model, source, sample.X),
			curveOf("no memory", sample.X, func(size float64) float64 { return sample.Y[0] / size }),
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		sample = histogram(ctx, p.name, p.work, p.grain)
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

// sampleCorrelation works a piece at a time, so that every lag finds it in cache.
func sampleCorrelation(ctx context.Context, name string, work []float64, mean float64) Curve {
	const mostLags, piece = 50, 1 << 12
	lags := min(mostLags, len(work)/4)
	c, centred := Curve{Name: name, X: make([]float64, lags+1), Y: make([]float64, lags+1)}, make([]float64, piece+lags)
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

func (p surveyed) varianceTime(name string, source traffic.Source, sizes []float64) Curve {
	return curveOf(name, sizes, func(size float64) float64 { return varianceOfMean(source, size) - p.hidden(source) })
}

// sampleVarianceTime halves the series again and again, while enough blocks remain.
func sampleVarianceTime(ctx context.Context, name string, work []float64, mean float64) Curve {
	const fewestBlocks = 16
	c, means := Curve{Name: name}, slices.Clone(work)
	floats.AddConst(-mean, means)
	for size := 1.0; len(means) >= fewestBlocks && ctx.Err() == nil; size *= 2 {
		c.X, c.Y = append(c.X, size), append(c.Y, floats.Dot(means, means)/float64(len(means)))
		for i := range len(means) / 2 {
			means[i] = (means[2*i] + means[2*i+1]) / 2
		}
		means = means[:len(means)/2]
	}
	return c
}

// histogram gives each bin a whole number of grains, so that none looks fuller than it is.
func histogram(ctx context.Context, name string, work []float64, grain float64) Curve {
	const bins = 40
	low, high := floats.Min(work), floats.Max(work)
	width := max((high-low)/bins*(1+1e-9), smallestWork)
	if grain > 0 {
		low, width = low-grain/2, grain*math.Ceil((high-low+grain)/bins/grain)
	}
	count := 1 + int((high-low)/width)
	c := Curve{Name: name, X: make([]float64, count), Y: make([]float64, count)}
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
