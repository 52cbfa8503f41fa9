package fit

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/burstlab/burstlab/sim/internal/hurst"
	"github.com/burstlab/burstlab/sim/internal/scenario/scenariotest"
	"github.com/burstlab/burstlab/sim/internal/simulate"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

func TestFitRecoversEachModel(t *testing.T) {
	skipIfShort(t)
	const length = 1 << 15
	for _, flags := range []string{
		"--model fgn --hurst 0.8 --mean 100 --sigma 10",
		"--model farima --hurst 0.7 --mean 100 --sigma 10",
		"--model mfbm --components 0.8:6,0.5:8 --mean 100",
		"--model mginf --hurst 0.7 --r1 0.4 --mean 100 --sigma 70 --marginal lognormal",
	} {
		truth := scenariotest.New(t, flags+" --service 200")
		s := fitOne(t, truth.Model, drawn(t, flags, length))
		// HurstError is 1.96 standard errors.
		if s.Marginal != truth.Marginal || math.Abs(s.Hurst-truth.Hurst) > 1.8*s.HurstError {
			t.Errorf("%s: got %v", flags, s.Flags())
		}
		for size := 1.0; size <= 256; size *= 2 {
			// The error of a variance from length/size blocks, and 5% for long memory.
			if ratio := s.TotalTraffic().Variance(size) / truth.TotalTraffic().Variance(size); math.Abs(math.Log(ratio)) > 3*math.Sqrt(0.05*0.05+2*size/length) {
				t.Errorf("%v has %.2f times the variance of its source over %g slots", s.Flags(), ratio, size)
			}
		}
	}
}

// At this H and length the sample variance is 37% short of the source's.
func TestFittedSigmaAllowsForLongMemory(t *testing.T) {
	skipIfShort(t)
	const length, paths, hurst = 512, 16, 0.92
	var ratios []float64
	for seed := range paths {
		ratios = append(ratios, math.Log(fitOne(t, "fgn", drawn(t, fmt.Sprint("--hurst ", hurst, " --seed ", seed), length)).Sigma))
	}
	mean, deviation := stat.MeanStdDev(ratios, nil)
	if uncorrected := math.Log(1-math.Pow(length, 2*hurst-2)) / 2; math.Abs(mean) > 3.5*deviation/math.Sqrt(paths) || mean < uncorrected/2 {
		t.Errorf("sigma is typically %.3f, want 1", math.Exp(mean))
	}
}

func TestScoreCountsTooLittleDouble(t *testing.T) {
	got := scoreOf([]float64{0.5, 1.1, 2})
	if want := (3*math.Ln2 + math.Log(1.1)) / 3; math.Abs(got.Penalty-want) > 1e-12 || got.MedianError != 0.5 ||
		got.Lowest != 0.5 || got.Highest != 2 {
		t.Errorf("got %+v, want a penalty of %v", got, want)
	}
}

// Gaussian models need too little for skewed traffic, however well they match its variance.
func TestSkewedTrafficGetsTheCopula(t *testing.T) {
	skipIfShort(t)
	f := must(traceOf(t, drawn(t, "--model mginf --mean 10 --sigma 20 --marginal lognormal", 3000)).Fit(t.Context(), Options{}))(t)
	best, fgn := must(f.Model(""))(t), must(f.Model("fgn"))(t)
	if best != f.Candidates[0] || best.Scenario.Model != "copula" || best.Score.Penalty > fgn.Score.Penalty/3 || fgn.Score.Lowest > 0.6 {
		t.Errorf("chose %s with %+v, and fgn has %+v", best.Scenario.Model, best.Score, fgn.Score)
	}
	for i, c := range f.Candidates[1:] {
		if c.Score.Penalty < f.Candidates[i].Score.Penalty || c.Scenario.Measured.Empty() {
			t.Errorf("candidate %d has %+v and the points %q", i+2, c.Score, c.Scenario.Measured)
		}
	}
}

