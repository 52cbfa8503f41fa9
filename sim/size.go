package sim

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/fit"
	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/sizing"
	"github.com/burstlab/burstlab/sim/internal/solve"
)

// Goal is what [SizeLink] is to find.
type Goal struct {
	Target Magnitude // for P(Q > b), or with Loss for the fraction lost; above 0 and below 1
	Solve  string    // one of [Solvable]

	// Fit, if set, is the trace that the scenario's own sources model. The answer is
	// then never less safe than what the trace itself needs, and comes with a plan.
	Fit *Fit

	// HoldDelay keeps b/μ as the scenario has it, and not b, when solving for the service.
	//
	// Deprecated: give the buffer as a time, or use [Scenario.WithDelay].
	HoldDelay bool

	Curve bool // find the service that meets the target with other buffers too
}

// Sizing is the value of one parameter at which P(Q > b), or with Loss the fraction
// lost, meets a target. Values are in the scenario's terms: per source or in total.
type Sizing struct {
	Solve  string    `json:"solve"`  // one of [Solvable]
	Target Magnitude `json:"target"` // above 0 and below 1

	// Value is what meets the target, in work, work per slot, sources or slots of delay. With a
	// trace it is what traffic like the recording needs: the safer of ModelValue and ReplayValue.
	// It does not exist if the target cannot be met; Notes then say why.
	Value Number    `json:"value"`
	CI    [2]Number `json:"ci"` // low and high, from the simulation's error alone

	ModelValue Number `json:"model_value"` // what the scenario's model needs

	// ReplayValue is what the trace itself needs, or with several sources what as
	// many copies of it do, each from a random start. Without [Goal.Fit] there is none.
	ReplayValue Number `json:"replay_value"`

	// Plan is what to provide for traffic that has not come yet: Value, with Headroom. For a
	// service it is Value·(1 + Headroom). For the others it is the answer on a link that is
	// slower by that factor, and it does not exist if that link is overloaded. Both need
	// [Goal.Fit], or sources that are copies of a trace.
	Plan     Number      `json:"plan"`
	Headroom Number      `json:"headroom"` // the fraction added to the service, from how much Parts differ
	Range    [2]Number   `json:"range"`    // low and high: Value and Plan
	Parts    []TracePart `json:"parts"`    // in the trace's order
	Outline  []TracePart `json:"-"`        // finer parts with no Need, to draw the trace; empty without [Goal.Curve]

	Trace *TraceEvidence `json:"trace"` // nil without [Goal.Fit]
	Curve []SizingPoint  `json:"curve"` // by rising buffer; empty without [Goal.Curve]

	TheoryValue Number    `json:"theory_value"`      // where Formula meets the target; none for a finite buffer
	Formula     string    `json:"formula"`           // the name of the model's closed form
	PAtTheory   Magnitude `json:"p_at_theory_value"` // what simulation gives at TheoryValue

	DelaySlots   Number `json:"delay_slots"`   // the delay asked about, or on a first-come link b/μ
	DelaySeconds Number `json:"delay_seconds"` // the same, if the scenario has a slot length

	// The percentiles of delay by share of the time, when solving for the delay. The model's are
	// rough. The trace's need [Goal.Fit], and are those of copies of it where ReplayValue is.
	ModelDelays  *DelayPercentiles `json:"model_delay_slots"`
	ReplayDelays *DelayPercentiles `json:"replay_delay_slots"`

	// Levels gives the delay of each level of priority at the target, roughly, on the link that was
	// found. It is empty unless some class is ahead. FirstComeDelay is what all would see without priorities.
	Levels         []LevelDelay `json:"levels"`
	FirstComeDelay Number       `json:"first_come_delay_slots"`

	// HurstRange holds the model's answers at both ends of a fitted H's interval.
	HurstRange []HurstSizing `json:"hurst_range"`

	Runs         int      `json:"runs"`          // simulations that the search for ModelValue made
	Seconds      float64  `json:"seconds"`       // by the clock, less pauses
	Stopped      Stop     `json:"stopped"`       // why the work ended
	Warnings     []string `json:"warnings"`      // reasons to doubt the value, a sentence each
	WarningCodes []string `json:"warning_codes"` // the stable code of each
	Notes        []string `json:"notes"`         // plain statements, which raise no doubt

	Solved Scenario `json:"solved"` // the scenario with Value set
	Screen string   `json:"screen"` // "size", so that the result opens again as a sizing

	Record
}

// TraceEvidence says how much of a sizing its trace bears out.
type TraceEvidence struct {
	Samples       int     `json:"samples"`        // slots, from 64
	Rarest        float64 `json:"rarest"`         // the least probability that they show: ten of them
	DecadesBeyond float64 `json:"decades_beyond"` // log10 of Rarest over the target, or 0 if the target is no rarer
	Parts         int     `json:"parts"`          // the number of [Sizing.Parts]
	HeavierTail   bool    `json:"heavier_tail"`   // always false, and kept for programs that read it
}

// LevelDelay is what one level of priority sees.
type LevelDelay struct {
	Name  string  `json:"name"`        // of its classes
	Mean  float64 `json:"mean"`        // of their work in a slot
	Delay Number  `json:"delay_slots"` // exceeded as often as the target allows
}

// TracePart is a stretch of a trace.
type TracePart struct {
	From int     `json:"from"` // its first slot, counted from 1
	To   int     `json:"to"`   // its last
	Mean float64 `json:"mean"` // of the work in a slot, as it was recorded
	Peak float64 `json:"peak"` // likewise

	// Need is the service that the link would need if all its own sources were like this part.
	Need Number `json:"need"`
}

