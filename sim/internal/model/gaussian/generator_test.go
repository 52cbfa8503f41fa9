package gaussian

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// definition is a model beside its autocorrelation, as the textbooks give it.
type definition struct {
	*Model
	correlation func(k float64) float64
}

const testMean, testSigma = 3, 2

func fgnCorrelation(hurst, k float64) float64 {
	return (math.Pow(k+1, 2*hurst)+math.Pow(math.Abs(k-1), 2*hurst))/2 - math.Pow(k, 2*hurst)
}

func definitions() map[string]definition {
	all := map[string]definition{"mfbm": {
		MultipleFBM(testMean, []Component{{0.9, 0.6 * testSigma}, {0.3, 0.8 * testSigma}, {0.99, 0}}),
		func(k float64) float64 { return 0.36*fgnCorrelation(0.9, k) + 0.64*fgnCorrelation(0.3, k) },
	}}
	all["sum"] = definition{
		Sum(FGN(1, 0.6*testSigma, 0.8), AR1(testMean-1, 0.8*testSigma, -0.6)),
		func(k float64) float64 { return 0.36*fgnCorrelation(0.8, k) + 0.64*math.Pow(-0.6, k) },
	}
	all["from variance"] = definition{
		FromVariance(testMean, func(t float64) float64 { return testSigma * testSigma * math.Pow(t, 1.6) }),
		func(k float64) float64 { return fgnCorrelation(0.8, k) },
	}
	for _, h := range []float64{0.01, 0.3, 0.5, 0.7, 0.99} {
		all[fmt.Sprint("fgn ", h)] = definition{FGN(testMean, testSigma, h), func(k float64) float64 { return fgnCorrelation(h, k) }}
		all[fmt.Sprint("farima ", h)] = definition{FARIMA(testMean, testSigma, h), func(k float64) float64 {
			r := 1.0
			for ; k > 0; k-- {
				r *= (k + h - 1.5) / (k - h + 0.5)
			}
			return r
		}}
	}
	for _, r := range []float64{-0.999, -0.6, 0, 0.8, 0.9999} {
		all[fmt.Sprint("ar1 ", r)] = definition{AR1(testMean, testSigma, r), func(k float64) float64 { return math.Pow(r, k) }}
	}
	return all
}

// blockCovariance is that of two sums over blocks of slots, in units of σ².
func (d definition) blockCovariance(slots, lag int) (sum float64) {
	for u := 1.0 - float64(slots); u < float64(slots); u++ {
		sum += (float64(slots) - math.Abs(u)) * d.correlation(math.Abs(float64(lag*slots)+u))
	}
	return sum
}

func newGenerator(tb testing.TB, source traffic.Source, length int) traffic.Generator {
	tb.Helper()
	generators, err := source.Generators(tb.Context(), int64(length))
	if err != nil {
		tb.Fatal(err)
	}
	return generators()
}

func TestVarianceSumsTheCorrelations(t *testing.T) {
	for name, d := range definitions() {
		for _, slots := range []int{0, 1, 2, 3, 31, 32, 33, 200} {
			want := testSigma * testSigma * d.blockCovariance(slots, 0)
			if got := d.Variance(float64(slots)); !(math.Abs(got-want) <= 1e-8*want) {
				t.Errorf("%s: v(%d) is %.12g, not %.12g", name, slots, got, want)
			}
		}
	}
}

// drawnCovariances are those of a circulant's paths over the variance of one value, without
// sampling error: the transform of the squared deviations.
func drawnCovariances(t *testing.T, generator traffic.Generator) []float64 {
	n := generator.(*circulantGenerator).noise
	n.transform.Transform(t.Context(), n.path, floats.MulTo(n.buffer, n.deviations, n.deviations))
	return n.path
}

func TestCirculantEmbeddingIsExact(t *testing.T) {
	for name, d := range definitions() {
		for _, stride := range []int{1, 2, 7, 40} {
			for _, length := range []int{1, 16, 40} {
				r := drawnCovariances(t, newGenerator(t, d.Aggregated(int64(stride)), length))[:length]
				for lag, got := range r {
					if want := d.blockCovariance(stride, lag) / d.blockCovariance(stride, 0); !(math.Abs(got-want) < 1e-8) {
						t.Fatalf("%s, %d blocks of %d: the covariance at lag %d is %.12g, not %.12g", name, length, stride, lag, got, want)
					}
				}
			}
		}
	}
}

