package copula

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// logTail is log P(work > x) in one slot, which is the lower bound with no buffer.
func logTail(t *testing.T, s Spec, x float64) float64 {
	t.Helper()
	theory, err := New(s).Theory(t.Context(), traffic.Question{Service: x, Horizon: 1})
	if err != nil {
		t.Fatal(err)
	}
	return theory.LogLower
}

func TestLawsHaveTheirTails(t *testing.T) {
	for _, cv := range []float64{0.005, 0.5, 3} {
		shape, index := math.Sqrt(math.Log1p(cv*cv)), 1+math.Hypot(1, 1/cv)
		for law, tail := range map[string]func(x float64) float64{
			Lognormal: func(x float64) float64 { return normalTail(math.Log(x/7)/shape + shape/2) },
			Gamma:     func(x float64) float64 { return mathext.GammaIncRegComp(1/(cv*cv), x/7/(cv*cv)) },
			Pareto:    distuv.Pareto{Xm: 7 * (index - 1) / index, Alpha: index}.Survival,
		} {
			for _, deviations := range []float64{0, 2, 12} {
				x := 7 * (1 + cv*deviations)
				got := logTail(t, Spec{Marginal: law, Mean: 7, Sigma: 7 * cv, Hurst: 0.7, Sources: 1}, x)
				near(t, fmt.Sprint(law, " with cv ", cv, " at ", x), got, math.Log(tail(x)), 0.005)
			}
		}
	}
}

// A sum of gamma variates is another, of the summed shape.
func TestSourcesAddUpFarIntoTheTail(t *testing.T) {
	for _, n := range []int{2, 7, 1000} {
		s := Spec{Marginal: Gamma, Mean: 1, Sigma: 2, Hurst: 0.7, Sources: n}
		for _, deviations := range []float64{-0.3, 1, 5, 25} {
			x := float64(n) + deviations*2*math.Sqrt(float64(n))
			want := math.Log(mathext.GammaIncRegComp(float64(n)/4, x/4))
			near(t, fmt.Sprint(n, " sources at ", x), logTail(t, s, x), want, 0.01-0.004*want)
		}
	}
	skipIfShort(t)
	s := Spec{Marginal: Lognormal, Mean: 1, Sigma: 1, Hurst: 0.7, Sources: 1e9}
	near(t, "a billion sources", logTail(t, s, 1e9+5*math.Sqrt(1e9)), math.Log(normalTail(5)), 0.05)
}

func TestSourcesAreIdleTogetherAsOftenAsChanceHasIt(t *testing.T) {
	q := Quantiles{Scores: []float64{1, 3}, Values: []float64{0, 10}, Excess: 2}
	mean, sigma := q.moments()
	s := Spec{Marginal: Fitted, Mean: mean, Sigma: sigma, Hurst: 0.5, Sources: 5, Quantiles: QuantilesOf(q.String()),
		Memory: MemoryOf("hurst=0.5 1")}
	near(t, "P(work > 0)", math.Exp(logTail(t, s, 0.01)), 1-math.Pow(normalTail(-1), 5), 0.01)
}

// Two lognormal slots have the correlation (exp(s²ρ) − 1)/(exp(s²) − 1).
func TestVarianceSumsTheLognormalCorrelations(t *testing.T) {
	for _, hurst := range []float64{0.2, 0.5, 0.9} {
		m := New(Spec{Marginal: Lognormal, Mean: 1, Sigma: 2, Hurst: hurst, Sources: 3})
		variance, correlations := 0.0, 0.0
		for slots := 1.0; slots <= 5000; slots++ {
			variance += 1 + 2*correlations
			if got := m.Variance(slots) / 12; !(math.Abs(got/variance-1) < 1e-3) {
				t.Fatalf("H %g: the variance of %g slots is %g, not %g", hurst, slots, got, variance)
			}
			rho := (math.Pow(slots+1, 2*hurst)+math.Pow(slots-1, 2*hurst))/2 - math.Pow(slots, 2*hurst)
			correlations += math.Expm1(math.Log(5)*rho) / 4
		}
		near(t, "the far exponent", math.Log10(m.Variance(1e18)/m.Variance(1e17)), max(2*hurst, 1), 1e-3)
	}
}

