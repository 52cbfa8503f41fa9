package mixture

// The sampler for traffic that is served behind other classes.
//
// Let both queues start empty n slots ago. The delay, the own backlog and the own
// loss of the present can then only grow with n, so each is a sum of rises, and a rise
// at n depends on the latest n slots alone. It is counted in the windows of slot n,
// as a first passage is. With H(k) and L(k) as in priority.go:
//
//   - The delay exceeds d once L(n) + H(n) − Cn exceeds the most service that the
//     classes ahead leave in any first part of the next d slots.
//   - The own backlog exceeds b once the largest L(k) so far, less the amount by which
//     H(n) − Cn is below its own largest value so far, exceeds b.
//   - A finite own buffer is never fuller than an unbounded one. From that passage on,
//     the two queues are run forward from a few of the later n.

import (
	"context"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/random"
)

// priorityPassage is a passage with classes ahead. Their paths begin with the slots to come.
type priorityPassage struct {
	*passage
	*priority
	level float64 // b

	// checkpoints are the slots n from which a finite buffer's queues are run. A rise
	// between two counts at the later one, so they include the end of every window.
	checkpoints []int
}

func (p problem) newPriorityPassage(s *passage) *priorityPassage {
	behind := &priorityPassage{passage: s, priority: p.priority, level: p.priority.own.Buffer}
	behind.checkpoints = append(slices.Clone(s.last), int(s.horizon/lateDivisor))
	slices.Sort(behind.checkpoints)
	behind.checkpoints = slices.Compact(behind.checkpoints)
	return behind
}

// prioritySampler is one worker's share of a priorityPassage.
type prioritySampler struct {
	*priorityPassage
	ownPairs, aheadPairs pairs
	chosen               int // the twist of the current replication

	// The current pair: two halves of each side.
	ownA, ownB, aheadA, aheadB *half

	total, late logSum
}

func (s *priorityPassage) newSampler() *prioritySampler {
	return &prioritySampler{
		priorityPassage: s, ownPairs: s.newPairs(s.maxDraws()), aheadPairs: s.components.ahead.newPairs(s.maxDraws()),
	}
}

// logValues draws one replication.
func (s *prioritySampler) logValues(ctx context.Context, rng *random.Stream) (total, late float64) {
	s.total, s.late = logSum{}, logSum{}
	s.chosen = s.weights.Pick(rng.Float64())
	draws, length := s.draws[s.chosen], s.lengths[s.chosen]
	ownLeft, ownRight := s.ownPairs.start(ctx, rng, s.chosen, draws, length)
	aheadLeft, aheadRight := s.aheadPairs.start(ctx, rng, s.chosen, draws, length+s.futureSlots)
	for i := range draws {
		for j := 0; j < draws && ctx.Err() == nil; j++ {
			// The sides cross over, so that two sources that cannot be halved still make pairs.
			s.ownA, s.ownB = &ownLeft[i], &ownRight[j%len(ownRight)]
			s.aheadA, s.aheadB = &aheadLeft[j], &aheadRight[i%len(aheadRight)]
			s.countPair(ctx, rng)
		}
	}
	divisor := float64(draws * draws)
	if s.loss {
		divisor *= s.own.mean
	}
	return s.total.logOver(divisor), s.late.logOver(divisor)
}

func (s *prioritySampler) countPair(ctx context.Context, rng *random.Stream) {
	var slot int
	level := s.level
	if s.asksDelay {
		level = s.serviceLeft(ctx, rng)
		slot = s.queuePassage(ctx, rng, level)
	} else {
		slot = s.backlogPassage(ctx, rng)
	}
	switch {
	case slot == 0:
	case s.dropAt == 0:
		s.count(ctx, rng, slot, 1)
	default:
		last := s.last[s.chosen]
		s.extend(ctx, rng, last)
		checkpoints := s.checkpoints[sort.SearchInts(s.checkpoints, slot) : sort.SearchInts(s.checkpoints, last)+1]
		s.countRises(ctx, rng, checkpoints, level, 0, s.valueFrom(last, level))
	}
}

