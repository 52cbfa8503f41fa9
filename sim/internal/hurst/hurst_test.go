package hurst

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/model/gaussian"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/testkit"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// sampler returns a function that draws independent series of length n.
func sampler(t testing.TB, source traffic.Source, n int) func() []float64 {
	t.Helper()
	newGenerator, err := source.Generators(t.Context(), int64(n))
	if err != nil {
		t.Fatal(err)
	}
	generator, rng := newGenerator(), random.New(uint64(n), math.Float64bits(source.Variance(2)))
	return func() []float64 {
		work := make([]float64, n)
		generator.Start(rng)
		generator.Next(rng, work)
		return work
	}
}

func analyse(t testing.TB, values []float64) Fit {
	t.Helper()
	fit, err := Analyse(t.Context(), values)
	if err != nil {
		t.Fatal(err)
	}
	return fit
}

func estimates(f Fit) []Estimate {
	return []Estimate{f.Whittle, f.WhittleFARIMA, f.LocalWhittle, f.Wavelet, f.VarianceTime, f.RescaledRange}
}

func covers(e Estimate, h float64) bool { return math.Abs(e.Hurst-h) <= 1.96*e.StdError }

func TestSpectrumMatchesOneTransform(t *testing.T) {
	for _, n := range []int{64, 663, 1009, 2048, 3375, 4001} {
		x := sampler(t, gaussian.FGN(0, 1, 0.7), n)()
		s := newSpectrum(t.Context(), x)
		padded := slices.Concat(x, make([]float64, s.size-n))
		for j, z := range fourier.NewFFT(s.size).Coefficients(nil, padded) {
			if want := (real(z)*real(z) + imag(z)*imag(z)) / float64(n); math.Abs(s.power[j]-want) > 1e-7*(1+want) {
				t.Fatalf("n %d, ordinate %d: got %g, want %g", n, j, s.power[j], want)
			}
		}
	}
}

func TestZeta(t *testing.T) {
	for _, s := range []float64{1.02, 2, 2.98} {
		for _, q := range []float64{1e-7, 0.1, 0.5, 1} {
			if got, want := zeta(s, q), mathext.Zeta(s, q); math.Abs(got/want-1) > 3e-6 {
				t.Errorf("ζ(%g, %g) = %g, want %g", s, q, got, want)
			}
		}
	}
}

func TestIntervalsCover(t *testing.T) {
	const n, h = 600, 0.75
	runs := 300
	if testing.Short() {
		runs = 20
	}
	for _, h := range []float64{0.3, 0.6, 0.9} {
		fgn := sampler(t, gaussian.FGN(0, 1, h), n)
		checkCoverage(t, "Whittle", runs, h, func() Estimate { return newSpectrum(t.Context(), fgn()).fitFGN().estimate() })
	}
	farima := sampler(t, gaussian.FARIMA(0, 1, h), n)
	checkCoverage(t, "FARIMA", runs, h, func() Estimate { return newSpectrum(t.Context(), farima()).fitFARIMA().estimate() })
	long := sampler(t, gaussian.FGN(0, 1, h), 4096)
	checkCoverage(t, "local Whittle", runs, h, func() Estimate { return localWhittle(newSpectrum(t.Context(), long())).estimate() })
	checkCoverage(t, "wavelet", runs, h, func() Estimate { return wavelet(t.Context(), long()).estimate() })
}

func checkCoverage(t *testing.T, name string, runs int, h float64, method func() Estimate) {
	t.Helper()
	var share float64
	for range runs {
		if covers(method(), h) {
			share += 1 / float64(runs)
		}
	}
	if math.Abs(share-0.95) > 3*math.Sqrt(0.95*0.05/float64(runs)) {
		t.Errorf("%s: the 95%% interval covers H = %g in %.1f%% of %d series", name, h, 100*share, runs)
	}
	t.Logf("%s at H = %g: %.1f%%", name, h, 100*share)
}

func TestTrueFGNIsRecovered(t *testing.T) {
	for _, h := range []float64{0.3, 0.6, 0.85} {
		values := sampler(t, gaussian.FGN(100, 5, h), 20011)()
		fit := analyse(t, values)
		mean, sigma := stat.MeanStdDev(values, nil)
		if math.Abs(fit.Mean-mean) > 1e-9 || math.Abs(fit.Sigma-sigma) > 1e-9 || math.Abs(fit.R1-(math.Pow(2, 2*h-1)-1)) > 0.05 {
			t.Errorf("H %g: mean %g, sigma %g, r1 %g", h, fit.Mean, fit.Sigma, fit.R1)
		}
		if math.Abs(fit.Whittle.Hurst-h) > 3.5*fit.Whittle.StdError ||
			math.Abs(fit.VarianceTime.Hurst-h) > 0.1 || math.Abs(fit.RescaledRange.Hurst-h) > 0.12 {
			t.Errorf("H %g: estimates %v", h, estimates(fit))
		}
		if len(fit.Warnings) > 0 || len(fit.Components) != 1 || math.Abs(fit.Components[0].Sigma-5) > 0.4 {
			t.Errorf("H %g: components %v, warnings %q", h, fit.Components, fit.Warnings)
		}
	}
}