func TestTrueModelScoresWell(t *testing.T) {
	skipIfShort(t)
	values := drawn(t, "--hurst 0.6 --mean 10", 1<<15)
	s := fitOne(t, "fgn", values)
	e := newEvidence(t.Context(), newSeries(values), hurst.Fit{})
	// A need rests on 32 slots or more, which fix it to a tenth of a deviation or so, of the six above the least value.
	if got := must(score(t.Context(), s, e))(t); got.MedianError > 0.02 {
		t.Errorf("the true model has %+v", got)
	}
	s.Sigma *= 2
	if got := must(score(t.Context(), s, e))(t); got.Lowest < 1.02 || got.Highest < 1.3 {
		t.Errorf("with twice the deviation it has %+v", got)
	}
}

// ranked is a fit of the given candidates, the best first.
func ranked(t *testing.T, candidates ...string) *Fit {
	t.Helper()
	f := &Fit{}
	for i, flags := range candidates {
		s := scenariotest.New(t, flags)
		at := slices.IndexFunc(fitters, func(entry fitter) bool { return entry.model == s.Model })
		f.Candidates = append(f.Candidates, &Candidate{Scenario: s, fitter: &fitters[at], Score: Score{Penalty: float64(i)}})
	}
	return f
}

func TestOnlyAModelThatReachesRareTargetsIsChosenUnnamed(t *testing.T) {
	f := ranked(t, "--model mginf --marginal gamma", "--model farima", "--model fgn")
	f.Candidates[1].Refusal = errors.New("unsuited")
	if best, named := must(f.Model(""))(t), must(f.Model("mginf"))(t); best != f.Candidates[2] || named != f.Candidates[0] {
		t.Errorf("chose %s, and by name %s", best.Scenario.Model, named.Scenario.Model)
	}
}

func TestCaveatIsTheFirstWarningThatIsNotAboutHAlone(t *testing.T) {
	aboutH := warn.List{warn.HurstAtUpperEdge(0.99), warn.HurstByScale(0.6, 0.9, 10), warn.ExcessVariance(32, 2)}
	spike := warn.Spike(7, 0.5)
	if got := caveat(aboutH); got != "" {
		t.Errorf("got %q", got)
	}
	if got := caveat(aboutH.With(spike, warn.ShortTrace(64))); got != spike.Text {
		t.Errorf("got %q", got)
	}
}

func TestAwkwardTracesGetASoundModel(t *testing.T) {
	skipIfShort(t)
	for _, c := range []struct {
		name   string
		length int
		value  func(i int, rng *rand.Rand) float64
		caveat bool
	}{
		{"mostly zeros", 250, func(_ int, rng *rand.Rand) float64 { return max(0, 1000*(rng.Float64()-0.9)) }, true},
		{"two values", 500, func(_ int, rng *rand.Rand) float64 { return float64(1500 * rng.IntN(2)) }, false},
		{"one spike", 500, func(i int, rng *rand.Rand) float64 { return 100 + rng.Float64() + 1e7*float64(1/(1+(i-99)*(i-99))) }, true},
		{"negative", 500, func(_ int, rng *rand.Rand) float64 { return 10*rng.NormFloat64() - 5 }, false},
		{"64 samples", 64, func(_ int, rng *rand.Rand) float64 { return rng.ExpFloat64() }, true},
	} {
		rng, values := rand.New(rand.NewPCG(1, 2)), make([]float64, c.length)
		for i := range values {
			values[i] = c.value(i, rng)
		}
		best := must(must(traceOf(t, values).Fit(t.Context(), Options{}))(t).Model(""))(t)
		s := best.Scenario
		if s.Validate() != nil || !(best.Score.Lowest > 0.5) || (c.caveat && s.Caveat == "") {
			t.Errorf("%s: got %s with %+v, the caveat %q and %v", c.name, s.Model, best.Score, s.Caveat, s.Validate())
		}
		if warnings := must(Check(t.Context(), s, simulate.Options{}))(t); warnings.Has(warn.CodeModelOptimistic) {
			t.Errorf("%s: %q", c.name, warnings)
		}
	}
}
