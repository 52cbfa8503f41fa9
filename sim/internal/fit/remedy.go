package fit

import (
	"context"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/simulate"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// Check holds a scenario that came from the fit against the trace, at its own
// link too, and returns it with that point recorded.
func (f *Fit) Check(ctx context.Context, s scenario.Scenario, opts simulate.Options) (scenario.Scenario, warn.List, error) {
	s = f.withOwnPoint(ctx, s)
	warnings, err := check(ctx, s, opts, f.remedy(s, warn.SizeFromTrace))
	return s, warnings, err
}

// SizingWarnings are the reasons to doubt a link that was sized from the fit: those
// about the trace, the model's own, and its check at the link that was found.
func (f *Fit) SizingWarnings(ctx context.Context, solved scenario.Scenario, opts simulate.Options) (warn.List, error) {
	warnings := f.Analysis.Warnings
	if c, err := f.Model(solved.Model); err == nil {
		warnings = warnings.With(c.Warnings...)
		if solved.Caveat == c.Scenario.Caveat {
			solved.Caveat = "" // it is the first of those
		}
	}
	againstTrace, err := check(ctx, f.withOwnPoint(ctx, solved), opts, f.remedy(solved, warn.UsePlan))
	return slices.Concat(againstTrace, aboutEveryModel(warnings), solved.Warnings()), err
}

// remedy names a step that brings a model nearer its trace, or else the last
// resort. It never leads to a model that scores worse, so advice cannot go in a circle.
func (f *Fit) remedy(s scenario.Scenario, lastResort warn.FitRemedy) warn.FitRemedy {
	best, err := f.Model("")
	switch {
	case f.Options.Only != "" && !f.adjusted(s):
		return warn.TryEveryModel
	case err != nil:
		return lastResort
	case best.Scenario.Model != s.Model && f.scoresBetter(best, s.Model):
		return warn.UseModel(best.Scenario.Model)
	case f.adjusted(s):
		return warn.UndoAdjustment
	}
	return lastResort
}

func (f *Fit) scoresBetter(c *Candidate, model string) bool {
	other, err := f.Model(model)
	return err != nil || c.Score.Penalty < other.Score.Penalty
}

// adjusted reports whether the scenario's traffic is no longer as it was fitted.
func (f *Fit) adjusted(s scenario.Scenario) bool {
	c, err := f.Model(s.Model)
	return err == nil && s.Source != c.Scenario.Source
}
