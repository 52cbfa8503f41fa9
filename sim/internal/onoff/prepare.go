package onoff

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/traffic"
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
	plan := traffic.Plan{KStar: float64(best.k), Figures: p.figures(best)}
	if plan.Bounds, err = s.bounds(ctx); err != nil {
		return traffic.Plan{}, err
	}
	plain := estimator == crude || q.Bias == 0 && (estimator == mixtureOf || estimator == oneRun)
	if !plain && estimator == mixtureOf && s.logTypical >= math.Log(common) {
		plain, plan.Notes = true, []string{"Overflow is common here, so the sources run without a twist."}
	}
	s.setHorizon(&plan, plain)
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
		affordable := min(s.horizon, mostSlots)
		if s.steady {
			affordable = min(max(16*s.best.k, horizon), mostSlots/8)
		}
		for horizon < affordable && s.logDistant(max(horizon, s.last())) > s.logNegligible() {
			horizon = min(horizon+horizon/8+1, affordable)
		}
	}
	if s.horizon <= max(shortHorizon, 2*horizon) && (plain || s.horizon <= s.last()) {
		horizon = min(s.horizon, mostSlots)
	}
	plan.Horizon, plan.LogTruncation = horizon, s.logAfter(horizon)
	switch {
	case plan.LogTruncation > s.logNegligible()+math.Log(10):
		plan.Warnings = append(plan.Warnings, s.lowerBoundWarning(horizon))
	case horizon < s.horizon && !s.steady:
		plan.Notes = append(plan.Notes, fmt.Sprintf("Runs stop at slot %d, since a first overflow after that is too rare to matter.", horizon))
	}
}

func (p problem) lowerBoundWarning(horizon int64) string {
	cause := "Overflow builds too slowly"
	if min(p.laws[stateOn].tailIndex(), p.laws[stateOff].tailIndex()) < 3 {
		cause = "Tails are too heavy"
	}
	return fmt.Sprintf("%s to rule it out after slot %d, so this is a lower bound; a horizon that short avoids the doubt.", cause, horizon)
}

// planBeyondReach serves a k* too late for the recursions, where plain
// simulation is asked for or, by the normal approximation, will see overflows.
func (p problem) planBeyondReach(estimator string) (traffic.Plan, error) {
	horizon := min(p.horizon, mostSlots)
	if p.steady {
		horizon = mostSlots / 8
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
		plan.LogTruncation, plan.Warnings = 0, []string{p.lowerBoundWarning(horizon)}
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

// batchSize is about a millisecond of replications of so many slots.
func (p problem) batchSize(slots int64) int {
	nanoseconds := 80.0
	if p.laws[stateOn].kind != geometric || p.laws[stateOff].kind != geometric {
		nanoseconds += 30 * math.Sqrt(p.n/p.cycle())
	}
	return int(max(1, 1e6/(nanoseconds*float64(slots+4))))
}

func (p problem) samplerBytes(horizon int64) int64 {
	return 16 * (horizon + int64(p.farPeriods(horizon)))
}

func (s *survey) mixturePlan(ctx context.Context, horizon int64, bias float64) (estimate.Plan, error) {
	from, to := s.span(s.logNegligible())
	mix, err := s.newMixture(ctx, from, min(to, horizon), bias)
	needed := s.thresholds(horizon)
	return estimate.Plan{
		NewSampler: func() estimate.Sampler { return mix.newSampler(s.newWalker(needed)) },
		BatchSize:  s.batchSize(horizon), SamplerBytes: s.samplerBytes(horizon),
	}, err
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