func TestFittedPathsHaveTheModelsMoments(t *testing.T) {
	const length, block = 1 << 18, 16
	for _, sources := range []int{1, 6} {
		s := Spec{
			Marginal: Fitted, Mean: 3, Sigma: 5, Hurst: 0.7, Sources: sources,
			Quantiles: QuantilesOf("excess=4 0:0 1:4 2:20"), Memory: MemoryOf("hurst=0.7 0.2 0 0.5 0.3"),
		}
		m, work := New(s), draw(t, s, length, 1)
		var sums []float64
		for part := range slices.Chunk(work, block) {
			sums = append(sums, block*stat.Mean(part, nil))
		}
		near(t, "the mean", stat.Mean(work, nil), m.Mean(), 4*math.Sqrt(m.Variance(length))/length)
		near(t, "a slot's variance", stat.Variance(work, nil)/float64(25*sources), 1, 0.03)
		near(t, "a block's variance", stat.Variance(sums, nil)/m.Variance(block), 1, 0.06)
		if least := slices.Min(work); least < 0 || !m.NonNegative() {
			t.Errorf("a slot brought %g", least)
		}
	}
}

func TestPeakCapsTheWorkAndKeepsTheMean(t *testing.T) {
	s := Spec{Marginal: Pareto, Mean: 10, Sigma: 10, Hurst: 0.5, Peak: 25, Sources: 2}
	work := draw(t, s, 1<<16, 1)
	near(t, "the largest work", slices.Max(work), 50, 1e-9)
	near(t, "the mean", stat.Mean(work, nil), 20, 4*stat.StdDev(work, nil)/(1<<8))
	near(t, "the variance", stat.Variance(work, nil)/New(s).Variance(1), 1, 0.05)
	for _, q := range []traffic.Question{{Service: 50}, {Service: 40, Buffer: 101, Horizon: 10}} {
		if plan, err := New(s).Prepare(t.Context(), Scan, q); err != nil || !plan.Exact || !math.IsInf(plan.LogLower, -1) {
			t.Errorf("%+v cannot overflow, but has the plan %+v and the error %v", q, plan.Bounds, err)
		}
	}
}

func TestKnobsAdjustAFit(t *testing.T) {
	fit := Spec{Marginal: Fitted, Hurst: 0.7, Sources: 1, Quantiles: QuantilesOf("excess=4 0:0 1:4 2:20"),
		Memory: MemoryOf("hurst=0.7 0.6 0.1 0.1 0.1 0.05 0.03 0.02")}
	for _, moments := range [][2]float64{{3, 1}, {3, 20}, {300, 5}} {
		fit.Mean, fit.Sigma = moments[0], moments[1]
		h := New(fit).source().marginal
		mean, variance := h.moments()
		near(t, "the mean", mean, 0, 1e-9)
		near(t, "the variance", variance, 1, 1e-6)
		if least := fit.Mean + fit.Sigma*h.bottom(); least < -1e-9 {
			t.Errorf("mean %g and sigma %g bring the work down to %g", fit.Mean, fit.Sigma, least)
		}
	}
	fitted := fit.memory().variance(16)
	for _, change := range []float64{-0.1, 1e-9, 0.1} {
		fit.Hurst = 0.7 + change
		near(t, fmt.Sprint("the latent variance at H ", fit.Hurst), fit.memory().variance(16)/fitted, math.Pow(16, 2*change), 0.02)
	}
}

