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

	// A horizon is cut at affordableSlots, or at so many times k* if that is later.
	affordableSlots, affordableMultiple = 1 << 17, 32

	// commonChance is the chance of overflow from which a twist gains little.
	commonChance = 0.1

	// irrelevantRate is how far above the least rate a slot needs no accurate twist.
	irrelevantRate = 30

	// maxSaddles limits a refined profile, and with it the cost of a likelihood ratio.
	maxSaddles = 160
)

// profile is how the chance of overflow is spread over the slots.
type profile struct {
	saddles []saddle // in order of their slots; none where overflow is impossible
	peak    saddle   // the one with the largest chance
	end     int64    // the last slot covered
	whole   bool     // no first overflow can come after end
}

// scanRule says how finely a scan goes, and when it has seen enough.
type scanRule struct {
	first    int64   // the slot to begin with
	divisor  int64   // a step is this part of the slots so far
	minShare float64 // of the peak's chance, for a slot to be significant
	patience int64   // the scan ends at this multiple of the last significant slot

	// settled, if set, ends the scan at a slot after which too little can lie.
	settled func(k int64, logPeak float64) bool
}

// scan solves slots in steps that grow geometrically. It does not stop at the
// first minimum of I_k, since early and distant slots can both matter.
func (p problem) scan(ctx context.Context, rule scanRule) (profile, error) {
	pr := profile{peak: saddle{rate: math.Inf(1), logChance: math.Inf(-1)}, end: rule.first - 1}
	significant := int64(0)
	for limit := p.scanLimit(pr); pr.end < limit && !pr.whole; limit = p.scanLimit(pr) {
		first, step := pr.end+1, pr.end/rule.divisor
		if pr.end < denseSlots && rule.first == 1 {
			step = 1
		} else if significant > 0 && pr.end > significant {
			step = pr.end / 2
		}
		if pr.end += max(step, 1); first <= p.maxTwist {
			pr.end = min(pr.end, p.maxTwist)
		}
		pr.end = min(pr.end, limit)
		if len(pr.saddles) == 0 {
			// I_k may be least in the very first slot that can overflow, and rise steeply after it.
			pr.end = p.earliestFeasible(first, pr.end)
		}
		pr.whole = pr.end == p.lastSlot || p.drainsWithin(pr.end)
		k := p.feasibleSlot(first, pr.end)
		if k == 0 {
			continue
		}
		s, err := p.nextSaddle(ctx, pr, k)
		if err != nil {
			return profile{}, err
		}
		if pr.add(s); s.logChance >= pr.peak.logChance+math.Log(rule.minShare) {
			significant = k
		} else if p.lastSlot > shortHorizon && p.seenEnough(pr, rule, significant) {
			break
		}
	}
	return pr, ctx.Err()
}

func (pr *profile) add(s saddle) {
	if pr.saddles = append(pr.saddles, s); s.logChance > pr.peak.logChance {
		pr.peak = s
	}
}

// scanLimit is the slot at which a scan must end, given what it has found. It
// passes the longest twist only for a queue that may do without one.
func (p problem) scanLimit(pr profile) int64 {
	limit := min(p.lastSlot, maxSlots)
	if len(pr.saddles) == 0 {
		return limit
	}
	if rising := pr.peak.Slots == pr.saddles[len(pr.saddles)-1].Slots; !rising && pr.peak.Slots < p.maxTwist && !p.counts(pr) {
		limit = min(limit, p.maxTwist)
	}
	if p.lastSlot > maxSlots {
		limit = min(limit, max(affordableSlots, affordableMultiple*pr.peak.Slots))
	}
	return limit
}

// counts says that overflow is so common, and so soon decided, that plain
// simulation is the quickest: the buffer is finite, or the mean traffic fills it.
func (p problem) counts(pr profile) bool {
	filled := len(pr.saddles) > 0 && pr.saddles[len(pr.saddles)-1].rate == 0
	return filled || p.finite() && pr.peak.logChance >= math.Log(commonChance)
}

