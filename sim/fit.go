package sim

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/burstlab/burstlab/sim/internal/fit"
	"github.com/burstlab/burstlab/sim/internal/hurst"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/simulate"
	"github.com/burstlab/burstlab/sim/internal/survey"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// ErrCumulative is the refusal to fit a running total. Reading the trace again
// with [TraceOptions.Difference] mends it.
var ErrCumulative = hurst.ErrCumulative

// HurstEstimate is one method's value of H. At the edge of its range there is none.
type HurstEstimate struct {
	Method   string    `json:"-"`
	Hurst    Number    `json:"hurst"`
	StdError Number    `json:"std_error"`
	CI       [2]Number `json:"ci"` // at 95%
	AtEdge   bool      `json:"at_edge"`
}

func newHurstEstimate(method string, e hurst.Estimate) HurstEstimate {
	h := HurstEstimate{Method: method, Hurst: Number(e.Hurst), StdError: Number(e.StdError), AtEdge: e.AtEdge}
	if e.AtEdge {
		h.Hurst = noNumber
	}
	h.CI = [2]Number{h.Hurst - 1.96*h.StdError, h.Hurst + 1.96*h.StdError}
	return h
}

// HurstEstimates holds every method's value of H.
type HurstEstimates struct {
	Whittle       HurstEstimate `json:"whittle"`
	WhittleFARIMA HurstEstimate `json:"whittle_farima"`
	LocalWhittle  HurstEstimate `json:"local_whittle"`
	Wavelet       HurstEstimate `json:"wavelet"`
	VarianceTime  HurstEstimate `json:"variance_time"`
	RescaledRange HurstEstimate `json:"rescaled_range"`
}

// All lists the estimates, the most precise first.
func (e HurstEstimates) All() []HurstEstimate {
	return []HurstEstimate{e.Whittle, e.WhittleFARIMA, e.LocalWhittle, e.Wavelet, e.VarianceTime, e.RescaledRange}
}

// Fit is what a trace says about its source. Its scenario is the fitted model.
type Fit struct {
	Reading
	R1         float64        `json:"r1"`
	Estimates  HurstEstimates `json:"estimates"`
	Components string         `json:"components"` // of the mfbm that matches the variance-time curve

	// Cumulative says that the series looks like a running total.
	Cumulative   bool     `json:"cumulative"`
	Warnings     []string `json:"warnings"`
	WarningCodes []string `json:"warning_codes"`

	Record

	trace    *Trace
	analysis hurst.Fit
	measured string
}

// Fit estimates H in several ways, and builds a model of the trace: fgn if the
// name is empty. It warns if that model is far more optimistic than the trace's
// own queue.
func (t *Trace) Fit(ctx context.Context, model string) (Fit, error) {
	a, err := hurst.Analyse(ctx, t.values)
	if err != nil {
		return Fit{}, err
	}
	if t.wrapping {
		a.Cumulative, a.Warnings = true, warn.List{warn.WrappingCounter()}
	}
	parts := make([][]float64, len(a.Components))
	for i, c := range a.Components {
		parts[i] = []float64{c.Hurst, c.Sigma}
	}
	f := Fit{
		Reading: t.Reading, R1: a.R1, Components: param.FormatTuples(parts), Cumulative: a.Cumulative,
		Estimates: HurstEstimates{
			newHurstEstimate("Whittle, fGn", a.Whittle), newHurstEstimate("Whittle, FARIMA", a.WhittleFARIMA),
			newHurstEstimate("local Whittle", a.LocalWhittle), newHurstEstimate("wavelet", a.Wavelet),
			newHurstEstimate("variance-time", a.VarianceTime), newHurstEstimate("R/S", a.RescaledRange),
		},
		trace: t, analysis: a, measured: t.measure(ctx),
	}
	s, notes, err := f.fitModel(cmp.Or(model, scenario.DefaultModel))
	if err != nil {
		return Fit{}, err
	}
	optimism, err := fit.Check(ctx, s.spec(), simulate.Options{})
	f.Record = newRecord(s)
	f.Warnings, f.WarningCodes = slices.Concat(a.Warnings, notes, optimism).Split()
	return f, cmp.Or(err, ctx.Err())
}

// Trace returns the trace that was fitted.
func (f Fit) Trace() *Trace { return f.trace }

// Model returns the scenario of another model of the same trace.
func (f Fit) Model(name string) (Scenario, error) {
	s, _, err := f.fitModel(name)
	return s, err
}

