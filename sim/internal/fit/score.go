package fit

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/burstlab/burstlab/sim/internal/scenario"
)

// shortfallWeight makes too little service count more than too much, since it
// loses traffic where the other only wastes capacity.
const shortfallWeight = 2

// Score sets the service that a model needs beside what the replayed trace needs,
// at several buffers and targets. Both are counted from the trace's least value,
// since work that is always there adds the same to each.
type Score struct {
	Penalty         float64 // the mean of |log ratio|, weighted by shortfallWeight where the ratio is below 1
	MedianError     float64 // of |ratio − 1|
	Lowest, Highest float64 // of the ratios, the model's over the trace's
}

// noScore sorts after every score.
var noScore = Score{math.Inf(1), math.NaN(), math.NaN(), math.NaN()}

func score(ctx context.Context, s scenario.Scenario, e evidence) (Score, error) {
	model := newResponse(s, 1)
	var ratios []float64
	for _, deviations := range needBuffers {
		buffer := deviations * e.Sigma
		var targets, needed []float64
		for _, need := range slices.Concat(e.needs(), e.extremeNeeds()) {
			if need.Buffer == buffer {
				targets, needed = append(targets, need.Target), append(needed, need.Service)
			}
		}
		services, err := model.services(ctx, buffer, targets)
		if err != nil {
			return noScore, err
		}
		for i, service := range services {
			ratios = append(ratios, max(service-e.least, negligible*e.Sigma)/(needed[i]-e.least))
		}
	}
	return scoreOf(ratios), nil
}

func scoreOf(ratios []float64) Score {
	penalties, errors := make([]float64, len(ratios)), make([]float64, len(ratios))
	for i, ratio := range ratios {
		penalties[i], errors[i] = max(math.Log(ratio), -shortfallWeight*math.Log(ratio)), math.Abs(ratio-1)
	}
	slices.Sort(errors)
	return Score{stat.Mean(penalties, nil), stat.Quantile(0.5, stat.Empirical, errors, nil), slices.Min(ratios), slices.Max(ratios)}
}