// SizingPoint is the least service, in work per slot, that meets the target with one buffer.
// For a question of delay it is with one delay, and Buffer is what that service clears meanwhile.
type SizingPoint struct {
	Buffer      float64 `json:"buffer"`      // in work, above 0
	Model       Number  `json:"model"`       // for the scenario's model
	Replay      Number  `json:"replay"`      // for the trace itself, as [Sizing.ReplayValue]
	Approximate bool    `json:"approximate"` // Model is from the formula, as simulation has not answered

	Plan       Number `json:"plan"`        // the larger of Model and Replay, with the headroom at this point
	DelaySlots Number `json:"delay_slots"` // the time in which that larger service clears Buffer
}

// HurstSizing is the answer at another H.
type HurstSizing struct {
	Hurst float64 `json:"hurst"` // from 0.01 to 0.99
	Value Number  `json:"value"` // in the unit of [Sizing.Value]
}

// Solvable lists the parameters that [Size] solves for.
func Solvable() []string { return solve.Keys() }

// Size finds the least buffer, delay or service, or the most sources that meet
// the target. It starts from theory and refines by simulation on common random
// numbers. The scenario's precision is that of P at the answer.
func Size(ctx context.Context, s Scenario, target Magnitude, key string, opts Options[Sizing]) (Sizing, error) {
	return SizeLink(ctx, s, Goal{Target: target, Solve: key}, opts)
}

// SizeLink is [Size] for any goal. Progress brings the answer first, then an
// approximate curve, the plan, and the curve's simulated points.
func SizeLink(ctx context.Context, s Scenario, goal Goal, opts Options[Sizing]) (Sizing, error) {
	r, err := goal.request(s.spec())
	if err != nil {
		return Sizing{}, err
	}
	elapsed := estimate.Stopwatch(opts.Pause)
	convert := func(result sizing.Result) Sizing {
		z := newSizing(result, goal.Target)
		z.Seconds = elapsed().Seconds()
		if r.Fit != nil {
			rarest := r.Fit.Rarest()
			z.Trace = &TraceEvidence{
				Samples: len(r.Fit.Values), Rarest: rarest, Parts: len(result.Parts),
				DecadesBeyond: max(0, math.Log10(rarest)-goal.Target.Log10()),
			}
		}
		return z
	}
	result, err := sizing.Size(ctx, r, opts.quiet(), progressOf(opts, convert))
	if err != nil {
		return Sizing{}, err
	}
	return convert(result), nil
}

func (goal Goal) request(s scenario.Scenario) (sizing.Request, error) {
	if goal.HoldDelay && goal.Solve == "service" && s.Level.In == scenario.InWork && s.EffectiveService() > 0 {
		s.Level = scenario.Amount{Value: s.Slots(s.Level), In: scenario.InSlots}
	}
	r := sizing.Request{Problem: solve.Problem{Scenario: s, Key: goal.Solve, LogTarget: goal.Target.log()}, Curve: goal.Curve}
	if goal.Fit == nil {
		return r, nil
	}
	r.Fit = goal.Fit.fit
	return r, goal.Fit.trace.needValues()
}

func newTracePart(p fit.Part) TracePart {
	return TracePart{From: p.Start + 1, To: p.End, Mean: p.Mean, Peak: p.Peak, Need: Number(p.Need)}
}

func newSizing(r sizing.Result, target Magnitude) Sizing {
	span := r.Range()
	z := Sizing{
		Solve: r.Key, Target: target, Value: Number(r.Value), CI: [2]Number{Number(r.Low), Number(r.High)},
		ModelValue: Number(r.Model), ReplayValue: Number(r.Replay), Range: [2]Number{Number(span[0]), Number(span[1])},
		Plan: Number(r.Plan), Headroom: Number(r.Headroom),
		Parts: convertAll(r.Parts, newTracePart), Outline: convertAll(r.Outline, newTracePart),
		Curve: convertAll(r.Curve, func(p sizing.Point) SizingPoint {
			link := r.Solved.WithService(p.Need())
			return SizingPoint{
				Buffer: link.Work(p.Level), DelaySlots: Number(link.Slots(p.Level)),
				Model: Number(p.Model), Replay: Number(p.Replay), Plan: Number(r.PlanAt(p)), Approximate: p.Approximate,
			}
		}),
		TheoryValue: Number(r.TheoryValue), Formula: r.Scenario.Formula().Name, PAtTheory: fromLog(r.LogPAtTheory),
		DelaySlots: noNumber, DelaySeconds: noNumber, FirstComeDelay: Number(r.FirstComeDelay),
		Levels: convertAll(r.Levels, func(l sizing.Level) LevelDelay {
			return LevelDelay{Name: l.Name, Mean: l.Mean, Delay: Number(l.Delay)}
		}),
		HurstRange: convertAll(r.AtHurst, func(at sizing.AtHurst) HurstSizing { return HurstSizing{at.Hurst, Number(at.Value)} }),
		Runs:       r.Runs, Stopped: Stop(r.Stop), Notes: append([]string{}, r.Notes...),
		Solved: flatten(r.Solved), Screen: sizeScreen, Record: newRecord(flatten(r.Scenario)),
	}
	z.Warnings, z.WarningCodes = r.Warnings.Split()
	if r.ModelDelays != nil {
		z.ModelDelays = new(newDelayPercentiles(r.ModelDelays, 1))
	}
	if r.ReplayDelays != nil {
		z.ReplayDelays = new(newDelayPercentiles(r.ReplayDelays, 1))
	}
	if solved := r.Solved; z.Value.Exists() && (solved.FirstCome() || solved.AsksDelay) {
		z.DelaySlots = Number(solved.Slots(solved.Level))
		if solved.Slot > 0 {
			z.DelaySeconds = z.DelaySlots * Number(solved.Slot.Seconds())
		}
	}
	return z
}
