package sizing

import (
	"context"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/fit"
	"github.com/burstlab/burstlab/sim/internal/parallel"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/solve"
)

// findDelays solves for the delay again, at each of the usual percentiles.
func (j *job) findDelays(ctx context.Context) error {
	if j.Key != "delay" || math.IsNaN(j.result.Value) {
		return nil
	}
	shares := fit.PercentileShares()
	model := slices.Repeat([]float64{math.NaN()}, len(shares))
	own := slices.Clone(model)
	err := parallel.Do(ctx, j.opts.Workers, len(shares), func(i int) (err error) {
		p := solve.Problem{Scenario: j.Scenario, Key: j.Key, LogTarget: math.Log(shares[i])}
		hasWorst := j.Fit != nil && fit.Replays(p) // only a single replay has a worst delay
		switch {
		case param.Tidy(math.Exp(j.LogTarget)) == shares[i]:
			model[i], own[i] = j.result.Model, j.result.Replay
			return nil
		case shares[i] > 0:
			model[i], _, err = j.rough(ctx, p)
		}
		if err == nil && j.Fit != nil && (shares[i] > 0 || hasWorst) {
			own[i], _, err = j.roughReplay(ctx, p)
		}
		return err
	})
	if err != nil {
		return err
	}
	j.update(func(z *Result) {
		z.ModelDelays = model
		if j.Fit != nil {
			z.ReplayDelays = own
		}
	})
	return nil
}
