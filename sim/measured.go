package sim

// A scenario fitted to a trace carries a few points of the trace's own queue, so
// that any model can be checked against them long after the trace is gone.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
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
func (t *Trace) measure(ctx context.Context) string {
	const fewestSlots = 10
	var points [][]float64
	for _, deviations := range []float64{0.25, 0.5, 1, 2} {
		service := t.serviceAbove(deviations)
		level := t.halfLongestQueue(ctx, service, 3)
		if above := replay(ctx, t.values, service, bottomless, level).above[0]; level > 0 && above >= fewestSlots {
			points = append(points, []float64{service, level, roundTo(float64(above)/float64(len(t.values)), 3)})
		}
	}
	return formatTuples(points)
}

// modelDoubts are what a scenario from a trace says against its own model.
func (s Scenario) modelDoubts(ctx context.Context, opts Options[Result]) ([]string, error) {
	optimism, err := s.checkMeasured(ctx, opts)
	if s.Caveat != "" {
		optimism = append([]string{"About the model: " + s.Caveat}, optimism...)
	}
	return append(s.unitDoubt(), optimism...), err
}

func (s Scenario) unitDoubt() []string {
	if s.Unit != assumedBytes {
		return nil
	}
	return []string{fmt.Sprintf("The trace gave no unit, so its values are taken as bytes in a slot, a mean of %s: give --unit bytes if that is right, or else fit with its unit.",
		s.ShowRate(s.model().sourceMean(s)))}
}

// checkMeasured warns if one source of the model is far more optimistic than the trace.
func (s Scenario) checkMeasured(ctx context.Context, opts Options[Result]) (warnings []string, err error) {
	points, _ := parseTuples(s.Measured, 3)
	s.Sources, s.Load, s.DropAt = 1, 0, 0
	// The limit is far beyond the usual need, so that the verdict is repeatable.
	g := glancer{scenario: s, opts: opts, limit: 5 * time.Second}
	worst := math.Log(tooOptimistic)
	for _, point := range points {
		service, level, share := point[0], point[1], point[2]
		e, err := g.glance(ctx, service, level)
		if err != nil {
			return nil, err
		}
		if ctx.Err() != nil && !e.P.Exists() && warnings == nil {
			return []string{"The model was not checked against its trace before the end: allow more time."}, nil
		}
		modelled, qualifier := e.P, ""
		if !modelled.Exists() {
			modelled, qualifier = e.CI[1], "under "
		}
		if shortfall := math.Log(share) - modelled.log(); shortfall > worst {
			worst, warnings = shortfall, []string{fmt.Sprintf(
				"The model is too optimistic: at service %s the trace's queue is above %s for %s of the time, the model's for %s%s: %s.",
				s.ShowRate(service), s.ShowWork(level), formatShort(share), qualifier, modelled.Text(2), s.remedyForOptimism())}
		}
	}
	return warnings, nil
}

// remedyForOptimism names a model that follows more of a trace: mfbm its time
// scales, and mginf its skew.
func (s Scenario) remedyForOptimism() string {
	switch {
	case !s.model().gaussian:
		return "size by replay instead"
	case s.Model == "mfbm":
		return "size by replay, or try a fit of mginf"
	}
	return "fit mfbm or mginf, and check with replay"
}

// glancer gives rough values of a model's long-run tail.
type glancer struct {
	scenario Scenario
	opts     Options[Result]
	limit    time.Duration // of one run

	sample []float64 // paths of the model end to end, drawn when first needed
}

// glance estimates P(Q > level), in the scenario's terms. Out of the model's
// reach, or once the context ends, it has no estimate and an upper limit of 1.
func (g *glancer) glance(ctx context.Context, service, level float64) (Estimate, error) {
	const precision = 0.2
	s := g.scenario.within(precision)
	s.Service, s.Load, s.Buffer, s.Horizon, s.HorizonScale, s.Estimator, s.Bias = service, 0, level, Steady, 0, auto, 1
	var r Result
	err := s.Validate()
	switch {
	case err != nil:
	case s.finite() || s.estimators()[0] == crude:
		r.Estimate, err = g.timeAverage(ctx, s)
	default:
		r, err = simulateFor(ctx, g.limit, s, g.opts)
	}
	if isRefusal(err) || errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return newEstimate(nothingSeen), nil
	}
	return r.Estimate, err
}

// timeAverage replays paths of the model itself. Without importance sampling
// that sees far more than counting overflows does, which takes a path for each.
func (g *glancer) timeAverage(ctx context.Context, s Scenario) (Estimate, error) {
	const paths, length = 8, 1 << 16
	e := newEstimate(nothingSeen)
	mean, service, level := s.Totals()
	// A visit above the level lasts about as long as the level takes to drain.
	visit := max(1, level/math.Abs(service-mean))
	if !(visit < length/16) {
		return e, nil // the empty start of each path would show
	}
	if g.sample == nil {
		var err error
		if g.sample, err = drawPaths(ctx, s, Generation{Length: length, Paths: paths}); err != nil {
			return e, err
		}
	}
	above := 0
	for path := range slices.Chunk(g.sample, length) {
		above += replay(ctx, path, service, s.totalDropAt(), level).above[0]
	}
	if above == 0 {
		e.CI[1] = fromLog(math.Log(3 * visit / (paths * length))) // the rule of three
	} else {
		e.P = fromLog(math.Log(float64(above) / (paths * length)))
	}
	return e, nil
}

func (s Scenario) totalDropAt() float64 { return cmp.Or(s.DropAt*s.share(), bottomless) }
