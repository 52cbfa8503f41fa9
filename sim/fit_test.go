package sim_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/internal/testkit"
)

// The answers are those of WhittleEst in the R package longmemo.
func TestKnownWhittleFits(t *testing.T) {
	for _, c := range []struct {
		name            string
		opts            sim.TraceOptions
		slots           int
		hurst, stdError float64
	}{
		{"NileMin.txt", sim.TraceOptions{}, 663, 0.8374, 0.0260},
		{traceEthernet, sim.TraceOptions{}, 4000, 0.6912, 0.0104},
		{traceEthernet, sim.TraceOptions{Aggregate: 10}, 400, 0.8821, 0.0337},
		{traceBellcore, sim.TraceOptions{Slot: 10 * time.Millisecond}, 25208, 0.8019, 0.0042},
	} {
		fit := traceMust(traceKnown(t, c.name, c.opts).Fit(t.Context(), ""))(t)
		hurst, stdError := float64(fit.Estimates.Whittle.Hurst), float64(fit.Estimates.Whittle.StdError)
		t.Logf("%s: H %.4f, standard error %.4f", c.name, hurst, stdError)
		if fit.Samples != c.slots || !(math.Abs(hurst-c.hurst) <= 0.003 && math.Abs(stdError/c.stdError-1) <= 0.1) {
			t.Errorf("%v: got %d slots and %v", c, fit.Samples, fit.Estimates.Whittle)
		}
	}
	video := traceMust(traceKnown(t, "videoVBR.txt", sim.TraceOptions{}).Fit(t.Context(), ""))(t)
	if e := video.Estimates.Whittle; !e.AtEdge || e.Hurst.Exists() || !traceSays(video.Warnings, "edge") {
		t.Errorf("videoVBR: got %v, %q", e, video.Warnings)
	}
}

// Whittle's fGn puts this queue 5.4 deviations out, though the trace builds it.
func TestKnownQueueSuitsTheMixture(t *testing.T) {
	fit := traceMust(traceKnown(t, traceEthernet, sim.TraceOptions{}).Fit(t.Context(), "mfbm"))(t)
	r := traceMust(sim.Run(t.Context(), traceWith(t, fit.Scenario, "service=2200 buffer=149776 precision=0.2"),
		sim.Options[sim.Result]{}))(t)
	if !(r.P.Float64() > 1/float64(fit.Samples)) || !traceSays(fit.Warnings, "time scale") {
		t.Errorf("%s gives it P = %v, with warnings %q", fit.Components, r.P, fit.Warnings)
	}
}

func TestFitIsTheSameAgainAndInAnyUnit(t *testing.T) {
	values := traceValues(t, traceSource(t, "mginf", "mean=10 sigma=25 marginal=gamma"), sim.Generation{Length: 250, Paths: 1})
	fitIn := func(unit float64) sim.Fit {
		return traceMust(traceOf(t, floats.ScaleTo(make([]float64, len(values)), unit, values), sim.TraceOptions{}).Fit(t.Context(), ""))(t)
	}
	want := fitIn(1)
	if !bytes.Equal(traceMust(json.Marshal(want))(t), traceMust(json.Marshal(fitIn(1)))(t)) {
		t.Error("a second fit differs")
	}
	for _, unit := range []float64{1e-6, 1e9} {
		got := fitIn(unit)
		for i, e := range got.Estimates.All() {
			if !(math.Abs(float64(e.Hurst-want.Estimates.All()[i].Hurst)) < 1e-5) {
				t.Errorf("times %g: got %v, want %v", unit, e, want.Estimates.All()[i])
			}
		}
		a, b := got.Scenario, want.Scenario
		ratios := []float64{a.Mean / b.Mean / unit, a.Sigma / b.Sigma / unit, a.Service / b.Service / unit, a.Buffer / b.Buffer / unit}
		if !floats.EqualApprox(ratios, []float64{1, 1, 1, 1}, 1e-9) || len(got.Warnings) != len(want.Warnings) {
			t.Errorf("times %g: got %v, %q; want %v, %q", unit, a.Flags(), got.Warnings, b.Flags(), want.Warnings)
		}
	}
}

func TestFitOffersToDifferenceACounter(t *testing.T) {
	work := traceValues(t, traceSource(t, "mginf", "mean=50"), sim.Generation{Length: 200, Paths: 1})
	counter := floats.CumSum(make([]float64, len(work)), work)
	if _, err := traceOf(t, counter, sim.TraceOptions{}).Fit(t.Context(), ""); !errors.Is(err, sim.ErrCumulative) {
		t.Errorf("got %v", err)
	}
	got := traceMust(traceOf(t, counter, sim.TraceOptions{Difference: true}).Fit(t.Context(), ""))(t)
	if want := traceMust(traceOf(t, work[1:], sim.TraceOptions{}).Fit(t.Context(), ""))(t); got.Scenario != want.Scenario {
		t.Errorf("got %v, want %v", got.Scenario.Flags(), want.Scenario.Flags())
	}
}