// FittedModels lists the models that can be fitted to a trace.
func FittedModels() []string {
	return slices.DeleteFunc(scenario.ModelNames(), func(name string) bool { return fitters[name] == nil })
}

// fitters complete a scenario from a trace, and return their warnings.
var fitters = map[string]func(*Scenario, Fit) warn.List{"fgn": fitFGN, "farima": fitFARIMA, "mfbm": fitMultipleFBM, "mginf": fitFlows}

func (f Fit) fitModel(name string) (s Scenario, warnings warn.List, err error) {
	if name, err = param.Choose("model", name, scenario.ModelNames()); err != nil {
		return s, nil, err
	}
	s = f.trace.Scenario()
	s.Model, s.Measured, s.Hurst = name, f.measured, s.spec().Defaults().Hurst
	complete := fitters[name]
	if complete == nil {
		return s, nil, input.Errorf("model %s cannot be fitted to a trace: use %s", name, param.OneOf(FittedModels()))
	}
	warnings = complete(&s, f)
	// The most serious warning goes with the scenario. Those about the time scales do
	// not, since every run holds its own model against the trace.
	all := slices.Concat(f.analysis.Warnings, warnings)
	if at := slices.IndexFunc(all, func(w warn.Warning) bool { return w.Code != warn.CodeHurstByScale && w.Code != warn.CodeExcessVariance }); at >= 0 {
		s.Caveat = all[at].Text
	}
	if err := s.Validate(); err != nil {
		return s, nil, input.Errorf("model %s does not suit this trace, so use fgn or mfbm (%v)", name, err)
	}
	return s, warnings, nil
}

// takeHurst sets H from an estimate or, if that is at its edge, from the next best.
func takeHurst(s *Scenario, f Fit, first HurstEstimate) (warnings warn.List) {
	s.Hurst = min(max(f.analysis.Whittle.Hurst, 0.01), 0.99)
	for _, e := range []HurstEstimate{first, f.Estimates.LocalWhittle, f.Estimates.Wavelet, f.Estimates.VarianceTime} {
		if e.AtEdge {
			continue
		}
		s.Hurst, s.HurstError = param.Round(float64(e.Hurst), 4), e.halfWidth()
		if e.Method != first.Method {
			warnings = append(warnings, warn.HurstFallback(e.Method, first.Method))
		}
		return warnings
	}
	return warn.List{warn.NoHurst(s.Hurst)}
}

func (e HurstEstimate) halfWidth() float64 {
	if !e.StdError.Exists() {
		return 0
	}
	return min(0.5, param.Round(1.96*float64(e.StdError), 2))
}

func fitFGN(s *Scenario, f Fit) warn.List { return fitGaussian(s, f, f.Estimates.Whittle) }

func fitFARIMA(s *Scenario, f Fit) warn.List { return fitGaussian(s, f, f.Estimates.WhittleFARIMA) }

// fitGaussian sets sigma so that the model's own samples of this length would
// have the trace's variance. Under long memory, a sample's is below its source's.
func fitGaussian(s *Scenario, f Fit, first HurstEstimate) warn.List {
	warnings := takeHurst(s, f, first)
	source := s.spec().Traffic()
	seen := 1 - survey.VarianceOfMean(source, float64(f.Samples))/source.Variance(1)
	s.Sigma = param.Round(f.Sigma/math.Sqrt(seen), 5)
	return warnings
}

// fitMultipleFBM takes the doubt about its largest H from the local Whittle
// estimate, which likewise rests on the long time scales.
func fitMultipleFBM(s *Scenario, f Fit) warn.List {
	s.Components, s.Sigma, s.HurstError = f.Components, s.spec().Defaults().Sigma, f.Estimates.LocalWhittle.halfWidth()
	return nil
}

// fitFlows has r1 for the short time scales, so its H comes from the long ones.
// The marginal is the one whose skewness is nearer the trace's.
func fitFlows(s *Scenario, f Fit) warn.List {
	variation, skew := f.Sigma/f.Mean, stat.Skew(f.trace.values, nil)
	s.R1, s.Marginal = param.Round(f.R1, 3), "gamma"
	if math.Abs(skew-variation*(3+variation*variation)) < math.Abs(skew-2*variation) {
		s.Marginal = "lognormal"
	}
	return takeHurst(s, f, f.Estimates.LocalWhittle)
}
