package superposition

import (
	"cmp"
	"context"

	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// traceWarnings judges whether the traces are long enough for a plan's question. They
// are not if two bursts of each bring most of the excess work of the likeliest overflow.
func (m *Model) traceWarnings(ctx context.Context, source traffic.Twistable, q traffic.Question, plan traffic.Plan) (warn.List, error) {
	if plan.Exact {
		return warn.List{warn.TraceExhausted()}, nil
	}
	twist, excess, err := aim(ctx, source, q, int64(plan.KStar))
	if err != nil || twist.Theta == 0 {
		return nil, err
	}
	fromBursts, err := BurstExcess(ctx, m.sum, twist)
	if fromBursts > traffic.MaxBurstShare*excess {
		return warn.List{warn.FewTraceBursts()}, err
	}
	return nil, err
}

// BurstExcess is the part of a twist's excess work that comes from the two largest
// bursts of each trace among some classes.
func BurstExcess(ctx context.Context, classes []Class, twist traffic.Twist) (total float64, err error) {
	for _, class := range classes {
		if trace, is := class.(traffic.Measured); is {
			part, err := trace.BurstExcess(ctx, twist)
			if err != nil {
				return 0, err
			}
			total += part
		}
	}
	return total, nil
}

// aim returns the twist whose mean work overflows in about slot k, and how far that
// work is above the source's own mean. θ is 0 if the source's mean overflows already.
func aim(ctx context.Context, source traffic.Twistable, q traffic.Question, k int64) (twist traffic.Twist, excess float64, err error) {
	// θ is sought within this factor of a Gaussian source's, and to this relative error.
	const reach, tolerance = 1e4, 0.01
	excess = excessAt(source, q, float64(k))
	twist = traffic.Twist{Slots: k, Aim: excess}
	variance := source.Variance(float64(k))
	if excess <= 0 || variance == 0 {
		return twist, excess, nil
	}
	twist.Theta, _ = numeric.BisectLog(func(theta float64) bool {
		c, failure := source.Cumulant(ctx, traffic.Twist{Slots: k, Theta: theta, Aim: excess})
		err = cmp.Or(err, failure)
		return c.Excess < excess && c.Log < theta*excess
	}, excess/variance/reach, excess/variance*reach, numeric.Relative(tolerance))
	return twist, excess, err
}

// excessAt is how far above its mean the work of k slots must be to overflow.
func excessAt(source traffic.Source, q traffic.Question, k float64) float64 {
	return q.Buffer + (q.Service-source.Mean())*k
}