// nextSaddle solves a slot from the trend of θ over the last two.
func (p problem) nextSaddle(ctx context.Context, pr profile, k int64) (saddle, error) {
	if k > p.maxTwist || p.counts(pr) {
		return p.normalSaddle(k), ctx.Err()
	}
	guess := 0.0
	if n := len(pr.saddles); n > 0 {
		last, power := pr.saddles[n-1], -1.0
		if n > 1 && last.Theta > 0 && pr.saddles[n-2].Theta > 0 {
			before := pr.saddles[n-2]
			power = min(max(math.Log(last.newtonTheta(p)/before.newtonTheta(p))/math.Log(float64(last.Slots)/float64(before.Slots)), -2), 0)
		}
		guess = last.newtonTheta(p) * math.Pow(float64(k)/float64(last.Slots), power)
	}
	return p.saddleAt(ctx, k, guess, pr.peak.rate+irrelevantRate)
}

// newtonTheta is the θ that one more step of Newton's method would give.
func (s saddle) newtonTheta(p problem) float64 {
	if next := s.Theta + (p.excess(s.Slots)-s.Excess)/s.Variance; next > s.Theta/2 && next < 2*s.Theta {
		return next
	}
	return s.Theta
}

func (p problem) seenEnough(pr profile, rule scanRule, significant int64) bool {
	if rule.settled != nil && rule.settled(pr.end, pr.peak.logChance) {
		return true
	}
	if pr.end < rule.patience*significant {
		return false
	}
	// The variance is cheap at any slot, and shows a second, slower time scale.
	here := p.normalSaddle(pr.end).logChance
	for k := 2 * pr.end; k <= min(p.lastSlot, maxSlots); k *= 2 {
		if p.normalSaddle(k).logChance > here {
			return false
		}
	}
	return true
}

// refine adds saddles between significant ones until neighbours are alike, and
// drops the early ones that cannot matter.
func (p problem) refine(ctx context.Context, pr *profile) error {
	const minShare = 0.02 // of the peak's chance, for a gap to be worth splitting
	for added := true; added; {
		coarse := pr.saddles
		pr.saddles, added = coarse[:1:1], false
		for i, right := range coarse[1:] {
			left, room := coarse[i], len(pr.saddles)+len(coarse)-i <= maxSaddles
			if room && max(left.logChance, right.logChance) >= pr.peak.logChance+math.Log(minShare) && p.farApart(left, right) {
				middle, found, err := p.between(ctx, left, right)
				if err != nil {
					return err
				}
				if found {
					pr.add(middle)
					added = true
				}
			}
			pr.add(right)
		}
	}
	const negligible = 1e-3 // of the precision
	first := slices.IndexFunc(pr.saddles, func(s saddle) bool { return s.logChance >= pr.peak.logChance+math.Log(negligible*p.Precision) })
	pr.saddles = pr.saddles[first:]
	return nil
}

// farApart says that an overflow between two saddles could be unlikely under both.
func (p problem) farApart(left, right saddle) bool {
	const (
		maxGapDivisor  = 6 // a gap is at most this part of its slots
		maxRateStep    = 2
		maxLogVariance = 3 // of the likelihood ratio, from the work within the gap
	)
	gap := right.Slots - left.Slots
	return gap > 1 && (gap > right.Slots/maxGapDivisor || math.Abs(left.rate-right.rate) > maxRateStep ||
		left.Theta*right.Theta*p.source.Variance(float64(gap)) > maxLogVariance)
}

// between returns a saddle near the middle of two others. Where I_k is too flat
// to dip between them it interpolates, which saves the source's cumulant.
func (p problem) between(ctx context.Context, left, right saddle) (middle saddle, found bool, err error) {
	k := p.feasibleSlot(left.Slots+1, (left.Slots+right.Slots)/2)
	if k == 0 || k > p.maxTwist {
		return saddle{}, false, nil
	}
	theta, width := math.Sqrt(left.Theta*right.Theta), float64(right.Slots-left.Slots)/float64(k)
	if flat := math.Abs(left.rate-right.rate)+left.rate*width*width < 1; flat && theta > 0 && k == (left.Slots+right.Slots)/2 {
		middle = left
		middle.Slots, middle.Theta = k, theta
		middle.rate, middle.logChance = (left.rate+right.rate)/2, (left.logChance+right.logChance)/2
		return middle, true, nil
	}
	middle, err = p.saddleAt(ctx, k, theta, math.Inf(1))
	return middle, true, err
}

// logWeights gives each saddle the chance of the slots nearest to it, over k: a
// queue that overflows late stays up for longer, so fewer of those slots are
// first overflows.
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
		weights[i] = s.logChance + math.Log(float64(after-before)/float64(2*s.Slots))
	}
	return weights
}
