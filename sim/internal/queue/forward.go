package queue

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

const (
	// A main trajectory of splitting has at least minSplitSlots slots, if they
	// fit in maxSplitDraws draws, and at most maxSplitSlots.
	minSplitSlots, maxSplitSlots = 1 << 10, 1 << 16
	maxSplitDraws                = 1 << 20

	// budgetMargin is a replication's budget over its expected effort.
	budgetMargin = 64

	// batchDraws is about a millisecond's work.
	batchDraws = 1 << 18
)

// PrepareForward sets up "crude" or "splitting" for a question about a finite
// buffer, or the faster of them for "auto", and returns which. Both run the queue
// forward in time, and so need nothing of a model but its paths. The subset
// function is splitting's.
func PrepareForward(ctx context.Context, model traffic.Model, q traffic.Question,
	asked, subset string) (plan traffic.Plan, estimator string, err error) {
	splittable, canSplit := model.(traffic.Splittable)
	switch {
	case asked != "auto" && asked != "crude" && asked != "splitting":
		return plan, "", input.Errorf("estimator %q does not run a finite buffer forward: use auto, crude or splitting", asked)
	case asked == "splitting" && !canSplit:
		return plan, "", input.Errorf("estimator splitting needs on/off or M/G/∞ traffic: use crude")
	}
	estimator = asked
	if estimator == "auto" {
		estimator = "crude"
	}
	theory, err := newUnbounded(ctx, model, q)
	if err != nil {
		return plan, "", err
	}
	if never := math.Inf(-1); theory.LogUpper == never {
		return traffic.Plan{Exact: true, Bounds: theory.Bounds, KStar: math.NaN(), LogTruncation: never, Notes: theory.Notes},
			estimator, nil
	}
	l := newLayout(model, q, theory)
	if canSplit && asked != "crude" {
		if plan, pays, err := prepareSplitting(ctx, splittable, q, l, subset, asked == "auto"); pays || err != nil {
			return plan, "splitting", err
		}
	}
	plan, err = prepareCrude(ctx, model, q, l)
	return plan, estimator, err
}

// newSplitting shortens the replications until their main trajectory is affordable.
func newSplitting(ctx context.Context, source traffic.Splittable, l layout, subset string) (*splitting, error) {
	for longest := float64(maxSplitSlots); ; longest = float64(l.length / 2) {
		l.fit(minSplitSlots, min(longest, maxSplitDraws/slotDraws(source)))
		forks, err := source.Forks(ctx, subset, l.length)
		if err != nil {
			return nil, err
		}
		forks.DrawsPerSlot += 2 * queueDraws
		if forks.DrawsPerSlot*float64(l.length) <= maxSplitDraws || float64(l.length) > longest {
			costRatio := max(1, forks.DrawsPerSlot/slotDraws(source))
			return &splitting{layout: l, partition: newPartition(l, subset, forks), forks: forks, costRatio: costRatio}, nil
		}
	}
}

// prepareSplitting runs the pilot. If optional, it gives up as soon as that
// shows crude simulation to be as good.
func prepareSplitting(ctx context.Context, source traffic.Splittable, q traffic.Question, l layout, subset string,
	optional bool) (plan traffic.Plan, pays bool, err error) {
	s, err := newSplitting(ctx, source, l, subset)
	if err != nil {
		return plan, false, err
	}
	p := newPilot(s, q.Seed)
	if optional && !p.pays(ctx) {
		return plan, false, ctx.Err()
	}
	p.explore(ctx, maxPilotDraws, p.reachedBuffer)
	p.explore(ctx, max(2*pilotDraws, 1.5*p.draws), func() bool { return p.explored && p.draws > pilotDraws/2 })

	s.budget = budgetMargin * p.expectedEffort()
	for j, factor := range s.factors {
		s.factors[j] = math.Exp(min(q.Bias*math.Log(factor), maxLogFactor))
	}
	s.placeLevels(1.1*p.sampler.highest, source.WorkUnit())
	plan = newPlan(q, s.layout, p.effort*s.forks.DrawsPerSlot, s.review)
	plan.NewSampler = func() estimate.Sampler { return s.newSampler() }
	// Clones make a replication's value so skewed that the variance of a few is mostly too low.
	plan.Averaging = estimate.NoAveraging
	plan.Figures = append(plan.Figures, traffic.Figure{Key: "oversampling", Label: "largest oversampling", Value: s.factors[subsets-1]})
	if !p.reachedBuffer() {
		plan.Warnings = append(plan.Warnings, warn.SplittingPilot())
	}
	return plan, true, ctx.Err()
}

func workUnitOf(source traffic.Source) float64 {
	if s, ok := source.(traffic.Splittable); ok {
		return s.WorkUnit()
	}
	return 0
}
