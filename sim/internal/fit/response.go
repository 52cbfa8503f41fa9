package fit

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/simulate"
	"github.com/burstlab/burstlab/sim/internal/solve"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// response says roughly, and within milliseconds, what one source of a model does
// to a steady, unbounded queue.
type response interface {
	// logP approximates log P(Q > level), and errs low.
	logP(ctx context.Context, service, level float64) (float64, error)

	// simulated estimates P(Q > level) to about ±20%.
	simulated(ctx context.Context, service, level float64) (estimate.Value, error)

	// services gives the least service that meets each target at one level.
	services(ctx context.Context, level float64, targets []float64) ([]float64, error)
}

// oneSource returns a scenario's traffic alone, with all else at its default.
func oneSource(s scenario.Scenario) scenario.Scenario {
	one := s.Defaults()
	one.Source = s.Source
	return one
}

func newResponse(s scenario.Scenario, workers int) response {
	const maxBatches = 4000 // far beyond the usual need
	runs := runs{&simulate.TailEstimator{Scenario: oneSource(s), Options: simulate.Options{Workers: workers}, Batches: maxBatches}}
	if !s.HasRoughFormula() {
		return formulaResponse{runs}
	}
	return &pathResponse{runs: runs}
}

// runs is the part of a response that every model has.
type runs struct{ *simulate.TailEstimator }

func (r runs) simulated(ctx context.Context, service, level float64) (estimate.Value, error) {
	v, err := r.Estimate(ctx, service, level)
	return v, cmp.Or(err, ctx.Err())
}

// formulaResponse rests on the model's closed form, which gives the probability of
// the likeliest way to overflow. All the ways together are a few times as likely.
type formulaResponse struct{ runs }

func (r formulaResponse) logP(ctx context.Context, service, level float64) (float64, error) {
	s := r.Scenario.WithService(service).WithBuffer(level)
	if !s.Stable() {
		return 0, nil
	}
	theory, err := simulate.Theory(ctx, s)
	return s.Formula().LogP(theory), err
}

// services measures the factor with one run, at the middle target.
func (r formulaResponse) services(ctx context.Context, level float64, targets []float64) ([]float64, error) {
	s, logClumping := r.Scenario.WithBuffer(level), math.Log(traffic.UsualClumping)
	solveFor := func(target float64) (err error) {
		// Each search starts where the last one ended.
		s.Service, err = solve.Approximate(ctx, solve.Problem{Scenario: s, Key: "service", LogTarget: math.Log(target) - logClumping})
		return err
	}
	if err := solveFor(targets[len(targets)/2]); err != nil {
		return nil, err
	}
	formula, err := r.logP(ctx, s.Service, level)
	if err != nil {
		return nil, err
	}
	// Traffic that is never positive meets any target at a service of 0. There the
	// answer can be far too rare to simulate, and no factor would change the service.
	measured := estimate.Unseen()
	if s.Service > 0 {
		measured, err = r.simulated(ctx, s.Service, level)
		if err != nil {
			return nil, err
		}
	}
	if ratio := measured.Log - formula; measured.Seen() && !math.IsInf(ratio, 0) {
		logClumping = max(ratio, -logClumping)
	}
	services := make([]float64, len(targets))
	for i, target := range targets {
		if err := solveFor(target); err != nil {
			return nil, err
		}
		services[i] = s.Service
	}
	return services, nil
}

// pathResponse replays one long path, for a model that has no formula to trust.
type pathResponse struct {
	runs
	path Series // drawn when first needed
}

func (r *pathResponse) draw(ctx context.Context) error {
	const length = 1 << 17 // shows a probability of 1e-4
	if r.path.Values != nil {
		return nil
	}
	work, err := simulate.Sample(ctx, r.Scenario, simulate.Generation{Length: length, Paths: 1})
	if err != nil {
		return err
	}
	if floats.HasNaN(work) {
		return input.Errorf("its paths cannot be drawn with these parameters")
	}
	r.path = newSeries(work)
	return nil
}

func (r *pathResponse) logP(ctx context.Context, service, level float64) (float64, error) {
	if err := r.draw(ctx); err != nil {
		return 0, err
	}
	n := len(r.path.Values)
	return math.Log(float64(r.path.slotsAbove(ctx, service, level, n)) / float64(n)), ctx.Err()
}

func (r *pathResponse) services(ctx context.Context, level float64, targets []float64) ([]float64, error) {
	if err := r.draw(ctx); err != nil {
		return nil, err
	}
	services := make([]float64, len(targets))
	for i, target := range targets {
		services[i] = r.path.neededService(ctx, level, target)
	}
	return services, ctx.Err()
}
