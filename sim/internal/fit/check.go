// Package fit holds models of a trace against the trace itself.
package fit

import (
	"context"
	"math"
	"time"

	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/simulate"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// maxShortfall is the factor by which a model may fall short of its trace without a warning.
const maxShortfall = 10

// Check warns if one source of the model is far more optimistic than its trace. A
// fitted scenario carries a few points of the trace's own queue, so that it can be
// checked long after the trace is gone.
func Check(ctx context.Context, s scenario.Scenario, opts simulate.Options) (warnings warn.List, err error) {
	points, _ := param.ParseTuples(s.Measured, 3)
	s = s.Unbounded()
	s.Sources, s.Load = 1, 0
	// The limit is far beyond the usual need, so that the verdict is repeatable.
	tail := simulate.TailEstimator{Scenario: s, Options: opts, Limit: 5 * time.Second}
	worst := math.Log(maxShortfall)
	for _, point := range points {
		service, level, share := point[0], point[1], point[2]
		v, err := tail.Estimate(ctx, service, level)
		if err != nil {
			return nil, err
		}
		if ctx.Err() != nil && !v.Seen() && warnings == nil {
			return warn.List{warn.ModelUnchecked()}, nil
		}
		modelled, qualifier := v.Log, ""
		if !v.Seen() {
			modelled, qualifier = v.LogHigh, "under "
		}
		if shortfall := math.Log(share) - modelled; shortfall > worst {
			worst, warnings = shortfall, warn.List{warn.ModelOptimistic(s.ShowRate(service), s.ShowWork(level), share, qualifier+param.FromLog(modelled, 2))}
		}
	}
	return warnings, nil
}
