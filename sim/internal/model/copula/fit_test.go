package copula

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/testkit"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

func sampleOf(tb testing.TB, values []float64) *Sample {
	tb.Helper()
	s, err := NewSample(tb.Context(), values)
	if err != nil {
		tb.Fatal(err)
	}
	return s
}

func series(n int, value func(slot int, rng *random.Stream) float64) []float64 {
	rng, values := random.New(1, 0), make([]float64, n)
	for slot := range values {
		values[slot] = value(slot, rng)
	}
	return values
}

// needsOf replays a trace at the buffers of a usual fit.
func needsOf(values []float64, target float64) (needs []traffic.Need) {
	mean, sigma := stat.PopMeanStdDev(values, nil)
	for _, deviations := range []float64{0.4, 4, 40} {
		service, _ := numeric.Bisect(func(service float64) bool {
			above := floats.Count(func(length float64) bool { return length > deviations*sigma }, queue.Path(values, service))
			return float64(above) <= target*float64(len(values))
		}, slices.Max(values), mean, func(a, b float64) bool { return a-b < 1e-3*sigma })
		needs = append(needs, traffic.Need{Buffer: deviations * sigma, Target: target, Service: service})
	}
	return needs
}

func TestFitRecoversItsOwnModel(t *testing.T) {
	skipIfShort(t)
	truth := Spec{Marginal: Fitted, Mean: 3, Sigma: 5, Hurst: 0.7, Sources: 1, Quantiles: QuantilesOf("excess=4 0:0 1:4 2:20"),
		Memory: MemoryOf("hurst=0.7 0.3 0 0.4 0 0.3")}
	fit := sampleOf(t, draw(t, truth, 1<<19, 1)).Fit(64, 0.7)
	if err := fit.Check(); err != nil || len(fit.Quantiles.String()) > 3000 {
		t.Fatalf("the quantiles take %d bytes, and the error is %v", len(fit.Quantiles.String()), err)
	}
	for _, slots := range []float64{1, 4, 64} {
		near(t, fmt.Sprint("the variance of ", slots, " slots"), New(fit).Variance(slots)/New(truth).Variance(slots), 1, 0.05)
	}
	for _, x := range []float64{0.1, 10, 30} {
		near(t, fmt.Sprint("log P(work > ", x, ")"), logTail(t, fit, x), logTail(t, truth, x), 0.15)
	}
}

func TestHeavierTailFollowsALognormalOne(t *testing.T) {
	truth := Spec{Marginal: Lognormal, Mean: 1, Sigma: 1.3, Hurst: 0.5, Sources: 1}
	const n = 25000
	h := New(truth).source().marginal
	sample := sampleOf(t, series(n, func(slot int, _ *random.Stream) float64 {
		return 1 + 1.3*h.at(-math.Sqrt2*math.Erfcinv(2*(float64(slot)+0.5)/n))
	}))
	fit, far := sample.Fit(1, 0.5), 1+1.3*h.at(5.5)
	if exponential := logTail(t, fit, far); exponential > math.Log(normalTail(5.5))-3 {
		t.Errorf("the exponential tail has log P = %g", exponential)
	}
	heavier := sample.quantiles
	heavier.Growth = math.Sqrt(math.Log1p(1.3 * 1.3)) // the lognormal law's shape
	fit.Quantiles = QuantilesOf(heavier.String())
	near(t, "the heavier tail", logTail(t, fit, far), math.Log(normalTail(5.5)), 0.1)
}

// Bursts of a fixed length are not what a Gaussian process makes.
func TestFitToNeedsComesCloserThanTheVarianceAlone(t *testing.T) {
	skipIfShort(t)
	end := 0
	values := series(40000, func(slot int, rng *random.Stream) float64 {
		if rng.Float64() < 1.0/300 {
			end = slot + 100
		}
		if slot < end {
			return 4 + rng.Exponential()
		}
		return rng.Exponential()
	})
	sample, needs := sampleOf(t, values), needsOf(values, 1e-3)
	calibrated, err := sample.FitToNeeds(t.Context(), needs, len(values)/8, 0.7)
	if err != nil {
		t.Fatal(err)
	}
	logRatio := func(s Spec, need traffic.Need, share float64) float64 {
		return run(t, s, Scan, traffic.Question{Service: share * need.Service, Buffer: need.Buffer}).Log - math.Log(need.Target)
	}
	plain, plainMiss, calibratedMiss := sample.Fit(len(values)/8, 0.7), 0.0, 0.0
	for _, need := range needs {
		plainMiss += math.Abs(logRatio(plain, need, 1))
		calibratedMiss += math.Abs(logRatio(calibrated, need, 1))
		if logRatio(calibrated, need, 0.9) < 0 {
			t.Errorf("the model meets %+v with a tenth less service", need)
		}
	}
	if calibratedMiss > plainMiss-1 {
		t.Errorf("log P misses the targets by %.1f in all, and by %.1f with the variance alone", calibratedMiss, plainMiss)
	}
}

