package sizing

import (
	"cmp"
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/fit"
	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/parallel"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/simulate"
	"github.com/burstlab/burstlab/sim/internal/solve"
)

// Point is the least service that meets the target with one buffer, or with one delay if that is what is asked.
type Point struct {
	Level         scenario.Amount
	Model, Replay float64 // NaN if there is none
	Approximate   bool    // Model is from the formula alone

	parts []fit.Part // of the trace, at this level
}

// Need is the safer of the model's service and the trace's.
func (p Point) Need() float64 {
	if p.Replay > p.Model || math.IsNaN(p.Model) {
		return p.Replay
	}
	return p.Model
}

// PlanAt is the need at a point of the curve, with the headroom of its own level.
func (z *Result) PlanAt(p Point) float64 {
	plan, _ := plannedService(z.Scenario, p.Need(), p.parts)
	return plan
}

// curveLevels are round values half a decade apart, from about a thirtieth of the scenario's
// level to about thirty times it. They stay as they are while a knob moves it a little.
func curveLevels(s scenario.Scenario) (levels []scenario.Amount) {
	const steps = 3 // on either side
	// A buffer far below a slot's deviation is as good as none, so the curve is flat there.
	centre := scenario.Amount{Value: max(s.Buffer(), s.Deviation(), param.MinWork)}
	if s.AsksDelay && s.EffectiveService() > 0 {
		centre = s.WithDelay(s.Slots(centre)).Level
	}
	middle := int(math.Round(2 * math.Log10(centre.Value)))
	for i := middle - steps; i <= middle+steps; i++ {
		levels = append(levels, scenario.Amount{Value: numeric.Round(math.Pow(10, float64(i)/2), 1), In: centre.In})
	}
	return levels
}

// atLevel is the problem of the service for one level, on the link that was found. It leaves
// out that link's service, so that it is the same problem after the answer has moved.
func (j *job) atLevel(level scenario.Amount) solve.Problem {
	s := j.result.Solved.WithService(0)
	s.Level, s.AsksDelay = level, level.In != scenario.InWork
	return solve.Problem{Scenario: s, Key: "service", LogTarget: j.LogTarget}
}

// sketchCurve draws the curve from the model's formula, and the trace's own from
// replays, both of which take milliseconds.
func (j *job) sketchCurve(ctx context.Context) error {
	const outlineParts = 400 // about as many as a page has room for
	if !j.Curve {
		return nil
	}
	var curve []Point
	for _, level := range curveLevels(j.result.Solved) {
		p, at := j.atLevel(level), Point{Level: level, Replay: math.NaN(), Approximate: true}
		var err error
		at.Model, err = solve.Approximate(ctx, p)
		if simulate.IsRefusal(err) {
			continue // as for a level beyond the buffer's size
		}
		if err == nil && j.Fit != nil && fit.Replays(p) {
			at.Replay, _, err = j.roughReplay(ctx, p)
		}
		at.parts = j.partsOn(ctx, p.Scenario)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		curve = append(curve, at)
	}
	j.update(func(z *Result) { z.Curve, z.Outline = curve, fit.Parts(j.recording, outlineParts) })
	return nil
}

// refineCurve simulates each point, and the copies of the trace where one replay could not answer.
func (j *job) refineCurve(ctx context.Context) error {
	var problems []solve.Problem
	for _, at := range j.result.Curve {
		problems = append(problems, j.atLevel(at.Level))
	}
	return parallel.Do(ctx, j.opts.Workers, len(problems), func(i int) error {
		service, answered, err := j.rough(ctx, problems[i])
		if answered {
			j.update(func(z *Result) { z.Curve[i].Model, z.Curve[i].Approximate = service, false })
		}
		if err != nil || j.Fit == nil || fit.Replays(problems[i]) {
			return err
		}
		service, answered, err = j.roughReplay(ctx, problems[i])
		if answered {
			j.update(func(z *Result) { z.Curve[i].Replay = service })
		}
		return err
	})
}