// The textbook correlation cancels at such lags, and its eigenvalues go negative.
func TestCirculantEmbeddingIsExactForLongSmoothPaths(t *testing.T) {
	const hurst = 0.99
	length := 1 << 20
	if testing.Short() {
		length = 1 << 15
	}
	generator := newGenerator(t, FGN(0, 1, hurst), length)
	r := drawnCovariances(t, generator)
	for lag := 1; lag < length; lag += 1 + lag/3 {
		k := float64(lag)
		want := math.Pow(k, 2*hurst) / 2 * (math.Expm1(2*hurst*math.Log1p(1/k)) + math.Expm1(2*hurst*math.Log1p(-1/k)))
		if !(math.Abs(r[lag]-want) < 1e-8) {
			t.Errorf("the correlation at lag %d is %.12g, not %.12g", lag, r[lag], want)
		}
	}
	work, rng := make([]float64, length), random.New(1, 0)
	generator.Start(rng)
	generator.Next(rng, work)
	// Differences have short memory, so that one path shows their variance.
	distance, n := floats.Distance(work[1:], work[:length-1], 2), float64(length-1)
	if got, want := distance*distance/n, 2-2*fgnCorrelation(hurst, 1); !(math.Abs(got/want-1) < 4*math.Sqrt(3/n)) {
		t.Errorf("the variance of differences is %g, not %g", got, want)
	}
}

// Each prediction must satisfy the Yule–Walker equations.
func TestHoskingIsExact(t *testing.T) {
	const length = 60
	for name, d := range definitions() {
		r, err := d.covariance.autocovariances(t.Context(), 1, length)
		if err != nil {
			t.Fatal(err)
		}
		law := newDurbin(r)
		for range length {
			law.advance()
		}
		for slot := range length + 1 {
			explained := 0.0
			for i, weight := range law.coefficients() {
				explained += weight * d.correlation(math.Abs(float64(slot-i)))
			}
			if slot == length {
				explained += law.variance
			}
			if want := d.correlation(float64(length - slot)); !(math.Abs(explained-want) < 1e-9) {
				t.Fatalf("%s: the covariance with slot %d is %.12g, not %.12g", name, slot, explained, want)
			}
		}
	}
}

func TestPathsHaveTheRightMoments(t *testing.T) {
	const length = 24
	paths := 4000
	if testing.Short() {
		paths = 200
	}
	for name, d := range definitions() {
		for method, source := range map[string]traffic.Source{"circulant": d.Model, "Hosking": d.Hosking(), "blocks": d.Aggregated(5)} {
			slots := int(source.Mean() / testMean)
			generator, rng, work := newGenerator(t, source, length), random.New(4, 0), make([]float64, length)
			var sums, squares [length]float64
			for range paths {
				generator.Start(rng)
				generator.Next(rng, work[:5])
				generator.Next(rng, work[5:])
				for i, sum := range floats.CumSum(work, work) {
					centred := sum - float64((i+1)*slots)*testMean
					sums[i] += centred
					squares[i] += centred * centred
				}
			}
			for _, i := range []int{0, 1, 6, length - 1} {
				n, variance := float64(paths), source.Variance(float64(i+1))
				if !(math.Abs(variance/d.Variance(float64((i+1)*slots))-1) < 1e-14) || !(math.Abs(sums[i]) < 4*math.Sqrt(n*variance)) ||
					!(math.Abs(squares[i]/n/variance-1) < 4*math.Sqrt(2/n)) {
					t.Errorf("%s by %s: %d values sum to %g off the mean, with variance %g for %g",
						name, method, i+1, sums[i]/n, squares[i]/n, variance)
				}
			}
		}
	}
}

func TestPathsDependOnTheStreamAloneAndAllocateNothing(t *testing.T) {
	m := FARIMA(0, 1, 0.8)
	for _, source := range []traffic.Source{m, m.Hosking()} {
		generator, rng, work := newGenerator(t, source, 101), random.New(0, 0), make([]float64, 101)
		draw := func() {
			rng.Seed(5, 0)
			generator.Start(rng)
			generator.Next(rng, work)
		}
		draw()
		first := slices.Clone(work)
		if allocations := testing.AllocsPerRun(3, draw); allocations > 0 || !slices.Equal(work, first) {
			t.Errorf("%T: %g allocations, and a path %g from the first", source, allocations, floats.Distance(work, first, 2))
		}
	}
}
