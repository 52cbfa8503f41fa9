// Package simulate puts a valid scenario to its model: it runs the estimators,
// judges what they give, and asks for theory, paths and traffic. Probabilities
// are natural logarithms here, and package sim turns them into its public types.
package simulate

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// Options say how to carry out a run. None changes its numbers.
type Options struct {
	Workers  int // 0 is one for each processor
	Pause    *estimate.Pause
	Progress func(Outcome) // may be nil

	// untilTime keeps a run going past its precision, as Compare needs.
	untilTime bool

	maxBatches int64 // see [estimate.Goal]
}

// Quiet returns the options without progress, for a step of a larger task.
func (o Options) Quiet() Options { return Options{Workers: o.Workers, Pause: o.Pause} }

func (o Options) report(partial Outcome) {
	if o.Progress != nil {
		o.Progress(partial)
	}
}

// Goal is the scenario's seed and stopping rule, for the runner.
func (o Options) Goal(s scenario.Scenario, progress func(estimate.Summary)) estimate.Goal {
	goal := estimate.Goal{
		Seed: uint64(s.Seed), Workers: o.Workers, Pause: o.Pause, Progress: progress,
		Confidence: s.Confidence, Precision: s.Precision, Replications: s.Replications, MaxBatches: o.maxBatches,
	}
	if o.untilTime {
		goal.Precision = -1 // never met
	}
	return goal
}

// Run estimates the scenario's answer until its goal is met or ctx ends, and
// checks any other estimator or bias against the default.
func Run(ctx context.Context, s scenario.Scenario, opts Options) (Outcome, error) {
	if needsCheck(s) {
		return runChecked(ctx, s, opts)
	}
	return run(ctx, s, opts)
}

// Rough is a run with a time limit of its own, and no check against the default.
func Rough(ctx context.Context, limit time.Duration, s scenario.Scenario, opts Options) (Outcome, error) {
	ctx, cancel := estimate.WithTimeLimit(ctx, limit, opts.Pause)
	defer cancel()
	return run(ctx, s, opts)
}

func run(ctx context.Context, s scenario.Scenario, opts Options) (Outcome, error) {
	elapsed := estimate.Stopwatch(opts.Pause)
	base := NotStarted(s)
	var plan traffic.Plan
	err := estimate.Guard(func() (err error) {
		var estimator string
		plan, estimator, err = prepare(ctx, s)
		if err == nil {
			base.Estimator = estimator
		}
		return err
	})
	base.Setup = elapsed()
	base.Elapsed = base.Setup
	select {
	case <-ctx.Done():
		return base.stopped(StopReason(ctx, s, false)), nil
	default:
	}
	if err != nil {
		return Outcome{}, err
	}
	base = base.withPlan(plan)
	if plan.Exact {
		return base.stopped(StopReason(ctx, s, true)), nil
	}
	if review := plan.Review; review != nil && opts.untilTime {
		// Compare runs past the requested precision, so judge truncation against
		// that precision, not the narrower interval.
		base.Plan.Review = func(summary estimate.Summary) traffic.Findings {
			summary.HalfWidth = max(summary.HalfWidth, s.Precision)
			return review(summary)
		}
	}
	return replicate(ctx, base, elapsed, opts)
}

// hopelessBatches are about a quarter of a second's work. A change of measure that
// has led to no overflow by then has met the end of what its numbers can express.
const hopelessBatches = 256

// replicate runs a prepared plan, and keeps the history of its estimate.
func replicate(ctx context.Context, base Outcome, elapsed func() time.Duration, opts Options) (Outcome, error) {
	// Checkpoints this far apart fill a logarithmic axis, and stay few.
	const checkpointGrowth = 1.05
	s := base.Scenario
	var history []Checkpoint
	snapshot := func(summary estimate.Summary) Outcome {
		o := base.withSummary(summary)
		o.Elapsed = elapsed()
		latest := Checkpoint{summary.Replications, o.Value}
		o.Convergence = append(slices.Clone(history), latest)
		if len(history) == 0 || float64(latest.Replications) >= checkpointGrowth*float64(history[len(history)-1].Replications) {
			history = append(history, latest)
		}
		return o
	}
	goal := opts.Goal(s, func(summary estimate.Summary) { opts.report(snapshot(summary).stopped(Running)) })
	if base.aimsAtOverflow() && s.Replications == 0 && !opts.untilTime {
		goal.MaxUnseen = hopelessBatches
	}
	summary, met, err := estimate.Run(ctx, base.Plan.Plan, goal)
	if err != nil {
		return Outcome{}, err
	}
	why := StopReason(ctx, s, met)
	if !summary.Seen() && !met && ctx.Err() == nil {
		why = ByBound
	}
	o := snapshot(summary).stopped(why)
	if o.Stop == ByTime && o.Value.Seen() && s.Replications == 0 && o.Value.HalfWidth > s.Precision && !opts.untilTime {
		o.Warnings = o.Warnings.With(warn.TimeRanOut(s.Precision))
	}
	return o, nil
}

// IsRefusal tells a question that is out of reach from a fault of the program.
func IsRefusal(err error) bool {
	_, is := errors.AsType[*input.Error](err)
	return is
}

// Within does work that has no partial result, under the scenario's time limit.
// It words the end of that time as a refusal, and turns a panic into an error.
func Within(ctx context.Context, s scenario.Scenario, pause *estimate.Pause, work func(context.Context) error) error {
	return within(ctx, s.TimeLimit(), pause, work)
}

func within(ctx context.Context, limit time.Duration, pause *estimate.Pause, work func(context.Context) error) error {
	if limit < math.MaxInt64 {
		var cancel context.CancelFunc
		ctx, cancel = estimate.WithTimeLimit(ctx, limit, pause)
		defer cancel()
	}
	err := estimate.Guard(func() error { return work(ctx) })
	if err != nil && errors.Is(err, ctx.Err()) && errors.Is(context.Cause(ctx), context.DeadlineExceeded) {
		return input.Errorf("time %v ran out before there was an answer: allow more time", limit)
	}
	return err
}
