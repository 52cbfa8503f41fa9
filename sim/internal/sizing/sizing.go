// Package sizing turns the root of a search into advice: with a trace, it sets what
// the trace itself needs beside the model's answer, recommends the safer, and finds
// how far refitting moves it. It also draws the trade of service against buffer.
package sizing

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/fit"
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

	Model, Replay float64    // what the model needs, and what the trace itself does
	Range         [2]float64 // spans the recommendation and the answers of the model's variants, as far as Replay
	Parts         int        // of the trace, that were refitted for Range
	HeavierTail   bool       // Range includes a heavier tail

	AtHurst []AtHurst // at both ends of a fitted H's interval
	Curve   []Point   // by rising buffer

	Stop simulate.Stop
}

// AtHurst is the model's answer at another H.
type AtHurst struct{ Hurst, Value float64 }

// job is a sizing under way.
type job struct {
	Request
	opts     simulate.Options
	progress func(Result)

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
	j.Problem = solver.Problem
	j.result = Result{Problem: j.Problem, Solution: solver.Solution, Model: nan, Replay: nan, Range: [2]float64{nan, nan}}
	limited, cancel := estimate.WithTimeLimit(ctx, r.Scenario.TimeLimit(), opts.Pause)
	defer cancel()

	// The trace comes first, so that no partial result is below what it needs.
	replay, err := j.replay(limited)
	if err == nil {
		j.result.Replay = replay.Value
		err = solver.Run(limited)
	}
	if err != nil {
		return Result{}, err
	}
	j.result.recommend(solver.Solution)
	j.result.qualify(replay)
	// The check takes milliseconds, and is made even if the search used up the time.
	warnings, err := j.modelWarnings(ctx)
	if err != nil {
		return Result{}, err
	}
	j.update(func(z *Result) {
		z.Warnings, z.Notes = warnings.With(z.Warnings...), slices.Concat(z.Notes, j.Scenario.Notes())
	})

	for _, step := range []func(context.Context) error{j.sketchCurve, j.findRange, j.refineCurve, j.varyHurst} {
		if err := step(limited); err != nil && limited.Err() == nil {
			return Result{}, err
		}
	}
	j.result.Stop = simulate.StopReason(limited, r.Scenario, limited.Err() == nil && !solver.OutOfTime)
	return j.result, nil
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
	z.Warnings = z.Warnings.With(slices.DeleteFunc(slices.Clone(replay.Warnings), func(w warn.Warning) bool { return w.Code.ConcernsUnseenBursts() })...)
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
	return j.Scenario.Warnings().With(againstTrace...), err
}

// rough solves one of several problems that share the workers. It reports whether
// there is an answer, which may be NaN for a target that cannot be met.
func (j *job) rough(ctx context.Context, p solve.Problem) (value float64, answered bool, err error) {
	value, err = solve.Rough(ctx, p, simulate.Options{Workers: 1, Pause: j.opts.Pause})
	if simulate.IsRefusal(err) || errors.Is(err, solve.ErrUnseen) {
		return math.NaN(), false, nil
	}
	return value, err == nil, err
}
