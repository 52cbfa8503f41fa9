package copula

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/kernel"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// crudeTruncation is the share of the precision that theory may expect beyond
// the paths of a steady queue.
const crudeTruncation = 0.05

func (m *Model) prepareCrude(ctx context.Context, plan *traffic.Plan, q traffic.Question, p problem, spans profile) error {
	if err := p.checkHorizon(q); err != nil {
		return err
	}
	length := p.horizon
	if length > maxHorizon {
		needed := p.memoryLength(spans, crudeTruncation*p.precision)
		length = float64(min(max(powerOfTwoAbove(needed), minPeriod), maxHorizon))
		if needed > length {
			plan.Warnings = plan.Warnings.With(warn.Truncated(length))
		}
	}
	newGenerator, err := m.Generators(ctx, int64(length))
	if err != nil {
		return err
	}
	const minCostSlots = 64 // a shorter path counts as this long, which limits the batch
	plan.Horizon = int64(length)
	plan.Plan = estimate.Plan{
		NewSampler: func() estimate.Sampler {
			return &crudeSampler{q.Service, q.Buffer + m.spec.Sigma*p.slack(), newGenerator(), make([]float64, kernel.Padded(int(length))), int(length)}
		},
		BatchSize: max(batchSlots/max(int(length), minCostSlots), 1), Counting: true, SamplerBytes: bytesPerSlot * int64(length),
	}
	return nil
}

// crudeSampler counts the paths whose net input passes the buffer level.
type crudeSampler struct {
	service, buffer float64
	generator       traffic.Generator
	sums            []float64 // padded with slots that add nothing
	length          int
}

func (s *crudeSampler) Fill(ctx context.Context, rng *random.Stream, batch estimate.Batch) {
	work := s.sums[:s.length]
	for i := 0; i < len(batch[0]) && ctx.Err() == nil; i++ {
		s.generator.Start(rng)
		s.generator.Next(rng, work)
		kernel.Affine(work, work, 1, -s.service)
		clear(s.sums[s.length:])
		kernel.Accumulate(s.sums)
		batch[0][i] = math.Inf(-1)
		if kernel.CountAbove(s.sums, s.buffer) > 0 {
			batch[0][i] = 0
		}
	}
}
