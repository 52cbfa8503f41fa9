package mixture

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// Name is the estimator's name.
const Name = "mixture"

const (
	// truncationShare is the part of the precision that a horizon may leave out unremarked.
	truncationShare = 0.1

	// minPlainProbability is the least probability of overflow that plain simulation can be left to find.
	minPlainProbability = 0.01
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

// logAllowed is the probability that a horizon may leave out, given the peak slot's.
func (p problem) logAllowed(logPeak float64) float64 {
	return logPeak + math.Log(truncationShare*p.Precision)
}

// estimatorRule scans until the limits prove the rest negligible, or else for two
// octaves past the last slot that matters at the precision. The remainder is
// then negligible too.
func (p problem) estimatorRule(limits Limits) scanRule {
	const stepDivisor = 4 // fine enough to find every minimum of a smooth I_k
	return scanRule{
		first: 1, divisor: stepDivisor, minShare: p.Precision, endMultiple: lateDivisor,
		bounded: func(k int64, logPeak float64) bool { return limits.LogAfter(k) <= p.logAllowed(logPeak) },
	}
}

// plan turns a profile into an estimator.
func (p problem) plan(ctx context.Context, pr profile, limits Limits) (traffic.Plan, error) {
	if len(pr.saddles) == 0 && pr.complete {
		return traffic.Plan{
			Bounds: impossibleBounds, Exact: true, Horizon: p.Horizon, KStar: math.NaN(), LogTruncation: math.Inf(-1),
			Notes: []string{impossibleNote},
		}, nil
	}
	if !p.withinReach(&pr) {
		return traffic.Plan{}, p.beyondReach()
	}
	c, note, err := p.chooseComponents(ctx, &pr)
	if err != nil {
		return traffic.Plan{}, err
	}
	plan := traffic.Plan{Bounds: p.questionBounds(limits), Horizon: pr.end, LogTruncation: math.Inf(-1)}
	plan.KStar = float64(pr.likeliest().Slots)
	if p.finite() {
		plan.KStar = float64(pr.peak.Slots) // the least rate may lie long after every path has left the buffer
	}
	if note != "" {
		plan.Notes = append(plan.Notes, note)
	}
	e := &estimator{passage: p.newPassage(c, pr.end)}
	if pr.complete && p.lastSlot <= maxSlots {
		plan.Horizon = p.lastSlot
	} else if !pr.complete {
		e.remainder = p.truncate(&plan, pr, limits)
	}
	if p.priority != nil {
		e.priority = p.newPriorityPassage(e.passage)
	} else if p.finite() {
		e.distribution, err = p.newDistribution(ctx, e.passage)
		if err != nil {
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

// withinReach says that twists or plain paths will see the overflows. It cuts a
// profile at the longest twist if that comes about at its peak, which leaves the
// rest to the remainder.
func (p problem) withinReach(pr *profile) bool {
	const maxRise = 1 // of the crossing probability's logarithm, over the last octave before the peak
	switch {
	case len(pr.saddles) == 0 || pr.peak.Slots == maxSlots && !pr.complete:
		return false
	case p.source.MaxTwistSlots() == 0:
		return true // only plain paths can have been asked for
	case pr.peak.Slots < p.maxTwist || pr.end <= p.maxTwist || pr.peak.logCrossing >= math.Log(minPlainProbability):
		return true
	case pr.peak.Slots > p.maxTwist:
		return false
	}
	pr.cutAt(p.maxTwist)
	return pr.peak.logCrossing-pr.logCrossingAt(float64(pr.end)/2) < maxRise && 2*pr.saddles[0].Slots <= pr.end
}

// chooseComponents twists the source, unless that cannot be done or would not
// pay. The note then says why.
func (p problem) chooseComponents(ctx context.Context, pr *profile) (c *components, note string, err error) {
	switch {
	case p.source.MaxTwistSlots() == 0:
		note = untwistableNote
	case p.Bias == 0:
	// Under priority a crossing is only one of the conditions, so the profile overstates how common overflow is.
	case p.plainSuffices(*pr) || p.priority == nil && pr.plainIsQuicker():
		note = "Overflow is common here, so the traffic runs without a twist."
	case pr.peak.Slots >= p.maxTwist && pr.end > p.maxTwist:
		note = fmt.Sprintf("The buffer takes over %d slots to fill, too long for a twist, so the traffic runs without one.", p.maxTwist)
	default:
		c, err = p.twisted(ctx, pr, min(pr.end, p.maxTwist))
		return c, "", err
	}
	c, err = p.untwisted(ctx, pr.end)
	return c, note, err
}

// plainIsQuicker compares the slots that each method takes to a given precision.
// A plain path that does not overflow runs to the horizon. The profile gives the
// probability of that only roughly, as if the slots were independent.
func (pr profile) plainIsQuicker() bool {
	const twistedCost = 12 // measured: slots times relative variance, over k*
	peak, missed := float64(pr.peak.Slots), math.Exp(-math.Exp(floats.LogSumExp(pr.logWeights())))
	return missed*(missed*float64(pr.end)+peak) <= (1-missed)*twistedCost*peak
}

// twisted refines a profile and makes its mixture, for paths of a length.
func (p problem) twisted(ctx context.Context, pr *profile, length int64) (*components, error) {
	pr.cutAt(p.maxTwist)
	if err := p.refine(ctx, pr); err != nil {
		return nil, err
	}
	twists, err := p.twistsOf(ctx, pr.saddles)
	if err != nil {
		return nil, err
	}
	logWeights := pr.logWeights()
	p.dampLate(twists, logWeights)
	if p.priority != nil {
		return p.priority.twisted(ctx, pr.saddles, twists, logWeights, length)
	}
	return p.newComponents(ctx, twists, logWeights, length)
}

// beyondReach is the refusal of a question whose k* no twist reaches.
func (p problem) beyondReach() error {
	advice := fmt.Sprintf("use a smaller buffer, more service or a horizon of at most %d", p.maxTwist)
	if p.finite() {
		advice = "use a smaller buffer or more service"
	}
	if p.priority != nil && p.priority.asksDelay {
		return input.Errorf("a delay of %.4g slots takes too long to build up for a twist: use a shorter delay or more service", p.Delay)
	}
	return input.Errorf("buffer %g takes over %d slots to fill, too long for a twist: %s", p.Buffer, p.maxTwist, advice)
}
