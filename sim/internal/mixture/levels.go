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
	// targetSpacing is the distance between the levels aimed at, in standard
	// deviations of the twisted work. Each twist then covers the levels up to its neighbours'.
	targetSpacing = 1.5

	// maxTargets limits the set-up, and with it how rare a level the distribution reaches.
	maxTargets = 96

	// topTargetWeight favours the buffer's size, on which the loss rests.
	topTargetWeight = 3

	// minSlotShare is the least crossing probability of a slot that gets a twist, over its level's peak.
	minSlotShare = 0.1

	// maxTargetSlots is the latest k* of a level that the distribution follows,
	// unless the question's own level has a later one.
	maxTargetSlots = 2048
)

// levelTwists is twists that aim at a rising series of levels, the targets, each with
// the same weight in all. The first is the source's own law.
type levelTwists struct {
	twists    []weightedTwist
	targets   int
	top       float64 // the highest level covered
	length    int64   // of the longest path
	meanSlots float64 // of a path, roughly
}

type weightedTwist struct {
	traffic.Twist
	logWeight float64
}

// newLevelTwists goes from level 0 to the buffer's size, or as far as twists reach.
func (p problem) newLevelTwists(ctx context.Context) (levelTwists, error) {
	const lengthMultiple = 4 // of the slot at which a level's scan ended
	l := levelTwists{twists: []weightedTwist{{Twist: traffic.Twist{Slots: 1}}}, targets: 1, length: 1}
	rule := scanRule{first: 1, divisor: 2, minShare: minSlotShare, endMultiple: 1}
	asked, peaks := p.Buffer, 0.0
	for p.Buffer = 0; ; {
		pr, err := p.scan(ctx, rule)
		if err != nil {
			return levelTwists{}, err
		}
		if len(pr.saddles) == 0 && pr.complete {
			l.top = p.DropAt // the queue never gets this far
			break
		}
		common := p.plainSuffices(pr)
		if len(pr.saddles) == 0 || !common && (pr.peak.Slots > p.maxTwist || pr.peak.Slots > maxTargetSlots && l.top >= asked) {
			break
		}
		l.top, l.length = p.Buffer, max(l.length, min(lengthMultiple*pr.end, maxSlots))
		if !common {
			rule.first = max(1, l.addTarget(p, pr)/2)
			peaks += float64(pr.peak.Slots)
		}
		if p.Buffer == p.DropAt || l.targets == maxTargets {
			break
		}
		step := max(targetSpacing*math.Sqrt(pr.peak.Variance), p.workUnit, p.Buffer/maxTargets, p.DropAt*roundingTolerance)
		if common {
			step = max(step, p.Buffer)
		}
		p.Buffer = min(p.Buffer+step, p.DropAt)
	}
	l.meanSlots = min(float64(l.length), likelihoodReach*peaks/float64(l.targets)+p.crossingSlots(l.length))
	return l, nil
}

// addTarget adds the significant twists of a level's profile, and returns the first one's slots.
func (l *levelTwists) addTarget(p problem, pr profile) (first int64) {
	pr.saddles = slices.DeleteFunc(pr.saddles, func(s saddle) bool {
		return s.logCrossing < pr.peak.logCrossing+math.Log(minSlotShare) || s.Slots > p.maxTwist
	})
	logWeights := pr.logWeights()
	logScale := -floats.LogSumExp(logWeights)
	if p.Buffer == p.DropAt {
		logScale += math.Log(topTargetWeight)
	}
	for j, s := range pr.saddles {
		l.twists = append(l.twists, weightedTwist{s.Twist, logWeights[j] + logScale})
	}
	l.targets++
	return pr.saddles[0].Slots
}

// components prepares the twists, of which a bias of 0 leaves none.
func (l levelTwists) components(ctx context.Context, p problem) (*components, error) {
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
