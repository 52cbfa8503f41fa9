package mginf

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// slotsBetweenChecks is a few milliseconds' slots at the largest mean.
const slotsBetweenChecks = 16

// crude counts the paths that overflow.
func (m *Model) crude(q traffic.Question, horizon int64) estimate.Plan {
	d := m.newGeneratorTables(horizon, m.threshold())
	return estimate.Plan{
		NewSampler: func() estimate.Sampler { return &crudeSampler{q, d.newGenerator()} },
		BatchSize:  batchSize(m.DrawsPerSlot() * float64(horizon+startSlots)),
		Counting:   true,
	}
}

type crudeSampler struct {
	question  traffic.Question
	generator *generator
}

// Fill draws a path for each replication.
func (s *crudeSampler) Fill(ctx context.Context, rng *random.Stream, batch estimate.Batch) {
	for i := range batch[0] {
		batch[0][i] = math.Inf(-1)
		if s.overflows(ctx, rng) {
			batch[0][i] = 0
		}
	}
}

func (s *crudeSampler) overflows(ctx context.Context, rng *random.Stream) bool {
	g, q := s.generator, s.question
	g.Start(rng)
	work := 0.0
	for k := int64(1); k <= g.length; k++ {
		work += g.model.work(g.step(rng))
		if work > q.Buffer+q.Service*float64(k) && (g.model.mapping != nil || work >= minOverflow(q, float64(k))) {
			return true
		}
		if k%slotsBetweenChecks == 0 && ctx.Err() != nil {
			break
		}
	}
	return false
}
