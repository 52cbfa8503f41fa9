package sizing

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/fit"
	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/parallel"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/simulate"
	"github.com/burstlab/burstlab/sim/internal/solve"
)

// Point is the least service that meets the target with one buffer.
type Point struct {
	Buffer        float64
	Model, Replay float64 // NaN if there is none
	Approximate   bool    // Model is from the formula alone
}

// curveBuffers are round values half a decade apart, from about a thirtieth of a
// buffer to about thirty times it. They stay as they are while a knob moves it a little.
func curveBuffers(centre float64) (buffers []float64) {
	const steps = 3 // on either side
	middle := int(math.Round(2 * math.Log10(centre)))
	for i := middle - steps; i <= middle+steps; i++ {
		buffers = append(buffers, numeric.Round(math.Pow(10, float64(i)/2), 1))
	}
	return buffers
}

// atBuffer is the problem of the service for one buffer, on the link that was found.
func (j *job) atBuffer(buffer float64) solve.Problem {
	return solve.Problem{Scenario: j.result.Solved.WithBuffer(buffer), Key: "service", LogTarget: j.LogTarget}
}

// sketchCurve draws the curve from the model's formula, and the trace's own from
// replays, both of which take milliseconds.
func (j *job) sketchCurve(ctx context.Context) error {
	const replayTolerance = 1e-3 // finer than any chart
	if !j.Curve {
		return nil
	}
	// A buffer far below a slot's deviation is as good as none, so the curve is flat there.
	s := j.result.Solved
	deviation := math.Sqrt(s.TotalTraffic().Variance(1)) / s.TotalsFactor()
	var curve []Point
	for _, buffer := range curveBuffers(max(s.Buffer(), deviation, param.MinWork)) {
		p, at := j.atBuffer(buffer), Point{Buffer: buffer, Replay: math.NaN(), Approximate: true}
		var err error
		at.Model, err = solve.Approximate(ctx, p)
		if simulate.IsRefusal(err) {
			continue // as for a level beyond the buffer's size
		} else if err != nil {
			return err
		}
		if j.Fit != nil && fit.Replays(p) {
			at.Replay = j.Fit.Need(ctx, p, replayTolerance)
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		curve = append(curve, at)
	}
	j.update(func(z *Result) { z.Curve = curve })
	return nil
}

// refineCurve simulates each point, and the copies of the trace where one replay could not answer.
func (j *job) refineCurve(ctx context.Context) error {
	var problems []solve.Problem
	for _, at := range j.result.Curve {
		problems = append(problems, j.atBuffer(at.Buffer))
	}
	return parallel.Do(ctx, j.opts.Workers, len(problems), func(i int) error {
		service, answered, err := j.rough(ctx, problems[i])
		if answered {
			j.update(func(z *Result) { z.Curve[i].Model, z.Curve[i].Approximate = service, false })
		}
		if err != nil || j.Fit == nil || fit.Replays(problems[i]) {
			return err
		}
		service, answered, err = j.rough(ctx, j.withCopies(problems[i]))
		if answered {
			j.update(func(z *Result) { z.Curve[i].Replay = service })
		}
		return err
	})
}
