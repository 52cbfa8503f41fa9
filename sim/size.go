package sim

import (
	"context"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/estimate"
)

// Sizing is the value of one parameter at which P(Q > b) meets a target. Values
// are in the scenario's terms: per source or in total.
type Sizing struct {
	Solve  string    `json:"solve"`
	Target Magnitude `json:"target"`

	// Value does not exist if the target cannot be met; Notes then say why.
	Value Number    `json:"value"`
	CI    [2]Number `json:"ci"`

	// TheoryValue is where Formula meets the target, and PAtTheory the simulated
	// probability there.
	TheoryValue Number    `json:"theory_value"`
	Formula     string    `json:"formula"`
	PAtTheory   Magnitude `json:"p_at_theory_value"`

	DelaySlots   Number `json:"delay_slots"`   // b/μ
	DelaySeconds Number `json:"delay_seconds"` // if the scenario has a slot length

	// HurstRange holds the answers at both ends of a fitted H's interval.
	HurstRange []HurstSizing `json:"hurst_range"`

	Runs     int      `json:"runs"`
	Seconds  float64  `json:"seconds"`
	Stopped  Stop     `json:"stopped"`
	Warnings []string `json:"warnings"`
	Notes    []string `json:"notes"`

	Solved Scenario `json:"solved"` // the scenario with Value set

	Record
}

// HurstSizing is the answer at another H.
type HurstSizing struct {
	Hurst float64 `json:"hurst"`
	Value Number  `json:"value"`
}

// Solvable lists the parameters that [Size] solves for.
func Solvable() []string { return []string{"buffer", "service", "sources"} }

// Size finds the least buffer, the least service or the most sources that meet
// the target. It starts from theory and refines by simulation on common random
// numbers. The scenario's precision is that of P at the answer.
func Size(ctx context.Context, s Scenario, target Magnitude, solve string, opts Options[Sizing]) (Sizing, error) {
	z, err := newSizer(s, target, solve, opts)
	if err != nil {
		return Sizing{}, err
	}
	ctx, cancel := estimate.WithTimeLimit(ctx, s.TimeLimit(), opts.Pause)
	defer cancel()
	// The model is held against its trace first, as the search may use up the time.
	doubts, err := s.modelDoubts(ctx, opts.quiet())
	if z.warn(doubts...); err == nil {
		err = z.run(ctx)
	}
	if err != nil {
		return Sizing{}, err
	}
	if z.Value.Exists() && s.HurstError > 0 {
		z.rangeOverHurst(ctx)
	}
	z.Seconds, z.Stopped = z.elapsed().Seconds(), s.stopReason(ctx, ctx.Err() == nil && !z.starved)
	return z.Sizing, nil
}

// rangeOverHurst adds the answers at both ends of a fitted H's interval.
func (z *sizer) rangeOverHurst(ctx context.Context) {
	s := z.Scenario
	for _, sign := range []float64{-1, 1} {
		hurst := roundTo(min(max(s.hurst()+sign*s.HurstError, 0.01), 0.99), 4)
		at := HurstSizing{hurst, noNumber}
		other, err := s.within(max(s.Precision, 0.05)).Assign(map[string]string{"hurst": formatExact(hurst)})
		var end *sizer
		if err == nil {
			end, err = newSizer(other, z.Target, z.Solve, Options[Sizing]{Workers: z.opts.Workers, Pause: z.opts.Pause})
		}
		if err == nil && end.run(ctx) == nil && ctx.Err() == nil {
			at.Value = end.Value
		}
		z.HurstRange = append(slices.Clip(z.HurstRange), at)
	}
}
