package mixture

import (
	"context"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// A replication's columns.
const (
	columnEstimate     = iota
	columnLate         // the estimate's part from the horizon's late octaves
	columnDistribution // the first of a finite buffer's distribution
)

// estimator is what the workers of one plan share.
type estimator struct {
	passage      *passage
	priority     *priorityPassage // nil on a first-come, first-served link
	remainder    *remainder       // nil if the horizon leaves out nothing that matters
	distribution *distribution    // nil for an unbounded buffer, and under priority
}

func (e *estimator) plan() estimate.Plan {
	s, cost := e.passage, e.passage.cost()
	plan := estimate.Plan{
		NewSampler: e.newSampler, ExtraColumns: columnDistribution - 1, SamplerBytes: s.bytes(s.maxDraws(), s.horizon),
		Counting:  s.plain() && !s.loss,
		Averaging: estimate.PathAveraging, WantedReplications: estimate.UsualReplications / s.meanDraws(),
	}
	if e.remainder != nil {
		plan.Remainder = e.remainder.share
	}
	if d := e.distribution; d != nil {
		plan.ExtraColumns += d.columns()
		plan.SamplerBytes += d.bytes(distributionDraws, d.length)
		cost += d.cost()
	}
	plan.BatchSize = int(max(1, batchDraws/cost))
	return plan
}

func (e *estimator) review(summary estimate.Summary) traffic.Findings {
	var findings traffic.Findings
	if len(summary.Columns) == 0 {
		return findings
	}
	if e.distribution != nil {
		findings = e.distribution.findings(summary.Columns[columnDistribution:])
	}
	if e.passage.loss {
		findings.Loss = &summary.Value
	}
	if e.remainder != nil {
		e.remainder.review(summary, &findings)
	}
	return findings
}

// replicator draws the question's own estimate.
type replicator interface {
	// logValues returns the logarithms of a replication's value and of its part from the late octaves.
	logValues(ctx context.Context, rng *random.Stream) (total, late float64)
}

type sampler struct {
	passage      replicator
	distribution *distributionSampler
}

func (e *estimator) newSampler() estimate.Sampler {
	if e.priority != nil {
		return sampler{passage: e.priority.newSampler()}
	}
	s := sampler{passage: e.passage.newSampler()}
	if e.distribution != nil {
		s.distribution = e.distribution.newSampler()
	}
	return s
}

// Fill implements estimate.Sampler.
func (s sampler) Fill(ctx context.Context, rng *random.Stream, batch estimate.Batch) {
	for i := 0; i < len(batch[0]) && ctx.Err() == nil; i++ {
		batch[columnEstimate][i], batch[columnLate][i] = s.passage.logValues(ctx, rng)
		if s.distribution != nil {
			s.distribution.replicate(ctx, rng, batch[columnDistribution:], i)
		}
	}
}
