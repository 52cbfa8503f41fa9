package sizing

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/parallel"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/solve"
)

// AtHurst is the model's answer at another H.
type AtHurst struct{ Hurst, Value float64 }

// varyHurst solves the problem again at both ends of a fitted H's interval.
func (j *job) varyHurst(ctx context.Context) error {
	s := j.Scenario
	if s.HurstError == 0 || math.IsNaN(j.result.Model) {
		return nil
	}
	var ends []AtHurst
	var problems []solve.Problem
	for _, step := range []float64{-s.HurstError, s.HurstError} {
		shifted, err := shiftHurst(s, step)
		if err != nil {
			// That end is outside the model's range, so the fitted H is as far as it goes.
			shifted = s
		}
		p := j.Problem
		p.Scenario = shifted
		ends, problems = append(ends, AtHurst{shifted.EffectiveHurst(), math.NaN()}), append(problems, p)
	}
	err := parallel.Do(ctx, j.opts.Workers, len(ends), func(i int) (err error) {
		ends[i].Value, _, err = j.rough(ctx, problems[i])
		return err
	})
	j.update(func(z *Result) { z.AtHurst = ends })
	return err
}

// shiftHurst changes a scenario's H by a step, within the range of its estimates.
func shiftHurst(s scenario.Scenario, step float64) (scenario.Scenario, error) {
	const minHurst, maxHurst, digits = 0.01, 0.99, 4
	hurst := min(max(s.EffectiveHurst()+step, minHurst), maxHurst)
	return s.Assign(map[string]string{"hurst": param.Exact(numeric.Round(hurst, digits))})
}
