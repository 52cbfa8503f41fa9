package copula

import (
	"cmp"
	"math"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/memo"
)

const (
	// maxVariation is a parametric law's largest sigma over its mean. At that, all
	// but one slot in a million are next to empty.
	maxVariation = 1e3

	// minPeakRoom, in sigmas above the mean, leaves capped traffic some variance.
	minPeakRoom = 1e-6
)

// Spec describes the traffic of a number of independent, identical sources.
type Spec struct {
	Marginal string // Lognormal, Gamma, Pareto or Fitted

	// Mean and Sigma are those of one source's work in a slot. Sigma is above 0,
	// and is the deviation before Peak or a heavier tail changes it.
	Mean, Sigma float64

	// Hurst, between 0 and 1, is that of the latent fGn. With a fitted memory it
	// multiplies the latent variance over t slots by about t^(2·(Hurst − Memory.Hurst)).
	Hurst float64

	Peak    float64 // the most work that a source brings in a slot, above Mean; 0 is no cap
	Sources int     // at least 1

	// Quantiles and Memory come from a fit. Only the Fitted marginal uses them.
	Quantiles memo.Interned[Quantiles]
	Memory    memo.Interned[Memory]
}

// Check refuses what the ranges of the single parameters let through.
func (s Spec) Check() error {
	switch {
	case s.Marginal == Fitted:
		if err := s.checkFit(); err != nil {
			return err
		}
	case laws[s.Marginal] == nil:
		return input.Errorf("marginal %s does not apply to copula: use lognormal, gamma or pareto, or fit a trace", s.Marginal)
	case s.Mean <= 0:
		return s.meanNotPositive()
	case s.Sigma > maxVariation*s.Mean:
		return input.Errorf("sigma %g is out of range for a mean of %g: give at most %g times the mean", s.Sigma, s.Mean, maxVariation)
	}
	if s.Peak != 0 && s.Peak <= s.Mean+minPeakRoom*s.Sigma {
		return input.Errorf("peak %g is not above the mean of %g: give a higher peak, or none", s.Peak, s.Mean)
	}
	return nil
}

func (s Spec) meanNotPositive() error {
	return input.Errorf("mean %g is out of range for the %s marginal, which has no negative work: give a positive mean", s.Mean, s.Marginal)
}

func (s Spec) checkFit() error {
	if s.Quantiles.Empty() || s.Memory.Empty() {
		return input.Errorf("marginal fitted needs the quantiles and the memory of a fit: fit a trace, or use lognormal, gamma or pareto")
	}
	if err := cmp.Or(s.Quantiles.Err(), s.Memory.Err()); err != nil {
		return err
	}
	if s.Quantiles.Value().nonNegative() && s.Mean <= 0 {
		return s.meanNotPositive()
	}
	// Traffic that is often at its ceiling can be made only so bursty.
	const minVariance = 0.98
	s.Peak = 0
	if variance := s.shape().source().variance; !(variance >= minVariance) {
		return input.Errorf("sigma %g is more than the fitted marginal can have with a mean of %g and no negative work: give at most %.3g",
			s.Sigma, s.Mean, s.Sigma*math.Sqrt(variance))
	}
	return nil
}
