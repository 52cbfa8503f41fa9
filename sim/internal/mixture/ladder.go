package mixture

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	// rungSpacing is the distance between the levels aimed at, in standard
	// deviations of the twisted work. Each twist then covers the levels up to its neighbours'.
	rungSpacing = 1.5

	// maxRungs limits the set-up, and so how rare a level the distribution reaches: about 1e-1000.
	maxRungs = 96

	// topRungWeight favours the buffer's size, on which the loss rests.
	topRungWeight = 3

	// rungShare is the least chance of a slot that gets a twist, over that of its level's peak.
	rungShare = 0.1

	// maxRungSlots is the latest k* of a level that the distribution follows,
	// unless the question's own level has a later one.
	maxRungSlots = 2048
)

// ladder is twists that aim at a rising series of levels, its rungs, each with
// the same weight in all. The first is the source's own law.
type ladder struct {
	twists    []weightedTwist
	rungs     int
	top       float64 // the highest level covered
	length    int64   // of the longest path
	meanSlots float64 // of a path, roughly
}

type weightedTwist struct {
	traffic.Twist
	logWeight float64
}

// newLadder climbs from level 0 to the buffer's size, or as far as twists reach.
func (p problem) newLadder(ctx context.Context) (ladder, error) {
	const lengthMultiple = 4 // of the last slot that a scan found worth solving
	l := ladder{twists: []weightedTwist{{Twist: traffic.Twist{Slots: 1}}}, rungs: 1, length: 1}
	rule := scanRule{first: 1, divisor: 2, minShare: rungShare, patience: 1}
	asked, peaks := p.Buffer, 0.0
	for p.Buffer = 0; ; {
		pr, err := p.scan(ctx, rule)
		if err != nil {
			return ladder{}, err
		}
		if len(pr.saddles) == 0 && pr.whole {
			l.top = p.DropAt // the queue never gets this far
			break
		}
		common := p.counts(pr)
		if len(pr.saddles) == 0 || !common && (pr.peak.Slots > p.maxTwist || pr.peak.Slots > maxRungSlots && l.top >= asked) {
			break
		}
		l.top, l.length = p.Buffer, max(l.length, min(lengthMultiple*pr.end, maxSlots))
		if !common {
			rule.first = max(1, l.addRung(p, pr)/2)
			peaks += float64(pr.peak.Slots)
		}
		if p.Buffer == p.DropAt || l.rungs == maxRungs {
			break
		}
		step := max(rungSpacing*math.Sqrt(pr.peak.Variance), p.grain, p.Buffer/maxRungs, p.DropAt*roundingSlack)
		if common {
			step = max(step, p.Buffer)
		}
		p.Buffer = min(p.Buffer+step, p.DropAt)
	}
	l.meanSlots = min(float64(l.length), likelihoodReach*peaks/float64(l.rungs)+p.crossingSlots(l.length))
	return l, nil
}

// addRung adds the significant twists of a level's profile, and returns the first one's slots.
func (l *ladder) addRung(p problem, pr profile) (first int64) {
	pr.saddles = slices.DeleteFunc(pr.saddles, func(s saddle) bool {
		return s.logChance < pr.peak.logChance+math.Log(rungShare) || s.Slots > p.maxTwist
	})
	logWeights := pr.logWeights()
	logScale := -floats.LogSumExp(logWeights)
	if p.Buffer == p.DropAt {
		logScale += math.Log(topRungWeight)
	}
	for j, s := range pr.saddles {
		l.twists = append(l.twists, weightedTwist{s.Twist, logWeights[j] + logScale})
	}
	l.rungs++
	return pr.saddles[0].Slots
}

// crossingSlots is about how long the net input takes to move by the buffer's size.
func (p problem) crossingSlots(limit int64) float64 {
	const growth = 1.25
	slots := 1.0
	for slots < float64(limit) && math.Abs(p.spare())*slots+math.Sqrt(p.source.Variance(slots)) < p.DropAt {
		slots *= growth
	}
	return slots
}

func (l ladder) components(ctx context.Context, p problem) (*components, error) {
	if len(l.twists) == 1 || p.Bias == 0 {
		return p.untwisted(ctx, l.length)
	}
	slices.SortStableFunc(l.twists, func(a, b weightedTwist) int { return cmp.Compare(a.Slots, b.Slots) })
	twists, logWeights := make([]traffic.Twist, len(l.twists)), make([]float64, len(l.twists))
	for j, t := range l.twists {
		twists[j], logWeights[j] = t.Twist, t.logWeight
	}
	return p.newComponents(ctx, twists, logWeights, l.length)
}
