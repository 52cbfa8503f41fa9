// Package sizing turns the root of a search into advice. With a trace, it sets what the
// trace itself needs beside the model's answer, takes the safer, and adds headroom to make
// a plan. It also draws the trade of service against buffer.
package sizing

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/fit"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/simulate"
	"github.com/burstlab/burstlab/sim/internal/solve"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// Request is a problem, and how much to say about it.
type Request struct {
	solve.Problem
	Fit   *fit.Fit // the trace that the scenario's own sources model; may be nil
	Curve bool     // find the curve of service against buffer too
}

// Result is a sizing so far. Values are in the scenario's terms, and NaN if they do not exist.
type Result struct {
	solve.Problem
	solve.Solution // the recommendation, which is the safer of Model and Replay

	Model, Replay float64 // what the model needs, and what the trace itself does

	Plan     float64    // the value with headroom
	Headroom float64    // the fraction added to the service
	Parts    []fit.Part // of the trace, with the needs that set the headroom
	Outline  []fit.Part // of the trace, finely enough to draw it; only with a curve

	ModelDelays, ReplayDelays []float64 // at each of fit.PercentileShares, when solving for the delay

	Levels         []Level // in the order of service, on a link with priorities
	FirstComeDelay float64 // what all of them would see without

	AtHurst []AtHurst // at both ends of a fitted H's interval
	Curve   []Point   // by rising level

	Stop simulate.Stop
}

// job is a sizing under way.
type job struct {
	Request
	opts     simulate.Options
	progress func(Result)

	recording []float64 // the trace that a plan rests on, fitted or copied; nil if there is none
	notes     []string  // about the request

	mu     sync.Mutex // guards result, and keeps reports apart
	result Result
}

// Size carries out a request within the scenario's time limit. Progress may be nil.
// The end of the time or of ctx is no error: the result says why it stopped.
func Size(ctx context.Context, r Request, opts simulate.Options, progress func(Result)) (Result, error) {
	j := &job{Request: r, opts: opts, progress: progress}
	solver, err := solve.New(r.Problem, opts, func(partial solve.Solution) { j.update(func(z *Result) { z.recommend(partial) }) })
	if err != nil {
		return Result{}, err
	}
	nan := math.NaN()
	j.Problem, j.recording = solver.Problem, r.Scenario.Recording()
	if r.Fit != nil {
		j.recording = r.Fit.Values
	}
	if r.Scenario.ServiceVaries() {
		// There is no service to add headroom to, or to draw a curve of.
		if j.recording != nil {
			j.notes = []string{"There is no plan, since the capacity comes from a trace: leave a margin with --growth."}
		}
		j.recording, j.Curve = nil, false
	}
	j.result = Result{Problem: j.Problem, Solution: solver.Solution, Model: nan, Replay: nan, Plan: nan, Headroom: nan, FirstComeDelay: nan}
	limited, cancel := estimate.WithTimeLimit(ctx, r.Scenario.TimeLimit(), opts.Pause)
	defer cancel()

	if err := j.findValue(ctx, limited, solver); err != nil {
		return Result{}, err
	}
	steps := []func(context.Context) error{j.sketchCurve, j.findPlan, j.findLevels, j.findDelays, j.refineCurve, j.varyHurst}
	for _, step := range steps {
		if err := step(limited); err != nil && limited.Err() == nil {
			return Result{}, err
		}
	}
	j.result.Stop = simulate.StopReason(limited, r.Scenario, limited.Err() == nil && !solver.OutOfTime)
	return j.result, nil
}

// findValue settles the recommendation, its headroom and its warnings. The searches end with
// limited. The rest takes milliseconds, so it is done even if they have used up the time.
func (j *job) findValue(ctx, limited context.Context, solver *solve.Solver) error {
	if j.Key == "service" {
		// The parts do not depend on the answer then, so every partial result can have its plan.
		j.result.Parts = j.partsOn(ctx, j.Scenario)
	}
	// The trace comes first, so that no partial result is below what it needs.
	replay, err := j.replay(limited)
	if err != nil {
		return err
	}
	j.result.Replay = replay.Value
	if err := solver.Run(limited); err != nil {
		return err
	}
	z := &j.result
	z.recommend(solver.Solution)
	z.qualify(replay)
	switch {
	case math.IsNaN(z.Value):
		z.Parts, z.Plan, z.Headroom = nil, math.NaN(), math.NaN()
	case j.Key == "service":
		z.Plan, z.Headroom = plannedService(z.Scenario, z.Value, z.Parts)
	case j.recording != nil:
		z.Parts = j.partsOn(ctx, j.plannedLink(ctx))
		z.Headroom = headroomOf(z.Parts)
	}
	warnings, err := j.modelWarnings(ctx)
	j.update(func(z *Result) {
		z.Warnings = j.questionWarnings().With(slices.Concat(warnings, z.Warnings, z.headroomWarnings())...)
		z.Notes = slices.Concat(z.Notes, j.notes, j.Scenario.Notes())
	})
	return err
}

