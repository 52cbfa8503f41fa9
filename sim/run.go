package sim

import (
	"context"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/fit"
	"github.com/burstlab/burstlab/sim/internal/simulate"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// Pause holds runs still without using up their time. The zero value is not paused.
type Pause = estimate.Pause

// Options say how to carry out work whose result is a T. None changes its numbers.
type Options[T any] struct {
	Workers int    // processors to use; 0 is all of them
	Pause   *Pause // may be nil

	// Progress receives partial results, one at a time and up to some hundreds
	// a second. It may keep them, and should return quickly.
	Progress func(T)
}

// quiet returns the options for the runs of a task, without progress.
func (o Options[T]) quiet() simulate.Options {
	return simulate.Options{Workers: o.Workers, Pause: o.Pause}
}

func (o Options[T]) report(partial T) {
	if o.Progress != nil {
		o.Progress(partial)
	}
}

// progressOf passes on the partial results of an internal package, converted. It
// is nil if nobody listens, which spares the conversion.
func progressOf[From, T any](o Options[T], convert func(From) T) func(From) {
	if o.Progress == nil {
		return nil
	}
	return func(partial From) { o.Progress(convert(partial)) }
}

// Run estimates the scenario's overflow probability or, with Loss, its fraction of
// work lost. Running out of time, or the end of ctx, is no error: the result says
// why it stopped.
func Run(ctx context.Context, s Scenario, opts Options[Result]) (Result, error) {
	if err := s.Validate(); err != nil {
		return Result{}, err
	}
	ctx, cancel := estimate.WithTimeLimit(ctx, s.TimeLimit(), opts.Pause)
	defer cancel()
	aboutModel, err := modelWarnings(ctx, s, opts.quiet())
	if err != nil {
		return Result{}, err
	}
	convert := func(o simulate.Outcome) Result {
		o.Warnings = o.Warnings.With(aboutModel...)
		return newResult(o)
	}
	live := opts.quiet()
	live.Progress = progressOf(opts, convert)
	outcome, err := simulate.Run(ctx, s.spec(), live)
	if err != nil {
		return Result{}, err
	}
	return convert(outcome), nil
}

// modelWarnings are the reasons to doubt a scenario's model, whatever is asked of it.
func modelWarnings(ctx context.Context, s Scenario, opts simulate.Options) (warn.List, error) {
	againstTrace, err := fit.Check(ctx, s.spec(), opts)
	return s.spec().Warnings().With(againstTrace...), err
}
