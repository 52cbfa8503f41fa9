package scenario

import (
	"cmp"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/model/gaussian"
	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

func gaussianModels() []model {
	f := &family{
		estimators: func(Scenario) []string { return []string{"bridge", "uniform", "dominating", Crude} },
		gaussian:   true, finiteBuffers: true,
		sourceMean: func(s Scenario) float64 { return s.Mean },
		formula:    Formula{"the lower bound", func(t traffic.Theory) float64 { return t.LogLower }},
	}
	return []model{{
		family: f, name: "fgn", keys: []string{"hurst", "mean", "sigma"},
		build: func(s Scenario) traffic.Model { return gaussian.FGN(s.MeanRate(), s.totalSigma(s.Sigma), s.Hurst) },
	}, {
		family: f, name: "farima", keys: []string{"hurst", "mean", "sigma"},
		build: func(s Scenario) traffic.Model { return gaussian.FARIMA(s.MeanRate(), s.totalSigma(s.Sigma), s.Hurst) },
	}, {
		family: f, name: "mfbm", keys: []string{"hurst", "mean", "components"},
		build: buildMultipleFBM, hurst: largestHurst, setHurst: setLargestHurst, setVariance: splitVariance,
	}, {
		family: f, name: "ar1", keys: []string{"r1", "mean", "sigma"},
		build: func(s Scenario) traffic.Model { return gaussian.AR1(s.MeanRate(), s.totalSigma(s.Sigma), s.R1) },
		hurst: func(Scenario) float64 { return 0.5 },
	}}
}

const maxComponents = 16

func normaliseComponents(text string) (string, error) {
	parts, ok := param.ParseTuples(text, 2)
	if !ok || len(parts) > maxComponents {
		return "", input.Errorf("components %s is not a list of H:sigma: give up to %d, such as 0.9:1,0.5:2", input.Quote(text), maxComponents)
	}
	for _, part := range parts {
		if err := cmp.Or(unitInterval.Check("components: H", part[0]), positiveWork.Check("components: sigma", part[1])); err != nil {
			return "", err
		}
	}
	return param.FormatTuples(parts), nil
}

func buildMultipleFBM(s Scenario) traffic.Model {
	tuples, _ := param.ParseTuples(s.Components, 2)
	parts := make([]gaussian.Component, len(tuples))
	for i, t := range tuples {
		parts[i] = gaussian.Component{Hurst: t[0], Sigma: s.totalSigma(t[1])}
	}
	return gaussian.MultipleFBM(s.MeanRate(), parts)
}

// components returns the H:σ pairs of mfbm and, among them, the one with the largest H.
func components(s Scenario) (all [][]float64, largest []float64) {
	all, ok := param.ParseTuples(s.Components, 2)
	if !ok {
		return nil, []float64{0.5, 0}
	}
	return all, slices.MaxFunc(all, func(a, b []float64) int { return cmp.Compare(a[0], b[0]) })
}

func largestHurst(s Scenario) float64 {
	_, largest := components(s)
	return largest[0]
}

// setLargestHurst moves the largest H, and lowers with it any that it passes.
func setLargestHurst(s *Scenario, hurst float64) error {
	all, largest := components(*s)
	largest[0] = hurst
	for _, part := range all {
		part[0] = min(part[0], hurst)
	}
	s.Components = param.FormatTuples(all)
	return nil
}

// splitVariance shares a slot's variance between a part with the given H and a
// Brownian part. Their deviations are 0.6σ and 0.8σ, whose squares sum to σ².
func splitVariance(s *Scenario, hurst, sigma float64) {
	s.Components = param.FormatTuples([][]float64{
		{hurst, numeric.Round(0.6*sigma, sigmaDigits)}, {min(hurst, 0.5), numeric.Round(0.8*sigma, sigmaDigits)},
	})
}
