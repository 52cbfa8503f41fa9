package mixture

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// distantSlot returns the last slot past a profile that is, or nearly is, as
// significant as a rule asks, or 0 if there is none. Only an irregular source can have
// one that its variance does not show: a single long burst hardly adds to that.
func (p problem) distantSlot(ctx context.Context, pr profile, rule scanRule) (slot int64, err error) {
	// As a logarithm. A peak may lie between two of the slots tried, and a distant one is
	// wide, so its overflows add up to several times those of any one slot.
	const margin = 4
	if p.plainSuffices(pr) {
		return 0, nil
	}
	logSignificant, theta := pr.peak.logCrossing+math.Log(rule.minShare)-margin, 0.0
	// The slots are the same for every question, so that a source can remember them.
	for first, last := int64(1), int64(1); first <= min(p.irregularSlots, p.lastSlot, p.maxTwist); first, last = last+1, last+1+last/2 {
		if last <= 2*pr.end {
			continue
		}
		if k := p.feasibleSlot(first, min(last, p.lastSlot, p.maxTwist)); k > 0 {
			s, err := p.saddleAt(ctx, k, theta, -logSignificant)
			if err != nil {
				return 0, err
			}
			theta = s.Theta * float64(first) / float64(last)
			if s.logCrossing >= logSignificant {
				slot = k
			}
		} else if p.drainsWithin(last) {
			break
		}
	}
	return slot, nil
}

// irregularBound is distantBound for a source whose best θ follows no trend. It
// searches for that, and then splits the block where this matters.
func (p problem) irregularBound(ctx context.Context, first, last int64, previous traffic.Twist,
	logLargest float64) (bound float64, best traffic.Twist, err error) {
	const logReach, tolerance = 2, 0.05 // of θ, about the previous block's
	twistAt := func(logRatio float64) traffic.Twist {
		return traffic.Twist{Slots: last, Theta: previous.Theta * math.Exp(logRatio)}
	}
	best = twistAt(numeric.Minimise(func(logRatio float64) float64 {
		bound, _ := p.unionBound(ctx, first, twistAt(logRatio)) // an error comes again below
		return bound
	}, -logReach, logReach/2, tolerance))
	bound, err = p.splitBound(ctx, first, best, logLargest)
	return min(bound, 0), best, err
}
