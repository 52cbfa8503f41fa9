package report

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/sim"
)

func TestADocumentBuiltByHandFailsWithoutATrace(t *testing.T) {
	of := func(s Series) Document { return Document{Views: []View{{Figures: []Figure{{Series: []Series{s}}}}}} }
	folder := t.TempDir()
	for i, d := range []Document{{}, Runs(nil, nil), {Views: []View{{}}}, of(Series{X: []float64{1}}), of(Series{Colour: Red + 1})} {
		for _, extension := range Extensions() {
			if d.Save(filepath.Join(folder, "a"+extension)) == nil {
				t.Errorf("document %d was saved as %s", i, extension)
			}
		}
		if err := d.JSON(io.Discard); !errors.Is(err, errNoResult) {
			t.Errorf("document %d: JSON gives %v", i, err)
		}
	}
	if files, _ := os.ReadDir(folder); len(files) > 0 {
		t.Errorf("%v were left behind", files)
	}
}

func TestAFactIsLeftOutOnlyIfItDoesNotExist(t *testing.T) {
	r := result(t, "", -3)
	r.Estimator, r.KStar = "nonesuch", sim.Number(math.NaN())
	r.Details = []sim.Detail{{Label: "absent", Value: sim.Number(math.Inf(1))}, {Label: "present", Value: 3}}
	text := Run(r).Text()
	wantAll(t, text, "nonesuch, 1,000 replications", "present")
	if strings.Contains(text, "absent") || strings.Contains(text, "k*") {
		t.Error(text)
	}
}

func TestADoubtedAnswerClaimsNoSpeedUp(t *testing.T) {
	r := result(t, "", -3)
	r.Details = []sim.Detail{{Key: "speed_up", Label: "speed-up", Value: 77}}
	crude := r
	crude.Estimator = crudeEstimator
	texts := func() string {
		entries := []sim.Entry{{Result: r, SecondsToOnePercent: 1}, {Result: crude, SecondsToOnePercent: 55}}
		return Run(r).Text() + Compare(sim.Comparison{Results: entries, Record: r.Record}).Text()
	}
	claims := []string{"200× fewer replications", "77", "55× less"}
	wantAll(t, texts(), claims...)
	r.Warnings = []string{"Doubt it."}
	if text := texts(); slices.ContainsFunc(claims, func(claim string) bool {
		return strings.Contains(text, claim+"\n") || strings.Contains(text, claim+" than")
	}) {
		t.Error(text)
	}
}

// geometric has the tail P(Q > x) = 10^log10P · 2^−x.
func geometric(t *testing.T, settings string, log10P float64) sim.Result {
	t.Helper()
	r := result(t, settings, log10P)
	for _, x := range []float64{0, 1, 2, 4} {
		r.Distribution = append(r.Distribution, sim.Level{Level: x, Estimate: estimateOf(log10P - x*math.Log10(2))})
	}
	return r
}

func TestEveryCSVHasTheWarnings(t *testing.T) {
	r := geometric(t, "drop-at=80", -1)
	r.Warnings, r.WarningCodes = []string{"About the model: doubt"}, []string{"caveat"}
	s := scenario(t, "caveat=doubt replications=8")
	documents := []Document{
		Paths(must(sim.DrawPaths(t.Context(), s, 1))(t)), Theory(must(sim.Predict(t.Context(), s))(t)),
		Traffic(must(sim.SurveyModel(t.Context(), s))(t)),
		Envelope(must(sim.Allocate(t.Context(), s, false, sim.Options[sim.Allocation]{Workers: 1}))(t)),
		Run(r), Runs([]string{"a"}, []sim.Result{r}), Compare(sim.Comparison{Results: []sim.Entry{{Result: r}}, Record: r.Record}),
		Sweep(sim.Series{Points: []sim.Point{{Result: r}}, Record: r.Record}),
	}
	for _, d := range documents {
		for _, view := range append(d.Views, View{}) {
			columns := savedColumns(t, must(d.Showing(view.Name))(t))
			for name, want := range map[string]string{"warnings": r.Warnings[0], "warning_codes": "caveat"} {
				if got := slices.Compact(columns[name]); !slices.Equal(got, []string{want}) {
					t.Errorf("%s, %s: the %s are %q", d.Headline, view.Name, name, got)
				}
			}
		}
	}
}

func TestCSVHasNothingAboveAFloat64(t *testing.T) {
	r := result(t, "", -2556)
	r.Gain = sim.Pow10(2556)
	columns := savedColumns(t, Compare(sim.Comparison{Results: []sim.Entry{{Result: r, Efficiency: sim.Pow10(400)}}, Record: r.Record}))
	for name, want := range map[string]string{"gain": "", "log10_gain": "2556", "efficiency": "",
		"log10_efficiency": "400", "p": "1e-2556"} {
		if got := columns[name][0]; got != want {
			t.Errorf("%s is %q, want %q", name, got, want)
		}
	}
}

func TestALossIsNeverCalledAProbability(t *testing.T) {
	r := result(t, lossy, -3)
	r.UpperBound, r.Loss = magnitudeOf(0.5), &r.Estimate
	for _, d := range []Document{
		Run(r), Runs([]string{"a"}, []sim.Result{r}), Compare(sim.Comparison{Results: []sim.Entry{{Result: r}}, Record: r.Record}),
		Sweep(sim.Series{Points: []sim.Point{{Result: r}}, Record: r.Record}),
	} {
		if text := d.Text() + strings.Join(savedTexts(t, d), "\n"); strings.Contains(text, "P(Q") ||
			strings.Contains(text, "P ≤") || !strings.Contains(text, "fraction lost") {
			t.Error(text)
		}
	}
}

