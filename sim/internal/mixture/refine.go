package mixture

import (
	"context"
	"math"
	"slices"
)

// maxSaddles limits a refined profile, and with it the cost of a likelihood ratio.
const maxSaddles = 160

// refine adds saddles between significant ones until neighbours are alike, and
// drops the early ones that cannot matter.
func (p problem) refine(ctx context.Context, pr *profile) error {
	const minShare = 0.02 // of the peak's crossing probability, for a gap to be split
	for added := true; added; {
		coarse := pr.saddles
		pr.saddles, added = coarse[:1:1], false
		for i, right := range coarse[1:] {
			left, room := coarse[i], len(pr.saddles)+len(coarse)-i <= maxSaddles
			if room && max(left.logCrossing, right.logCrossing) >= pr.peak.logCrossing+math.Log(minShare) && p.farApart(left, right) {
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
	const negligible = 1e-3 // times the precision, of the same
	first := slices.IndexFunc(pr.saddles, func(s saddle) bool {
		return s.logCrossing >= pr.peak.logCrossing+math.Log(negligible*p.Precision)
	})
	pr.saddles = pr.saddles[first:]
	return nil
}

// farApart says that an overflow between two saddles could be unlikely under both.
func (p problem) farApart(left, right saddle) bool {
	const (
		maxGapDivisor  = 6 // a gap is at most this part of its slots
		maxRateStep    = 2 // in I_k
		maxLogVariance = 3 // of the likelihood ratio, from the work within the gap
	)
	gap := right.Slots - left.Slots
	return gap > 1 && (gap > right.Slots/maxGapDivisor || math.Abs(left.rate-right.rate) > maxRateStep ||
		p.gapLogVariance(left, right) > maxLogVariance)
}

// gapLogVariance is the variance of the logarithm of a likelihood ratio that comes
// from the work between two saddles.
func (p problem) gapLogVariance(left, right saddle) float64 {
	gap := float64(right.Slots - left.Slots)
	if p.priority == nil {
		return left.Theta * right.Theta * p.source.Variance(gap)
	}
	own := math.Exp(left.sides.logOwn+right.sides.logOwn) * p.priority.own.source.Variance(gap)
	ahead := math.Exp(left.sides.logAhead+right.sides.logAhead) * p.priority.ahead.source.Variance(gap)
	return left.Theta * right.Theta * (own + ahead)
}

// between returns a saddle near the middle of two others. Where I_k is too flat
// to dip between them it interpolates, which saves the source's cumulant.
func (p problem) between(ctx context.Context, left, right saddle) (middle saddle, found bool, err error) {
	k := p.feasibleSlot(left.Slots+1, (left.Slots+right.Slots)/2)
	if k == 0 || k > p.maxTwist {
		return saddle{}, false, nil
	}
	theta, width := math.Sqrt(left.Theta*right.Theta), float64(right.Slots-left.Slots)/float64(k)
	flat := math.Abs(left.rate-right.rate)+left.rate*width*width < 1
	if flat && theta > 0 && left.sides == right.sides && k == (left.Slots+right.Slots)/2 {
		middle = left
		middle.Slots, middle.Theta = k, theta
		middle.rate, middle.logCrossing = (left.rate+right.rate)/2, (left.logCrossing+right.logCrossing)/2
		return middle, true, nil
	}
	middle, err = p.saddleAt(ctx, k, theta, math.Inf(1))
	return middle, true, err
}
