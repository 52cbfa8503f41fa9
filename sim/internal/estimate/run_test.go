package estimate

import (
	"context"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/burstlab/burstlab/sim/internal/random"
)

// drawer is a sampler that fills each cell of a replication from a function.
type drawer func(rng *random.Stream, column int) float64

func (d drawer) Fill(_ context.Context, rng *random.Stream, batch Batch) {
	for i := range batch[0] {
		for c := range batch {
			batch[c][i] = d(rng, c)
		}
	}
}

func planOf(d drawer) Plan { return Plan{NewSampler: func() Sampler { return d }, BatchSize: 50} }

// uniform has mean e^logScale/2, and a relative variance of 1/3.
func uniform(logScale float64) drawer {
	return func(rng *random.Stream, _ int) float64 { return logScale + math.Log(rng.Float64()) }
}

func mustRun(t *testing.T, plan Plan, goal Goal) Summary {
	t.Helper()
	summary, met, err := Run(t.Context(), plan, goal)
	if err != nil || !met {
		t.Fatalf("met %v, error %v", met, err)
	}
	return summary
}

func TestMeanFarBelowTheSmallestFloat(t *testing.T) {
	s := mustRun(t, planOf(uniform(-5000)), Goal{Seed: 1, Replications: 40_001})
	if miss := s.Log - (-5000 - math.Ln2); math.Abs(miss) > 4*s.RelativeError || s.Replications != 40_001 {
		t.Errorf("%d replications miss by %g", s.Replications, miss)
	}
	// The standard error of this ratio is about 1%.
	if variance := s.RelativeVariance(); math.Abs(3*variance-1) > 0.04 {
		t.Errorf("relative variance %g, want 1/3", variance)
	}
}

func TestWorkersDoNotChangeTheNumbers(t *testing.T) {
	one := mustRun(t, planOf(uniform(0)), Goal{Seed: 3, Precision: 0.01, Workers: 1})
	eight := mustRun(t, planOf(uniform(0)), Goal{Seed: 3, Precision: 0.01, Workers: 8})
	if !reflect.DeepEqual(one, eight) || one.HalfWidth > 0.01 {
		t.Errorf("one worker gives %+v, eight %+v", one, eight)
	}
}

func TestIntervalsCoverAtTheirRate(t *testing.T) {
	const seeds, p = 600, 0.1
	counting := planOf(func(rng *random.Stream, _ int) float64 { return math.Log(math.Floor(rng.Float64() + p)) })
	counting.Counting = true
	ratio := planOf(func(rng *random.Stream, c int) float64 { return math.Log(rng.Float64() + float64(c)) })
	ratio.ExtraColumns, ratio.Powers = 1, []float64{2, -1}
	for name, c := range map[string]struct {
		plan Plan
		want float64
	}{"mean": {planOf(uniform(0)), 0.5}, "count": {counting, p}, "powers": {ratio, 0.25 / 1.5}} {
		covered := 0.0
		for seed := range uint64(seeds) {
			if s := mustRun(t, c.plan, Goal{Seed: seed, Precision: 0.2, Workers: 1}); s.LogLow <= math.Log(c.want) &&
				math.Log(c.want) <= s.LogHigh {
				covered++
			}
		}
		if math.Abs(covered/seeds-0.95) > 3.5*math.Sqrt(0.95*0.05/seeds) {
			t.Errorf("%s: %g of %d intervals cover", name, covered, seeds)
		}
	}
}

func TestNoHitGivesAnUpperLimit(t *testing.T) {
	plan := planOf(func(*random.Stream, int) float64 { return math.Inf(-1) })
	plan.Counting = true
	s := mustRun(t, plan, Goal{Replications: 1000})
	// Wilson's limit is z²/(n + z²).
	if want := 3.8415 / 1003.8415; s.Hits != 0 || math.Abs(math.Exp(s.LogHigh)/want-1) > 1e-4 {
		t.Errorf("upper limit %g, want %g", math.Exp(s.LogHigh), want)
	}
}

func TestFaultsBecomeErrors(t *testing.T) {
	for _, faulty := range []drawer{
		func(*random.Stream, int) float64 { panic("broken") },
		func(*random.Stream, int) float64 { return math.NaN() },
	} {
		if _, _, err := Run(t.Context(), planOf(faulty), Goal{Precision: 0.1}); err == nil ||
			!strings.HasPrefix(err.Error(), "internal fault") {
			t.Errorf("error %v", err)
		}
	}
}

func TestCancellingKeepsWhatWasDrawn(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s, met, err := Run(ctx, planOf(uniform(0)), Goal{Precision: 1e-9, Progress: func(s Summary) {
		if s.Replications > 1000 {
			cancel()
		}
	}})
	if err != nil || met || s.Replications <= 1000 {
		t.Errorf("%d replications, met %v, error %v", s.Replications, met, err)
	}
}

func TestAPauseHoldsTheRunAndItsClock(t *testing.T) {
	var pause Pause
	pause.Set(true)
	ctx, cancel := WithTimeLimit(t.Context(), time.Millisecond, &pause)
	defer cancel()
	finished := make(chan bool)
	go func() {
		_, met, _ := Run(ctx, planOf(uniform(0)), Goal{Precision: 1e-9, Pause: &pause})
		finished <- met
	}()
	select {
	case <-finished:
		t.Fatal("the run ended while it was paused")
	case <-time.After(30 * time.Millisecond):
	}
	pause.Set(false)
	if <-finished || context.Cause(ctx) == nil {
		t.Error("the time limit did not end the run")
	}
}

func TestLogNormalTail(t *testing.T) {
	// From scipy.special.log_ndtr.
	for z, want := range map[float64]float64{0: -math.Ln2, 10: -53.231285150512470, 40: -804.60844201375379, 1000: -500007.82669481218} {
		if got := LogNormalTail(z); math.Abs(got/want-1) > 1e-12 {
			t.Errorf("log tail at %g is %.15g, want %.15g", z, got, want)
		}
	}
}

func TestARunWaitsForItsLeastReplications(t *testing.T) {
	for _, c := range []struct {
		averaging Averaging
		wanted    float64
		want      int64
	}{
		{NoAveraging, 0, 400}, {PathAveraging, 0, 100}, {EvenAveraging, 0, 48},
		{EvenAveraging, 250, 250}, {PathAveraging, math.Inf(1), 400},
	} {
		plan := planOf(func(*random.Stream, int) float64 { return 0 }) // any precision is met at once
		plan.BatchSize, plan.Averaging, plan.WantedReplications = 1, c.averaging, c.wanted
		if got := mustRun(t, plan, Goal{Precision: 0.1}).Replications; got != c.want {
			t.Errorf("%+v: stopped after %d replications", c, got)
		}
	}
}
