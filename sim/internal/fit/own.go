package fit

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/solve"
)

// Replays reports whether one replay of the trace answers a problem, as it does for
// the level or the service of a steady queue that one source has to itself.
func Replays(p solve.Problem) bool {
	return p.Key != "sources" && alone(p.Scenario) && p.Scenario.Steady()
}

// Need solves a problem that [Replays] with the trace itself in place of the model.
// The answer meets the target, and is within a relative tolerance of the least that does.
func (x Series) Need(ctx context.Context, p solve.Problem, tolerance float64) float64 {
	x = x.grown(p.Scenario)
	target := math.Exp(p.LogTarget)
	meets := func(value float64) bool { return x.meets(ctx, p.With(value), target) }
	switch {
	case p.Key == "buffer":
		return x.leastBuffer(ctx, p.Scenario.TotalService(), tolerance, meets)
	case p.Key == "delay":
		service := p.Scenario.TotalService()
		return x.leastBuffer(ctx, service, tolerance, func(level float64) bool { return meets(level / service) }) / service
	case p.Scenario.Loss:
		return x.leastService((1-target)*x.Mean, tolerance, meets) // what is lost need not be served
	}
	return x.leastService(x.Mean, tolerance, meets)
}

// meets reports whether the replayed trace meets a target on the scenario's link.
func (x Series) meets(ctx context.Context, s scenario.Scenario, target float64) bool {
	service, level, allowed := s.TotalService(), s.TotalBuffer(), x.allowedSlots(target)
	switch {
	case s.Loss:
		return queue.Replay(ctx, x.Values, service, s.Capacity()).Lost <= target*max(x.Mean, 0)*float64(len(x.Values))
	case s.Finite():
		return queue.Replay(ctx, x.Values, service, s.Capacity(), level).Above[0] <= allowed
	}
	return x.slotsAbove(ctx, service, level, allowed) <= allowed
}
