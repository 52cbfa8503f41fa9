package mixture

import (
	"context"
	"fmt"
	"math"
	"sort"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	// distributionDraws is the draws of each half in a group of pairs.
	distributionDraws = 3

	// A queue of whole work units has every level reported, up to maxWholeLevels of
	// them. Otherwise there are evenLevels.
	maxWholeLevels, evenLevels = 1024, 64

	// distributionShare is the distribution's cost over that of the question's own
	// estimate. A short run spends more: it draws groupsPerTarget groups for each
	// level aimed at, and as many as for minTargets at least, unless that takes over
	// maxShortRunDraws draws (about 0.15 s).
	distributionShare           = 0.2
	groupsPerTarget, minTargets = 64, 8
	maxShortRunDraws            = 4e7

	// likelihoodReach is how far past the slot that decides a path, as a multiple
	// of it, the twists of its likelihood go.
	likelihoodReach = 2
)

// distribution estimates a finite buffer's whole tail and its loss, beside the
// question's own estimate and independently of it. Its twists aim at levels all
// through the buffer. A time-reversed path runs until its queue length is
// decided, and has one weight for every level, so the tail never rises and its
// differences are a mass function.
type distribution struct {
	*components
	levels []float64
	top    float64 // the highest level within reach: dropAt, or less
	length int64   // of the longest path

	groups    float64 // the mean number of groups of pairs in a replication
	groupCost float64 // in draws from a table

	service, dropAt, mean float64
	hasLoss               bool    // the fraction of work lost is worth reporting
	tolerance             float64 // keeps rounding from lifting a queue that is at a level above it
}

func (p problem) newDistribution(ctx context.Context, own *passage) (*distribution, error) {
	l, err := p.newLevelTwists(ctx)
	if err != nil {
		return nil, err
	}
	const relativeTolerance = 1e-9
	d := &distribution{
		top: l.top, length: l.length, levels: p.levels(l.top),
		service: p.Service, dropAt: p.DropAt, mean: p.mean, hasLoss: p.hasLoss(),
		tolerance: relativeTolerance * (l.top + math.Abs(p.Service)),
	}
	d.components, err = l.components(ctx, p)
	if err != nil {
		return nil, err
	}
	d.groupCost = float64(d.draws()) * (l.meanSlots + startSlots) * d.drawsPerSlot()
	replications := p.expectedReplications(own)
	minPairs := groupsPerTarget * distributionDraws * distributionDraws * max(l.targets, minTargets)
	minGroups := min(float64(minPairs/(d.draws()*d.draws())), maxShortRunDraws/d.groupCost)
	d.groups = max(distributionShare*own.cost()/d.groupCost, minGroups/replications)
	return d, nil
}

// levels spreads the levels to report from 0 to just below top.
func (p problem) levels(top float64) []float64 {
	step := top / evenLevels
	if units := p.Service / p.workUnit; p.workUnit > 0 && math.Abs(units-math.Round(units)) <= roundingTolerance*units {
		// The queue, too, is then a whole number of work units.
		step = p.workUnit * math.Ceil(step/p.workUnit)
		if top <= maxWholeLevels*p.workUnit*(1+roundingTolerance) {
			step = p.workUnit
		}
	}
	levels := []float64{0}
	for i := 1.0; i*step < top*(1-roundingTolerance); i++ {
		levels = append(levels, i*step)
	}
	return levels
}

func (d *distribution) draws() int {
	if len(d.parts) == 1 {
		return 1
	}
	return distributionDraws
}

// columns is one for the loss, and then one for each level.
func (d *distribution) columns() int { return 1 + len(d.levels) }

// cost is the distribution's part of an average replication, in draws from a table.
func (d *distribution) cost() float64 { return d.groups*d.groupCost + float64(d.columns()) }

func (d *distribution) notes() []string {
	if d.top == d.dropAt {
		return nil
	}
	return []string{fmt.Sprintf("A queue longer than %.4g in all is out of the twists' reach, "+
		"so the distribution ends there and no loss is given.", d.top)}
}

func (d *distribution) findings(columns []estimate.Value) traffic.Findings {
	findings := traffic.Findings{Levels: d.levels, Tail: columns[1:]}
	if d.top == d.dropAt && d.hasLoss {
		findings.Loss = &columns[0]
	}
	return findings
}

type distributionSampler struct {
	*distribution
	pairs pairs
	net   []float64 // W_1, W_2, … of the current pair

	lost   logSum
	masses []logSum // by the highest level below the queue's length
}

func (d *distribution) newSampler() *distributionSampler {
	return &distributionSampler{distribution: d, pairs: d.newPairs(d.draws()), net: make([]float64, d.length),
		masses: make([]logSum, len(d.levels))}
}

// replicate writes replication i of the distribution's columns.
func (s *distributionSampler) replicate(ctx context.Context, rng *random.Stream, columns estimate.Batch, i int) {
	s.lost = logSum{}
	clear(s.masses)
	for range int(s.groups + rng.Float64()) {
		chosen := s.weights.Pick(rng.Float64())
		left, right := s.pairs.start(ctx, rng, chosen, s.draws(), s.length)
		for a := range left {
			for b := range right {
				if ctx.Err() != nil {
					return
				}
				s.count(ctx, rng, &left[a], &right[b], chosen)
			}
		}
	}
	divisor := s.groups * float64(s.draws()*s.draws())
	columns[0][i] = math.Inf(-1)
	if s.mean > 0 {
		columns[0][i] = s.lost.logOver(divisor * s.mean)
	}
	above, logAbove := logSum{}, math.Inf(-1)
	for level := len(s.levels) - 1; level >= 0; level-- {
		if mass := s.masses[level]; mass.sum > 0 {
			above.add(mass.sum, mass.logUnit)
			logAbove = above.logOver(divisor)
		}
		columns[1+level][i] = logAbove
	}
}

// count adds a pair's queue length and loss. As with a passage's windows, only
// the twists that end near the deciding slot or before it serve the pair.
func (s *distributionSampler) count(ctx context.Context, rng *random.Stream, a, b *half, chosen int) {
	net := s.decide(ctx, rng, a, b)
	length := queue.ReversedLength(net, s.dropAt)
	level := sort.SearchFloat64s(s.levels, length-s.tolerance) - 1
	farthest := likelihoodReach*int64(len(net)) + windowMargin
	to := sort.Search(len(s.twists), func(j int) bool { return s.twists[j].Slots > farthest })
	if level < 0 || chosen >= to {
		return
	}
	factor, log := s.pairs.weigh(ctx, rng, a, b, 0, to)
	s.masses[level].add(factor, log)
	if lost := queue.ReversedLoss(net, s.dropAt); lost > s.tolerance {
		s.lost.add(lost*factor, log)
	}
}

// decide returns a pair's net input up to the slot in which it has risen or
// fallen by the buffer's size. The buffer has then been both empty and full, or
// the reverse, so nothing earlier in time bears on the queue.
func (s *distributionSampler) decide(ctx context.Context, rng *random.Stream, a, b *half) []float64 {
	highest, lowest := 0.0, math.Inf(1)
	for gone := 0; gone < len(s.net); {
		end := s.pairs.advance(ctx, rng, a, b, gone, len(s.net))
		for k := gone + 1; k <= end; k++ {
			w := a.work[k] + b.work[k] - s.service*float64(k)
			s.net[k-1] = w
			if w > highest {
				highest = w
			}
			if w < lowest {
				lowest = w
			}
			if highest-w >= s.dropAt-s.tolerance || w-lowest >= s.dropAt-s.tolerance {
				return s.net[:k]
			}
		}
		gone = end
	}
	return s.net
}
