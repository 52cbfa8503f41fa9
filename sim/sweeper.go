package sim

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/burstlab/burstlab/sim/internal/estimate"
)

// effort is proportional to the time that the point needs to reach its precision.
func (p *Point) effort() float64 {
	return p.Seconds * min(math.Pow(float64(p.RelativeStdError)/p.Scenario.Precision, 2), math.MaxFloat32)
}

// sweeper takes a series through its passes: theory, sketches, and the full runs.
type sweeper struct {
	Series
	opts     Options[Series]
	reported time.Time
}

// visit does one pass over the points that are still open. Those that a sketch
// showed to be cheap go first, so that a hard one keeps no other waiting.
func (w *sweeper) visit(ctx context.Context, pass func(context.Context, *Point) error) error {
	order := make([]*Point, len(w.Points))
	for i := range order {
		order[i] = &w.Points[i]
	}
	slices.SortStableFunc(order, func(a, b *Point) int { return cmp.Compare(a.effort(), b.effort()) })
	for _, p := range order {
		if p.Finished() || ctx.Err() != nil {
			continue
		}
		if err := pass(ctx, p); err != nil && ctx.Err() == nil {
			if !isRefusal(err) {
				return err
			}
			p.Error = err.Error()
		}
		w.publish()
	}
	return nil
}

// publish reports a copy of the points, less often the more there are.
func (w *sweeper) publish() {
	if w.opts.Progress == nil || time.Since(w.reported) < time.Duration(len(w.Points))*20*time.Microsecond {
		return
	}
	w.reported = time.Now()
	partial := w.Series
	partial.Points = slices.Clone(w.Points)
	w.opts.Progress(partial)
}

// predict fills in the theory. If the metric is part of it, that finishes the point.
func (w *sweeper) predict(ctx context.Context, p *Point) error {
	s := p.Scenario
	ctx, cancel := estimate.WithTimeLimit(ctx, s.TimeLimit(), w.opts.Pause)
	defer cancel()
	theory, err := s.predict(ctx, s.model().build(s))
	// The run may answer where theory cannot, and otherwise gives the reason.
	if err == nil {
		p.LowerBound, p.UpperBound, p.KStar = theory.LowerBound, theory.UpperBound, theory.KStar
		p.Asymptote, p.TheoryDetails = theory.Asymptote, theory.Details
	}
	if _, known := findDetail(theory.Details, w.Metric); known {
		p.Stopped, p.Notes = StoppedByPrecision, []string{"The metric comes from theory, so nothing was simulated."}
	}
	return nil
}

// sketch returns a pass that gives each point a quick, unfinished estimate.
func (w *sweeper) sketch(precision float64, limit time.Duration) func(context.Context, *Point) error {
	return func(ctx context.Context, p *Point) error {
		s := p.Scenario
		if s.Replications == 0 {
			s.Precision = max(s.Precision, precision)
		}
		r, err := simulateFor(ctx, limit, s, w.opts.quiet())
		if err == nil && r.Replications > p.Replications {
			r.Stopped, r.Warnings, r.Record, r.Convergence = "", nil, p.Record, nil
			p.Result = r
		}
		return err
	}
}

func (w *sweeper) finish(ctx context.Context, p *Point) error {
	opts := w.opts.quiet()
	if w.opts.Progress != nil {
		opts.Progress = func(r Result) {
			if r.Replications > p.Replications {
				p.Result = r
				w.publish()
			}
		}
	}
	r, err := Run(ctx, p.Scenario, opts)
	if err == nil {
		r.Convergence = nil
		p.Result = r
	}
	return err
}
