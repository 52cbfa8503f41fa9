package onoff

import (
	"context"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// The estimators, besides the mixture.
const (
	crude    = "crude"
	oneRun   = "one-run"
	someRuns = "some-runs"
	manyRuns = "many-runs"
)

// Prepare implements traffic.Model, for the estimators crude, one-run,
// some-runs, many-runs and mixture. Only the last takes a finite buffer.
func (m *Model) Prepare(ctx context.Context, estimator string, q traffic.Question) (traffic.Plan, error) {
	if !slices.Contains([]string{crude, oneRun, someRuns, manyRuns, mixture.Name}, estimator) {
		return traffic.Plan{}, input.Errorf("estimator %q does not apply to on/off sources: use mixture, "+
			"many-runs, some-runs, one-run or crude", estimator)
	}
	if q.DropAt > 0 && estimator != mixture.Name {
		return traffic.Plan{}, input.Errorf("estimator %q cannot reverse time for a finite buffer: use mixture", estimator)
	}
	p, err := m.newProblem(q)
	if err != nil {
		return traffic.Plan{}, err
	}
	if reason, is := p.impossible(); is {
		return traffic.Plan{Bounds: impossibleBounds, Exact: true, Horizon: q.Horizon, KStar: math.NaN(),
			LogTruncation: math.Inf(-1), Notes: []string{reason}}, nil
	}
	s, err := p.tableWithinReach(ctx, q)
	switch {
	case err != nil:
		return traffic.Plan{}, err
	case s == nil && estimator == mixture.Name:
		return mixture.PrepareWithin(ctx, m, q, mixture.NoLimits())
	case s == nil:
		return p.planBeyondReach(estimator)
	case estimator == mixture.Name:
		return s.mixturePlan(ctx, q)
	}
	return s.paperPlan(ctx, estimator, q)
}

// tableWithinReach returns nil if the recursions cannot reach k*, or a finite
// buffer's load leaves the unbounded queue without a steady state.
func (p problem) tableWithinReach(ctx context.Context, q traffic.Question) (*chernoffTable, error) {
	if q.DropAt > 0 && !traffic.Stable(p.Mean(), q.Service) {
		return nil, nil
	}
	best, found, err := p.likeliest(ctx)
	if !found || best.k > p.maxTwist {
		return nil, err
	}
	return p.newChernoffTable(ctx, best, truncationShare(q))
}

// describe gives a plan the table's k* and figures, and a warning if its twists aim poorly.
func (s *chernoffTable) describe(plan *traffic.Plan, twists bool) {
	plan.KStar, plan.Figures = float64(s.best.k), append(s.figures(s.best), plan.Figures...)
	if twists && s.hangsOnFewBursts() {
		plan.Warnings = plan.Warnings.With(warn.FewBursts())
	}
}

// checkTwistable refuses a level that no twist reaches.
func (s *chernoffTable) checkTwistable(q traffic.Question) error {
	if s.best.thetaCapped() {
		return input.Errorf("buffer %g overflows only in periods that these laws all but rule out, "+
			"too rarely to simulate: use a smaller buffer or less service", q.Buffer)
	}
	return nil
}

// mixturePlan gives the shared estimator the table's bounds, which cover every slot.
func (s *chernoffTable) mixturePlan(ctx context.Context, q traffic.Question) (traffic.Plan, error) {
	if err := s.checkTwistable(q); err != nil && q.Bias > 0 {
		return traffic.Plan{}, err
	}
	bounds, err := s.bounds(ctx)
	if err != nil {
		return traffic.Plan{}, err
	}
	plan, err := mixture.PrepareWithin(ctx, s.Model, q, mixture.Limits{Bounds: bounds, LogAfter: s.logAfter})
	s.describe(&plan, q.Bias > 0)
	return plan, err
}

// paperPlan sets up crude simulation, or one of Boots and Mandjes's estimators.
func (s *chernoffTable) paperPlan(ctx context.Context, estimator string, q traffic.Question) (plan traffic.Plan, err error) {
	plain := estimator == crude || q.Bias == 0 && estimator == oneRun
	if !plain {
		if err := s.complete(ctx); err != nil {
			return traffic.Plan{}, err
		}
		if err := s.checkTwistable(q); err != nil {
			return traffic.Plan{}, err
		}
	}
	plan.Bounds, err = s.bounds(ctx)
	if err != nil {
		return traffic.Plan{}, err
	}
	s.setHorizon(&plan, plain)
	s.describe(&plan, !plain)
	if plain {
		plan.Plan = s.plainPlan(plan.Horizon)
		return plan, nil
	}
	plan.Plan, err = s.strataPlan(ctx, estimator, plan.Horizon, q.Bias)
	return plan, err
}

// hangsOnFewBursts says that the overflow at k* needs fewer than two sources on
// throughout, and that one such burst is very unlikely. With a subexponential
// law, Q_k has a source on throughout or not at all. Its runs then overshoot or
// fall short, and the Chernoff bounds put k* in the wrong place.
func (s *chernoffTable) hangsOnFewBursts() bool {
	const (
		fewBursts    = 2
		nearlyAll    = 0.9 // of the sources: a twist that turns them all on aims well
		minBurstCost = 35  // θ·k, which is about −log of one burst's probability
	)
	k := float64(s.best.k)
	bursts := (s.buffer/k + s.spare()) / s.share(stateOff)
	return s.laws[stateOn].subexponential() && bursts < min(fewBursts, nearlyAll*s.n) && s.best.theta*k > minBurstCost
}

// planBeyondReach serves a k* too late for the recursions, which only crude simulation can.
func (p problem) planBeyondReach(estimator string) (traffic.Plan, error) {
	horizon := min(p.horizon, p.maxRunSlots())
	if p.steady {
		horizon = min(horizon, maxSteadySlots)
	}
	if p.first > horizon || estimator != crude {
		return traffic.Plan{}, p.beyondReach()
	}
	plan := traffic.Plan{
		Plan: p.plainPlan(horizon), Bounds: traffic.Bounds{LogLower: math.Inf(-1)}, Horizon: horizon, KStar: math.NaN(),
		LogTruncation: math.Inf(-1),
	}
	if horizon < p.horizon {
		p.truncate(&plan, horizon, 0, math.Inf(-1))
	}
	return plan, nil
}
