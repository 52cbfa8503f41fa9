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
	model, targets := newResponse(s, 1), e.shownTargets()
	var ratios []float64
	for needs := range slices.Chunk(e.needs(), len(targets)) {
		services, err := model.services(ctx, needs[0].Buffer, targets)
		if err != nil {
			return noScore, err
		}
		for i, need := range needs {
			ratios = append(ratios, max(services[i]-e.least, negligible*e.Sigma)/(need.Service-e.least))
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
