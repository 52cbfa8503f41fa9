package sim

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// Pause holds runs still without using up their time. The zero value is not paused.
type Pause = estimate.Pause

// Options say how to carry out work whose result is a T. None changes its numbers.
type Options[T any] struct {
	Workers int // 0 is one for each processor
	Pause   *Pause

	// Progress receives partial results, one at a time and up to some hundreds
	// a second. It may keep them, and should return quickly.
	Progress func(T)

	untilTime bool // a race goes on however precise it gets
}

// quiet returns the options for a step of a larger task.
func (o Options[T]) quiet() Options[Result] {
	return Options[Result]{Workers: o.Workers, Pause: o.Pause}
}

func (o Options[T]) goal(s Scenario, progress func(estimate.Summary)) estimate.Goal {
	goal := estimate.Goal{
		Seed: uint64(s.Seed), Workers: o.Workers, Pause: o.Pause, Progress: progress,
		Confidence: s.Confidence, Precision: s.Precision, Replications: s.Replications,
	}
	if o.untilTime {
		goal.Precision = -1
	}
	return goal
}

func (o Options[T]) report(partial T) {
	if o.Progress != nil {
		o.Progress(partial)
	}
}

// Run estimates the scenario's overflow probability. Running out of time, or
// the end of ctx, is no error: the result says why it stopped.
func Run(ctx context.Context, s Scenario, opts Options[Result]) (Result, error) {
	if err := s.Validate(); err != nil {
		return Result{}, err
	}
	ctx, cancel := estimate.WithTimeLimit(ctx, s.TimeLimit(), opts.Pause)
	defer cancel()
	doubts, err := s.modelDoubts(ctx, opts.quiet())
	if err != nil {
		return Result{}, err
	}
	doubted := func(r Result) Result {
		r.Warnings = append(slices.Clip(r.Warnings), doubts...)
		return r
	}
	live := opts.quiet()
	live.Progress = func(r Result) { opts.report(doubted(r)) }
	r, err := runValid(ctx, s, live)
	return doubted(r), err
}

// runValid is Run for a valid scenario, without its time limit or the doubts about its model.
func runValid(ctx context.Context, s Scenario, opts Options[Result]) (Result, error) {
	if !s.needsCheck() {
		return simulate(ctx, s, opts)
	}
	return simulateChecked(ctx, s, opts)
}

// question puts the scenario to its model, in totals.
func (s Scenario) question(ctx context.Context, m traffic.Model) (traffic.Question, error) {
	_, service, buffer := s.Totals()
	q := traffic.Question{Service: service, Buffer: buffer, Horizon: s.Horizon, Bias: s.Bias, Precision: s.Precision, Seed: uint64(s.Seed)}
	if s.HorizonScale != 0 || s.finite() {
		q.Horizon = traffic.Steady
	}
	if s.HorizonScale == 0 || s.finite() {
		return q, nil
	}
	theory, err := m.Theory(ctx, q)
	if err != nil {
		return q, err
	}
	const longest = 1e15
	slots := math.Round(s.HorizonScale * theory.KStar)
	if !(slots <= longest) {
		return q, input.Errorf("horizon %sk* needs a likeliest time k* within reach, and this queue has none: give a number of slots", formatShort(s.HorizonScale))
	}
	q.Horizon = max(1, int64(slots))
	return q, nil
}

// prepare sets up the scenario's estimator, and says which one auto means.
func (s Scenario) prepare(ctx context.Context) (plan traffic.Plan, estimator string, err error) {
	m := s.model().build(s)
	q, err := s.question(ctx, m)
	if err != nil {
		return plan, "", err
	}
	if s.finite() {
		finite := queue.Finite{DropAt: s.DropAt * s.share(), Estimator: s.Estimator, Subset: s.Subset}
		return queue.PrepareFinite(ctx, m, q, finite, uint64(s.Seed))
	}
	if estimator = s.Estimator; estimator == auto {
		estimator = s.estimators()[0]
	}
	plan, err = m.Prepare(ctx, estimator, q)
	return plan, estimator, err
}

// simulate runs a valid scenario until its goal is met or ctx ends.
func simulate(ctx context.Context, s Scenario, opts Options[Result]) (Result, error) {
	elapsed := estimate.Stopwatch(opts.Pause)
	base := emptyResult(s)
	var plan traffic.Plan
	err := estimate.Guard(func() (err error) {
		var estimator string
		if plan, estimator, err = s.prepare(ctx); err == nil {
			base.Estimator = estimator
		}
		return err
	})
	base.SetupSeconds = elapsed().Seconds()
	base.Seconds = base.SetupSeconds
	select {
	case <-ctx.Done():
		return base.concluded(s.stopReason(ctx, false)), nil
	default:
	}
	if err != nil {
		return Result{}, err
	}
	if base = base.planned(plan); plan.Exact {
		return base.concluded(s.stopReason(ctx, true)), nil
	}

	if review := plan.Review; review != nil && opts.untilTime {
		// A race outruns the precision that its plan was made for, and is judged at that.
		plan.Review = func(summary estimate.Summary) traffic.Findings {
			summary.HalfWidth = max(summary.HalfWidth, s.Precision)
			return review(summary)
		}
	}

	var history []Checkpoint
	snapshot := func(summary estimate.Summary) Result {
		r := base.observed(plan, summary)
		r.Seconds = elapsed().Seconds()
		latest := Checkpoint{r.Replications, r.Estimate}
		r.Convergence = append(slices.Clone(history), latest)
		// Checkpoints 5% apart fill a logarithmic axis, and stay few.
		if len(history) == 0 || 20*r.Replications >= 21*history[len(history)-1].Replications {
			history = append(history, latest)
		}
		return r
	}
	summary, met, err := estimate.Run(ctx, plan.Plan, opts.goal(s, func(summary estimate.Summary) {
		opts.report(snapshot(summary).concluded(""))
	}))
	if err != nil {
		return Result{}, err
	}
	r := snapshot(summary).concluded(s.stopReason(ctx, met))
	if r.Stopped == StoppedByTime && r.P.Exists() && s.Replications == 0 && r.HalfWidth > Number(s.Precision) && !opts.untilTime {
		r.Warnings = append(r.Warnings, "Time ran out before the precision of "+percent.format(s, s.Precision)+" was reached.")
	}
	return r, nil
}

func (s Scenario) stopReason(ctx context.Context, met bool) Stop {
	switch {
	case met && s.Replications > 0:
		return StoppedByReplications
	case met:
		return StoppedByPrecision
	case errors.Is(context.Cause(ctx), context.DeadlineExceeded):
		return StoppedByTime
	}
	return StoppedByInterrupt
}

// simulateFor is simulate with a further time limit.
func simulateFor(ctx context.Context, limit time.Duration, s Scenario, opts Options[Result]) (Result, error) {
	ctx, cancel := estimate.WithTimeLimit(ctx, limit, opts.Pause)
	defer cancel()
	return simulate(ctx, s, opts)
}

// within returns s set to stop at a precision, whatever its own goal is.
func (s Scenario) within(precision float64) Scenario {
	s.Precision, s.Replications = precision, 0
	return s
}

// explainDeadline words the end of the time limit, for work that has no partial result.
func (s Scenario) explainDeadline(err error) error {
	if errors.Is(err, context.DeadlineExceeded) {
		return input.Errorf("time %v ran out before there was an answer: allow more time", s.TimeLimit())
	}
	return err
}
