package queue

import (
	"context"
	"errors"
	"math"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// maxLogShortfall is how far below theory, as a logarithm, an estimate is suspect.
const maxLogShortfall = 3

// unbounded is the steady theory of the same queue with no limit to its
// length. That queue is never shorter than the finite one, and unless the
// level is near the limit it is about as often above the level.
type unbounded traffic.Theory

// newUnbounded knows nothing of a queue that is unstable or beyond theory's reach.
func newUnbounded(ctx context.Context, model traffic.Model, q traffic.Question) (unbounded, error) {
	nothing := unbounded{Bounds: traffic.Bounds{LogLower: math.Inf(-1)}, LogAsymptote: math.NaN(), LogRefined: math.NaN()}
	if !traffic.Stable(model.Mean(), q.Service) {
		return nothing, nil
	}
	q.Horizon, q.DropAt, q.Loss = traffic.Steady, 0, false
	theory, err := model.Theory(ctx, q)
	if _, refused := errors.AsType[*input.Error](err); refused {
		return nothing, nil
	}
	return unbounded(theory), err
}

// farAbove says that theory expects much more than a probability.
func (u unbounded) farAbove(logP float64) bool {
	return logP < u.LogLower-maxLogShortfall || logP < u.LogRefined-maxLogShortfall
}
