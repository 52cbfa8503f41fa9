package mginf

import (
	"context"
	"math"
	"sort"

	"github.com/burstlab/burstlab/sim/internal/random"
)

// stepsBetweenChecks is the work between two looks at the context: under a millisecond.
const stepsBetweenChecks = 4096

// lengthTails tabulates the laws of the lengths up to a horizon.
type lengthTails struct {
	residual []float64 // mean·r(k): the first slot's flows that last more than k slots
	newborn  []float64 // λ·P(S > k): the same among a later slot's new flows
}

func (m *Model) newLengthTails(ctx context.Context, horizon int) (*lengthTails, error) {
	t := &lengthTails{make([]float64, horizon+1), make([]float64, horizon+1)}
	for k := range horizon {
		if k%stepsBetweenChecks == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		t.residual[k] = m.flows * m.correlation(float64(k))
		t.newborn[k] = m.births() * m.lengthTail(float64(k))
	}
	// The entries at the horizon stay 0, which cuts every longer flow down to it.
	return t, nil
}

// cumulant is log E exp(θA) for the work A of k slots, exactly. The flows
// that overlap them in more than d slots number residual[d] + (k-1-d)·newborn[d].
func (t *lengthTails) cumulant(k int, theta float64) float64 {
	sum, factor := 0.0, math.Exp(theta)
	for d := k - 1; d >= 0; d-- {
		sum = sum*factor + t.residual[d] + float64(k-1-d)*t.newborn[d]
	}
	return sum * math.Expm1(theta)
}

// addedFlows is the flows that a twist adds. Twisting the work of k slots by θ
// multiplies the rate of flows that overlap them in d slots by e^(θd), which
// is the original traffic plus independent flows at e^(θd) - 1 times the rate.
type addedFlows struct {
	slots   int
	theta   float64
	regions []region
	draws   float64 // the expected cost
}

// region is the added flows that start in a range of slots with a range of
// lengths. A sparse one draws candidates at its highest rate and thins them; a
// dense one draws a count for each start and length.
type region struct {
	tail                []float64
	firstStart, starts  int
	shortest, longest   int
	highest, candidates float64
	dense               bool
}

// newAddedFlows cuts the lengths into regions, over each of which the added rate varies little.
func (t *lengthTails) newAddedFlows(slots int, theta float64) addedFlows {
	s := addedFlows{slots: slots, theta: theta}
	if theta == 0 {
		return s
	}
	horizon := len(t.residual) - 1
	add := func(tail []float64, firstStart, starts, shortest, longest int) {
		p := region{tail: tail, firstStart: firstStart, starts: starts, shortest: shortest, longest: longest}
		p.highest = math.Expm1(theta * float64(min(longest, slots)))
		p.candidates = float64(starts) * (tail[shortest-1] - tail[longest]) * p.highest
		cells := float64(starts) * float64(longest-shortest+1)
		p.dense = p.candidates > cells
		if p.candidates > 0 {
			s.regions = append(s.regions, p)
			s.draws += 1 + min(p.candidates, cells)
		}
	}
	for shortest := 1; shortest <= horizon; {
		// Within a region the added rate at most doubles or so, and the flows
		// that outlast the horizon have one to themselves.
		longest := 2*shortest - 1
		if shortest < slots {
			longest = min(longest, shortest+int(min(1/theta, maxSlots)))
		}
		longest = max(shortest, min(longest, horizon-1))
		add(t.residual, 0, 1, shortest, longest)
		add(t.newborn, 1, slots-1, shortest, longest)
		shortest = longest + 1
	}
	return s
}

// draw adds each flow to the steps in the number of flows by slot: to inProgress if it is
// there in the first slot, and otherwise to newborn. The two have one length, and may be
// one slice. The last entry takes the ends of all the flows that last longer.
func (s *addedFlows) draw(ctx context.Context, rng *random.Stream, inProgress, newborn []float64) {
	last := len(newborn) - 1
	for i := range s.regions {
		p, changes := &s.regions[i], newborn
		if p.firstStart == 0 {
			changes = inProgress
		}
		if p.dense {
			s.drawDense(ctx, rng, p, changes)
			continue
		}
		for n := rng.Poisson(p.candidates); n > 0; n-- {
			start, length := p.candidate(rng)
			if overlap := min(length, s.slots-start); rng.Float64()*p.highest < math.Expm1(s.theta*float64(overlap)) {
				changes[start]++
				changes[min(start+length, last)]--
			}
			if n%stepsBetweenChecks == 0 && ctx.Err() != nil {
				return
			}
		}
	}
}

// candidate draws a start evenly, and a length by the plain law within the region.
func (p *region) candidate(rng *random.Stream) (start, length int) {
	start = p.firstStart + int(rng.Float64()*float64(p.starts))
	tail := p.tail[p.shortest:p.longest]
	level := p.tail[p.longest] + rng.Float64()*(p.tail[p.shortest-1]-p.tail[p.longest])
	return start, p.shortest + sort.Search(len(tail), func(i int) bool { return tail[i] < level })
}

func (s *addedFlows) drawDense(ctx context.Context, rng *random.Stream, p *region, changes []float64) {
	last := len(changes) - 1
	for length := p.shortest; length <= p.longest && ctx.Err() == nil; length++ {
		rate := max(0, p.tail[length-1]-p.tail[length])
		whole := math.Expm1(s.theta * float64(min(length, s.slots)))
		for start := p.firstStart; start < p.firstStart+p.starts; start++ {
			added := whole
			if start+length > s.slots {
				added = math.Expm1(s.theta * float64(s.slots-start))
			}
			count := float64(rng.Poisson(rate * added))
			changes[start] += count
			changes[min(start+length, last)] -= count
		}
	}
}