func TestFitRefusesModelsThatDoNotSuit(t *testing.T) {
	fit := traceMust(traceDrawn(t, "fgn", "hurst=0.3 mean=10", 200).Fit(t.Context(), ""))(t)
	for model, want := range map[string]string{"onoff": "cannot be fitted", "mginf": "does not suit", "fractal": "fractal"} {
		_, err := fit.Model(model)
		if _, ok := errors.AsType[*sim.InputError](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", model, err, want)
		}
	}
}

// skewedFit is shared, as a fit takes some tenths of a second.
var skewedFit = sync.OnceValues(func() (sim.Fit, error) {
	rng, text, level := rand.New(rand.NewPCG(1, 2)), []byte{}, 0.0
	for range 2000 {
		level = 0.7*level + 0.7*rng.NormFloat64()
		text = fmt.Appendf(text, "%.0f\n", 1000*math.Exp(level))
	}
	trace, err := sim.ReadTrace(context.Background(), "skewed", bytes.NewReader(text),
		sim.TraceOptions{Slot: time.Millisecond, Unit: "bytes"})
	if err != nil {
		return sim.Fit{}, err
	}
	return trace.Fit(context.Background(), "")
})

func TestAssignTakesTheModelThatTheSettingsNeed(t *testing.T) {
	fit := traceMust(skewedFit())(t)
	for _, c := range []struct {
		flags, model string
		warned       bool
	}{
		{"", "copula", false},
		{"--estimator crude --peak 1e6", "copula", false},
		{"--mean 300 --sigma 300", "copula", true},
		{"--model mfbm", "mfbm", true},
		{"--estimator bridge", "fgn", true},
		{"--estimator mixture", "copula", false},
	} {
		got := traceMust(fit.Assign(t.Context(), testkit.Settings(c.flags)))(t)
		chosen := slices.IndexFunc(got.Scores, func(s sim.ModelScore) bool { return s.Chosen })
		if err := got.Scenario.Validate(); err != nil || got.Scenario.Model != c.model || got.Scores[chosen].Model != c.model ||
			slices.Contains(got.WarningCodes, "model_too_optimistic") != c.warned {
			t.Errorf("%q: got %s, row %d chosen, %q, %v", c.flags, got.Scenario.Model, chosen, got.Warnings, err)
		}
	}
	named := traceMust(fit.Assign(t.Context(), map[string]string{"model": "copula", "estimator": "bridge"}))(t)
	wantRefusal(t, named.Scenario.Validate(), "bridge", "copula")
}

func TestFittedScenarioIsSmallAndNeedsNoTrace(t *testing.T) {
	fit := traceMust(skewedFit())(t)
	var file bytes.Buffer
	if err := (sim.Setup{Scenario: fit.Scenario}).WriteTOML(&file); err != nil || file.Len() > 4096 {
		t.Fatalf("wrote %d bytes, %v", file.Len(), err)
	}
	if s := traceMust(sim.ReadSetup(&file))(t).Scenario; s != fit.Scenario {
		t.Errorf("got %v, want %v", s.Flags(), fit.Scenario.Flags())
	}
}

func TestSizeLinkReportsTheTrace(t *testing.T) {
	traceSkipIfShort(t)
	fit := traceMust(skewedFit())(t)
	s := traceWith(t, fit.Scenario, "buffer=5ms precision=0.2")
	z := traceMust(sim.SizeLink(t.Context(), s, sim.Goal{Target: sim.Pow10(-5), Solve: "service", Fit: &fit, HoldDelay: true},
		sim.Options[sim.Sizing]{}))(t)
	if want := (sim.TraceEvidence{Samples: 2000, Rarest: 0.005, DecadesBeyond: z.Trace.DecadesBeyond, Parts: 32}); *z.Trace != want ||
		math.Abs(z.Trace.DecadesBeyond-math.Log10(500)) > 1e-9 || math.Abs(float64(z.DelaySeconds)/0.005-1) > 1e-9 {
		t.Errorf("got %+v and a delay of %v s", z.Trace, z.DelaySeconds)
	}
	if !(z.ReplayValue < z.ModelValue && z.Value == z.ModelValue && z.Range == [2]sim.Number{z.Value, z.Plan} && z.Plan > z.Value) {
		t.Errorf("got %v from %v and %v, in %v", z.Value, z.ModelValue, z.ReplayValue, z.Range)
	}
	// The replay agrees that the trace needs its value, and no less.
	for share, overflows := range map[float64]bool{1: false, 0.999: true} {
		s.Service = share * float64(z.ReplayValue)
		s.Buffer = 5 * s.Service
		if r := traceMust(fit.Trace().Replay(t.Context(), s))(t); (r.SlotsAbove > 0) != overflows {
			t.Errorf("at %v of what the trace needs, %d slots overflow", share, r.SlotsAbove)
		}
	}
}