func TestTheMassFunctionIsTheTailsDifferences(t *testing.T) {
	for _, log10P := range []float64{0, -500} {
		column := savedColumns(t, must(Run(geometric(t, "", log10P)).Showing("mass"))(t))["p_per_unit"]
		for i, want := range []float64{1. / 2, 1. / 4, (1./4 - 1./16) / 2} {
			if got := must(sim.ParseMagnitude(column[i]))(t).Log10() - log10P; math.Abs(got-math.Log10(want)) > 1e-9 {
				t.Errorf("from 1e%g, step %d has %s, want %g of it", log10P, i, column[i], want)
			}
		}
	}
}

func TestANoisyTailGetsWiderStepsThatKeepAllItsMass(t *testing.T) {
	var tail []sim.Level
	for x, p := range []float64{1, 0.95, 0.97, 0.8, 0.81, 0.4, 0.39} {
		tail = append(tail, sim.Level{Level: float64(x), Estimate: sim.Estimate{P: magnitudeOf(p), RelativeStdError: 0.1}})
	}
	var got []string
	for _, m := range masses(tail) {
		got = append(got, fmt.Sprintf("%g-%g:%.2f", m.from, m.to, math.Pow(10, m.log10P)))
	}
	if want := []string{"0-3:0.20", "3-5:0.40", "5-6:0.01"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestOnlyDropAtMakesTheDistributionTheAnswer(t *testing.T) {
	for settings, want := range map[string]int{"": 1, "drop-at=80": 4} {
		if got := len(savedColumns(t, Run(geometric(t, settings, -1)))["p"]); got != want {
			t.Errorf("with %q the CSV has %d rows, want %d", settings, got, want)
		}
	}
}

func TestTrafficIsDescribedAsItIs(t *testing.T) {
	for settings, want := range map[string]struct {
		slope float64
		note  string
	}{"hurst=0.9": {-0.2, "slow to flatten"}, "hurst=0.5": {-1, "soon flatten"}, "model=ar1 r1=0.7": {-1, "soon flatten"}} {
		d := must(Traffic(must(sim.SurveyModel(t.Context(), scenario(t, settings)))(t)).Showing("variance-time"))(t)
		model := d.Views[0].Figures[0].Legend()[1].Name
		_, size, _ := strings.Cut(model, ", slope −")
		if slope, err := strconv.ParseFloat(size, 64); err != nil || math.Abs(slope+want.slope) > 0.015 ||
			!strings.Contains(d.Notes[0], want.note) {
			t.Errorf("%s: the legend has %q, and the note is %q", settings, model, d.Notes[0])
		}
	}
}

func TestEachNumberIsUnderItsOwnName(t *testing.T) {
	record := sim.Record{Scenario: scenario(t, "")}
	wantAll(t, strings.Join(strings.Fields(Theory(sim.Theory{
		LowerBound: magnitudeOf(0.1), UpperBound: magnitudeOf(0.2), Asymptote: magnitudeOf(0.3), Refined: magnitudeOf(0.4),
		KStar: 5, Record: record,
		Envelope: &sim.Envelope{TimeScale: 6, BusyPeriod: 7, DBAFPeak: 8, DBAFPeakTime: 9, LargestQueue: 10,
			LargestQueueTime: 11, RequiredService: 12},
	}).Text()), " "), "lower bound 0.100 upper bound 0.200 asymptote 0.3000 refined asymptote 0.400 likeliest time k* 5 slots",
		"δ 0.001 time scale u 6 slots", "busy period 7 slots DBAF peak 8 at 9 slots largest queue 10 at 11 slots required service 12")
	wantAll(t, strings.Join(strings.Fields(Envelope(sim.Allocation{
		NetPerInstant: estimateOf(-4), NetPerInterval: estimateOf(-3), QueuePerInstant: estimateOf(-6), QueuePerInterval: estimateOf(-5),
		Replications: 1, Interval: 1, Stride: 1, Record: record,
	}).Text()), " "), "per slot per interval the queue 1.00e-06 ± 2.3% 1.00e-05 ± 2.3% arrivals − service 1.00e-04 ± 2.3% * 1.00e-03")
}

func TestTimeAgainstCrudeIsTheRatioOfTheTimesShown(t *testing.T) {
	crude := sim.Entry{SecondsToOnePercent: 600}
	for want, e := range map[string]sim.Entry{
		"26,000× less": {SecondsToOnePercent: 0.023, Efficiency: magnitudeOf(38000)},
		"4.0× more":    {SecondsToOnePercent: 2400},
		"same":         {SecondsToOnePercent: 594},
		"unknown":      {SecondsToOnePercent: sim.Number(math.NaN())},
		"doubted":      {SecondsToOnePercent: 12, Disagrees: true},
	} {
		if got := timeAgainstCrude(e, crude); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestAFiguresCSVHasValuesRatherThanTheirLogarithms(t *testing.T) {
	f := Figure{X: Axis{Log: true}, Y: Axis{Names: []string{"a"}},
		Series: []Series{{X: []float64{-2}, Y: []float64{1}, Low: []float64{-3}, High: []float64{-1}}}}
	columns := savedColumns(t, Document{Views: []View{{Figures: []Figure{f}}}})
	if got := slices.Concat(columns["x"], columns["y"], columns["low"], columns["high"]); !slices.Equal(got,
		[]string{"0.01", "1", "0.001", "0.1"}) {
		t.Errorf("got %q", got)
	}
}
