package mixture

import (
	"context"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/random"
)

// passage estimates the question's own quantity from the first passage of W
// over the level. For a finite buffer the path is time reversed (see package
// queue), and counts only if W has not fallen to b − L by then.
type passage struct {
	*components
	windows
	horizon int64
	draws   []int // by twist: the draws of each half in a replication

	// exitSlots is the usual length of a path that is decided before its window ends.
	exitSlots float64

	// By slot: the work above which W passes the level, and at or below which it
	// has fallen to b − L.
	upperBarriers, lowerBarriers []float64

	loss                  bool
	service, dropAt, mean float64
}

func (p problem) newPassage(c *components, horizon int64) *passage {
	s := &passage{
		components: c, windows: newWindows(c, horizon, p.Bias), horizon: horizon,
		upperBarriers: p.barriers(p.Buffer, horizon), loss: p.Loss, service: p.Service, dropAt: p.DropAt, mean: p.mean,
	}
	if p.finite() {
		s.lowerBarriers = p.barriers(p.Buffer-p.DropAt, horizon)
	} else {
		s.lowerBarriers = slices.Repeat([]float64{math.Inf(-1)}, len(s.upperBarriers))
	}
	s.draws, s.exitSlots = p.drawCounts(s), math.Inf(1)
	if c.plain() && p.priority == nil {
		s.exitSlots = p.exitSlots(horizon)
	}
	return s
}

// passageSampler is one worker's share of a passage.
type passageSampler struct {
	*passage
	pairs  pairs
	chosen int // the twist of the current replication

	total logSum
	late  logSum // the part of total from the horizon's late octaves
}

func (s *passage) newSampler() *passageSampler {
	return &passageSampler{passage: s, pairs: s.newPairs(s.maxDraws())}
}

// logValues draws one replication.
func (s *passageSampler) logValues(ctx context.Context, rng *random.Stream) (total, late float64) {
	divisor := s.replicate(ctx, rng)
	return s.total.logOver(divisor), s.late.logOver(divisor)
}

// replicate sums the value of every pair under one twist, and returns the
// divisor that turns the sums into estimates.
func (s *passageSampler) replicate(ctx context.Context, rng *random.Stream) (divisor float64) {
	s.total, s.late = logSum{}, logSum{}
	s.chosen = s.weights.Pick(rng.Float64())
	left, right := s.pairs.start(ctx, rng, s.chosen, s.draws[s.chosen], s.lengths[s.chosen])
	for i := range left {
		for j := 0; j < len(right) && ctx.Err() == nil; j++ {
			a, b := &left[i], &right[j]
			switch slot := s.firstPassage(ctx, rng, a, b); {
			case slot == 0:
			case s.loss:
				s.countLoss(ctx, rng, a, b, slot)
			default:
				s.count(ctx, rng, a, b, slot, 1)
			}
		}
	}
	divisor = float64(len(left) * len(right))
	if s.loss {
		divisor *= s.mean
	}
	return divisor
}

// firstPassage returns the slot in which a pair passes the level, or 0 if it
// reaches b − L or the end of the twist's window first.
func (s *passageSampler) firstPassage(ctx context.Context, rng *random.Stream, a, b *half) int {
	for gone, last := 0, s.last[s.chosen]; gone < last; {
		end := s.pairs.advance(ctx, rng, a, b, gone, last) + 1
		left, right, upperBarriers, lowerBarriers := a.work[:end], b.work[:end], s.upperBarriers[:end], s.lowerBarriers[:end]
		for k := gone + 1; k < end; k++ {
			if work := left[k] + right[k]; work > upperBarriers[k] {
				return k
			} else if work <= lowerBarriers[k] {
				return 0
			}
		}
		gone = end - 1
	}
	return 0
}

// countLoss follows a pair from the slot in which W passes the buffer's size.
// The loss is the largest min(W_k − L, least W up to k), as in queue.ReversedLoss.
// Each rise of it is counted by itself, in the windows of its own slot.
func (s *passageSampler) countLoss(ctx context.Context, rng *random.Stream, a, b *half, slot int) {
	net := func(k int) float64 { return a.work[k] + b.work[k] - s.service*float64(k) }
	least, lost := math.Inf(1), 0.0
	for k := 1; k < slot; k++ {
		if w := net(k); w < least {
			least = w
		}
	}
	for k, last := slot, s.last[s.chosen]; k <= last && least > lost; k++ {
		s.pairs.advance(ctx, rng, a, b, k-1, last)
		w := net(k)
		least = min(least, w)
		if more := min(w-s.dropAt, least); more > lost {
			s.count(ctx, rng, a, b, k, more-lost)
			lost = more
		}
	}
}

// count adds an amount that arises in a slot, over the pair's likelihood there.
func (s *passageSampler) count(ctx context.Context, rng *random.Stream, a, b *half, slot int, amount float64) {
	serving := s.serving[slot]
	if s.chosen >= int(serving.to) {
		return
	}
	factor, log := s.pairs.weigh(ctx, rng, a, b, int(serving.from), int(serving.to))
	s.total.add(amount*factor, log)
	if int64(slot) > s.horizon/lateDivisor {
		s.late.add(amount*factor, log)
	}
}
