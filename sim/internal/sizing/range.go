package sizing

import (
	"context"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/fit"
	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/parallel"
	"github.com/burstlab/burstlab/sim/internal/simulate"
	"github.com/burstlab/burstlab/sim/internal/solve"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// variantAnswer is what became of one variant of the model.
type variantAnswer struct {
	state variantState
	value float64 // if solved
}

type variantState int

const (
	unanswered  variantState = iota // time ran out, or the estimator cannot see the target
	unfitted                        // the part of the trace has nothing to fit
	unreachable                     // no value meets the target
	solved
)

// findRange solves the problem again for the model refitted on each part of the
// trace, and for the model with a heavier tail.
func (j *job) findRange(ctx context.Context) error {
	if j.Fit == nil || math.IsNaN(j.result.Value) || math.IsNaN(j.result.Model) {
		return nil
	}
	variants := j.Fit.Refits(j.Scenario)
	parts := len(variants)
	if heavier := j.Fit.HeavierTail(j.Scenario); heavier != nil {
		variants = append(variants, heavier)
	}
	if len(variants) == 0 {
		return nil
	}
	answers := make([]variantAnswer, len(variants))
	err := parallel.Do(ctx, j.opts.Workers, len(variants), func(i int) (err error) {
		answers[i], err = j.solveVariant(ctx, variants[i], j.result.Replay)
		return err
	})
	j.update(func(z *Result) { z.setRange(answers, parts) })
	return err
}

func (j *job) solveVariant(ctx context.Context, variant fit.Variant, replay float64) (a variantAnswer, err error) {
	// The link stays as it is, though a load would make it follow the variant's mean.
	p, service := j.Problem, j.Scenario.EffectiveService()
	p.Scenario, err = variant(ctx)
	if simulate.IsRefusal(err) {
		return variantAnswer{state: unfitted}, nil
	} else if err != nil {
		return a, err
	}
	p.Scenario = p.Scenario.WithService(service)
	if s := p.Scenario; p.FindsLevel() && s.Steady() && !s.Finite() && !s.Stable() {
		return variantAnswer{state: unreachable}, nil
	}
	// A quiet part on the whole trace's buffer needs hardly more than its mean, which
	// is slow to simulate, and the range stops at what the trace needs anyway.
	const maxFormulaError = 2 // as a factor in the service
	if p.Key == "service" && !p.Scenario.Finite() {
		if service, err := solve.Approximate(ctx, p); err == nil && maxFormulaError*service < replay {
			return variantAnswer{solved, service}, nil
		}
	}
	value, answered, err := j.rough(ctx, p)
	switch {
	case !answered:
		return a, err
	case math.IsNaN(value):
		return variantAnswer{state: unreachable}, nil
	}
	return variantAnswer{solved, value}, nil
}

// setRange takes the answers of the parts, followed by that of any heavier tail.
func (z *Result) setRange(answers []variantAnswer, parts int) {
	values, open := []float64{z.Value}, false
	for i, a := range answers {
		switch a.state {
		case unanswered:
			z.Warnings = z.Warnings.With(warn.RangeIncomplete())
			continue
		case unfitted:
			continue
		case unreachable:
			open = true
		case solved:
			values = append(values, a.value)
		}
		if i < parts {
			z.Parts++
		} else {
			z.HeavierTail = true
		}
	}
	if z.Parts == 0 && !z.HeavierTail {
		return
	}
	z.Range = roundedOutwards(slices.Min(values), slices.Max(values))
	// A quiet part may need far less, but nothing short of the whole trace's need is advice.
	if z.Safer() > 0 && z.Replay > z.Range[0] {
		z.Range[0] = z.Replay
	} else if z.Safer() < 0 && z.Replay < z.Range[1] {
		z.Range[1] = z.Replay
	}
	if open && z.Safer() < 0 {
		z.Range[0] = 0 // not even one source fits
	} else if open {
		z.Range[1], z.Warnings = math.NaN(), z.Warnings.With(warn.PartOverloads())
	}
}

// roundedOutwards keeps two digits of a range's width, and at least two of each end.
func roundedOutwards(low, high float64) [2]float64 {
	round := func(x float64, direction func(float64) float64) float64 {
		const allDigits = 14
		step := math.Pow(10, math.Floor(math.Log10(min(high-low, x)))-1)
		if !(step > 0) {
			return x
		}
		return numeric.Round(step*direction(numeric.Round(x/step, allDigits)), allDigits)
	}
	return [2]float64{min(low, round(low, math.Floor)), max(high, round(high, math.Ceil))}
}

// varyHurst solves the problem again at both ends of a fitted H's interval.
func (j *job) varyHurst(ctx context.Context) error {
	s := j.Scenario
	if s.HurstError == 0 || math.IsNaN(j.result.Model) {
		return nil
	}
	var ends []AtHurst
	var problems []solve.Problem
	for _, step := range []float64{-s.HurstError, s.HurstError} {
		shifted, err := fit.ShiftHurst(s, step)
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
