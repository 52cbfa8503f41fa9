package fit

import (
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/stat"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/hurst"
	"github.com/burstlab/burstlab/sim/internal/memo"
	"github.com/burstlab/burstlab/sim/internal/model/copula"
	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/survey"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// fitter is one way to model a trace.
type fitter struct {
	model string

	// complete sets the traffic of a candidate, which has the trace's mean and deviation already.
	complete func(context.Context, *Candidate, evidence) error

	// minSamples, if set, is the length below which this entry would repeat the one before.
	minSamples int
}

// fitters lists the candidates. Of two that score the same, the earlier is taken.
var fitters = []fitter{
	{model: "copula", complete: fitCopula(8)},
	{model: "copula", complete: fitCopula(64), minSamples: 256},
	{model: "copula", complete: fitCopula(512), minSamples: 2048},
	{model: "fgn", complete: fitGaussian(Whittle)},
	{model: "farima", complete: fitGaussian(WhittleFARIMA)},
	{model: "mfbm", complete: fitMultipleFBM},
	{model: "mginf", complete: fitFlows},
}

// Models lists those that can be fitted.
func Models() (names []string) {
	for _, f := range fitters {
		names = append(names, f.model)
	}
	return slices.Compact(names)
}

// evidence is what fitters know of a series. Each part is found once, when first asked for.
type evidence struct {
	Series
	analysis            hurst.Fit
	needs, extremeNeeds func() []traffic.Need
	sample              func() (*copula.Sample, error)
}

func newEvidence(ctx context.Context, x Series, analysis hurst.Fit) evidence {
	return evidence{
		Series: x, analysis: analysis,
		needs:        sync.OnceValue(func() []traffic.Need { return x.needs(ctx, needBuffers, x.shownTargets()) }),
		extremeNeeds: sync.OnceValue(func() []traffic.Need { return x.extremeNeeds(ctx) }),
		sample:       sync.OnceValues(func() (*copula.Sample, error) { return copula.NewSample(ctx, x.Values) }),
	}
}

// fitCopula follows the trace's variance up to a fraction of its length, 1/divisor.
func fitCopula(divisor int) func(context.Context, *Candidate, evidence) error {
	return func(ctx context.Context, c *Candidate, e evidence) error {
		sample, err := e.sample()
		if err != nil {
			return err
		}
		// H is only where the knob starts, so it needs no warning of its own.
		takeHurst(&c.Scenario, e.analysis, LocalWhittle)
		c.MaxScale = len(e.Values) / divisor
		spec, err := sample.FitToNeeds(ctx, e.needs(), c.MaxScale, c.Scenario.Hurst)
		if err != nil {
			return err
		}
		spec.Mean, spec.Sigma = e.roundedMean(), numeric.Round(spec.Sigma, sigmaDigits)
		c.Scenario = c.Scenario.WithCopula(spec)
		return nil
	}
}

// fitGaussian sets sigma so that the model's own samples of this length would
// have the trace's variance. Under long memory, a sample's is below its source's.
func fitGaussian(preferred Method) func(context.Context, *Candidate, evidence) error {
	return func(_ context.Context, c *Candidate, e evidence) error {
		c.Warnings = takeHurst(&c.Scenario, e.analysis, preferred)
		source := c.Scenario.TotalTraffic()
		seen := 1 - survey.VarianceOfMean(source, float64(len(e.Values)))/source.Variance(1)
		c.Scenario.Sigma = numeric.Round(e.Sigma/math.Sqrt(seen), sigmaDigits)
		return nil
	}
}

// fitMultipleFBM takes the error of its largest H from the local Whittle
// estimate, which likewise rests on the long time scales.
func fitMultipleFBM(_ context.Context, c *Candidate, e evidence) error {
	s := &c.Scenario
	s.Components, s.Sigma, s.HurstError = Components(e.analysis), s.Defaults().Sigma, halfWidth(e.analysis.LocalWhittle)
	return nil
}

// Components gives the analysis's sum of fGns as the parts of mfbm.
func Components(analysis hurst.Fit) memo.Interned[[]scenario.Component] {
	parts := make([]scenario.Component, len(analysis.Components))
	for i, c := range analysis.Components {
		parts[i] = scenario.Component{Hurst: c.Hurst, Sigma: c.Sigma}
	}
	return scenario.NewComponents(parts)
}

// fitFlows has r1 for the short time scales, so its H comes from the long ones.
// The marginal is the one whose skewness is nearer the trace's: with a coefficient
// of variation v, a gamma law has 2v and a lognormal one v(3 + v²).
func fitFlows(_ context.Context, c *Candidate, e evidence) error {
	s, v, skew := &c.Scenario, e.Sigma/e.Mean, stat.Skew(e.Values, nil)
	s.R1, s.Marginal = numeric.Round(e.analysis.R1, 3), "gamma"
	if math.Abs(skew-v*(3+v*v)) < math.Abs(skew-2*v) {
		s.Marginal = "lognormal"
	}
	c.Warnings = takeHurst(s, e.analysis, LocalWhittle)
	return nil
}

// Method is one way to estimate H.
type Method struct {
	Name string
	Of   func(hurst.Fit) hurst.Estimate
}

// The estimates of H, the most precise first.
var (
	Whittle       = Method{"Whittle, fGn", func(a hurst.Fit) hurst.Estimate { return a.Whittle }}
	WhittleFARIMA = Method{"Whittle, FARIMA", func(a hurst.Fit) hurst.Estimate { return a.WhittleFARIMA }}
	LocalWhittle  = Method{"local Whittle", func(a hurst.Fit) hurst.Estimate { return a.LocalWhittle }}
	Wavelet       = Method{"wavelet", func(a hurst.Fit) hurst.Estimate { return a.Wavelet }}
	VarianceTime  = Method{"variance-time", func(a hurst.Fit) hurst.Estimate { return a.VarianceTime }}
	RescaledRange = Method{"R/S", func(a hurst.Fit) hurst.Estimate { return a.RescaledRange }}
)

// takeHurst sets H from an estimate or, if that is at its edge, from the next best.
func takeHurst(s *scenario.Scenario, analysis hurst.Fit, preferred Method) warn.List {
	for _, method := range []Method{preferred, LocalWhittle, Wavelet, VarianceTime} {
		e := method.Of(analysis)
		if e.AtEdge {
			continue
		}
		s.Hurst, s.HurstError = numeric.Round(e.Hurst, 4), halfWidth(e)
		if method.Name != preferred.Name {
			return warn.List{warn.HurstFallback(method.Name, preferred.Name)}
		}
		return nil
	}
	s.Hurst = analysis.Whittle.Hurst
	return warn.List{warn.NoHurst(s.Hurst)}
}

// halfWidth is that of an estimate's 95% interval, or 0 if it has none.
func halfWidth(e hurst.Estimate) float64 {
	const maxHalfWidth = 0.5 // the parameter's range
	if math.IsNaN(e.StdError) {
		return 0
	}
	return min(maxHalfWidth, numeric.Round(estimate.Z95*e.StdError, 2))
}
