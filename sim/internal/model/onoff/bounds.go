package onoff

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// logDistant bounds the overflows after slot k, at or past the table's last slot.
func (s *chernoffTable) logDistant(k int64) float64 {
	switch {
	case k >= s.horizon:
		return math.Inf(-1)
	case s.distant == nil:
		return 0
	}
	return s.distant.after(k)
}

// logAfter bounds the overflows after slot k.
func (s *chernoffTable) logAfter(k int64) float64 {
	sum := s.logDistant(max(k, s.last()))
	for j := s.last(); j > k; j-- {
		sum = estimate.LogAdd(sum, s.logBounds[j])
	}
	return min(0, sum)
}

// lastSignificant returns the slot after which the table's bounds add up to less than e^logSmall.
func (s *chernoffTable) lastSignificant(logSmall float64) int64 {
	k := s.last()
	for sum := 0.0; k != s.peakSlot; k-- {
		sum += flushedExp(s.logBounds[k] - logSmall)
		if sum > 1 {
			break
		}
	}
	return k
}

// bounds are the rigorous limits on the question's probability.
func (s *chernoffTable) bounds(ctx context.Context) (traffic.Bounds, error) {
	lower, err := s.logLower(ctx)
	upper := s.logAfter(0)
	return traffic.Bounds{LogLower: min(lower, upper), LogUpper: upper}, err
}

// logLower is the better of two bounds: every source on until the first slot
// that can overflow; and one slot's probability, through a twist that puts the
// mean about a deviation past the level.
func (s *chernoffTable) logLower(ctx context.Context) (float64, error) {
	on := s.laws[stateOn]
	allOn := s.n * (logArea(on.tail(), float64(s.first-1)) - math.Log(s.cycle()))
	k := s.peakSlot
	t, err := s.newTwist(ctx, s.thetas[k], spans{k, k, true})
	if err != nil {
		return 0, err
	}
	short := s.minOverflow(k) - 1
	if lead := (short+math.Sqrt(s.n*t.variances[k]))/s.n - t.means[k]; lead > 0 {
		t, err = s.newTwist(ctx, min(t.theta+lead/t.variances[k], maxTheta), t.spans)
		if err != nil {
			return 0, err
		}
	}
	whole := traffic.Cumulant{Log: s.n * t.logMoments[k], Excess: s.n * t.means[k], Variance: s.n * t.variances[k]}
	return max(allOn, mixture.LogLowerBound(t.theta, whole, short)), nil
}
