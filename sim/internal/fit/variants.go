package fit

// Other models that the same trace might as well have given. The spread of their
// answers is the uncertainty of a sizing, beside which the simulation's is nothing.

import (
	"context"

	"github.com/burstlab/burstlab/sim/internal/hurst"
	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/scenario"
)

// maxParts is a compromise: the least and the largest of four answers enclose the
// median of all such answers seven times in eight, and more parts would each be too
// short to show the long time scales.
const maxParts = 4

// Variant builds a scenario with other traffic on the same link. It refuses if
// there is nothing to fit, as in a part of the trace that is constant.
type Variant func(context.Context) (scenario.Scenario, error)

// Parts is the number of consecutive parts that the trace is refitted on, or 0 if it is too short.
func (f *Fit) Parts() int {
	if parts := min(maxParts, len(f.Values)/hurst.MinSamples); parts > 1 {
		return parts
	}
	return 0
}

// Refits gives the scenario's model fitted to each part of the trace. A model that
// was not fitted has none.
func (f *Fit) Refits(s scenario.Scenario) (variants []Variant) {
	whole, err := f.Model(s.Model)
	if err != nil {
		return nil
	}
	for i := range f.Parts() {
		values := f.Values[i*len(f.Values)/f.Parts() : (i+1)*len(f.Values)/f.Parts()]
		variants = append(variants, func(ctx context.Context) (scenario.Scenario, error) {
			analysis, err := hurst.Analyse(ctx, values)
			if err != nil {
				return s, err
			}
			part := Candidate{fitter: whole.fitter}
			if err := part.fit(ctx, f.Start, newEvidence(ctx, newSeries(values), analysis)); err != nil {
				return s, err
			}
			return adjustedLike(s, whole.Scenario, part.Scenario)
		})
	}
	return variants
}

// HeavierTail gives the scenario with a heavier tail past the trace's largest value,
// or nil if its model has no such tail.
func (f *Fit) HeavierTail(s scenario.Scenario) Variant {
	c, err := f.Model(s.Model)
	if err != nil || c.heavierTail == nil || s.Marginal != c.Scenario.Marginal {
		return nil
	}
	return func(context.Context) (scenario.Scenario, error) { return s.Assign(c.heavierTail) }
}

// adjustedLike returns s with the traffic of a part, changed as s changes that of the
// whole: the mean and sigma by the same factor, H by the same step, and the rest replaced.
func adjustedLike(s, whole, part scenario.Scenario) (scenario.Scenario, error) {
	if whole.Mean > 0 && part.Mean > 0 {
		part.Mean *= s.Mean / whole.Mean
	} else {
		part.Mean += s.Mean - whole.Mean
	}
	part.Sigma *= s.Sigma / whole.Sigma
	part.Peak = s.Peak
	if s.Marginal != whole.Marginal {
		part.Marginal = s.Marginal
	}
	if s.R1 != whole.R1 {
		part.R1 = s.R1
	}
	variant := s
	variant.Source = part.Source
	if step := s.EffectiveHurst() - whole.EffectiveHurst(); step != 0 {
		return ShiftHurst(variant, step)
	}
	return variant, nil
}

// ShiftHurst changes a scenario's H by a step, within the range of its estimates.
func ShiftHurst(s scenario.Scenario, step float64) (scenario.Scenario, error) {
	const minHurst, maxHurst, digits = 0.01, 0.99, 4
	return s.Assign(map[string]string{"hurst": param.Exact(numeric.Round(min(max(s.EffectiveHurst()+step, minHurst), maxHurst), digits))})
}
