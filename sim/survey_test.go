package sim_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/burstlab/burstlab/sim"
)

// surveyCase is a model with its moments in closed form.
type surveyCase struct {
	model, settings    string
	mean, variance, r1 float64 // r1 is NaN where it has no closed form
}

// surveyOnOff is 6 sources of peak 2. One ends a period with probability 1/mean a slot.
func surveyOnOff(on, off string, onMean, offMean float64) surveyCase {
	p := onMean / (onMean + offMean)
	return surveyCase{"onoff", "sources=6 peak=2 on=" + on + " off=" + off, 12 * p, 24 * p * (1 - p), 1 - 1/onMean - 1/offMean}
}

func surveyCases() []surveyCase {
	fgn := func(h float64) float64 { return math.Pow(2, 2*h-1) - 1 }
	const zetaMean = 2.612375348685488 / 1.341487257250917 // ζ(1.5)/ζ(2.5)
	const mapped = "hurst=0.8 r1=0.6 mean=20 sigma=4 marginal="
	return []surveyCase{
		{"fgn", "hurst=0.85 mean=3 sigma=2 sources=4", 12, 16, fgn(0.85)},
		{"fgn", "hurst=0.2", 0, 1, fgn(0.2)},
		{"mfbm", "components=0.9:1,0.5:2 mean=3", 3, 5, fgn(0.9) / 5},
		{"farima", "hurst=0.8 mean=3 sigma=2", 3, 4, 0.3 / 0.7},
		{"ar1", "r1=0.9 mean=3 sigma=2", 3, 4, 0.9},
		surveyOnOff("geometric:mean=5", "geometric:mean=10", 5, 10),
		surveyOnOff("pareto:alpha=1.4,mean=5", "geometric:mean=10", 5, 10),
		surveyOnOff("weibull:shape=0.4,mean=5", "pareto:alpha=2.5,mean=4", 5, 4),
		surveyOnOff("zeta:rho=1.5", "weibull:shape=2,mean=6", zetaMean, 6),
		{"mginf", "hurst=0.8 r1=0.6 mean=20", 20, 20, 0.6},
		{"mginf", "hurst=0.6 r1=0.9 mean=500 sources=3", 1500, 1500, 0.9},
		{"mginf", mapped + "lognormal", 20, 16, math.NaN()},
		{"mginf", mapped + "gamma", 20, 16, math.NaN()},
		{"mginf", mapped + "pareto", 20, 16, math.NaN()},
		{"copula", "hurst=0.8 mean=20 sigma=8 marginal=lognormal", 20, 64, math.NaN()},
		{"copula", "hurst=0.3 mean=2 sigma=3 marginal=gamma sources=6", 12, 54, math.NaN()},
	}
}

// Every generator must have its model's mean, variance and autocorrelation in
// the first slot as in later ones. Moments are taken across independent paths,
// so their standard errors hold whatever the memory.
func TestGeneratorsConform(t *testing.T) {
	const length, deviations = 64, 4.2
	paths := 8000
	if testing.Short() {
		paths = 1000
	}
	for _, c := range surveyCases() {
		s := traceSource(t, c.model, c.settings)
		theory := traceMust(sim.SurveyModel(t.Context(), s))(t)
		variance, correlations := theory.VarianceTime[1].Y[0], theory.Correlation[1].Y
		if mean, _, _ := s.Totals(); math.Abs(mean-c.mean) > 1e-6 || math.Abs(variance/c.variance-1) > 0.01 ||
			math.Abs(correlations[1]-c.r1) > 1e-6 {
			t.Errorf("%v: theory has mean %g, variance %g and r1 %g", c, mean, variance, correlations[1])
		}
		work := traceValues(t, s, sim.Generation{Length: length, Paths: int64(paths)})
		floats.AddConst(-c.mean, work)
		check := func(what string, slot, lag int, want float64, moment func(now, later float64) float64) {
			var values []float64
			for path := range slices.Chunk(work, length) {
				values = append(values, moment(path[slot-1], path[slot-1+lag]))
			}
			if got, deviation := stat.MeanStdDev(values, nil); !(math.Abs(got-want) <= deviations*deviation/math.Sqrt(float64(paths))) {
				t.Errorf("%s %s: the %s at slot %d and lag %d is %.4g, want %.4g", c.model, c.settings, what, slot, lag, got, want)
			}
		}
		for _, slot := range []int{1, 2, 8, 32} {
			check("mean's error", slot, 0, 0, func(now, _ float64) float64 { return now })
			for _, lag := range []int{0, 1, 4, 32} {
				check("covariance", slot, lag, variance*correlations[lag], func(now, later float64) float64 { return now * later })
			}
		}
	}
}

func TestSurveyMeasuresItsTrace(t *testing.T) {
	const length = 10000
	values := traceValues(t, traceSource(t, "fgn", "hurst=0.9 mean=10"), sim.Generation{Length: length, Paths: 1})
	fit := traceMust(traceOf(t, values, sim.TraceOptions{}).Fit(t.Context(), "farima"))(t)
	v := traceMust(fit.Survey(t.Context(), fit.Scenario))(t)

	mean, variance := stat.PopMeanVariance(values, nil)
	if got := v.Aggregates[0].Y; !slices.Equal(got, values[:len(got)]) {
		t.Error("the finest aggregate is not the trace")
	}
	floats.AddConst(-mean, values)
	for lag, got := range v.Correlation[0].Y {
		if want := floats.Dot(values[lag:], values[:length-lag]) / length / variance; math.Abs(got-want) > 1e-9 {
			t.Errorf("lag %d: got %g, want %g", lag, got, want)
		}
	}
	var names []string
	for _, curve := range v.VarianceTime {
		// Every curve starts where the trace does, but mfbm is matched over all scales.
		names = append(names, curve.Name)
		if curve.Name != "mfbm fit" && math.Abs(curve.Y[0]/variance-1) > 1e-3 {
			t.Errorf("%s has variance %g, and the trace %g", curve.Name, curve.Y[0], variance)
		}
	}
	if want := []string{"trace", "farima", "no memory", "fgn fit", "mfbm fit"}; !slices.Equal(names, want) {
		t.Errorf("got curves %q, want %q", names, want)
	}
	if density := v.Marginal[0]; math.Abs(floats.Sum(density.Y)*(density.X[1]-density.X[0])-1) > 1e-9 {
		t.Errorf("the density does not integrate to 1: %v", density)
	}
}
