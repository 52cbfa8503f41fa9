package sim_test

import (
	"bytes"
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/sim"
)

// Crude simulation is its own yardstick, so its figures have closed forms.
func TestCrudeSimulationGainsNothingOverItself(t *testing.T) {
	const replications = 4000
	r := resultOf(t, scenarioOf(t, "--buffer 3 --horizon 20 --estimator crude --replications 4000"))
	p := float64(r.Hits) / replications
	for name, c := range map[string][2]float64{
		"P": {r.P.Float64(), p}, "log10 P": {float64(r.Log10P), math.Log10(p)}, "gain": {r.Gain.Float64(), 1},
		"optimality": {float64(r.Optimality), 1},
		"variance":   {float64(r.NormalisedVariance), (1 - p) / p}, "effective size": {float64(r.EffectiveSize), p * replications},
		"largest share": {float64(r.LargestShare), 1 / (p * replications)}, "horizon": {float64(r.Horizon), 20},
		"stride": {float64(r.Stride), 1},
	} {
		if !(math.Abs(c[0]/c[1]-1) < 1e-9) {
			t.Errorf("the %s is %g, want %g", name, c[0], c[1])
		}
	}
	if r.TruncationBound.Exists() || !resultOf(t, scenarioOf(t, "--replications 2")).TruncationBound.Exists() {
		t.Error("a steady horizon, and no other, should have a bound on its truncation")
	}
}

func TestPerSourceLevelsAreTheTotalsShared(t *testing.T) {
	const traffic = "--mean 5 --sources 4 --replications 200 "
	total := resultOf(t, scenarioOf(t, traffic+"--service 22 --buffer 8 --drop-at 12"))
	each := resultOf(t, scenarioOf(t, traffic+"--per-source --service 5.5 --buffer 2 --drop-at 3"))
	if len(total.Distribution) < 10 || *total.Loss != *each.Loss || total.Gain.Exists() ||
		!slices.EqualFunc(total.Distribution, each.Distribution, func(a, b sim.Level) bool {
			return a.Level == 4*b.Level && a.Estimate == b.Estimate
		}) {
		t.Errorf("in total %v, and per source %v", total.Distribution, each.Distribution)
	}
}

func TestTheLossIsTheAnswerWhenAskedFor(t *testing.T) {
	const link = "--mean 10 --service 10.5 --precision 0.05 "
	asked, beside := resultOf(t, scenarioOf(t, link+"--buffer 10 --loss --drop-at 5")),
		resultOf(t, scenarioOf(t, link+"--buffer 9 --drop-at 10 --estimator crude"))
	agree(t, "the loss", asked.Estimate, beside.Loss.P.Float64(), float64(beside.Loss.RelativeStdError))
	if *asked.Loss != asked.Estimate {
		t.Errorf("the answer is %v, and the loss %v", asked.P, asked.Loss.P)
	}
	series := seriesOf(t, link+"--loss --replications 50", sim.SweepPlan{Vary: "buffer=10"}, sim.Shard{})
	if p := series.Points[0]; series.Plotted().Label != "fraction lost" || p.Asymptote.Exists() || p.LowerBound.Float64() > p.P.Float64() {
		t.Errorf("a sweep plots %q, with P's asymptote %v and bound %v", series.Plotted().Label, p.Asymptote, p.LowerBound)
	}
	_, err := tryScenario("--loss")
	wantRefusal(t, err, "mean of 0", "positive mean")
}

func TestJSONHoldsNothingAboveAFloat(t *testing.T) {
	const vast = "--buffer 4e6 --replications 50"
	c, err := sim.Compare(t.Context(), scenarioOf(t, vast+" --horizon 20"), sim.Options[sim.Comparison]{})
	if err != nil {
		t.Fatal(err)
	}
	series := seriesOf(t, vast, sim.SweepPlan{Vary: "seed=1"}, sim.Shard{})
	comparison, _ := json.Marshal(c)
	sweep, _ := json.Marshal(series)
	for _, text := range [][]byte{comparison, sweep} {
		var decoded map[string]any
		if err := json.Unmarshal(text, &decoded); err != nil {
			t.Error(err)
		}
	}
	back, err := sim.ReadSeries(bytes.NewReader(sweep))
	if want := series.Points[0].Log10Gain; err != nil || want < 2000 || math.Abs(back.Points[0].Gain.Log10()-float64(want)) > 1e-9 ||
		c.Results[0].Log10Efficiency < 2000 {
		t.Errorf("a gain of 10^%v reads back as %v (%v)", want, back.Points[0].Gain, err)
	}
}

func TestAFieldThatAnotherOverridesIsPointedOut(t *testing.T) {
	for name, c := range map[string]struct {
		flags  string
		change func(*sim.Scenario)
		want   string
	}{
		"service after load": {"--mean 1 --load 0.5", func(s *sim.Scenario) { s.Service = 3 }, "Service 3 is ignored"},
		"load over defaults": {"", func(s *sim.Scenario) { s.Mean, s.Load = 1, 0.5 }, ""},
		"H of mfbm":          {"--model mfbm", func(s *sim.Scenario) { s.Hurst = 0.9 }, "Hurst 0.9 is ignored"},
		"H by its parameter": {"--model mfbm --hurst 0.9", func(*sim.Scenario) {}, ""},
		"a caveat":           {"", func(s *sim.Scenario) { s.Caveat = "a\x1b[2Jb" }, "a?[2Jb"},
	} {
		s := scenarioOf(t, c.flags+" --horizon 50 --replications 100")
		c.change(&s)
		if got := strings.Join(resultOf(t, s).Warnings, " "); !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("%s: warnings %q, want %q", name, got, c.want)
		}
	}
}

func TestTheCommandThatRepeatsAResultKeepsItsCaveats(t *testing.T) {
	s := scenarioOf(t, "--mean 100 --sigma 20 --service 120 --measured 120:5000:0.2 --caveat Rough at best.")
	if back := scenarioOf(t, strings.Join(s.Flags(), " ")); back != s {
		t.Errorf("%q gives %+v", s.Flags(), back)
	}
}

func TestEnvelopesAndSuggestedSweepsStayWithinAFiniteBuffer(t *testing.T) {
	s := scenarioOf(t, "--hurst 0.8 --buffer 25 --drop-at 30 --replications 2")
	a, err := sim.Allocate(t.Context(), s, false, sim.Options[sim.Allocation]{})
	if err != nil || slices.Max(a.Queue) != 30 || a.PeakAllocation != 30 {
		t.Errorf("the allocation peaks at %v (%v)", a.PeakAllocation, err)
	}
	for _, key := range []string{"buffer", "drop-at"} {
		p, _ := sim.FindParameter(key)
		vary, _ := p.SuggestAxis(s, 3)
		for _, point := range seriesOf(t, strings.Join(s.Flags(), " "), sim.SweepPlan{Vary: vary}, sim.Shard{}).Points {
			if point.Error != "" {
				t.Errorf("%s: %s", vary, point.Error)
			}
		}
	}
}

// Drawing this envelope's paths takes many seconds.
func TestSetUpKeepsToTheTimeLimit(t *testing.T) {
	_, err := sim.Allocate(t.Context(), scenarioOf(t, "--model mginf --mean 1e9 --load 0.99999 --time 20ms"),
		false, sim.Options[sim.Allocation]{})
	wantRefusal(t, err, "time 20ms ran out")
}