func TestExpectedVariancesAllowForTheSampleMean(t *testing.T) {
	const n, h, runs = 384, 0.9, 2000
	draw := sampler(t, gaussian.FGN(0, 1, h), n)
	var curve varianceCurve
	largest := make([]float64, runs)
	for i := range largest {
		var fit Fit
		s, err := standardise(t.Context(), draw(), &fit)
		if err != nil {
			t.Fatal(err)
		}
		curve = newVarianceCurve(t.Context(), s)
		largest[i] = curve.variances[len(curve.scales)-1] * fit.Sigma * fit.Sigma
	}
	mean, deviation := stat.MeanStdDev(largest, nil)
	if want := curve.expected(h)[len(curve.scales)-1]; math.Abs(mean-want) > 3.5*deviation/math.Sqrt(runs) {
		t.Errorf("the mean sample variance is %g, want %g", mean, want)
	}
}

func TestMixtureFollowsTwoScales(t *testing.T) {
	truth := gaussian.MultipleFBM(0, []gaussian.Component{{Hurst: 0.85, Sigma: 1}, {Hurst: 0.5, Sigma: 3}})
	fit := analyse(t, sampler(t, truth, 1<<17)())
	for _, k := range []float64{1, 30, 1000} {
		var variance float64
		for _, c := range fit.Components {
			variance += c.Sigma * c.Sigma * math.Pow(k, 2*c.Hurst)
		}
		// The error of a variance from n/k blocks, as the match itself allows.
		if math.Abs(math.Log(variance/truth.Variance(k))) > 3*math.Sqrt(0.05*0.05+2*k/(1<<17)) {
			t.Errorf("%v has variance %g over %g slots, want %g", fit.Components, variance, k, truth.Variance(k))
		}
	}
}

func TestUnitsChangeNothing(t *testing.T) {
	values := sampler(t, gaussian.FGN(10, 2, 0.8), 1000)()
	before := slices.Clone(values)
	want := analyse(t, values)
	if again := analyse(t, values); !slices.Equal(values, before) || again.Whittle != want.Whittle ||
		!reflect.DeepEqual(again.Components, want.Components) {
		t.Fatal("a second fit differs, or the first changed its input")
	}
	for _, unit := range []struct{ factor, offset float64 }{{1e-6, 0}, {1e9, 0}, {1, 1e9}, {1e100, 0}} {
		scaled := floats.ScaleTo(make([]float64, len(values)), unit.factor, values)
		floats.AddConst(unit.offset, scaled)
		got := analyse(t, scaled)
		for i, e := range estimates(got) {
			if math.Abs(e.Hurst-estimates(want)[i].Hurst) > 1e-5 {
				t.Errorf("%v: method %d gives %v, want %v", unit, i, e, estimates(want)[i])
			}
		}
		if c, w := got.Components[0], want.Components[0]; c.Hurst != w.Hurst || math.Abs(c.Sigma/unit.factor/w.Sigma-1) > 1e-9 {
			t.Errorf("%v: components %v, want %v", unit, got.Components, want.Components)
		}
	}
}

// altered returns fGn, with each value changed by a function of it, its place
// and the changed value before it.
func altered(t *testing.T, n int, change func(i, x, previous float64) float64) []float64 {
	values, previous := sampler(t, gaussian.FGN(0, 1, 0.7), n)(), 0.0
	for i, x := range values {
		values[i] = change(float64(i), x, previous)
		previous = values[i]
	}
	return values
}

func TestCausesAreNamed(t *testing.T) {
	const n = 4000
	var last, lastChange float64
	differenceTwice := func(x float64) float64 {
		second := x - last - lastChange
		last, lastChange = x, x-last
		return second
	}
	for _, c := range []struct {
		want   string
		change func(i, x, previous float64) float64
	}{
		{"--difference", func(_, x, previous float64) float64 { return previous + x }},
		{"--difference", func(_, x, previous float64) float64 { return math.Mod(previous+10+x, 70) }},
		{"edge of its range (0.99)", func(_, x, previous float64) float64 { return 0.6*previous + x }},
		{"edge of its range (0.01)", func(_, x, _ float64) float64 { return differenceTwice(x) }},
		{"trend", func(i, x, _ float64) float64 { return x + 3*i/n }},
		{"cycle of about 288 slots", func(i, x, _ float64) float64 { return x + 2*math.Sin(2*math.Pi*i/288) }},
		{"cycle of about 100", func(i, x, _ float64) float64 { return x + 20*math.Sin(2*math.Pi*i/1000) }},
		{"trend", func(i, x, _ float64) float64 { return x + 50*i/n }},
		{"level changes at slot 1001", func(i, x, _ float64) float64 { return x + 8*min(1, math.Floor(i/1000)) }},
		{"cannot be told from 1", func(_, x, previous float64) float64 { return 5 + 0.995*previous + x + 1000*max(0, 1-previous) }},
		// Video: one large frame, and then small ones that grow.
		{"cycle of about 12 slots, so H is unreliable", func(i, x, _ float64) float64 {
			return x/4 + 10 + math.Mod(i, 12) + 80*max(0, 1-math.Mod(i, 12))
		}},
		{"cycle of about 2 slots", func(i, _, _ float64) float64 { return math.Mod(i, 2) }},
		{"changes with the time scale", func(_, x, previous float64) float64 { return x - 0.6*previous }},
		{"Sample 101 alone", func(i, x, _ float64) float64 { return x + 200*max(0, 1-math.Abs(i-100)) }},
	} {
		fit := analyse(t, altered(t, n, c.change))
		if !strings.Contains(fmt.Sprint(fit.Warnings), c.want) || fit.Cumulative != (c.want == "--difference") {
			t.Errorf("want %q, got %q", c.want, fit.Warnings)
		}
	}
	if fit := analyse(t, sampler(t, gaussian.FGN(0, 1, 0.6), 100)()); !strings.Contains(fmt.Sprint(fit.Warnings), "only 100 samples") {
		t.Errorf("a short series got %q", fit.Warnings)
	}
}

