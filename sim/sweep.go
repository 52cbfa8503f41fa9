package sim

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/simulate"
)

// SweepPlan says what a sweep varies and what it plots.
//
// An axis is key=from:to:points, key=from:to:points:log, or key=a,b,c. Values
// that hold commas are separated by |. Several keys, separated by ;, move together.
// [SweepPlan.Over] and [SweepPlan.CurvesFor] make an axis from numbers.
type SweepPlan struct {
	Vary   string `json:"vary"`   // the horizontal axis
	By     string `json:"by"`     // if set, one curve for each of its values
	Metric string `json:"metric"` // what to plot; empty is "p"

	// Target goes with the metric "service", which is the service for each source that
	// meets it: a probability as [ParseTarget] reads it.
	Target string `json:"sweep_target,omitempty"`
}

// Key returns the key of the parameter on the horizontal axis.
func (plan SweepPlan) Key() string {
	key, _, _ := strings.Cut(strings.Trim(plan.Vary, "; "), "=")
	return param.NormaliseKey(key)
}

// Along returns the plan with another horizontal axis. It keeps its family of
// curves, unless that varies the same parameter.
func (plan SweepPlan) Along(vary string) SweepPlan {
	plan.Vary = vary
	if plan.Key() == (SweepPlan{Vary: plan.By}).Key() {
		plan.By = ""
	}
	return plan
}

// Over returns the plan with a horizontal axis that sets the parameter with the key to each of the values.
func (plan SweepPlan) Over(key string, values ...float64) SweepPlan {
	return plan.Along(axisOf(key, values))
}

// CurvesFor returns the plan with one curve for each of the values of the parameter with the key.
func (plan SweepPlan) CurvesFor(key string, values ...float64) SweepPlan {
	plan.By = axisOf(key, values)
	return plan
}

func axisOf(key string, values []float64) string {
	return key + "=" + strings.Join(convertAll(values, param.Exact), ",")
}

// Check returns the error, if any, with which [Sweep] would refuse the plan's axes.
func (plan SweepPlan) Check(s Scenario) error {
	_, err := newSeries(s, plan, Shard{1, 1})
	return err
}

// Sweep runs the scenario at each point of the plan, or of a shard of it. Every
// point has the scenario's seed, so it equals [Run] there and the curve is
// smooth. With Progress set, rough passes first show the whole curve. An
// interrupted sweep returns the points that it finished.
func Sweep(ctx context.Context, s Scenario, plan SweepPlan, shard Shard, opts Options[Series]) (Series, error) {
	series, err := newSeries(s, plan, cmp.Or(shard, Shard{1, 1}))
	if err != nil {
		return Series{}, err
	}
	w := sweeper{Series: series, opts: opts}
	for _, pass := range w.passes() {
		if err := w.visit(ctx, pass); err != nil {
			return Series{}, err
		}
		if err := w.checkMetric(); err != nil && ctx.Err() == nil {
			return Series{}, err
		}
	}
	w.Points = slices.DeleteFunc(w.Points, func(p Point) bool { return !p.Finished() })
	w.Interrupted = len(w.Points) < len(series.Points)
	return w.Series, nil
}

func newSeries(s Scenario, plan SweepPlan, shard Shard) (Series, error) {
	grid, err := plan.grid(s.spec())
	err = cmp.Or(err, shard.check())
	if err != nil {
		return Series{}, err
	}
	plan.Metric = cmp.Or(strings.ReplaceAll(param.NormaliseKey(plan.Metric), "-", "_"), metrics[0].Key)
	series := Series{SweepPlan: plan, XLabel: grid.XLabel, LogX: grid.LogX, Shard: shard, Total: grid.Len(),
		Points: []Point{}, Record: newRecord(s)}
	anyValid := false
	for index := range series.Total {
		at := grid.At(index)
		anyValid = anyValid || at.Invalid == nil
		if !shard.holds(index) {
			continue
		}
		p := Point{
			Index: index, X: Number(at.X), Label: at.Label, Curve: at.Curve,
			Asymptote: noMagnitude, TheoryDetails: []Detail{}, Result: newResult(simulate.NotStarted(at.Scenario)),
		}
		if at.Invalid != nil {
			p.Error = at.Invalid.Error()
		}
		series.Points = append(series.Points, p)
	}
	if !anyValid {
		return Series{}, input.Errorf("no point of the sweep is valid: %v", grid.At(0).Invalid)
	}
	return series, nil
}

