package mixture

import (
	"context"
	"fmt"
	"math"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// Name is the estimator's name.
const Name = "mixture"

const (
	// truncationShare is the part of the precision that a horizon may leave out unremarked.
	truncationShare = 0.1

	// visibleChance is the least chance of overflow that plain simulation can be left to find.
	visibleChance = 0.01
)

// Prepare sets up the estimator for an unbounded buffer, a finite one, or its
// loss, with the bounds that the source's cumulants give.
func Prepare(ctx context.Context, source traffic.Twistable, q traffic.Question) (traffic.Plan, error) {
	p := newProblem(source, q)
	pr, err := p.scan(ctx, p.estimatorRule(NoLimits()))
	if err != nil {
		return traffic.Plan{}, err
	}
	limits, err := p.limits(ctx, pr)
	if err != nil {
		return traffic.Plan{}, err
	}
	return p.plan(ctx, pr, limits)
}

// PrepareWithin is Prepare for a family that has sharper limits of its own.
func PrepareWithin(ctx context.Context, source traffic.Twistable, q traffic.Question, limits Limits) (traffic.Plan, error) {
	p := newProblem(source, q)
	pr, err := p.scan(ctx, p.estimatorRule(limits))
	if err != nil {
		return traffic.Plan{}, err
	}
	return p.plan(ctx, pr, limits)
}

func (p problem) logAllowed(logPeak float64) float64 {
	return logPeak + math.Log(truncationShare*p.Precision)
}

func (p problem) estimatorRule(limits Limits) scanRule {
	return scanRule{
		first: 1, divisor: 4, minShare: p.Precision, patience: 4,
		settled: func(k int64, logPeak float64) bool { return limits.LogAfter(k) <= p.logAllowed(logPeak) },
	}
}

func (p problem) plan(ctx context.Context, pr profile, limits Limits) (traffic.Plan, error) {
	if len(pr.saddles) == 0 && pr.whole {
		return traffic.Plan{Bounds: never, Exact: true, Horizon: p.Horizon, KStar: math.NaN(), LogTruncation: math.Inf(-1), Notes: []string{impossibleNote}}, nil
	}
	if len(pr.saddles) == 0 || pr.peak.Slots == maxSlots && !pr.whole || pr.peak.Slots > p.maxTwist && pr.peak.logChance < math.Log(visibleChance) {
		return traffic.Plan{}, p.beyondReach()
	}
	plan := traffic.Plan{Bounds: p.questionBounds(limits), Horizon: pr.end, LogTruncation: math.Inf(-1)}
	c, note, err := p.chooseComponents(ctx, &pr)
	if err != nil {
		return traffic.Plan{}, err
	}
	if plan.KStar = float64(pr.likeliest().Slots); note != "" {
		plan.Notes = append(plan.Notes, note)
	}
	e := &estimator{passage: p.newPassage(c, pr.end)}
	if pr.whole && p.lastSlot <= maxSlots {
		plan.Horizon = p.lastSlot
	} else if !pr.whole {
		e.remainder = p.truncate(&plan, pr, limits)
	}
	if p.finite() {
		if e.distribution, err = p.newDistribution(ctx, e.passage); err != nil {
			return traffic.Plan{}, err
		}
		plan.Notes = append(plan.Notes, e.distribution.notes()...)
	}
	if draws := e.passage.maxDraws(); draws > 1 {
		plan.Figures = append(plan.Figures, traffic.Figure{Key: "pairs", Label: "pairs a replication", Value: float64(draws * draws)})
	}
	plan.Plan, plan.Review = e.plan(), e.review
	return plan, ctx.Err()
}

// chooseComponents twists the source, unless that cannot be done or would not
// pay. The note then says why.
func (p problem) chooseComponents(ctx context.Context, pr *profile) (c *components, note string, err error) {
	const shortMultiple = 16 // of k*, for a horizon that every path can afford to reach
	switch {
	case p.Bias == 0:
	case p.counts(*pr) || pr.peak.logChance >= math.Log(commonChance) && pr.end <= shortMultiple*max(pr.peak.Slots, denseSlots):
		note = "Overflow is common here, so the traffic runs without a twist."
	case pr.peak.Slots > p.maxTwist:
		note = fmt.Sprintf("The buffer takes over %d slots to fill, too long for a twist, so the traffic runs without one.", p.maxTwist)
	default:
		c, err = p.twisted(ctx, pr, pr.end)
		return c, "", err
	}
	c, err = p.untwisted(ctx, pr.end)
	return c, note, err
}

// twisted refines a profile and makes its mixture, for paths of a length.
func (p problem) twisted(ctx context.Context, pr *profile, length int64) (*components, error) {
	if err := p.refine(ctx, pr); err != nil {
		return nil, err
	}
	for pr.saddles[len(pr.saddles)-1].Slots > p.maxTwist {
		pr.saddles = pr.saddles[:len(pr.saddles)-1]
	}
	twists, err := p.twistsOf(ctx, pr.saddles)
	if err != nil {
		return nil, err
	}
	logWeights := pr.logWeights()
	p.dampLate(twists, logWeights)
	return p.newComponents(ctx, twists, logWeights, length)
}

func (p problem) beyondReach() error {
	advice := fmt.Sprintf("use a smaller buffer, more service or a horizon of at most %d", p.maxTwist)
	if p.finite() {
		advice = "use a smaller buffer or more service"
	}
	return input.Errorf("buffer %g takes over %d slots to fill, too long for a twist: %s", p.Buffer, p.maxTwist, advice)
}
