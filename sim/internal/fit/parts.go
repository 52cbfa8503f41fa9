package fit

// What consecutive parts of a trace need of a link, each by itself. How much they differ
// sets the headroom of a plan: see docs/traces.md.

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/scenario"
)

// Part is a stretch of a trace. Its rates are of the work of a slot.
type Part struct {
	Start, End int     // its first slot, counted from 0, and the one after its last
	Mean, Peak float64 // of the trace as it was recorded
	Need       float64 // the least service that meets a target; NaN if that was not asked
}

// Parts cuts values into so many parts of nearly the same length, or into single slots if there are fewer.
func Parts(values []float64, count int) []Part {
	parts := make([]Part, min(count, len(values)))
	for i := range parts {
		start, end := i*len(values)/len(parts), (i+1)*len(values)/len(parts)
		x := newSeries(values[start:end])
		parts[i] = Part{Start: start, End: end, Mean: x.Mean, Peak: x.peak, Need: math.NaN()}
	}
	return parts
}

// PartNeeds is [Parts], with the service that the scenario's link would need if its own sources
// were all like that part. The service is per source if the scenario's is.
func PartNeeds(ctx context.Context, values []float64, count int, s scenario.Scenario, target float64) []Part {
	parts := Parts(values, count)
	for i, part := range parts {
		x := newSeries(onLink(values[part.Start:part.End], part.Mean, s))
		floor := x.Mean
		if s.Loss {
			floor *= 1 - target // what is lost need not be served
		}
		meets := func(total float64) bool { return x.meets(ctx, s.WithService(total/s.TotalsFactor()), target) }
		parts[i].Need = (x.leastService(floor, needTolerance, meets) + s.AheadMean()) / s.TotalsFactor()
	}
	return parts
}

// onLink returns the work of the scenario's own queue, given that of one source before its growth.
// For n sources it is n·mean + √n·(work − mean), which has the mean and the covariance of
// n independent copies and takes no simulation. Other classes bring their mean in every
// slot, since the trace says nothing about them. Those that are served ahead are left out,
// and take their mean from the service.
func onLink(values []float64, mean float64, s scenario.Scenario) []float64 {
	if alone(s) && s.Growth == 0 {
		return values
	}
	n, growth := float64(s.Sources), s.GrowthFactor()
	level, scale := growth*n*mean+(s.MeanRate()-s.ClassMean()-s.AheadMean()), growth*math.Sqrt(n)
	total := make([]float64, len(values))
	for i, work := range values {
		total[i] = level + scale*(work-mean)
	}
	return total
}
