package simulate

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/scenario"
)

// TailEstimator gives rough values of a model's long-run tail, to set beside a trace's.
type TailEstimator struct {
	Scenario scenario.Scenario
	Options  Options
	Batches  int64 // the most that one run draws; each is about a millisecond's work

	sample []float64 // paths of the model end to end, drawn when first needed
}

// Estimate gives P(Q > level) to about ±20%, in the scenario's terms. Out of the
// model's reach, or once the context ends, the value is unseen.
func (t *TailEstimator) Estimate(ctx context.Context, service, level float64) (estimate.Value, error) {
	const precision = 0.2
	s := t.Scenario.ToPrecision(precision).WithService(service)
	s.Horizon, s.Estimator, s.Bias = scenario.Horizon{}, scenario.Auto, 1
	if s.Loss {
		s.Loss, s.DropAt = false, s.Level
	}
	s = s.WithBuffer(level)
	var o Outcome
	err := s.Validate()
	switch {
	case err != nil:
	case s.Finite():
		o.Value, err = t.timeAverage(ctx, s)
	default:
		opts := t.Options
		opts.maxBatches = t.Batches
		o, err = run(ctx, s, opts)
	}
	if IsRefusal(err) || errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return estimate.Unseen(), nil
	}
	return o.Value, err
}

// timeAverage replays paths of the model itself. Without importance sampling
// that sees far more than counting overflows does, which takes a path for each.
func (t *TailEstimator) timeAverage(ctx context.Context, s scenario.Scenario) (estimate.Value, error) {
	const paths, length, minVisitsInPath = 8, 1 << 16, 16
	v := estimate.Unseen()
	service, level := s.TotalService(), s.TotalBuffer()
	// A visit above the level lasts about as long as the level takes to drain.
	visit := max(1, level/math.Abs(service-s.MeanRate()))
	if !(visit < length/minVisitsInPath) {
		return v, nil // the empty start of each path would bias the average
	}
	if t.sample == nil {
		var err error
		t.sample, err = Sample(ctx, s, Generation{Length: length, Paths: paths})
		if err != nil {
			return v, err
		}
	}
	for path := range slices.Chunk(t.sample, length) {
		v.Hits += int64(queue.Replay(ctx, path, service, s.Capacity(), level).Above[0])
	}
	if v.Seen() {
		v.Log = math.Log(float64(v.Hits) / (paths * length))
	} else {
		v.LogHigh = min(0, math.Log(3*visit/(paths*length))) // the rule of three, over visits
	}
	return v, nil
}
