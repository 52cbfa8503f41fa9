// Package estimate runs replications in parallel and turns them into an
// estimate with an interval and diagnostics. It knows no traffic model.
//
// Values travel as natural logarithms, since probabilities far below the
// smallest float64 are ordinary here. A replication that saw nothing is -Inf.
package estimate

import (
	"context"

	"github.com/burstlab/burstlab/sim/internal/random"
)

// Batch holds the logarithms of a batch's values: Batch[c][i] is column c of
// replication i. Column 0 is the quantity being estimated.
type Batch [][]float64

// Sampler draws replications. Each worker has its own, so it may keep scratch
// space, but what it draws must depend on the stream alone.
type Sampler interface {
	// Fill overwrites every cell of the batch with independent replications,
	// without allocating. The batch may be shorter than Plan.BatchSize. When
	// ctx ends it may return early, and the batch is then discarded.
	Fill(ctx context.Context, rng *random.Stream, batch Batch)
}

// Plan is an estimator prepared for one question.
type Plan struct {
	NewSampler func() Sampler

	// BatchSize is the number of replications drawn from one stream: about a
	// millisecond's worth. It follows from the question, never from a clock.
	BatchSize int

	// ExtraColumns is the number of values that a replication yields besides
	// the one in column 0.
	ExtraColumns int

	// Powers, if set, makes the estimate the product of the first columns'
	// means raised to these powers, as a ratio or an extrapolation needs.
	Powers []float64

	// Remainder, if set, estimates from the columns' means what the replications
	// leave out, as a share of their estimate, and that share's standard error.
	// Both go into the estimate and its interval.
	Remainder func(column func(int) Value) (share, standardError float64)

	// Counting says that every value in column 0 is 0 or 1, which allows a
	// binomial interval, and an upper limit when nothing was seen.
	Counting bool

	// Averaging sets the least number of replications of a run that stops by
	// precision. WantedReplications may raise that, up to UsualReplications. An
	// estimator sets it to about what the precision should need, since a run
	// that stopped much sooner would often owe that to luck.
	Averaging          Averaging
	WantedReplications float64

	// SamplerBytes is one sampler's memory, where that is large enough to
	// limit the number of workers.
	SamplerBytes int64
}
