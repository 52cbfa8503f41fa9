package sim_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/burstlab/burstlab/sim"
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
	r := traceMust(sim.Run(t.Context(), traceWith(t, fit.Scenario, "service=2200 buffer=149776 precision=0.2"), sim.Options[sim.Result]{}))(t)
	if !(r.P.Float64() > 1/float64(fit.Samples)) || !traceSays(fit.Warnings, "time scale") {
		t.Errorf("%s gives it P = %v, with warnings %q", fit.Components, r.P, fit.Warnings)
	}
}

func TestFitRecoversEachModel(t *testing.T) {
	traceSkipIfShort(t)
	for model, settings := range map[string]string{
		"fgn":    "hurst=0.8 mean=100 sigma=10",
		"farima": "hurst=0.7 mean=100 sigma=10",
		"mfbm":   "components=0.8:6,0.5:8 mean=100",
		"mginf":  "hurst=0.7 r1=0.4 mean=100 sigma=70 marginal=lognormal",
	} {
		const length = 1 << 15
		truth := traceSource(t, model, settings)
		fit := traceMust(traceDrawn(t, model, settings, length).Fit(t.Context(), model))(t)
		s := fit.Scenario
		// HurstError is 1.96 standard errors.
		if s.Model != model || s.Marginal != truth.Marginal || math.Abs(s.Hurst-truth.Hurst) > 1.8*s.HurstError || traceSays(fit.Warnings, "optimistic") {
			t.Errorf("%s %s: got %v, %q", model, settings, s.Flags(), fit.Warnings)
		}
		want, got := traceMust(sim.SurveyModel(t.Context(), truth))(t), traceMust(sim.SurveyModel(t.Context(), s))(t)
		for i, size := range want.VarianceTime[1].X[:9] {
			// The error of a variance from length/size blocks, and 5% for long memory.
			if ratio := got.VarianceTime[1].Y[i] / want.VarianceTime[1].Y[i]; math.Abs(math.Log(ratio)) > 3*math.Sqrt(0.05*0.05+2*size/length) {
				t.Errorf("%v has %.2f times the variance of its source over %g slots", s.Flags(), ratio, size)
			}
		}
	}
}

// At this H and length the sample variance is 37% short of the source's.
func TestFittedSigmaAllowsForLongMemory(t *testing.T) {
	traceSkipIfShort(t)
	const length, paths, hurst = 512, 16, 0.92
	var ratios []float64
	for path := range slices.Chunk(traceValues(t, traceSource(t, "fgn", "hurst=0.92"), sim.Generation{Length: length, Paths: paths}), length) {
		fit := traceMust(traceOf(t, path, sim.TraceOptions{}).Fit(t.Context(), "fgn"))(t)
		ratios = append(ratios, math.Log(fit.Scenario.Sigma))
	}
	mean, deviation := stat.MeanStdDev(ratios, nil)
	if uncorrected := math.Log(1-math.Pow(length, 2*hurst-2)) / 2; math.Abs(mean) > 3.5*deviation/math.Sqrt(paths) || mean < uncorrected/2 {
		t.Errorf("sigma is typically %.3f, want 1", math.Exp(mean))
	}
}

func TestFitIsTheSameAgainAndInAnyUnit(t *testing.T) {
	values := traceValues(t, traceSource(t, "mginf", "mean=10 sigma=25 marginal=gamma"), sim.Generation{Length: 2000, Paths: 1})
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
	work := traceValues(t, traceSource(t, "mginf", "mean=50"), sim.Generation{Length: 1000, Paths: 1})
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
	trace := traceDrawn(t, "fgn", "hurst=0.3 mean=10", 1000)
	for model, want := range map[string]string{"onoff": "cannot be fitted", "mginf": "does not suit", "fractal": "fractal"} {
		_, err := trace.Fit(t.Context(), model)
		if _, ok := errors.AsType[*sim.InputError](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", model, err, want)
		}
	}
}
