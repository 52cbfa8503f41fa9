package gaussian

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/kernel"
	"github.com/burstlab/burstlab/sim/internal/random"
)

// prepareUniform is Huang's estimator that adds the same work to every slot (§4.3.1).
func prepareUniform(ctx context.Context, b *barrier, g grid, bias float64) (estimate.Plan, error) {
	shift := bias * b.uniformShift()
	return prepareMeanShift(ctx, b, g, func(t float64) float64 { return shift * t })
}

// prepareDominating is Huang's estimator whose mean is the most likely path to overflow (§4.3.2).
func prepareDominating(ctx context.Context, b *barrier, g grid, bias float64) (estimate.Plan, error) {
	k := g.slots[g.index(b.kStar)]
	theta := bias * b.theta(k, b.variance(k))
	return prepareMeanShift(ctx, b, g, func(t float64) float64 {
		early, late := min(t, k), max(t, k)
		return theta * b.ofSums(early, late, b.variance(early), b.variance(late))
	})
}

// predictor draws a path point by point. Row i weighs the history into the
// next value's mean, and ends with that value's deviation. On an even grid the
// history and the values are increments (Hosking); on a graded one the history
// is the innovations, and the values are sums (Cholesky).
type predictor struct {
	rows   [][]float64
	graded bool
}

func newPredictor(ctx context.Context, c *covariance, g grid) (predictor, error) {
	if g.stride == 0 {
		f, err := newCholeskyLaw(ctx, c, g)
		if err != nil {
			return predictor{}, err
		}
		return predictor{f.factor, true}, nil
	}
	r, err := c.autocovariances(ctx, g.stride, len(g.slots))
	if err != nil {
		return predictor{}, err
	}
	law, rows := newDurbin(r), triangle(len(g.slots))
	for i := 0; i < len(rows) && ctx.Err() == nil; i++ {
		copy(rows[i], law.coefficients())
		rows[i][i] = math.Sqrt(law.variance)
		law.advance()
	}
	return predictor{rows: rows}, ctx.Err()
}

// expected is the mean of S at point i, given the history and the sum before it.
func (p predictor) expected(i int, history []float64, before float64) float64 {
	mean := kernel.Dot(p.rows[i][:i], history)
	if p.graded {
		return mean
	}
	return before + mean
}

// historyEntry is what the history keeps of a point.
func (p predictor) historyEntry(innovation, increment float64) float64 {
	if p.graded {
		return innovation
	}
	return increment
}

// meanShift is a change of the path's mean, held as the shift of each innovation.
type meanShift struct {
	grid
	predictor
	shifts    []float64
	clearance []float64 // between the twisted mean and the barrier
}

func prepareMeanShift(ctx context.Context, b *barrier, g grid, meanAt func(t float64) float64) (estimate.Plan, error) {
	p, err := newPredictor(ctx, b.covariance, g)
	if err != nil {
		return estimate.Plan{}, err
	}
	n := len(g.slots)
	tw := &meanShift{g, p, make([]float64, n), make([]float64, n)}
	history, before := make([]float64, n), 0.0
	for i, t := range g.slots {
		mean := meanAt(t)
		tw.shifts[i] = (mean - p.expected(i, history, before)) / p.rows[i][i]
		tw.clearance[i] = b.level(t) - mean
		history[i], before = p.historyEntry(tw.shifts[i], mean-before), mean
	}
	return estimate.Plan{
		NewSampler: func() estimate.Sampler { return &meanShiftSampler{meanShift: tw, history: make([]float64, n)} },
		BatchSize:  batchSize(n * (10 + n/24)), // a variate and a dot product at each point
	}, ctx.Err()
}

type meanShiftSampler struct {
	*meanShift
	history []float64
	normals variates
}

func (s *meanShiftSampler) Fill(_ context.Context, rng *random.Stream, batch estimate.Batch) {
	s.normals.seed(rng)
	for i := range batch[0] {
		weights := s.replicate(len(batch) > 1)
		for c, column := range batch {
			column[i] = weights[c]
		}
	}
}

// replicate returns the log likelihood ratio at the first crossing, and, if
// asked to go on, at the first one on a coarse point.
func (s *meanShiftSampler) replicate(toCoarse bool) [2]float64 {
	first, logRatio, sum := math.Inf(-1), 0.0, 0.0
	for i, shift := range s.shifts {
		innovation := s.normals.next()
		next := s.expected(i, s.history, sum) + s.rows[i][i]*innovation
		s.history[i], sum = s.historyEntry(innovation, next-sum), next
		logRatio -= shift * (innovation + shift/2)
		if sum <= s.clearance[i] {
			continue
		}
		if math.IsInf(first, -1) {
			first = logRatio
		}
		if !toCoarse || s.coarse(i) {
			return [2]float64{first, logRatio}
		}
	}
	return [2]float64{first, math.Inf(-1)}
}
