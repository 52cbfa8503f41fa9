package queue

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

const (
	// A crude replication takes between these numbers of draws.
	minCrudeDraws, maxCrudeDraws = 1 << 15, 1 << 23

	// crudePilotDraws is the length of the run that finds the queue's reach.
	crudePilotDraws = 1 << 19

	// chunkDraws is the work between two looks at the context.
	chunkDraws = 1 << 13
)

// crudeSampler feeds the source's own generator to the queue.
type crudeSampler struct {
	record
	generator traffic.Generator
	work      []float64
}

func prepareCrude(ctx context.Context, source traffic.Source, q traffic.Question, l layout) (traffic.Plan, error) {
	draws := slotDraws(source)
	l.fit(minCrudeDraws/draws, maxCrudeDraws/draws)
	newGenerator, err := source.Generators(ctx, l.length)
	if err != nil {
		return traffic.Plan{}, err
	}
	newSampler := func(l layout) *crudeSampler {
		return &crudeSampler{newRecord(l), newGenerator(), make([]float64, int(max(1, chunkDraws/draws)))}
	}
	// The pilot watches from the first slot, and no longer than it must.
	short := l
	short.warmUp, short.length = 0, min(l.length, int64(crudePilotDraws/draws)+1)
	pilot, rng := newSampler(short), pilotStream(q.Seed)
	for spent := 0.0; spent < crudePilotDraws; spent += draws * float64(short.length) {
		pilot.replicate(ctx, rng)
	}
	l.placeLevels(2*pilot.highest, workUnitOf(source))
	plan := newPlan(q, l, draws*float64(l.length), nil)
	plan.NewSampler = func() estimate.Sampler { return newSampler(l) }
	plan.SamplerBytes = 64 * l.length // a Gaussian generator holds its whole path
	if l.theory.LogUpper < math.Log(minCrudeP) {
		plan.Warnings = append(plan.Warnings, warn.TooRareForCrude())
	}
	return plan, ctx.Err()
}

// Fill runs the queue once for each replication.
func (s *crudeSampler) Fill(ctx context.Context, rng *random.Stream, batch estimate.Batch) {
	for i := range batch[0] {
		s.replicate(ctx, rng)
		s.write(batch, i)
	}
}

func (s *crudeSampler) replicate(ctx context.Context, rng *random.Stream) {
	queue := s.begin()
	s.generator.Start(rng)
	for queue.slot < s.length && ctx.Err() == nil {
		chunk := s.work[:min(int64(len(s.work)), s.length-queue.slot)]
		s.generator.Next(rng, chunk)
		for _, work := range chunk {
			s.feed(&queue, work, 1)
		}
	}
}