func TestAwkwardTracesGetSoundModels(t *testing.T) {
	when := func(condition bool, value float64) float64 { return map[bool]float64{true: value}[condition] }
	for name, values := range map[string][]float64{
		"mostly zeros": series(5000, func(_ int, rng *random.Stream) float64 { return when(rng.Float64() < 0.002, rng.Exponential()) }),
		"two values":   series(5000, func(_ int, rng *random.Stream) float64 { return when(rng.Float64() < 0.3, 1500) }),
		"one spike":    series(2000, func(slot int, rng *random.Stream) float64 { return rng.Float64() + when(slot == 77, 1e9) }),
		"one dip":      series(2000, func(slot int, _ *random.Stream) float64 { return when(slot != 77, 5) }),
		"negative":     series(2000, func(_ int, rng *random.Stream) float64 { return rng.Exponential() - 3 }),
		"64 samples":   series(64, func(_ int, rng *random.Stream) float64 { return rng.Exponential() }),
		"alternating":  series(2000, func(slot int, _ *random.Stream) float64 { return float64(slot % 2) }),
		"ramp":         series(2000, func(slot int, _ *random.Stream) float64 { return float64(slot) }),
		"large offset": series(2000, func(_ int, rng *random.Stream) float64 { return 1e12 + rng.Exponential() }),
		"tiny unit":    series(2000, func(_ int, rng *random.Stream) float64 { return 1e-30 * rng.Exponential() }),
	} {
		if testing.Short() && name != "one spike" {
			continue
		}
		mean, sigma := stat.PopMeanStdDev(values, nil)
		fit, err := sampleOf(t, values).FitToNeeds(t.Context(), needsOf(values, 0.02), len(values)/8, 0.7)
		err = errors.Join(err, fit.Check())
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		near(t, name+": the mean", (fit.Mean-mean)/sigma, 0, 1e-9)
		near(t, name+": the deviation", math.Sqrt(New(fit).Variance(1))/sigma, 1, 0.15)
		if least := slices.Min(draw(t, fit, 1<<12, 1)); least < slices.Min(values)-0.05*sigma ||
			New(fit).NonNegative() != (slices.Min(values) >= 0) {
			t.Errorf("%s: the model goes down to %g", name, least)
		}
		got := run(t, fit, Scan, traffic.Question{Service: (mean + slices.Max(values)) / 2})
		if !(got.LogLow < 0 && got.RelativeError < 0.1) {
			t.Errorf("%s: the estimate is %+v", name, got.Value)
		}
	}
}

func TestUnfittableTracesAreRefused(t *testing.T) {
	for name, values := range map[string][]float64{
		"short": {1, 2, 3}, "constant": slices.Repeat([]float64{4}, 100), "vast": slices.Repeat([]float64{0, 1e200}, 100),
	} {
		_, err := NewSample(t.Context(), values)
		if _, refused := errors.AsType[*input.Error](err); !refused {
			t.Errorf("%s: the error is %v", name, err)
		}
	}
	if _, err := NewSample(testkit.NewFuse(t, 2), draw(t, lognormal, 100, 1)); err == nil {
		t.Error("the fit outlived its context")
	}
}

func TestSortInStepsSorts(t *testing.T) {
	got := series(1<<17, func(_ int, rng *random.Stream) float64 { return math.Floor(9 * rng.Exponential()) })
	want := slices.Sorted(slices.Values(got))
	sortInSteps(t.Context(), got)
	if !slices.Equal(got, want) {
		t.Error("the values are not in order")
	}
}

// At the optimum the gradient is 0 on every positive weight, and points below 0 on the rest.
func TestLeastSquaresMeetsKuhnAndTuckersConditions(t *testing.T) {
	const rows, columns = 12, 8
	numbers := series(20*rows*(columns+1), func(_ int, rng *random.Stream) float64 { return rng.Float64() - 0.3 })
	for part := range slices.Chunk(numbers, rows*(columns+1)) {
		a, b := mat.NewDense(rows, columns, part[rows:]), mat.NewVecDense(rows, part[:rows])
		x := nonNegativeLeastSquares(a, b)
		var residual, gradient mat.VecDense
		residual.MulVec(a, mat.NewVecDense(columns, x))
		residual.SubVec(b, &residual)
		gradient.MulVec(a.T(), &residual)
		for j, weight := range x {
			if slope := gradient.AtVec(j); weight < 0 || slope > 1e-9 || (weight > 0 && slope < -1e-9) {
				t.Errorf("weight %g has the gradient %g", weight, slope)
			}
		}
	}
}
