package onoff

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

const (
	crude    = "crude"
	oneRun   = "one-run"
	someRuns = "some-runs"
	manyRuns = "many-runs"

	// someRunsStep is Boots and Mandjes's Δ.
	someRunsStep = 10

	// mostSlots limits one replication, over all its runs.
	mostSlots = 1 << 20
)

// Prepare implements traffic.Model, for the estimators crude, one-run,
// some-runs, many-runs and mixture. Only the last takes a finite buffer.
func (m *Model) Prepare(ctx context.Context, estimator string, q traffic.Question) (traffic.Plan, error) {
	if !slices.Contains([]string{crude, oneRun, someRuns, manyRuns, mixture.Name}, estimator) {
		return traffic.Plan{}, input.Errorf("estimator %q does not apply to on/off sources: use mixture, many-runs, some-runs, one-run or crude", estimator)
	}
	if q.DropAt > 0 && estimator != mixture.Name {
		return traffic.Plan{}, input.Errorf("estimator %q cannot reverse time for a finite buffer: use mixture", estimator)
	}
	p, err := m.pose(q)
	if err != nil {
		return traffic.Plan{}, err
	}
	if reason, is := p.impossible(); is {
		return traffic.Plan{Bounds: never, Exact: true, Horizon: q.Horizon, KStar: math.NaN(), LogTruncation: math.Inf(-1), Notes: []string{reason}}, nil
	}
	s, err := p.surveyWithinReach(ctx, q)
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

// surveyWithinReach returns nil if the recursions cannot reach k*, or a finite
// buffer's load leaves the unbounded queue without a steady state.
func (p problem) surveyWithinReach(ctx context.Context, q traffic.Question) (*survey, error) {
	if q.DropAt > 0 && !traffic.Stable(p.Mean(), q.Service) {
		return nil, nil
	}
	best, found, err := p.likeliest(ctx)
	if !found || best.k > p.reach {
		return nil, err
	}
	return p.survey(ctx, best, truncationShare(q))
}

// describe gives a plan the survey's theory, and its doubts if the plan twists.
func (s *survey) describe(plan *traffic.Plan, twists bool) {
	plan.KStar, plan.Figures = float64(s.best.k), append(s.figures(s.best), plan.Figures...)
	if twists && s.lumpy() {
		plan.Warnings = plan.Warnings.With(warn.FewBursts())
	}
}

// checkTwistable refuses a level that no twist reaches.
func (s *survey) checkTwistable(q traffic.Question) error {
	if s.best.capped() {
		return input.Errorf("buffer %g overflows only in periods that these laws all but rule out, too rarely to simulate: use a smaller buffer or less service", q.Buffer)
	}
	return nil
}

// mixturePlan gives the shared estimator the survey's bounds, which cover every slot.
func (s *survey) mixturePlan(ctx context.Context, q traffic.Question) (traffic.Plan, error) {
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
func (s *survey) paperPlan(ctx context.Context, estimator string, q traffic.Question) (plan traffic.Plan, err error) {
	plain := estimator == crude || q.Bias == 0 && estimator == oneRun
	if !plain {
		if err := s.complete(ctx); err != nil {
			return traffic.Plan{}, err
		}
		if err := s.checkTwistable(q); err != nil {
			return traffic.Plan{}, err
		}
	}
	if plan.Bounds, err = s.bounds(ctx); err != nil {
		return traffic.Plan{}, err
	}
	s.setHorizon(&plan, plain)
	if s.describe(&plan, !plain); plain {
		plan.Plan = s.plainPlan(plan.Horizon)
		return plan, nil
	}
	plan.Plan, err = s.strataPlan(ctx, estimator, plan.Horizon, q.Bias)
	return plan, err
}

// lumpy says that the twist buys a fraction of a costly burst. With a
// subexponential law, Q_k has a source on throughout or not at all, so its runs
// overshoot or fall short, and the Chernoff bounds mislead the mixture.
func (s *survey) lumpy() bool {
	const fewBursts, costlyBurst = 2, 35 // the cost is a logarithm
	k := float64(s.best.k)
	bursts := (s.buffer/k + s.spare()) / s.share(stateOff)
	return s.laws[stateOn].subexponential() && bursts < min(fewBursts, 0.9*s.n) && s.best.theta*k > costlyBurst
}

// truncationShare is the part of the typical probability that a horizon may leave out.
func truncationShare(q traffic.Question) float64 {
	if q.Precision <= 0 {
		return 1e-3
	}
	return min(max(q.Precision, 1e-6), 0.1) / 10
}

// setHorizon stops a replication where the rest is negligible, or unaffordable.
func (s *survey) setHorizon(plan *traffic.Plan, plain bool) {
	_, horizon := s.span(s.logNegligible() - math.Ln2)
	horizon = max(horizon, s.best.k)
	if plain && s.logAfter(horizon) > s.logNegligible() {
		// With no twist to prepare, a run can go on past the survey.
		affordable := min(s.horizon, s.longestRun())
		if s.steady {
			affordable = min(max(16*s.best.k, s.farthest), mostSlots/8, affordable)
		}
		for horizon < affordable && s.logDistant(max(horizon, s.last())) > s.logNegligible() {
			horizon = min(horizon+horizon/8+1, affordable)
		}
	}
	if s.horizon <= max(shortHorizon, 2*horizon) && (plain || s.horizon <= s.last()) {
		horizon = min(s.horizon, max(horizon, s.longestRun()))
	}
	plan.Horizon, plan.LogTruncation = horizon, s.logAfter(horizon)
	switch {
	case plan.LogTruncation > s.logNegligible()+math.Log(10):
		s.doubtTruncation(plan)
	case horizon < s.horizon && !s.steady:
		plan.Notes = append(plan.Notes, fmt.Sprintf("Runs stop at slot %d, since a first overflow after that is too rare to matter.", horizon))
	}
}

// longestRun is the most slots for which the long periods fit in memory.
func (p problem) longestRun() int64 {
	slots := int64(mostSlots)
	for p.farPeriods(slots) > mostFarPeriods {
		slots /= 2
	}
	return slots
}

// doubtTruncation warns that overflows after the plan's horizon may matter.
func (p problem) doubtTruncation(plan *traffic.Plan) {
	warnings := warn.List{warn.Truncated(float64(plan.Horizon))}
	if p.spare() > 0 {
		plan.Warnings = warnings
		return
	}
	// An overloaded queue has usually overflowed in every run by then, and an
	// interval that reaches 1 leaves nothing out.
	plan.Review = func(summary estimate.Summary) traffic.Findings {
		if summary.LogHigh >= -snap {
			return traffic.Findings{}
		}
		return traffic.Findings{Warnings: warnings}
	}
}

// planBeyondReach serves a k* too late for the recursions, which only crude simulation can.
func (p problem) planBeyondReach(estimator string) (traffic.Plan, error) {
	horizon := min(p.horizon, p.longestRun())
	if p.steady {
		horizon = min(horizon, mostSlots/8)
	}
	if p.first > horizon || estimator != crude {
		return traffic.Plan{}, p.beyondReach()
	}
	plan := traffic.Plan{
		Plan: p.plainPlan(horizon), Bounds: traffic.Bounds{LogLower: math.Inf(-1)}, Horizon: horizon, KStar: math.NaN(),
		LogTruncation: math.Inf(-1),
	}
	if horizon < p.horizon {
		plan.LogTruncation = 0
		p.doubtTruncation(&plan)
	}
	return plan, nil
}

func (p problem) plainPlan(horizon int64) estimate.Plan {
	plan := p.planOf([]stratum{{from: 1, last: horizon}}, horizon, horizon)
	plan.Counting = true
	return plan
}

func (p problem) planOf(strata []stratum, horizon, slots int64) estimate.Plan {
	needed := p.thresholds(horizon)
	return estimate.Plan{
		NewSampler: func() estimate.Sampler { return strataSampler{p.newWalker(needed), strata} },
		BatchSize:  p.batchSize(slots), SamplerBytes: p.generatorBytes(horizon) + 8*horizon,
	}
}

// Rough times on one core, for sizing batches without a clock.
const (
	drawSeconds  = 4e-9 // one draw from a table
	batchSeconds = 1e-3
)

// slotSeconds is roughly the time that a slot takes: two binomial draws, and for
// a law with memory more of them as more periods begin.
func (m *Model) slotSeconds() float64 {
	const binomialsSeconds, lengthSeconds = 80e-9, 30e-9
	if m.laws[stateOn].kind == geometric && m.laws[stateOff].kind == geometric {
		return binomialsSeconds
	}
	return binomialsSeconds + lengthSeconds*math.Sqrt(m.beginning())
}

// batchSize is about a millisecond of replications of so many slots.
func (m *Model) batchSize(slots int64) int {
	const startSlots = 4 // the cost of starting a run
	return int(max(1, batchSeconds/(m.slotSeconds()*float64(slots+startSlots))))
}

// generatorBytes is the memory of one path's calendars.
func (m *Model) generatorBytes(length int64) int64 {
	const ringBytes, farBytes = 72, 24 // a slot of both rings and the running weights; a far end, with room to grow
	return ringBytes*min(length, tabulated) + farBytes*int64(m.farPeriods(length))
}

// strataPlan is Boots and Mandjes's §3.2, §5.1.1 and §5.1.2.
func (s *survey) strataPlan(ctx context.Context, estimator string, horizon int64, bias float64) (estimate.Plan, error) {
	var ends []int64
	switch estimator {
	case oneRun:
		ends = []int64{s.best.k}
	case someRuns:
		for k := s.best.k; k < horizon; k += someRunsStep {
			ends = append(ends, k)
		}
		ends = append(ends, horizon)
	case manyRuns:
		for k := s.first; k <= horizon; k++ {
			ends = append(ends, k)
		}
	}
	slots := horizon
	for _, k := range ends[:len(ends)-1] {
		slots += k
	}
	if slots > mostSlots {
		return estimate.Plan{}, input.Errorf("estimator %s needs %d slots a replication for a horizon of %d, and %d is the limit: use mixture or a shorter horizon",
			estimator, slots, horizon, mostSlots)
	}
	twists := make([]traffic.Twist, len(ends))
	for i, k := range ends {
		twists[i] = traffic.Twist{Slots: k, Theta: min(bias*s.thetas[k], largestTheta)}
	}
	measures, err := s.measures(ctx, twists)
	if err != nil {
		return estimate.Plan{}, err
	}
	strata, from := make([]stratum, len(ends)), int64(1)
	for i, k := range ends {
		strata[i], from = stratum{measures[i], from, k}, k+1
	}
	strata[len(strata)-1].last = horizon
	return s.planOf(strata, horizon, slots), nil
}