func TestCheckRefusesInOneLine(t *testing.T) {
	const quantiles, memory = "0:0 1:4", "hurst=0.7 1"
	for want, s := range map[string]Spec{
		"marginal poisson":  {Marginal: "poisson", Mean: 1, Sigma: 1},
		"mean 0":            {Marginal: Gamma, Sigma: 1},
		"sigma 2000":        {Marginal: Gamma, Mean: 1, Sigma: 2000},
		"peak 1 ":           {Marginal: Gamma, Mean: 1, Sigma: 1, Peak: 1},
		"marginal fitted":   {Marginal: Fitted, Mean: 1, Sigma: 1},
		"mean -1":           {Marginal: Fitted, Mean: -1, Sigma: 1, Quantiles: QuantilesOf(quantiles), Memory: MemoryOf(memory)},
		"quantiles has 1 p": {Marginal: Fitted, Quantiles: QuantilesOf("0:0"), Memory: MemoryOf(memory)},
		"throughout":        {Marginal: Fitted, Quantiles: QuantilesOf("0:2 1:2"), Memory: MemoryOf(memory)},
		"in order":          {Marginal: Fitted, Quantiles: QuantilesOf("0:2 1:1"), Memory: MemoryOf(memory)},
		`"1:NaN"`:           {Marginal: Fitted, Quantiles: QuantilesOf("0:2 1:NaN"), Memory: MemoryOf(memory)},
		"mean excess":       {Marginal: Fitted, Quantiles: QuantilesOf("excess=-1 " + quantiles), Memory: MemoryOf(memory)},
		"a growth":          {Marginal: Fitted, Quantiles: QuantilesOf("growth=9 " + quantiles), Memory: MemoryOf(memory)},
		"begin with":        {Marginal: Fitted, Quantiles: QuantilesOf(quantiles), Memory: MemoryOf("0.5 0.5")},
		"from 0 to 1":       {Marginal: Fitted, Quantiles: QuantilesOf(quantiles), Memory: MemoryOf("hurst=0.7 -1")},
		"at most 1":         {Marginal: Fitted, Mean: 1, Sigma: 2, Quantiles: QuantilesOf("0:0 0.01:1"), Memory: MemoryOf(memory)},
		"no weight":         {Marginal: Fitted, Quantiles: QuantilesOf(quantiles), Memory: MemoryOf("hurst=0.7 0 0")},
	} {
		if refusal, is := errors.AsType[*input.Error](s.Check()); !is || !strings.Contains(refusal.Error(), want) {
			t.Errorf("%+v: got %v, want a refusal with %q", s, s.Check(), want)
		}
	}
}

// Whatever a file holds must be refused or give numbers.
func FuzzFittedText(f *testing.F) {
	f.Add("excess=4 0:0 1:4 2:20", "hurst=0.7 0.2 0 0.8", 3.0, 5.0, 0.7, 0.0, uint8(0))
	f.Add("excess=0 growth=2 -7:-1e90 7:0", "hurst=0.01 0 1", -3.0, 1e-9, 0.99, 1.0, uint8(2))
	f.Add("6.9:0 7:1", "hurst=0.5 1e-50", 1.0, 1e9, 0.1, 0.0, uint8(1))
	f.Add("-7:0 -6.999:1", "hurst=0.5 0 0 1", 1.0, 9.0, 0.9, 1.5, uint8(1))
	f.Fuzz(func(t *testing.T, quantiles, memory string, mean, sigma, hurst, peak float64, extraSources uint8) {
		s := Spec{Fitted, mean, sigma, hurst, peak, 1 + int(extraSources%4), QuantilesOf(quantiles), MemoryOf(memory)}
		inRange := math.Abs(mean) < 1e15 && sigma > 1e-15 && sigma < 1e15 && hurst > 0 && hurst < 1 && peak >= 0 && peak < 1e15
		if !inRange || s.Check() != nil {
			return
		}
		m := New(s)
		theory, err := m.Theory(t.Context(), traffic.Question{Service: m.Mean() + sigma, Buffer: 5 * sigma})
		if err != nil || !(theory.LogAsymptote <= 0) || !(m.Variance(100) > 0) || math.IsNaN(stat.Mean(draw(t, s, 64, 1), nil)) {
			t.Errorf("%+v has the theory %+v, the variance %g and the error %v", s, theory, m.Variance(100), err)
		}
	})
}
