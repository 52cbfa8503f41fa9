// Package survey sets one path of traffic beside what a model predicts of it: its
// aggregates, autocorrelation, variance-time curve and marginal.
package survey

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// Path is the work of consecutive slots, and how to look at it.
type Path struct {
	Name string
	Work []float64

	Mean     float64 // about which the moments are taken
	OwnMean  bool    // that is the path's mean, not its source's
	WorkUnit float64 // of which all work is a multiple, or 0
}

// Curves are a survey's charts. In each list but Aggregates, the first is the path's own.
type Curves struct{ Aggregates, Correlation, VarianceTime, Marginal []traffic.Curve }

// Against surveys the path beside a named model.
func (p Path) Against(ctx context.Context, name string, model traffic.Source) (Curves, error) {
	c := Curves{Aggregates: aggregates(p.Work)}

	sample := sampleCorrelation(ctx, p.Name, p.Work, p.Mean)
	lost := p.varianceLost(model) / model.Variance(1)
	c.Correlation = []traffic.Curve{sample, curveOf(name, sample.X, func(lag float64) float64 {
		return (correlation(model, lag) - lost) / (1 - lost)
	})}
	const visibleBend = 1e-6 // a model that maps nothing differs from itself only by rounding
	if m, can := model.(traffic.Mapped); can && !p.OwnMean && math.Abs(m.UnmappedCorrelation(1)-correlation(model, 1)) > visibleBend {
		c.Correlation = append(c.Correlation, curveOf("unmapped", sample.X, m.UnmappedCorrelation))
	}

	sample = sampleVarianceTime(ctx, p.Name, p.Work, p.Mean)
	if err := ctx.Err(); err != nil {
		return c, err
	}
	c.VarianceTime = []traffic.Curve{
		sample, p.VarianceTime(name, model, sample.X),
		curveOf("no memory", sample.X, func(size float64) float64 { return sample.Y[0] / size }),
	}

	sample = histogram(ctx, p.Name, p.Work, p.WorkUnit)
	c.Marginal = []traffic.Curve{sample,
		curveOf("normal", sample.X, distuv.Normal{Mu: model.Mean(), Sigma: math.Sqrt(model.Variance(1))}.Prob)}
	return c, ctx.Err()
}

// VarianceTime is what the path's variance-time curve would be under a model.
func (p Path) VarianceTime(name string, model traffic.Source, sizes []float64) traffic.Curve {
	return curveOf(name, sizes, func(size float64) float64 { return VarianceOfMean(model, size) - p.varianceLost(model) })
}

// varianceLost is what moments lack when they are taken about the path's own
// mean. A model's curves are lowered by it, or a true model would seem too high.
func (p Path) varianceLost(model traffic.Source) float64 {
	if !p.OwnMean {
		return 0
	}
	return VarianceOfMean(model, float64(len(p.Work)))
}

// VarianceOfMean is that of the mean work of so many slots.
func VarianceOfMean(model traffic.Source, slots float64) float64 {
	return model.Variance(slots) / (slots * slots)
}