func TestDailyCycleIsNoRunningTotal(t *testing.T) {
	const slotsInDay = 288
	for _, days := range []int{2, 3, 14} {
		var noise float64
		values := altered(t, days*slotsInDay, func(i, x, _ float64) float64 {
			noise = 0.9*noise + x
			return 100 + 60*math.Sin(2*math.Pi*i/slotsInDay) + noise
		})
		fit, err := Timeline{Slot: 300, Skipped: 1000}.Analyse(t.Context(), values)
		if err != nil || fit.Cumulative || fit.Period != slotsInDay {
			t.Fatalf("%d days: period %g, %q, %v", days, fit.Period, fit.Warnings, err)
		}
		var from, to int
		_, offer, _ := strings.Cut(fit.Warnings[0].Text, "--busiest 6h, or with ")
		if _, err := fmt.Sscanf(offer, "--from %d --to %d", &from, &to); err != nil ||
			!strings.Contains(fit.Warnings[0].Text, "daily cycle") {
			t.Fatalf("%d days: %q, %v", days, fit.Warnings, err)
		}
		// The sinusoid peaks a quarter of the way through each day.
		if middle := ((from+to)/2 - 1000) % slotsInDay; to-from+1 != 72 || math.Abs(float64(middle)-slotsInDay/4) > 12 {
			t.Errorf("%d days: offered slots %d to %d", days, from, to)
		}
	}
}

func TestRefusals(t *testing.T) {
	counter := altered(t, 500, func(_, x, previous float64) float64 { return math.Mod(previous+10+x, 1500) })
	failing := slices.Clone(counter)
	for i := 0; i < len(failing); i += 8 {
		failing[i] = 0
	}
	if _, err := Analyse(t.Context(), failing); !errors.Is(err, ErrCumulative) {
		t.Errorf("a counter with failed polls: got %v", err)
	}
	for want, values := range map[string][]float64{
		"too few":      make([]float64, MinSamples-1),
		"constant":     slices.Repeat([]float64{0.3, math.Nextafter(0.3, 1)}, 50),
		"sample 2":     slices.Repeat([]float64{1, math.NaN()}, 50),
		"smaller unit": slices.Repeat([]float64{0, 1e-200}, 50),
		"--difference": counter,
	} {
		_, err := Analyse(t.Context(), values)
		if _, ok := errors.AsType[*input.Error](err); !ok || !strings.Contains(err.Error(), want) ||
			errors.Is(err, ErrCumulative) != (want == "--difference") {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestDegenerateSeriesStayFinite(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 30 {
		n := MinSamples + rng.IntN(700)
		period, high := 2+rng.IntN(2*n), 1+rng.IntN(n/2)
		values := make([]float64, n)
		for i := range values {
			if i%period < min(high, period-1) {
				values[i] = 1
			}
		}
		fit := analyse(t, values)
		numbers := slices.Clone(fit.Variances)
		for _, e := range estimates(fit) {
			numbers = append(numbers, e.Hurst)
		}
		for _, c := range fit.Components {
			numbers = append(numbers, math.Log(c.Sigma))
		}
		if sum := floats.Sum(numbers); math.IsNaN(sum) || math.IsInf(sum, 0) || len(fit.Components) == 0 || len(fit.Warnings) == 0 {
			t.Errorf("a square wave (%d of %d high, n %d) gave %+v", high, period, n, fit)
		}
	}
}

func TestCancellingAtAnyStage(t *testing.T) {
	values := sampler(t, gaussian.FGN(0, 1, 0.7), 640)()
	for checks := 0; ; checks += 1 + checks/3 {
		ctx := testkit.NewFuse(t, checks)
		_, err := Analyse(ctx, values)
		if ended := ctx.Left < 0; ended != errors.Is(err, context.Canceled) {
			t.Fatalf("after %d checks: %v", checks, err)
		} else if !ended {
			return
		}
	}
}

func BenchmarkAnalyse(b *testing.B) {
	values := sampler(b, gaussian.FGN(0, 1, 0.8), 4001)()
	for b.Loop() {
		analyse(b, values)
	}
}
