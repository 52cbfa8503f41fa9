package mixture

import (
	"context"
	"math"
	"slices"
)

const (
	// Every slot up to denseSlots has a saddle, since frame patterns make I_k ragged there.
	denseSlots = 16

	// shortHorizon is the longest finite horizon that is never cut.
	shortHorizon = 512

	// A horizon is cut at affordableSlots, or at affordableMultiple times k* if that is later.
	affordableSlots, affordableMultiple = 1 << 17, 32

	// commonProbability is the probability of overflow from which a twist gains little.
	commonProbability = 0.1

	// irrelevantRate is how far above the least rate a slot needs no accurate twist.
	irrelevantRate = 30
)

// profile is how the probability of overflow is spread over the slots.
type profile struct {
	saddles  []saddle // in order of their slots; none where overflow is impossible
	peak     saddle   // the one with the largest crossing probability
	end      int64    // the last slot covered
	complete bool     // no first overflow can come after end
}

// scanRule says how finely a scan goes, and when it has seen enough.
type scanRule struct {
	first       int64   // the slot to begin with
	divisor     int64   // a step is this part of the slots so far
	minShare    float64 // of the peak's crossing probability, for a slot to be significant
	endMultiple int64   // the scan ends at this multiple of the last significant slot

	// bounded, if set, ends the scan at a slot after which too little can lie.
	bounded func(k int64, logPeak float64) bool
}

// scan solves slots in steps that grow geometrically. It does not stop at the
// first minimum of I_k, since early and distant slots can both matter.
func (p problem) scan(ctx context.Context, rule scanRule) (profile, error) {
	pr := profile{peak: saddle{rate: math.Inf(1), logCrossing: math.Inf(-1)}, end: rule.first - 1}
	significant, distant := int64(0), int64(0)
	for limit := p.scanLimit(pr); pr.end < limit && !pr.complete; limit = p.scanLimit(pr) {
		first, step := pr.end+1, pr.end/rule.divisor
		if pr.end < denseSlots && rule.first == 1 {
			step = 1
		} else if significant > 0 && pr.end > significant {
			step = pr.end / 2 // past the significant slots, a few saddles will do
		}
		pr.end += max(step, 1)
		if first <= p.maxTwist {
			pr.end = min(pr.end, p.maxTwist)
		}
		pr.end = min(pr.end, limit)
		if len(pr.saddles) == 0 {
			// I_k may be least in the very first slot that can overflow, and rise steeply after it.
			pr.end = p.earliestFeasible(first, pr.end)
		}
		pr.complete = pr.end == p.lastSlot || p.drainsWithin(pr.end)
		k := p.feasibleSlot(first, pr.end)
		if k == 0 {
			continue
		}
		s, err := p.nextSaddle(ctx, pr, k)
		if err != nil {
			return profile{}, err
		}
		pr.add(s)
		if s.logCrossing >= pr.peak.logCrossing+math.Log(rule.minShare) {
			significant = k
		} else if p.lastSlot > shortHorizon && pr.end >= distant && p.scanEnds(pr, rule, significant) {
			distant, err = p.distantSlot(ctx, pr, rule)
			if err != nil {
				return profile{}, err
			}
			if distant == 0 {
				break
			}
		}
	}
	return pr, ctx.Err()
}

func (pr *profile) add(s saddle) {
	pr.saddles = append(pr.saddles, s)
	if s.logCrossing > pr.peak.logCrossing {
		pr.peak = s
	}
}

// cutAt ends a profile at a slot, if it goes on past that.
func (pr *profile) cutAt(slot int64) {
	if pr.end > slot {
		pr.saddles = slices.DeleteFunc(pr.saddles, func(s saddle) bool { return s.Slots > slot })
		pr.end, pr.complete = slot, false
	}
}

// scanLimit is the slot at which a scan must end, given what it has found. It
// passes the longest twist only for a queue that may do without one.
func (p problem) scanLimit(pr profile) int64 {
	limit := min(p.lastSlot, maxSlots)
	if len(pr.saddles) == 0 {
		return limit
	}
	if rising := pr.peak.Slots == pr.saddles[len(pr.saddles)-1].Slots; !rising && pr.peak.Slots < p.maxTwist && !p.plainSuffices(pr) {
		limit = min(limit, p.maxTwist)
	}
	if p.lastSlot > maxSlots {
		limit = min(limit, max(affordableSlots, affordableMultiple*pr.peak.Slots))
	}
	return limit
}

// plainSuffices says that overflow is so common, and so soon decided, that plain
// simulation is the quickest: the buffer is finite, or the mean traffic fills it.
func (p problem) plainSuffices(pr profile) bool {
	filled := len(pr.saddles) > 0 && pr.saddles[len(pr.saddles)-1].rate == 0
	return filled || p.finite() && pr.peak.logCrossing >= math.Log(commonProbability)
}

// nextSaddle solves a slot from the trend of θ over the last two.
func (p problem) nextSaddle(ctx context.Context, pr profile, k int64) (saddle, error) {
	if k > p.maxTwist || p.plainSuffices(pr) {
		return p.normalSaddle(k), ctx.Err()
	}
	const steepestPower = -2 // of k, at which θ can plausibly fall
	guess := 0.0
	if n := len(pr.saddles); n > 0 {
		last, power := pr.saddles[n-1], -1.0
		if n > 1 && last.Theta > 0 && pr.saddles[n-2].Theta > 0 {
			before := pr.saddles[n-2]
			power = math.Log(last.newtonTheta(p)/before.newtonTheta(p)) / math.Log(float64(last.Slots)/float64(before.Slots))
			power = min(max(power, steepestPower), 0)
		}
		guess = last.newtonTheta(p) * math.Pow(float64(k)/float64(last.Slots), power)
	}
	return p.saddleAt(ctx, k, guess, pr.peak.rate+irrelevantRate)
}

// newtonTheta is the θ that one more step of Newton's method would give, if that step is small.
func (s saddle) newtonTheta(p problem) float64 {
	if next := s.Theta + (p.excess(s.Slots)-s.Excess)/s.Variance; next > s.Theta/2 && next < 2*s.Theta {
		return next
	}
	return s.Theta
}

// scanEnds says that nothing significant can be expected after the slots so far.
func (p problem) scanEnds(pr profile, rule scanRule, significant int64) bool {
	if rule.bounded != nil && rule.bounded(pr.end, pr.peak.logCrossing) {
		return true
	}
	if pr.end < rule.endMultiple*significant {
		return false
	}
	// The variance is cheap at any slot, and shows a second, slower time scale.
	here := p.normalSaddle(pr.end).logCrossing
	for k := 2 * pr.end; k <= min(p.lastSlot, maxSlots); k *= 2 {
		if p.normalSaddle(k).logCrossing > here {
			return false
		}
	}
	return true
}

// logWeights gives each saddle the crossing probabilities of the slots nearest
// to it, over k: a queue that overflows late stays up for longer, so fewer
// of those slots are first overflows.
func (pr profile) logWeights() []float64 {
	weights := make([]float64, len(pr.saddles))
	for i, s := range pr.saddles {
		before, after := s.Slots-1, s.Slots+1
		if i > 0 {
			before = pr.saddles[i-1].Slots
		}
		if i+1 < len(pr.saddles) {
			after = pr.saddles[i+1].Slots
		}
		weights[i] = s.logCrossing + math.Log(float64(after-before)/float64(2*s.Slots))
	}
	return weights
}
