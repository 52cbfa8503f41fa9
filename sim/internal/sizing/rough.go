package sizing

// The side questions of a sizing: the points of its curve, its plan and its percentiles.
// Each is solved roughly and on one worker, so that several can run at once.

import (
	"context"
	"errors"
	"math"

	"github.com/burstlab/burstlab/sim/internal/fit"
	"github.com/burstlab/burstlab/sim/internal/memo"
	"github.com/burstlab/burstlab/sim/internal/simulate"
	"github.com/burstlab/burstlab/sim/internal/solve"
)

// maxRemembered is the side questions of some dozens of sizings.
const maxRemembered = 512

// roughAnswers are remembered, since most turns of a knob leave most side questions as they were.
var roughAnswers = memo.New[solve.Problem, float64](maxRemembered)

// rough reports whether there is an answer, which may be NaN for a target that cannot be met.
func (j *job) rough(ctx context.Context, p solve.Problem) (value float64, answered bool, err error) {
	value, err = roughAnswers.Get(p, func() (float64, error) {
		return solve.Rough(ctx, p, simulate.Options{Workers: 1, Pause: j.opts.Pause})
	})
	if simulate.IsRefusal(err) || errors.Is(err, solve.ErrUnseen) {
		return math.NaN(), false, nil
	}
	return value, err == nil, err
}

// roughReplay is rough with the fitted trace itself in place of its model.
func (j *job) roughReplay(ctx context.Context, p solve.Problem) (value float64, answered bool, err error) {
	const tolerance = 1e-4 // as many digits as are shown
	if !fit.Replays(p) {
		return j.rough(ctx, j.withCopies(p))
	}
	value = j.Fit.Need(ctx, p, tolerance)
	return value, ctx.Err() == nil, ctx.Err()
}
