package superposition

// The normal approximation, which guides a sum that has no cumulants to go by.

import (
	"iter"
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// normalTails yields, for slots about a tenth apart up to the horizon, the logarithm
// of the chance that normal work of the source's mean and variance overflows there.
func normalTails(source traffic.Source, q traffic.Question) iter.Seq2[float64, float64] {
	const growth, maxSlots = 1.1, 1e15
	last := float64(q.Horizon)
	if q.Horizon == traffic.Steady {
		last = maxSlots
	}
	return func(yield func(slot, logTail float64) bool) {
		for k := 1.0; yield(k, estimate.LogNormalTail(excessAt(source, q, k)/math.Sqrt(source.Variance(k)))) && k < last; {
			k = min(math.Ceil(growth*k), last)
		}
	}
}

func normalTheory(source traffic.Source, q traffic.Question) traffic.Theory {
	theory := traffic.Theory{
		Bounds: traffic.Bounds{LogLower: math.Inf(-1)}, KStar: 1, LogAsymptote: math.Inf(-1), LogRefined: math.NaN(),
		Notes: []string{"Some of this traffic has no known cumulants, so theory has only the normal approximation, which can be far too low."},
	}
	for k, logTail := range normalTails(source, q) {
		if logTail > theory.LogAsymptote {
			theory.KStar, theory.LogAsymptote = k, logTail
		}
	}
	return theory
}
