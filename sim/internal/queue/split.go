package queue

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// subsets is the number of cells into which a subset function is cut.
const subsets = 256

// partition is the subset function. The queue length is continued below 0 by
// the service left unused, so that it measures progress towards overflow even
// where the queue is nearly always empty.
type partition struct {
	bursts       bool
	origin, step float64
}

func newPartition(l layout, subset string, forks traffic.Forks) partition {
	// A typical sum of bursts spans cellsInBurstScale cells. The queue's cells reach at
	// least minLevels times the level b, and minDeviations of a slot's work.
	const cellsInBurstScale, minLevels, minDeviations = 24, 4, 128
	if subset == traffic.ByBursts {
		return partition{bursts: true, step: forks.BurstScale / cellsInBurstScale}
	}
	origin := min(0, l.mean-l.service)
	span := min(l.dropAt-origin, max(minLevels*(l.buffer-origin), minDeviations*l.deviation))
	// The odd offset keeps whole numbers off the cells' edges, where rounding would decide.
	step := span / (subsets - 2)
	return partition{origin: origin - step/math.Pi, step: step}
}

// level is the least value in a subset.
func (p partition) level(subset int) float64 { return p.origin + p.step*float64(subset) }

func (p partition) subset(value float64) int {
	return int(min(max((value-p.origin)/p.step, 0), subsets-1))
}

// splitting is direct probability redistribution (Haraszti and Townsend), set
// up for one queue. Subset j is visited factors[j] times as often as it would
// be, and each visit counts for that much less.
type splitting struct {
	layout
	partition
	forks   traffic.Forks
	factors [subsets]float64 // rising from 1
	budget  float64          // the effort after which a replication stops splitting

	// costRatio is the cost of a slot here over one in crude simulation.
	costRatio float64
}

type trajectory struct {
	state
	fork   traffic.Fork
	factor float64 // of the subset that it is in
}

// splitSampler follows clones depth first. A clone splits only above its
// ticket, so it holds at most one trajectory for each subset.
type splitSampler struct {
	record
	plan   *splitting
	stack  []*trajectory
	visits [subsets]float64 // weighted, after the warm-up

	ctx      context.Context
	rng      *random.Stream
	effort   int64
	deadline int64 // the effort at which to look at the context and the budget again
	spent    bool  // the budget
	ended    bool  // the context
}

func (p *splitting) newSampler() *splitSampler {
	return &splitSampler{record: newRecord(p.layout), plan: p}
}

// Fill follows a main trajectory and all its clones for each replication.
func (s *splitSampler) Fill(ctx context.Context, rng *random.Stream, batch estimate.Batch) {
	for i := range batch[0] {
		s.replicate(ctx, rng)
		s.write(batch, i)
	}
}

func (s *splitSampler) replicate(ctx context.Context, rng *random.Stream) {
	s.ctx, s.rng, s.effort, s.deadline, s.spent, s.ended = ctx, rng, 0, 0, false, false
	main := s.at(0)
	main.state, main.factor = s.begin(), 1
	main.fork.Start(rng)
	s.follow(0, 0, 1)
	s.sums[columnEffort] = float64(s.effort)
	if s.spent {
		s.sums[columnCutShort] = 1
	}
}

func (s *splitSampler) at(depth int) *trajectory {
	if depth == len(s.stack) {
		s.stack = append(s.stack, &trajectory{fork: s.plan.forks.New()})
	}
	return s.stack[depth]
}

// follow runs a trajectory, which stands for copies of itself, until it falls
// below its ticket or the replication ends.
//
// Once the budget is spent its factor no longer rises: it makes no clones, and
// counts for the ones that it would have made. That keeps the mean exact.
func (s *splitSampler) follow(depth int, ticket, copies float64) {
	t, p := s.stack[depth], s.plan
	for t.slot < s.length {
		s.effort++
		if s.effort >= s.deadline && !s.check() {
			return
		}
		work, value := t.fork.Step(s.rng)
		if !p.bursts {
			value = min(t.length+work-s.service, s.dropAt)
		}
		subset, weight := p.subset(value), copies/t.factor
		s.feed(&t.state, work, weight)
		if t.slot > s.warmUp {
			s.visits[subset] += weight
			if depth == 0 && t.run > 0 {
				s.sums[columnCrude]++
			}
		}
		switch factor := p.factors[subset]; {
		case factor < ticket:
			return
		case factor <= t.factor:
			t.factor = factor
		case !s.spent:
			s.split(depth, factor, copies)
			t.factor = factor
		}
	}
}

// check reports whether to go on.
func (s *splitSampler) check() bool {
	s.spent = float64(s.effort) > s.plan.budget
	s.ended = s.ended || s.ctx.Err() != nil
	if !s.ended {
		s.deadline = s.effort + int64(chunkDraws/s.plan.forks.DrawsPerSlot) + 1
	}
	return !s.ended
}

// split follows the clones of a trajectory whose factor rises from μi to μj.
// There are μj/μi - 1 on average, and their tickets are uniform between the
// two factors, which is Akin and Townsend's (2); spacing the tickets evenly
// from a random offset gives both at once.
func (s *splitSampler) split(depth int, factor, copies float64) {
	parent := s.stack[depth]
	for ticket := parent.factor * (1 + s.rng.Float64()); ticket <= factor && !s.ended; ticket += parent.factor {
		clone := s.at(depth + 1)
		clone.state, clone.factor = parent.state, factor
		clone.fork.Copy(parent.fork)
		s.effort++
		if s.effort >= s.deadline {
			s.check()
		}
		if s.spent { // one clone, picked at random, stands for all that are left
			left := math.Floor((factor-ticket)/parent.factor) + 1
			s.follow(depth+1, ticket+parent.factor*math.Floor(left*s.rng.Float64()), copies*left)
			return
		}
		s.follow(depth+1, ticket, copies)
	}
}
