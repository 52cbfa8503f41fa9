package sim

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/simulate"
	"github.com/burstlab/burstlab/sim/internal/solve"
)

// Sizing is the value of one parameter at which P(Q > b), or with Loss the fraction
// lost, meets a target. Values are in the scenario's terms: per source or in total.
type Sizing struct {
	Solve  string    `json:"solve"`  // one of [Solvable]
	Target Magnitude `json:"target"` // above 0 and below 1

	// Value is in work, work per slot or sources. It does not exist if the target
	// cannot be met; Notes then say why.
	Value Number    `json:"value"`
	CI    [2]Number `json:"ci"` // low and high, from the simulation's error alone

	TheoryValue Number    `json:"theory_value"`      // where Formula meets the target; none for a finite buffer
	Formula     string    `json:"formula"`           // the name of the model's closed form
	PAtTheory   Magnitude `json:"p_at_theory_value"` // what simulation gives at TheoryValue

	DelaySlots   Number `json:"delay_slots"`   // b/μ, the time to serve a full buffer
	DelaySeconds Number `json:"delay_seconds"` // the same, if the scenario has a slot length

	// HurstRange holds the answers at both ends of a fitted H's interval.
	HurstRange []HurstSizing `json:"hurst_range"`

	Runs         int      `json:"runs"`          // simulations that the search made
	Seconds      float64  `json:"seconds"`       // by the clock, less pauses
	Stopped      Stop     `json:"stopped"`       // why the search ended
	Warnings     []string `json:"warnings"`      // reasons to doubt the value, a sentence each
	WarningCodes []string `json:"warning_codes"` // the stable code of each
	Notes        []string `json:"notes"`         // plain statements, which raise no doubt

	Solved Scenario `json:"solved"` // the scenario with Value set

	Record
}

// HurstSizing is the answer at another H.
type HurstSizing struct {
	Hurst float64 `json:"hurst"` // from 0.01 to 0.99
	Value Number  `json:"value"` // in the unit of [Sizing.Value]
}

// Solvable lists the parameters that [Size] solves for.
func Solvable() []string { return solve.Keys() }

// Size finds the least buffer, the least service or the most sources that meet
// the target. It starts from theory and refines by simulation on common random
// numbers. The scenario's precision is that of P at the answer.
func Size(ctx context.Context, s Scenario, target Magnitude, key string, opts Options[Sizing]) (Sizing, error) {
	elapsed := estimate.Stopwatch(opts.Pause)
	var solver *solve.Solver
	convert := func(solution solve.Solution) Sizing { return newSizing(solver.Problem, target, solution) }
	solver, err := solve.New(solve.Problem{Scenario: s.spec(), Key: key, LogTarget: target.log()}, opts.quiet(), progressOf(opts, convert))
	if err != nil {
		return Sizing{}, err
	}
	ctx, cancel := estimate.WithTimeLimit(ctx, s.TimeLimit(), opts.Pause)
	defer cancel()
	// The model is held against its trace first, as the search may use up the time.
	if solver.Warnings, err = modelWarnings(ctx, s, opts.quiet()); err == nil {
		err = solver.Run(ctx)
	}
	if err != nil {
		return Sizing{}, err
	}
	z := convert(solver.Solution)
	if z.Value.Exists() && s.HurstError > 0 {
		z.HurstRange = []HurstSizing{sizeAtHurst(ctx, solver.Problem, -s.HurstError, opts.quiet()), sizeAtHurst(ctx, solver.Problem, s.HurstError, opts.quiet())}
	}
	z.Seconds, z.Stopped = elapsed().Seconds(), Stop(simulate.StopReason(ctx, s.spec(), ctx.Err() == nil && !solver.OutOfTime))
	return z, nil
}

func newSizing(p solve.Problem, target Magnitude, solution solve.Solution) Sizing {
	z := Sizing{
		Solve: p.Key, Target: target, Value: Number(solution.Value), CI: [2]Number{Number(solution.Low), Number(solution.High)},
		TheoryValue: Number(solution.TheoryValue), Formula: p.Scenario.Formula().Name, PAtTheory: fromLog(solution.LogPAtTheory),
		DelaySlots: noNumber, DelaySeconds: noNumber, HurstRange: []HurstSizing{}, Runs: solution.Runs,
		Notes: append([]string{}, solution.Notes...), Solved: Scenario(solution.Solved), Record: newRecord(Scenario(p.Scenario)),
	}
	z.Warnings, z.WarningCodes = solution.Warnings.Split()
	if solved := solution.Solved; !math.IsNaN(solution.Value) {
		if z.DelaySlots = Number(solved.Buffer / solved.EffectiveService()); solved.Slot > 0 {
			z.DelaySeconds = z.DelaySlots * Number(solved.Slot.Seconds())
		}
	}
	return z
}

// sizeAtHurst solves the problem again, roughly, with H shifted.
func sizeAtHurst(ctx context.Context, p solve.Problem, shift float64, opts simulate.Options) HurstSizing {
	const minHurst, maxHurst, roughPrecision = 0.01, 0.99, 0.05
	s := p.Scenario
	at := HurstSizing{param.Round(min(max(s.EffectiveHurst()+shift, minHurst), maxHurst), 4), noNumber}
	var err error
	if p.Scenario, err = s.ToPrecision(max(s.Precision, roughPrecision)).Assign(map[string]string{"hurst": param.Exact(at.Hurst)}); err != nil {
		return at
	}
	if solver, err := solve.New(p, opts, nil); err == nil && solver.Run(ctx) == nil && ctx.Err() == nil {
		at.Value = Number(solver.Value)
	}
	return at
}
