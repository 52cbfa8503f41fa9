package sim

import (
	"cmp"
	"context"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/fit"
	"github.com/burstlab/burstlab/sim/internal/hurst"
	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/simulate"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// ErrCumulative is the refusal to fit a running total. Reading the trace again
// with [TraceOptions.Difference] mends it.
var ErrCumulative = hurst.ErrCumulative

// HurstEstimate is one method's value of H.
type HurstEstimate struct {
	Method   string    `json:"-"`         // its name, for people
	Hurst    Number    `json:"hurst"`     // from 0.01 to 0.99; none if AtEdge
	StdError Number    `json:"std_error"` // none if the method has none
	CI       [2]Number `json:"ci"`        // low and high, at 95%
	AtEdge   bool      `json:"at_edge"`   // the estimate ran into an end of its range
}

// HurstEstimates holds every method's value of H.
type HurstEstimates struct {
	Whittle       HurstEstimate `json:"whittle"`        // from the spectrum of fGn, at all frequencies
	WhittleFARIMA HurstEstimate `json:"whittle_farima"` // likewise from that of FARIMA
	LocalWhittle  HurstEstimate `json:"local_whittle"`  // from the lowest frequencies
	Wavelet       HurstEstimate `json:"wavelet"`        // from the energy in each octave
	VarianceTime  HurstEstimate `json:"variance_time"`  // from the variances of sums
	RescaledRange HurstEstimate `json:"rescaled_range"` // from the growth of R/S
}

// All lists the estimates, the most precise first.
func (e HurstEstimates) All() []HurstEstimate {
	return []HurstEstimate{e.Whittle, e.WhittleFARIMA, e.LocalWhittle, e.Wavelet, e.VarianceTime, e.RescaledRange}
}

func newHurstEstimates(analysis hurst.Fit) HurstEstimates {
	by := func(method fit.Method) HurstEstimate {
		e := method.Of(analysis)
		h := HurstEstimate{Method: method.Name, Hurst: Number(e.Hurst), StdError: Number(e.StdError), AtEdge: e.AtEdge}
		if e.AtEdge {
			h.Hurst = noNumber
		}
		h.CI = [2]Number{h.Hurst - estimate.Z95*h.StdError, h.Hurst + estimate.Z95*h.StdError}
		return h
	}
	return HurstEstimates{
		Whittle: by(fit.Whittle), WhittleFARIMA: by(fit.WhittleFARIMA), LocalWhittle: by(fit.LocalWhittle),
		Wavelet: by(fit.Wavelet), VarianceTime: by(fit.VarianceTime), RescaledRange: by(fit.RescaledRange),
	}
}

// ModelScore sets the service that a candidate model needs beside what the replayed
// trace needs, at several buffers and targets. Ratios are the model's over the
// trace's. The numbers do not exist if the model does not suit the trace.
type ModelScore struct {
	Model    string `json:"model"`     // one of [FittedModels]
	MaxScale Number `json:"max_scale"` // the longest time scale that it follows, in slots; none if its memory has no end

	Score        Number `json:"score"`         // the mean of |log ratio|, doubled where the ratio is below 1; 0 is best
	MedianError  Number `json:"median_error"`  // of |ratio − 1|, from 0
	LowestRatio  Number `json:"lowest_ratio"`  // above 0; below 1 the model undersizes a link
	HighestRatio Number `json:"highest_ratio"` // above 1 it oversizes one

	Eligible bool `json:"eligible"` // it can be chosen without being named
	Chosen   bool `json:"chosen"`   // it is the fit's scenario
}

// Fit is what a trace says about its source. Its scenario is the fitted model. JSON carries
// the fields but not the trace, so a decoded Fit returns an error from whatever needs that.
type Fit struct {
	Reading
	R1         float64        `json:"r1"`         // the correlation at lag one, from -1 to 1
	Estimates  HurstEstimates `json:"estimates"`  // of H
	Components string         `json:"components"` // of the mfbm that matches the variance-time curve, as "H:σ,H:σ"
	Scores     []ModelScore   `json:"scores"`     // of every candidate, the best first

	Cumulative   bool     `json:"cumulative"`    // the series looks like a running total
	Warnings     []string `json:"warnings"`      // about the trace, and about the scenario as its model
	WarningCodes []string `json:"warning_codes"` // the stable code of each

	Record

	trace *Trace
	fit   *fit.Fit
	named string // the model that was asked for, if one was
}

// FittedModels lists the models that can be fitted to a trace.
func FittedModels() []string { return fit.Models() }

// Fit estimates H in several ways, builds every model of the trace, and scores each
// against the trace's own queue. It takes the named model or, if the name is empty,
// the best, and warns if that is far more optimistic or pessimistic than the trace.
func (t *Trace) Fit(ctx context.Context, model string) (Fit, error) {
	return t.FitWith(ctx, model, FitOptions{})
}

// FitOptions say how to carry out a fit.
type FitOptions struct {
	Workers int // 0 is one for each processor

	// SkipOthers saves time by leaving out the models that cannot be chosen: all but the named
	// one or, if the name is empty, those that are not eligible. The fit then has no score for them.
	SkipOthers bool
}

// FitWith is [Trace.Fit] with options.
func (t *Trace) FitWith(ctx context.Context, model string, opts FitOptions) (Fit, error) {
	if err := t.needValues(); err != nil {
		return Fit{}, err
	}
	wanted := fit.Options{Workers: opts.Workers}
	if opts.SkipOthers {
		wanted.Only, wanted.EligibleOnly = model, true
	}
	fitted, err := t.trace.Fit(ctx, wanted)
	if err != nil {
		return Fit{}, err
	}
	a := fitted.Analysis
	f := Fit{
		Reading: t.Reading, R1: a.R1, Estimates: newHurstEstimates(a), Components: fit.Components(a).String(), Cumulative: a.Cumulative,
		trace: t, fit: fitted, named: model,
	}
	return f.Assign(ctx, nil)
}

// Assign returns the fit with parameters set from text, as by [Scenario.Assign], on
// the model as it was fitted, and checks the outcome against the trace at its own
// service and level. The key "model" takes another model of the same trace. So does
// an estimator that the best model lacks, unless a model was named.
func (f Fit) Assign(ctx context.Context, settings map[string]string) (Fit, error) {
	f.named = cmp.Or(settings["model"], f.named)
	c, err := f.candidate(f.named)
	if err != nil {
		return Fit{}, err
	}
	if f.named == "" && settings["estimator"] != "" {
		c = f.fit.ForEstimator(c, settings["estimator"])
	}
	s, err := c.Scenario.Assign(settings)
	if err != nil {
		return Fit{}, err
	}
	return f.check(ctx, c, s)
}

// Check returns the fit with s as its scenario, and with the warnings of s against the
// trace at its own service and level. The model of s is one of this trace, perhaps altered.
func (f Fit) Check(ctx context.Context, s Scenario) (Fit, error) {
	c, err := f.candidate(s.Model)
	if err != nil {
		return Fit{}, err
	}
	f.named = s.Model
	return f.check(ctx, c, s.spec())
}

func (f Fit) check(ctx context.Context, c *fit.Candidate, s scenario.Scenario) (_ Fit, err error) {
	var againstTrace warn.List
	if s.ValidateTraffic() == nil { // a fault is for the user of the scenario to report
		s, againstTrace, err = f.fit.Check(ctx, s, simulate.Options{Workers: f.fit.Options.Workers})
		if err != nil {
			return Fit{}, err
		}
	}
	f.Record, f.Scores = newRecord(flatten(s)), newScores(f.fit.Candidates, s.Model)
	f.Warnings, f.WarningCodes = slices.Concat(f.fit.Analysis.Warnings, c.Warnings, againstTrace).Split()
	return f, ctx.Err()
}

// newScores marks as chosen the first candidate of a model, which is its best.
func newScores(candidates []*fit.Candidate, chosen string) []ModelScore {
	scores := convertAll(candidates, func(c *fit.Candidate) ModelScore {
		score := ModelScore{
			Model: c.Scenario.Model, MaxScale: noNumber, Score: noNumber, Eligible: c.Eligible(),
			MedianError: Number(c.Score.MedianError), LowestRatio: Number(c.Score.Lowest), HighestRatio: Number(c.Score.Highest),
		}
		if c.Refusal == nil {
			score.Score = Number(c.Score.Penalty)
		}
		if c.MaxScale > 0 {
			score.MaxScale = Number(c.MaxScale)
		}
		return score
	})
	if at := slices.IndexFunc(scores, func(score ModelScore) bool { return score.Model == chosen }); at >= 0 {
		scores[at].Chosen = true
	}
	return scores
}

func (f Fit) candidate(model string) (*fit.Candidate, error) {
	if err := f.trace.needValues(); err != nil {
		return nil, err
	}
	return f.fit.Model(model)
}

// Trace returns the trace that was fitted, or nil for a Fit that was decoded from JSON.
func (f Fit) Trace() *Trace { return f.trace }

// Model returns the scenario of another model of the same trace, at once.
func (f Fit) Model(name string) (Scenario, error) {
	c, err := f.candidate(name)
	if err != nil {
		return Scenario{}, err
	}
	return flatten(c.Scenario), nil
}

// ModelOn returns s with another model of the same trace for its sources, on the same link.
func (f Fit) ModelOn(name string, s Scenario) (Scenario, error) {
	c, err := f.candidate(name)
	if err != nil {
		return s, err
	}
	next := s.spec().WithSourcesOf(c.Scenario.Traffic)
	return flatten(next), next.Validate()
}

// Flags returns the command-line arguments that give s by fitting the trace again. They
// are the given ones, which read the trace, and then what s changes of the fitted model.
// If s has no model of this trace, they are those of [Scenario.Flags].
func (f Fit) Flags(s Scenario, traceArguments []string) []string {
	c, err := f.candidate(s.Model)
	if err != nil || len(traceArguments) == 0 {
		return s.Flags()
	}
	return s.spec().FlagsOverFit(c.Scenario, traceArguments)
}
