package sim

// A scenario fitted to a trace carries a few points of the trace's own queue, so
// that any model can be checked against them long after the trace is gone.

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// tooOptimistic is the factor by which a model may fall short of its trace
// without a warning.
const tooOptimistic = 10

func normaliseMeasured(text string) (string, error) {
	const mostPoints = 16
	if text == "" {
		return "", nil
	}
	points, ok := parseTuples(text, 3)
	for _, p := range points {
		ok = ok && p[0] >= 0 && p[1] >= 0 && p[2] > 0 && p[2] <= 1
	}
	if !ok || len(points) > mostPoints {
		return "", input.Errorf("measured %s is not a list of service:level:p: give up to %d, such as 1500:20000:0.3", input.Quote(text), mostPoints)
	}
	return formatTuples(points), nil
}

// measure replays the trace on several links. On each it takes half the longest
// queue: a level that the trace does reach, and by more than a moment.
func (t *Trace) measure() string {
	var points [][]float64
	for _, deviations := range []float64{0.25, 0.5, 1, 2} {
		service := t.serviceAbove(deviations)
		level := roundTo(t.longestQueue(service)/2, 3)
		if above := replay(t.values, service, math.Inf(1), []float64{level}).above[0]; level > 0 && above >= 10 {
			points = append(points, []float64{service, level, roundTo(float64(above)/float64(len(t.values)), 3)})
		}
	}
	return formatTuples(points)
}

// glance is a rough run of s in steady state at another level. It has no
// estimate if that is out of the model's reach.
func glance(ctx context.Context, s Scenario, level float64, opts Options[Result]) (Result, error) {
	const precision, limit = 0.2, 500 * time.Millisecond
	s = s.within(precision)
	s.Buffer, s.Horizon, s.HorizonScale, s.Estimator, s.Bias = level, Steady, 0, auto, 1
	if s.Validate() != nil {
		return emptyResult(s), nil
	}
	r, err := simulateFor(ctx, limit, s, opts)
	if _, outOfReach := errors.AsType[*InputError](err); outOfReach {
		return emptyResult(s), nil
	}
	return r, err
}

// checkMeasured warns if one source of the model is far more optimistic than the trace.
func (s Scenario) checkMeasured(ctx context.Context, opts Options[Result]) (warnings []string, err error) {
	points, _ := parseTuples(s.Measured, 3)
	s.Sources, s.Load, s.DropAt = 1, 0, 0
	worst := math.Log(tooOptimistic)
	for _, point := range points {
		s.Service = point[0]
		r, err := glance(ctx, s, point[1], opts)
		if err != nil {
			return nil, err
		}
		modelled := r.P
		if !modelled.Exists() {
			modelled = r.CI[1]
		}
		if shortfall := math.Log(point[2]) - modelled.log(); shortfall > worst {
			advice := "use model mfbm, and check with replay"
			if s.Model == "mfbm" {
				advice = "check with replay"
			}
			worst, warnings = shortfall, []string{fmt.Sprintf("The model is too optimistic: at service %s the trace is above %s for %s of the time, the model for %v: %s.",
				s.ShowRate(point[0]), s.ShowWork(point[1]), formatShort(point[2]), modelled.Text(2), advice)}
		}
	}
	return warnings, nil
}