// questionWarnings are about what was asked, which may not be what was meant or what a trace can tell.
func (j *job) questionWarnings() (warnings warn.List) {
	if target := math.Exp(j.LogTarget); param.Tidy(target) > 0.5 {
		warnings = warnings.With(warn.TargetAboveHalf(target))
	}
	warnings = warnings.With(signWarnings(j.recording)...)
	if !math.IsNaN(j.result.Value) {
		warnings = warnings.With(j.result.Solved.SlotWarnings()...)
	}
	return warnings
}

// update changes the result, and reports it. The receiver may keep what it gets.
func (j *job) update(change func(*Result)) {
	j.mu.Lock()
	defer j.mu.Unlock()
	change(&j.result)
	if j.progress != nil {
		partial := j.result
		partial.Curve = slices.Clone(partial.Curve)
		j.progress(partial)
	}
}

// recommend takes the model's solution, unless the trace itself needs more.
func (z *Result) recommend(model solve.Solution) {
	z.Solution, z.Model = model, model.Value
	if z.traceNeedsMore() {
		z.Value, z.Low, z.High, z.Solved = z.Replay, z.Replay, z.Replay, z.With(z.Replay)
		z.Notes = []string{"The trace itself needs more than the model does, so this is the trace's own answer."}
	}
	if z.Key == "service" {
		z.Plan, z.Headroom = plannedService(z.Scenario, z.Value, z.Parts)
	}
}

// traceNeedsMore reports whether the trace's own answer is on the safe side of the model's.
func (z *Result) traceNeedsMore() bool { return (z.Replay-z.Model)*z.Safer() > 0 }

// qualify settles the cases in which only one of the model and the trace has an
// answer, and adds the warnings of the trace's search.
func (z *Result) qualify(replay solve.Solution) {
	nan := math.NaN()
	switch {
	case z.Warnings.Has(warn.CodeTargetTooRare) && !math.IsNaN(replay.Value):
		z.Value, z.Low, z.High, z.Solved = replay.Value, replay.Low, replay.High, z.With(replay.Value)
		z.Warnings, z.Notes = warn.List{warn.NoModelAnswer()}.With(replay.Warnings...), nil
		return
	case replay.Unreachable && !math.IsNaN(z.Value):
		z.Value, z.Low, z.High, z.Solved = nan, nan, nan, z.Scenario
		z.Notes = slices.Concat([]string{"The model can meet the target, but the trace itself cannot."}, replay.Notes)
	}
	// That a trace has only so many bursts is the reason for the model beside it, and no warning.
	z.Warnings = z.Warnings.With(slices.DeleteFunc(slices.Clone(replay.Warnings),
		func(w warn.Warning) bool { return w.Code.ConcernsUnseenBursts() })...)
}

// replay solves the problem with the trace itself in place of its model.
func (j *job) replay(ctx context.Context) (solve.Solution, error) {
	const tolerance = 1e-6 // more digits than are ever shown
	none := solve.Solution{Value: math.NaN()}
	if j.Fit == nil {
		return none, nil
	}
	if fit.Replays(j.Problem) {
		if need := j.Fit.Need(ctx, j.Problem, tolerance); ctx.Err() == nil {
			return solve.Solution{Value: need, Low: need, High: need}, nil
		}
		return none, nil
	}
	// The copies get half of the time, and the model the rest.
	p := j.withCopies(j.Problem)
	p.Scenario.Time = p.Scenario.TimeLimit() / 2
	ctx, cancel := estimate.WithTimeLimit(ctx, p.Scenario.Time, j.opts.Pause)
	defer cancel()
	solver, err := solve.New(p, j.opts, nil)
	if err == nil {
		err = solver.Run(ctx)
	}
	if simulate.IsRefusal(err) {
		none.Warnings = warn.List{warn.NoCopies(err)}
		return none, nil
	} else if err != nil {
		return none, err
	}
	return solver.Solution, nil
}

// withCopies puts copies of the trace, each from a random start, in place of the model's sources.
func (j *job) withCopies(p solve.Problem) solve.Problem {
	p.Scenario = j.Fit.Copies(p.Scenario)
	return p
}

func (j *job) modelWarnings(ctx context.Context) (warn.List, error) {
	solved := j.result.Solved
	if j.Fit != nil {
		return j.Fit.SizingWarnings(ctx, solved, j.opts)
	}
	againstTrace, err := fit.Check(ctx, solved, j.opts)
	return solved.Warnings().With(againstTrace...), err
}

// signWarnings say so if negative slots cancel more of a trace's work than noise about an idle link would.
func signWarnings(recording []float64) warn.List {
	const noticeable = 0.01
	var positive, negative, negativeSlots float64
	for _, work := range recording {
		if work >= 0 {
			positive += work
			continue
		}
		negative -= work
		negativeSlots++
	}
	if negative <= noticeable*positive {
		return nil
	}
	return warn.List{warn.NegativeTraffic(negativeSlots / float64(len(recording)))}
}
