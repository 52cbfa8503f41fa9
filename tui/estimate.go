package tui

import (
	"context"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/tui/internal/task"
)

// liveEstimate is the run of the scenario that goes on under every screen.
type liveEstimate struct {
	task.Task[sim.Scenario, sim.Result]
	previous *sim.Result // the last estimate of an earlier scenario
}

// sync keeps the run in step with the scenario, and reports whether it has just finished.
func (e *liveEstimate) sync(runner task.Runner, s sim.Scenario) (finished bool) {
	// The envelope's knobs do not bear on it.
	key := s
	key.Epsilon, key.Delta = 0, 0
	if key != e.Key && e.Fresh() && e.Value.P.Exists() {
		e.previous = new(e.Value)
	}
	return e.Sync(runner, key, func(ctx context.Context, opts sim.Options[sim.Result]) (sim.Result, error) {
		return sim.Run(ctx, s, opts)
	})
}

// restart is for an unrelated scenario, which has no previous answer to compare with.
func (e *liveEstimate) restart() {
	e.Stop()
	e.previous = nil
}
