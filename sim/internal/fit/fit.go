package fit

import (
	"cmp"
	"context"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/hurst"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/parallel"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/simulate"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// Fit is every candidate model of a trace.
type Fit struct {
	*Trace
	Options    Options
	Analysis   hurst.Fit
	Candidates []*Candidate // the best score first, and those that do not suit the trace last
}

// Candidate is one model of a trace.
type Candidate struct {
	Scenario scenario.Scenario // one source, on the trace's starting link
	MaxScale int               // the longest time scale that it follows, in slots; 0 if its memory has no end
	Warnings warn.List         // about this model's own parameters
	Score    Score
	Refusal  error // why the model does not suit the trace, if it does not

	fitter *fitter
}

// Options say how much of a fit is wanted.
type Options struct {
	Workers int // 0 is one for each processor

	// Only, if set, names the one model to fit. Otherwise EligibleOnly leaves out those that must be named.
	Only         string
	EligibleOnly bool
}

// Fit estimates H, and builds and scores the candidates that are wanted.
func (t *Trace) Fit(ctx context.Context, opts Options) (*Fit, error) {
	if opts.Only != "" {
		var err error
		opts.Only, err = fittedModel(opts.Only)
		if err != nil {
			return nil, err
		}
	}
	analysis, err := t.timeline.Analyse(ctx, t.Values)
	if err != nil {
		return nil, err
	}
	if t.wrapping {
		analysis.Cumulative, analysis.Warnings = true, warn.List{warn.WrappingCounter()}
	}
	f, e, measured := &Fit{Trace: t, Options: opts, Analysis: analysis}, newEvidence(ctx, t.Series, analysis), t.measure(ctx)
	for i := range fitters {
		if len(t.Values) >= fitters[i].minSamples && cmp.Or(opts.Only, fitters[i].model) == fitters[i].model {
			f.Candidates = append(f.Candidates, &Candidate{fitter: &fitters[i], Score: noScore})
		}
	}
	wanted := func(c *Candidate) bool { return opts.Only != "" || !opts.EligibleOnly || !c.Scenario.HasRoughFormula() }
	// The candidates are few and of unequal cost, so they finish sooner by sharing the processors than by taking turns.
	err = parallel.Do(ctx, cmp.Or(opts.Workers, len(f.Candidates)), len(f.Candidates), func(i int) (err error) {
		c := f.Candidates[i]
		err = c.fit(ctx, t.Start, e)
		if err == nil && wanted(c) {
			c.Scenario.Measured, c.Scenario.Caveat = measured, caveat(slices.Concat(analysis.Warnings, c.Warnings))
			c.Score, err = score(ctx, c.Scenario, e)
		}
		if simulate.IsRefusal(err) {
			c.Refusal, err = err, nil
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	f.Candidates = slices.DeleteFunc(f.Candidates, func(c *Candidate) bool { return !wanted(c) })
	slices.SortStableFunc(f.Candidates, func(a, b *Candidate) int { return cmp.Compare(a.Score.Penalty, b.Score.Penalty) })
	return f, nil
}

// fit makes c a model of the evidence, on the link and in the units of start.
func (c *Candidate) fit(ctx context.Context, start scenario.Scenario, e evidence) error {
	s := scenario.DefaultOf(c.fitter.model)
	s.Link, s.Slot, s.Unit, s.Mean, s.Sigma = start.Link, start.Slot, start.Unit, e.roundedMean(), e.roundedSigma()
	c.Scenario = s
	if err := c.fitter.complete(ctx, c, e); err != nil {
		return err
	}
	return c.Scenario.ValidateTraffic()
}

// caveat is the most serious warning, which goes with a saved model. Those about
// the estimates of H do not, since every run checks its own model against the trace.
func caveat(warnings warn.List) string {
	if about := aboutEveryModel(warnings); len(about) > 0 {
		return about[0].Text
	}
	return ""
}

func aboutEveryModel(warnings warn.List) warn.List {
	return slices.DeleteFunc(slices.Clone(warnings), func(w warn.Warning) bool { return w.Code.ConcernsHurstOnly() })
}

// Eligible reports whether the candidate may be chosen without being named. That takes
// a formula that can start the search for a rare target.
func (c *Candidate) Eligible() bool { return c.Refusal == nil && !c.Scenario.HasRoughFormula() }

// fittedModel returns the model that a name means, if that can be fitted.
func fittedModel(name string) (string, error) {
	name, err := param.Choose("model", name, scenario.ModelNames())
	if err == nil && !slices.Contains(Models(), name) {
		err = input.Errorf("model %s cannot be fitted to a trace: use %s", name, param.OneOf(Models()))
	}
	return name, err
}

// Model returns the best candidate of the named model or, for an empty name, the
// best of all that are eligible.
func (f *Fit) Model(name string) (c *Candidate, err error) {
	if name == "" {
		at := slices.IndexFunc(f.Candidates, (*Candidate).Eligible)
		if at < 0 {
			return nil, input.Errorf("no model suits this trace (%v): feed it to a queue with replay instead", f.Candidates[0].Refusal)
		}
		return f.Candidates[at], nil
	}
	name, err = fittedModel(name)
	if err != nil {
		return nil, err
	}
	at := slices.IndexFunc(f.Candidates, func(c *Candidate) bool { return c.fitter.model == name })
	if at < 0 {
		return nil, input.Errorf("model %s was left out of this fit: fit the trace again, and name it", name)
	}
	c = f.Candidates[at]
	if c.Refusal != nil {
		return nil, input.Errorf("model %s does not suit this trace, so leave the model out to get the one that suits it best (%v)",
			name, c.Refusal)
	}
	return c, nil
}

// ForEstimator returns the candidate for a user who names an estimator and no
// model: the preferred one if it has that estimator, or else the first in the table
// that does. If none does, it is the preferred one, whose validation will say so.
func (f *Fit) ForEstimator(preferred *Candidate, estimator string) *Candidate {
	has := func(s scenario.Scenario) bool {
		finite := s
		finite.Loss = true
		return slices.ContainsFunc(slices.Concat(s.Estimators(), finite.Estimators()), func(name string) bool {
			return name == param.NormaliseKey(estimator)
		})
	}
	if has(preferred.Scenario) {
		return preferred
	}
	for _, name := range Models() {
		if c, err := f.Model(name); err == nil && has(c.Scenario) {
			return c
		}
	}
	return preferred
}
