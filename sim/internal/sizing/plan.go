package sizing

// The plan: what to provide for traffic that has not come yet. The trace is cut into parts,
// and each is replayed for the service that it needs. The more those differ, the more is
// added to the service. docs/traces.md explains the rule, and docs/validation.md measures it.

import (
	"context"
	"math"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/burstlab/burstlab/sim/internal/fit"
	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/solve"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

const (
	// A trace has maxParts parts. A short one has as many as have minPartSlots each, but at least minParts.
	minParts, maxParts, minPartSlots = 4, 32, 16

	// The headroom is baseHeadroom, and spreadFactor times the parts' coefficient of variation.
	// The base is for what parts that agree by chance cannot show.
	baseHeadroom, spreadFactor = 0.1, 2.5

	// largeHeadroom doubles the link. From there on the plan rests more on the rule than on the recording.
	largeHeadroom = 1.0
)

// headroomOf returns the fraction to add to the service, to a whole percent.
func headroomOf(parts []fit.Part) float64 {
	if parts == nil {
		return math.NaN()
	}
	variation := 0.0
	if mean, deviation := stat.MeanStdDev(needsOf(parts), nil); mean > 0 && len(parts) > 1 {
		variation = deviation / mean
	}
	return math.Round(100*(baseHeadroom+spreadFactor*variation)) / 100
}

func needsOf(parts []fit.Part) []float64 {
	needs := make([]float64, len(parts))
	for i, part := range parts {
		needs[i] = part.Need
	}
	return needs
}

// partsOn returns what each part of the trace needs on a link. It is nil if there is to be no plan, or if ctx ends.
func (j *job) partsOn(ctx context.Context, s scenario.Scenario) []fit.Part {
	if j.recording == nil {
		return nil
	}
	count := min(max(len(j.recording)/minPartSlots, minParts), maxParts)
	parts := fit.PartNeeds(ctx, j.recording, count, s, math.Exp(j.LogTarget))
	if ctx.Err() != nil {
		return nil
	}
	return parts
}

// plannedLink returns the link whose parts set the headroom. That is the one that was found, but for
// sources. Fewer of those vary less beside the other classes, so it has about as many as the plan will.
func (j *job) plannedLink(ctx context.Context) scenario.Scenario {
	found := j.result.Solved
	if j.Key != "sources" {
		return found
	}
	meanNeed := func(parts []fit.Part) float64 { return stat.Mean(needsOf(parts), nil) }
	// A link needs more than its parts do on average, by an amount that is taken to go with its deviation.
	service := found.EffectiveService()
	extra := (service - meanNeed(j.partsOn(ctx, found))) / found.Deviation()
	tooMany := sort.Search(int(found.Sources), func(fewer int) bool {
		s := j.With(float64(fewer + 1))
		parts := j.partsOn(ctx, s)
		return (meanNeed(parts)+extra*s.Deviation())*(1+headroomOf(parts)) > service
	})
	return j.With(float64(max(tooMany, 1)))
}

// plannedService adds the headroom of some parts to a service. It returns less of it if
// that would pass a stated peak, which the traffic never exceeds.
func plannedService(s scenario.Scenario, service float64, parts []fit.Part) (plan, headroom float64) {
	headroom = headroomOf(parts)
	peak := s.GrowthFactor() * s.Peak * float64(s.Sources) / s.TotalsFactor()
	if s.Peak > 0 && !s.Shared() && service <= peak && peak < service*(1+headroom) {
		return peak, peak/service - 1
	}
	return service * (1 + headroom), headroom
}

// findPlan completes the plan, once the value is known. For a buffer, a delay or sources it is
// the answer on a link that is slower by the headroom, so that the real link has that to spare.
func (j *job) findPlan(ctx context.Context) error {
	if j.Key == "service" || j.result.Parts == nil {
		return nil
	}
	slower := j.Problem
	slower.Scenario = j.result.Solved.WithService(j.result.Solved.EffectiveService() / (1 + j.result.Headroom))
	plan, answered, err := j.roughWithTrace(ctx, slower)
	j.update(func(z *Result) {
		switch {
		case !answered:
			z.Warnings = z.Warnings.With(warn.PlanIncomplete())
		case math.IsNaN(plan) && z.Safer() < 0:
			z.Plan = 0 // not even one source fits
		case math.IsNaN(plan):
			z.Warnings = z.Warnings.With(warn.NoRoomForHeadroom(z.Headroom, z.Key))
		default:
			z.Plan = z.saferOf(plan, z.Value)
		}
	})
	return err
}

// roughWithTrace returns the safer of the model's rough answer and the trace's own. If only
// one of them answers, it returns that. The value is NaN if either cannot meet the target.
func (j *job) roughWithTrace(ctx context.Context, p solve.Problem) (value float64, answered bool, err error) {
	s := p.Scenario
	if s.Starved() || (p.FindsLevel() && s.NeedsStability() && !s.Loss && !s.Stable()) {
		return math.NaN(), true, nil
	}
	model, modelAnswered, err := j.rough(ctx, p)
	if err != nil || j.Fit == nil || (modelAnswered && math.IsNaN(model)) {
		return model, modelAnswered, err
	}
	own, ownAnswered, err := j.roughReplay(ctx, p)
	switch {
	case err != nil || !ownAnswered:
		return model, modelAnswered && err == nil, err
	case !modelAnswered:
		return own, math.IsNaN(j.result.Model), nil // a value that has a model's tail needs a plan that has one too
	}
	return j.result.saferOf(model, own), true, nil
}

// saferOf is NaN if either value is.
func (z *Result) saferOf(a, b float64) float64 { return z.Safer() * max(z.Safer()*a, z.Safer()*b) }

// Range spans the value and the plan. Its high end is NaN if the plan cannot be met, and both are if there is none.
func (z *Result) Range() [2]float64 {
	if z.Warnings.Has(warn.CodePartOverloads) {
		return [2]float64{z.Value, math.NaN()}
	}
	return [2]float64{min(z.Value, z.Plan), max(z.Value, z.Plan)}
}

// headroomWarnings say so if the recording does not settle the question.
func (z *Result) headroomWarnings() warn.List {
	if !(z.Headroom >= largeHeadroom) {
		return nil
	}
	s, needs := z.Solved, needsOf(z.Parts)
	span := s.ShowSlots(float64(z.Parts[len(z.Parts)-1].End))
	return warn.List{warn.LargeHeadroom(s.ShowRate(floats.Min(needs)), s.ShowRate(floats.Max(needs)), span)}
}
