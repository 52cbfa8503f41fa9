package scenario

import (
	"cmp"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/memo"
	"github.com/burstlab/burstlab/sim/internal/model/gaussian"
	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

func gaussianModels() []model {
	f := &family{
		estimators: func(Source) []string { return []string{"bridge", "uniform", "dominating", Crude} },
		gaussian:   true, finiteBuffers: true,
		sourceMean: func(s Source) float64 { return s.Mean },
		formula:    Formula{"the lower bound", func(t traffic.Theory) float64 { return t.LogLower }},
	}
	return []model{{
		family: f, name: "fgn", keys: []string{"hurst", "mean", "sigma"},
		about: "normal work, with its memory set by H alone",
		build: func(t Traffic) traffic.Model { return gaussian.FGN(t.ClassMean(), t.classSigma(t.Sigma), t.Hurst) },
	}, {
		family: f, name: "farima", keys: []string{"hurst", "mean", "sigma"},
		about: "the long memory of fgn, with other short-term correlation",
		build: func(t Traffic) traffic.Model { return gaussian.FARIMA(t.ClassMean(), t.classSigma(t.Sigma), t.Hurst) },
	}, {
		family: f, name: "mfbm", keys: []string{"hurst", "mean", "components"},
		about: "a sum of fgn parts, each with its own H",
		build: buildMultipleFBM, hurst: largestHurst, setHurst: setLargestHurst, setVariance: splitVariance,
	}, {
		family: f, name: "ar1", keys: []string{"r1", "mean", "sigma"},
		about: "normal work with short memory",
		build: func(t Traffic) traffic.Model { return gaussian.AR1(t.ClassMean(), t.classSigma(t.Sigma), t.R1) },
		hurst: func(Source) float64 { return 0.5 },
	}}
}

// Component is one part of mfbm.
type Component = gaussian.Component

// ComponentsOf reads the parts of mfbm, as in "0.9:1,0.5:2".
func ComponentsOf(text string) memo.Interned[[]Component] { return memo.Intern(text, parseComponents) }

// NewComponents holds the parts of mfbm.
func NewComponents(parts []Component) memo.Interned[[]Component] {
	var tuples [][]float64
	for _, part := range parts {
		tuples = append(tuples, []float64{part.Hurst, part.Sigma})
	}
	return ComponentsOf(param.FormatTuples(tuples))
}

func parseComponents(text string) (parts []Component, err error) {
	const maxComponents = 16
	tuples, ok := param.ParseTuples(text, 2)
	if !ok || len(tuples) > maxComponents {
		return nil, input.Errorf("components %s is not a list of H:sigma: give up to %d, such as 0.9:1,0.5:2",
			input.Quote(text), maxComponents)
	}
	for _, t := range tuples {
		part := Component{Hurst: t[0], Sigma: t[1]}
		if err := cmp.Or(unitInterval.Check("components: H", part.Hurst), positiveWork.Check("components: sigma", part.Sigma)); err != nil {
			return nil, err
		}
		parts = append(parts, part)
	}
	return parts, nil
}

func buildMultipleFBM(t Traffic) traffic.Model {
	parts := slices.Clone(t.Components.Value())
	for i := range parts {
		parts[i].Sigma = t.classSigma(parts[i].Sigma)
	}
	return gaussian.MultipleFBM(t.ClassMean(), parts)
}

// largestHurst is 0.5 for components that are invalid.
func largestHurst(s Source) (largest float64) {
	for _, part := range s.Components.Value() {
		largest = max(largest, part.Hurst)
	}
	return cmp.Or(largest, 0.5)
}

// setLargestHurst moves the largest H, and lowers with it any that it passes.
func setLargestHurst(s *Source, hurst float64) error {
	parts, largest := slices.Clone(s.Components.Value()), largestHurst(*s)
	if at := slices.IndexFunc(parts, func(part Component) bool { return part.Hurst == largest }); at >= 0 {
		parts[at].Hurst = hurst
	}
	for i := range parts {
		parts[i].Hurst = min(parts[i].Hurst, hurst)
	}
	s.Components = NewComponents(parts)
	return nil
}

// splitVariance shares a slot's variance between a part with the given H and a
// Brownian part. Their deviations are 0.6σ and 0.8σ, whose squares sum to σ².
func splitVariance(s *Source, hurst, sigma float64) {
	s.Components = NewComponents([]Component{
		{Hurst: hurst, Sigma: numeric.Round(0.6*sigma, sigmaDigits)},
		{Hurst: min(hurst, 0.5), Sigma: numeric.Round(0.8*sigma, sigmaDigits)},
	})
}
