package mginf

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

func generatorOf(t *testing.T, m *Model, length int64) traffic.Generator {
	t.Helper()
	newGenerator, err := m.Generators(t.Context(), length)
	if err != nil {
		t.Fatal(err)
	}
	return newGenerator()
}

// checkMoments compares the first slot, the last and the sum of whole paths with theory.
func checkMoments(t *testing.T, m *Model, g traffic.Generator, length int) {
	t.Helper()
	paths := 3000
	if testing.Short() {
		paths = 1000
	}
	rng, work := random.New(1, 0), make([]float64, length)
	samples := map[string][]float64{}
	for range paths {
		g.Start(rng)
		g.Next(rng, work)
		first, last := work[0]-m.Mean(), work[length-1]-m.Mean()
		sum := float64(length) * (stat.Mean(work, nil) - m.Mean())
		for name, value := range map[string]float64{
			"first mean": first, "last mean": last,
			"first variance":      first*first - m.Variance(1),
			"last variance":       last*last - m.Variance(1),
			"variance of the sum": sum*sum - m.Variance(float64(length)),
			"variance of a pair":  math.Pow(last+work[length-2]-m.Mean(), 2) - m.Variance(2),
		} {
			samples[name] = append(samples[name], value)
		}
	}
	for name, values := range samples {
		if z := stat.Mean(values, nil) / stat.StdErr(stat.StdDev(values, nil), float64(paths)); !(math.Abs(z) < 4.5) {
			t.Errorf("mean %g, %+v: the %s is %.1f standard errors off", m.Mean(), m.law, name, z)
		}
	}
}

func TestPathsAreStationaryWithTheRightVariance(t *testing.T) {
	const length = 100
	for _, m := range []*Model{
		New(0.5, 0.7, 0.5), New(20, 0.7, 0.5), New(20, 0.999, 0.5), New(300, 0.6, 0.95), New(300, 0.8, 0.9999),
		New(32768, 0.6, 0.1), New(1e6, 0.501, 1e-6),
		NewMapped(10, 5, 0.8, 0.6, "lognormal"), NewMapped(10, 15, 0.7, 0.5, "gamma"), NewMapped(10, 2, 0.7, 0.5, "pareto"),
	} {
		checkMoments(t, m, generatorOf(t, m, length), length)
	}
}

func TestDrawingEveryFlowGivesTheSameProcess(t *testing.T) {
	m := New(100, 0.8, 0.5)
	checkMoments(t, m, m.newGeneratorTables(50, 0).newGenerator(), 50)
}

// Here most flows outlast the tables and the ring, and end from the heap.
func TestLongFlowsEndOnTime(t *testing.T) {
	if testing.Short() {
		t.Skip("needs long paths")
	}
	m := New(30, 0.6, 0.9999)
	checkMoments(t, m, generatorOf(t, m, 7000), 7000)
}

func TestStreamingKeepsItsMemoryAndItsPath(t *testing.T) {
	m := New(100, 0.9, 0.5)
	whole, pieces := make([]float64, 1000), make([]float64, 1000)
	g, rng := generatorOf(t, m, 1e15), random.New(1, 0)
	g.Start(rng)
	g.Next(rng, whole)
	rng.Seed(1, 0)
	g.Start(rng)
	for piece := range slices.Chunk(pieces, 7) {
		g.Next(rng, piece)
	}
	if !slices.Equal(whole, pieces) {
		t.Error("a path depends on more than its stream")
	}
	if allocations := testing.AllocsPerRun(200, func() { g.Next(rng, whole) }); allocations > 0 {
		t.Errorf("%g allocations for each 1,000 slots", allocations)
	}
	if c := g.(*generator).calendar; len(c.ring) > 4096 || len(c.far) > 200 {
		t.Errorf("100 flows take a ring of %d and a heap of %d", len(c.ring), len(c.far))
	}
}

func TestTooManyLongFlowsAreRefused(t *testing.T) {
	_, err := New(1e9, 0.95, 0.9).Generators(t.Context(), 1e12)
	checkRefused(t, err, "too many long flows")
}

func TestMappedMarginalsFollowTheirLaws(t *testing.T) {
	const mean, sigma = 10, 5
	logVariance, index := math.Log(1.25), 1+math.Sqrt(5)
	for marginal, law := range map[string]interface{ CDF(float64) float64 }{
		"lognormal": distuv.LogNormal{Mu: math.Log(mean) - logVariance/2, Sigma: math.Sqrt(logVariance)},
		"gamma":     distuv.Gamma{Alpha: 4, Beta: 0.4},
		"pareto":    distuv.Pareto{Xm: mean * (index - 1) / index, Alpha: index},
	} {
		m := NewMapped(mean, sigma, 0.7, 0.5, marginal)
		for flows := int64(900); flows < 1150; flows += 10 {
			poisson := distuv.Poisson{Lambda: mappedFlows}
			want := poisson.CDF(float64(flows)) - poisson.Prob(float64(flows))/2
			if got := law.CDF(m.work(flows)); math.Abs(got-want) > 0.001 {
				t.Errorf("%s: %d flows map to quantile %g, want %g", marginal, flows, got, want)
			}
		}
		if got := math.Sqrt(m.Variance(1)); !near(got, sigma, 0.005) {
			t.Errorf("%s: sigma is %g, want %d", marginal, got, sigma)
		}
	}
}

// A Gaussian correlation r becomes (e^(s²r) - 1)/(e^(s²) - 1) under a lognormal
// mapping, and a thousand flows are nearly Gaussian.
func TestMappingBendsTheCorrelation(t *testing.T) {
	m := NewMapped(10, 10, 0.7, 0.5, "lognormal")
	if got, want := m.Variance(2)/(2*m.Variance(1))-1, math.Sqrt2-1; !near(got, want, 0.01) {
		t.Errorf("r(1) is %g, want %g", got, want)
	}
}

func TestExtremeSpreadsStayFinite(t *testing.T) {
	for _, marginal := range []string{"lognormal", "gamma", "pareto"} {
		for _, sigma := range []float64{1e-12, 1e-3, 30, 1e4, 1e15} {
			m := NewMapped(1, sigma, 0.7, 0.5, marginal)
			if work := m.mapping.work; !slices.IsSorted(work) || !(work[0] >= 0) || !(m.Variance(1000) < math.Inf(1)) {
				t.Errorf("%s with sigma %g: work from %g to %g, variance %g", marginal, sigma, work[0], work[len(work)-1], m.Variance(1000))
			}
		}
	}
}
