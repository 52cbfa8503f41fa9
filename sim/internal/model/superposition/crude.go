package superposition

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	crude = "crude"

	// maxCrudeSlots is the longest path of a replication.
	maxCrudeSlots = 1 << 17

	// chunkSlots is the number of slots between two looks at the context.
	chunkSlots = 256

	// batchSlots is about a millisecond's work for a few classes.
	batchSlots = 1 << 14

	untwistedNote = "Some of this traffic cannot be twisted, so only crude simulation applies. If it was fitted to a trace, copies of that trace reach rarer overflows."
)

// prepareCrude counts the paths that overflow an unbounded buffer.
func (m *Model) prepareCrude(ctx context.Context, q traffic.Question) (traffic.Plan, error) {
	if source, can := twistable(m.sum); can {
		// Without a twist the mixture counts, and it knows the best horizon and the bounds.
		q.Bias = 0
		return mixture.Prepare(ctx, twistableSum{reversed(source.sum)}, q)
	}
	theory := normalTheory(m, q)
	plan := traffic.Plan{Bounds: theory.Bounds, KStar: theory.KStar, Horizon: q.Horizon, LogTruncation: math.Inf(-1), Notes: []string{untwistedNote}}
	if q.Horizon == traffic.Steady || q.Horizon > maxCrudeSlots {
		// Nothing bounds what is left out, so the plan warns only if the horizon falls short of its aim.
		if wanted := m.crudeHorizon(q, theory); wanted <= maxCrudeSlots {
			plan.Truncate(wanted, 0, 0)
		} else {
			plan.Truncate(maxCrudeSlots, 0, math.Inf(-1))
		}
	}
	newGenerator, err := reversed(m.sum).Generators(ctx, plan.Horizon)
	if err != nil {
		return traffic.Plan{}, err
	}
	const bytesPerSlot = 64 // of a class that is drawn whole
	q.Horizon = plan.Horizon
	plan.Plan = estimate.Plan{
		NewSampler: func() estimate.Sampler { return &crudeSampler{question: q, generator: newGenerator()} },
		BatchSize:  int(max(1, batchSlots/q.Horizon)), Counting: true, SamplerBytes: bytesPerSlot * q.Horizon * int64(len(m.sum)),
	}
	return plan, nil
}

// crudeHorizon is a multiple of the last slot whose chance of overflow matters in the
// normal approximation. The multiple allows for a tail that is heavier than normal.
func (m *Model) crudeHorizon(q traffic.Question, theory traffic.Theory) float64 {
	const multiple, minSlots, shareOfPrecision = 2, 64, 0.1
	// Counting cannot see a rarer overflow than this, so later slots are judged against it.
	const minVisible = 1e-8
	logNegligible := min(theory.LogAsymptote, max(theory.LogAsymptote, math.Log(minVisible))+math.Log(shareOfPrecision*q.Precision))
	last := theory.KStar
	for k, logTail := range normalTails(m, q) {
		if logTail >= logNegligible {
			last = k
		}
	}
	return max(multiple*last, minSlots)
}

type crudeSampler struct {
	question  traffic.Question
	generator traffic.Generator
	work      [chunkSlots]float64
}

// Fill implements estimate.Sampler.
func (s *crudeSampler) Fill(ctx context.Context, rng *random.Stream, batch estimate.Batch) {
	for i := range batch[0] {
		batch[0][i] = math.Inf(-1)
		if s.overflows(ctx, rng) {
			batch[0][i] = 0
		}
	}
}

func (s *crudeSampler) overflows(ctx context.Context, rng *random.Stream) bool {
	q, net := s.question, 0.0
	s.generator.Start(rng)
	for left := q.Horizon; left > 0 && ctx.Err() == nil; left -= chunkSlots {
		chunk := s.work[:min(left, chunkSlots)]
		s.generator.Next(rng, chunk)
		for _, work := range chunk {
			net += work - q.Service
			if net > q.Buffer {
				return true
			}
		}
	}
	return false
}