// sweeper takes a series through its passes: theory, rough runs, and the full runs.
type sweeper struct {
	Series
	opts     Options[Series]
	reported time.Time
}

// pass is the work that one pass does on one point.
type pass func(context.Context, *Point) error

func (w *sweeper) passes() []pass {
	switch live := w.opts.Progress != nil; {
	case w.sizes() && live:
		return []pass{w.sizeRoughly, w.size}
	case w.sizes():
		return []pass{w.size}
	case live:
		// Over a screenful of points, the first rough pass takes a few frames and the second a second or two.
		return []pass{w.predict, w.rough(0.3, 25*time.Millisecond), w.rough(0.05, 200*time.Millisecond), w.finish}
	}
	return []pass{w.predict, w.finish}
}

// visit does one pass over the points that are still open. Those that a rough run
// showed to be cheap go first, so that a hard one keeps no other waiting.
func (w *sweeper) visit(ctx context.Context, work pass) error {
	order := make([]*Point, len(w.Points))
	for i := range order {
		order[i] = &w.Points[i]
	}
	slices.SortStableFunc(order, func(a, b *Point) int { return cmp.Compare(a.effort(), b.effort()) })
	for _, p := range order {
		if p.Finished() || ctx.Err() != nil {
			continue
		}
		if err := work(ctx, p); err != nil && ctx.Err() == nil {
			if !simulate.IsRefusal(err) {
				return err
			}
			p.Error = err.Error()
		}
		w.publish()
	}
	return nil
}

// effort is proportional to the time that the point needs to reach its precision.
func (p *Point) effort() float64 {
	return p.Seconds * min(math.Pow(float64(p.RelativeStdError)/p.Scenario.Precision, 2), math.MaxFloat32)
}

// publish reports a copy of the points, seldom enough that copying costs little.
func (w *sweeper) publish() {
	const pausePerPoint = 20 * time.Microsecond
	if w.opts.Progress == nil || time.Since(w.reported) < time.Duration(len(w.Points))*pausePerPoint {
		return
	}
	w.reported = time.Now()
	partial := w.Series
	partial.Points = slices.Clone(w.Points)
	w.opts.Progress(partial)
}

// predict fills in the theory. If the metric is part of it, that finishes the point.
func (w *sweeper) predict(ctx context.Context, p *Point) error {
	// The run may answer where theory cannot, and otherwise gives the reason.
	if theory, err := predict(ctx, p.Scenario.spec(), w.opts.Pause); err == nil {
		p.KStar, p.TheoryDetails = theory.KStar, theory.Details
		if !p.Scenario.Loss {
			p.LowerBound, p.UpperBound, p.Asymptote = theory.LowerBound, theory.UpperBound, theory.Asymptote
		}
	}
	if _, known := findDetail(p.TheoryDetails, w.Metric); known {
		p.Stopped, p.Notes = StoppedByPrecision, []string{"The metric comes from theory, so nothing was simulated."}
	}
	return nil
}

// rough returns a pass that gives each point a quick, unfinished estimate.
func (w *sweeper) rough(precision float64, limit time.Duration) pass {
	return func(ctx context.Context, p *Point) error {
		s := p.Scenario.spec()
		if s.Replications == 0 {
			s.Precision = max(s.Precision, precision)
		}
		o, err := simulate.Rough(ctx, limit, s, w.opts.quiet())
		if err == nil && o.Summary.Replications > p.Replications {
			o.Scenario, o.Stop, o.Warnings, o.Convergence = p.Scenario.spec(), simulate.Running, nil, nil
			p.Result = newResult(o)
		}
		return err
	}
}

func (w *sweeper) finish(ctx context.Context, p *Point) error {
	opts := Options[Result]{Workers: w.opts.Workers, Pause: w.opts.Pause}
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
