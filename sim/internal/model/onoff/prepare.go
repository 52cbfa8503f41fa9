package onoff

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

const (
	crude     = "crude"
	oneRun    = "one-run"
	someRuns  = "some-runs"
	manyRuns  = "many-runs"
	mixtureOf = "mixture"

	// someRunsStep is Boots and Mandjes's Δ.
	someRunsStep = 10

	// mostSlots limits one replication, over all its runs.
	mostSlots = 1 << 20

	// common is the probability of one slot from which a twist gains nothing.
	common = 0.1
)

// Prepare implements traffic.Model, for the estimators crude, one-run,
// some-runs, many-runs and mixture.
func (m *Model) Prepare(ctx context.Context, estimator string, q traffic.Question) (traffic.Plan, error) {
	if !slices.Contains([]string{crude, oneRun, someRuns, manyRuns, mixtureOf}, estimator) {
		return traffic.Plan{}, input.Errorf("estimator %q does not apply to on/off sources: use mixture, many-runs, some-runs, one-run or crude", estimator)
	}
	p, err := m.pose(q)
	if err != nil {
		return traffic.Plan{}, err
	}
	if reason, is := p.impossible(); is {
		return traffic.Plan{Bounds: never, Exact: true, Horizon: q.Horizon, KStar: math.NaN(), LogTruncation: math.Inf(-1), Notes: []string{reason}}, nil
	}
	best, found, err := p.likeliest(ctx)
	if err != nil {
		return traffic.Plan{}, err
	}
	if !found || best.k > p.reach {
		return p.planBeyondReach(estimator)
	}
	s, err := p.survey(ctx, best, truncationShare(q))
	if err != nil {
		return traffic.Plan{}, err
	}
	var plan traffic.Plan
	plain := estimator == crude || q.Bias == 0 && (estimator == mixtureOf || estimator == oneRun)
	if !plain && estimator == mixtureOf && s.logTypical >= math.Log(common) {
		plain, plan.Notes = true, []string{"Overflow is common here, so the sources run without a twist."}
	}
	if !plain {
		if err := s.complete(ctx); err != nil {
			return traffic.Plan{}, err
		}
	}
	if !plain && s.best.capped() {
		return traffic.Plan{}, input.Errorf("buffer %g overflows only in periods that these laws all but rule out, too rarely to simulate: use a smaller buffer or less service", q.Buffer)
	}
	plan.KStar, plan.Figures = float64(s.best.k), p.figures(s.best)
	if plan.Bounds, err = s.bounds(ctx); err != nil {
		return traffic.Plan{}, err
	}
	s.setHorizon(&plan, plain)
	if !plain && s.lumpy() {
		plan.Warnings = append(plan.Warnings, warn.FewBursts())
	}
	switch {
	case plain:
		plan.Plan = p.plainPlan(plan.Horizon)
	case estimator == mixtureOf:
		plan.Plan, err = s.mixturePlan(ctx, plan.Horizon, q.Bias)
	default:
		plan.Plan, err = s.strataPlan(ctx, estimator, plan.Horizon, q.Bias)
	}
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

// planBeyondReach serves a k* too late for the recursions, where plain
// simulation is asked for or, by the normal approximation, will see overflows.
func (p problem) planBeyondReach(estimator string) (traffic.Plan, error) {
	horizon := min(p.horizon, p.longestRun())
	if p.steady {
		horizon = min(horizon, mostSlots/8)
	}
	logSeen := math.Inf(-1)
	for k := float64(horizon); k >= float64(p.first); k /= 1.2 {
		logSeen = max(logSeen, estimate.LogNormalTail((p.buffer+p.spare()*k)*p.peak/math.Sqrt(p.Variance(k))))
	}
	if p.first > horizon || estimator != crude && (estimator != mixtureOf || !(logSeen >= math.Log(common/10))) {
		return traffic.Plan{}, p.beyondReach()
	}
	plan := traffic.Plan{
		Plan: p.plainPlan(horizon), Bounds: traffic.Bounds{LogLower: math.Inf(-1)}, Horizon: horizon, KStar: math.NaN(),
		LogTruncation: math.Inf(-1),
	}
	if estimator != crude {
		plan.Notes = []string{fmt.Sprintf("The buffer takes over %d slots to fill, too long for a twist, so the sources run without one.", p.reach)}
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
		BatchSize:  p.batchSize(slots), SamplerBytes: p.samplerBytes(horizon),
	}
}

// runSeconds is roughly the time that a run of so many slots takes.
func (p problem) runSeconds(slots int64) float64 {
	perSlot := 80e-9
	if p.laws[stateOn].kind != geometric || p.laws[stateOff].kind != geometric {
		perSlot += 30e-9 * math.Sqrt(p.n/p.cycle())
	}
	return perSlot * float64(slots+4)
}

// batchSize is about a millisecond of replications of so many slots.
func (p problem) batchSize(slots int64) int { return int(max(1, 1e-3/p.runSeconds(slots))) }

func (p problem) samplerBytes(horizon int64) int64 {
	return 16*horizon + 24*int64(p.farPeriods(horizon))
}

func (s *survey) mixturePlan(ctx context.Context, horizon int64, bias float64) (estimate.Plan, error) {
	mix, err := s.newMixture(ctx, horizon, bias)
	if err != nil {
		return estimate.Plan{}, err
	}
	needed := s.thresholds(horizon)
	return estimate.Plan{
		NewSampler: func() estimate.Sampler { return mix.newSampler(s.newWalker(needed)) },
		BatchSize:  s.batchSize(mix.meanSlots(horizon)), SamplerBytes: s.samplerBytes(horizon),
	}, nil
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
	measures, err := s.measures(ctx, ends, bias)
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