// extend draws the current pair up to so many slots of the past.
func (s *prioritySampler) extend(ctx context.Context, rng *random.Stream, slot int) {
	if len(s.ownA.work) <= slot || len(s.ownB.work) <= slot {
		s.ownPairs.extend(ctx, rng, s.ownA, slot)
		s.ownPairs.extend(ctx, rng, s.ownB, slot)
	}
	slot += int(s.futureSlots)
	if len(s.aheadA.work) <= slot || len(s.aheadB.work) <= slot {
		s.aheadPairs.extend(ctx, rng, s.aheadA, slot)
		s.aheadPairs.extend(ctx, rng, s.aheadB, slot)
	}
}

// advance draws the current pair somewhat past the slots gone by, and returns the
// running sums of its four halves, by slot of the past. They have one length.
func (s *prioritySampler) advance(ctx context.Context, rng *random.Stream, gone int) (ownA, ownB, aheadA, aheadB []float64) {
	last, future := s.last[s.chosen], int(s.futureSlots)
	end := s.ownPairs.advance(ctx, rng, s.ownA, s.ownB, gone, last)
	end = s.aheadPairs.advance(ctx, rng, s.aheadA, s.aheadB, gone+future, end+future) - future + 1
	return s.ownA.work[:end], s.ownB.work[:end], s.aheadA.work[future:][:end], s.aheadB.work[future:][:end]
}

// serviceLeft returns the most service that the classes ahead leave in any first
// part of the delay. Work that arrives now waits longer if the queue is above that.
func (s *prioritySampler) serviceLeft(ctx context.Context, rng *random.Stream) (most float64) {
	future := int(s.futureSlots)
	if future == 0 {
		return 0
	}
	s.extend(ctx, rng, 0)
	a, b := s.aheadA.work[:future+1], s.aheadB.work[:future+1]
	// The work of the next u slots is all that is to come, less the path's first future − u slots.
	left, service := -(a[future] + b[future]), s.service
	for k := future - 1; k > 0; k-- {
		left += service
		if rest := left + a[k] + b[k]; rest > most {
			most = rest
		}
	}
	// The delay may end within the path's first slot.
	return max(most, left+service-s.unusedShare()*(service-a[1]-b[1]))
}

// queuePassage returns the slot in which the net input of all classes passes a
// level, or 0 if the twist's window ends first.
func (s *prioritySampler) queuePassage(ctx context.Context, rng *random.Stream, level float64) int {
	future := s.futureSlots
	level += s.aheadA.work[future] + s.aheadB.work[future]
	level += roundingTolerance * math.Abs(level)
	service := s.service + roundingTolerance*math.Abs(s.service)
	for gone := 0; gone < s.last[s.chosen]; {
		ownA, ownB, aheadA, aheadB := s.advance(ctx, rng, gone)
		ownB, aheadA, aheadB = ownB[:len(ownA)], aheadA[:len(ownA)], aheadB[:len(ownA)]
		for k := gone + 1; k < len(ownA); k++ {
			if (ownA[k]+ownB[k])+(aheadA[k]+aheadB[k]) > level+service*float64(k) {
				return k
			}
		}
		gone = len(ownA) - 1
	}
	return 0
}

// backlogPassage returns the least n for which an unbounded own backlog is above
// the level, or 0 if the twist's window ends first.
func (s *prioritySampler) backlogPassage(ctx context.Context, rng *random.Stream) int {
	level, service := s.level+s.tolerance(s.last[s.chosen]), s.service
	mostOwn, mostAhead := 0.0, 0.0
	for gone := 0; gone < s.last[s.chosen]; {
		ownA, ownB, aheadA, aheadB := s.advance(ctx, rng, gone)
		ownB, aheadA, aheadB = ownB[:len(ownA)], aheadA[:len(ownA)], aheadB[:len(ownA)]
		for k := gone + 1; k < len(ownA); k++ {
			ahead := aheadA[k] + aheadB[k] - service*float64(k)
			if own := ownA[k] + ownB[k]; own > mostOwn {
				mostOwn = own
			}
			if ahead > mostAhead {
				mostAhead = ahead
			}
			if mostOwn-(mostAhead-ahead) > level {
				return k
			}
		}
		gone = len(ownA) - 1
	}
	return 0
}

// tolerance is the rounding error of the work of so many slots, within which a
// queue counts as at a level and so not above it.
func (s *prioritySampler) tolerance(slots int) float64 {
	const perSlot = roundingTolerance / 100 // some fifty roundings
	return roundingTolerance*s.level + perSlot*math.Abs(s.service)*float64(slots)
}

// countRises finds the checkpoints at which the value rises from before to after,
// which is its value at the last one. It halves them, since most have no rise.
func (s *prioritySampler) countRises(ctx context.Context, rng *random.Stream, checkpoints []int, level, before, after float64) {
	switch last := checkpoints[len(checkpoints)-1]; {
	case after <= before || s.chosen >= int(s.serving[last].to):
	case len(checkpoints) == 1:
		s.count(ctx, rng, last, after-before)
	default:
		early, late := checkpoints[:len(checkpoints)/2], checkpoints[len(checkpoints)/2:]
		middle := s.valueFrom(early[len(early)-1], level)
		s.countRises(ctx, rng, early, level, before, middle)
		s.countRises(ctx, rng, late, level, middle, after)
	}
}

// valueFrom runs both queues forward from empty over the latest n slots. It returns
// the own work lost in the last one, or else 1 if the queue asked about is above the level.
func (s *prioritySampler) valueFrom(n int, level float64) float64 {
	future := s.futureSlots
	ownA, ownB := s.ownA.work[:n+1], s.ownB.work[:n+1]
	aheadA, aheadB := s.aheadA.work[future:][:n+1], s.aheadB.work[future:][:n+1]
	var ahead, own, lost float64
	for k := n; k > 0; k-- {
		ahead += (aheadA[k] - aheadA[k-1]) + (aheadB[k] - aheadB[k-1]) - s.service
		own += (ownA[k] - ownA[k-1]) + (ownB[k] - ownB[k-1])
		if ahead < 0 {
			own, ahead = own+ahead, 0
		}
		lost = own - s.dropAt
		if lost > 0 {
			own = s.dropAt
		} else if own < 0 {
			own = 0
		}
	}
	if s.asksDelay {
		own += ahead
	}
	switch tolerance := s.tolerance(n); {
	case s.loss && lost > tolerance:
		return lost
	case !s.loss && own > level+tolerance:
		return 1
	}
	return 0
}

// count adds an amount that arises in a slot, over the pair's likelihood there.
func (s *prioritySampler) count(ctx context.Context, rng *random.Stream, slot int, amount float64) {
	from, to := int(s.serving[slot].from), int(s.serving[slot].to)
	if s.chosen >= to {
		return
	}
	s.extend(ctx, rng, int(s.twists[to-1].Slots))
	terms := s.logTerms(s.ownA, s.ownB, from, to, s.ownPairs.terms)
	floats.Add(terms, s.components.ahead.logTerms(s.aheadA, s.aheadB, from, to, s.aheadPairs.terms))
	if s.omitted > 0 {
		omitted := s.omitted * (s.aheadA.work[1] + s.aheadB.work[1])
		for j, t := range s.components.ahead.twists[from:to] {
			terms[j] -= t.Theta * omitted
		}
	}
	sum, largest := sumExp(terms)
	s.total.add(amount/sum, -largest)
	if int64(slot) > s.horizon/lateDivisor {
		s.late.add(amount/sum, -largest)
	}
}
