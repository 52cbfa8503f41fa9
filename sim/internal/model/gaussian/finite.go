package gaussian

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/kernel"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	// tailLevels are spread evenly over the buffer, from 0.
	tailLevels = 20

	// sideUncertainty is tolerated in the values that come with the one asked for:
	// the distribution and the loss. Their intervals include it.
	sideUncertainty = 0.01

	// A replication has one path for each level. For the value asked for it has
	// more as the precision is finer, so that the levels take a falling share of the time.
	pathsTimesPrecision = 0.1
	minPaths, maxPaths  = 2, 16

	// lossPaths is how many more paths the loss gets than a probability, for its larger variance.
	lossPaths = 4
)

// The numbers of points to choose from, for the value asked for and for the others.
var (
	mainGridSizes = []int{64, 96, 128, 192, 256, 384, 512, maxGradedPoints}
	sideGridSizes = []int{32, 64, 96}
)

// column is one of the values that a replication yields for a finite buffer.
type column struct {
	*passage
	grid     passageGrid
	reversal *reversal // nil if the passage is too rare to bear on the answer
	paths    int
	logUnit  float64 // of the answer: the mean work in a slot for the loss, and otherwise 1
}

// finitePlan is the columns of a finite buffer: the value asked for, the tail at
// each level, and the loss if that is wanted and was not asked for.
type finitePlan struct {
	columns    []column
	levels     []float64 // in the caller's units
	tolerated  float64   // the uncertainty that the value asked for may have, however narrow its interval
	lossColumn int       // −1 if there is none
}

// prepareFinite sets up the bridge estimator for a buffer that drops the excess.
func (m *Model) prepareFinite(ctx context.Context, q traffic.Question) (traffic.Plan, error) {
	f, err := m.newFiniteBuffer(ctx, q)
	if err != nil {
		return traffic.Plan{}, err
	}
	precision := plannedPrecision(q)
	asked := column{passage: f.newPassage(q.Buffer/m.sigma, q.Loss, steadyTruncation*precision), paths: maxPaths}
	if q.Precision > 0 {
		asked.paths = int(min(max(pathsTimesPrecision/q.Precision, minPaths), maxPaths))
	}
	if asked.outOfRange() {
		return traffic.Plan{}, tooRareError(q)
	}
	asked.grid = asked.chooseGrid(strideShare*precision, mainGridSizes)
	if asked.grid.uncertainty > precision/2 && asked.horizon <= float64(circulantLimits.strided) && !asked.negligible() {
		asked.grid = passageGrid{grid: evenGrid(1, int(asked.horizon)), block: 1}
	}
	fp := &finitePlan{columns: []column{asked}, tolerated: strideShare * precision, lossColumn: -1}
	fp.addSideColumns(ctx, m, f, q)
	cost := 0
	for i := range fp.columns {
		c := &fp.columns[i]
		if c.loss {
			c.paths, c.logUnit = lossPaths*c.paths, math.Log(m.mean)-math.Log(m.sigma)
		}
		if c.negligible() {
			continue
		}
		c.reversal, err = c.newReversal(ctx, c.grid, q.Bias)
		if err != nil {
			return traffic.Plan{}, err
		}
		cost += c.paths * c.reversal.pathCost()
	}
	plan := fp.columns[0].describe(precision)
	plan.Plan = estimate.Plan{NewSampler: fp.newSampler, BatchSize: batchSize(max(cost, 1)), ExtraColumns: len(fp.columns) - 1}
	if q.Bias == 1 {
		// Whether a path survives its first steps is all or nothing, so the weights are not even.
		plan.Averaging = estimate.PathAveraging
	}
	plan.Review = fp.review
	return plan, ctx.Err()
}

func (m *Model) newFiniteBuffer(ctx context.Context, q traffic.Question) (*finiteBuffer, error) {
	q.Buffer = q.DropAt
	size, drain, err := m.standardise(q)
	if err != nil {
		return nil, err
	}
	f := &finiteBuffer{covariance: m.covariance, size: size, drain: math.Abs(drain), mirrored: drain < 0,
		gaps: &peakGaps{covariance: m.covariance}}
	f.confinement, err = newConfinement(ctx, m.covariance, size)
	return f, err
}

// outOfRange says that the answer is too small for floating point to simulate.
func (p *passage) outOfRange() bool { return !p.finite.mirrored && p.z(p.kStar) > maxZ }

// addSideColumns adds the distribution and the loss, as far as they are in range.
func (fp *finitePlan) addSideColumns(ctx context.Context, m *Model, f *finiteBuffer, q traffic.Question) {
	add := func(level float64, loss bool) bool {
		if ctx.Err() != nil {
			return false
		}
		p := f.newPassage(level/m.sigma, loss, steadyTruncation*sideUncertainty)
		if p.outOfRange() {
			return false
		}
		fp.columns = append(fp.columns, column{passage: p, grid: p.chooseGrid(sideUncertainty, sideGridSizes), paths: 1})
		return true
	}
	for i := range tailLevels {
		if level := q.DropAt * float64(i) / tailLevels; add(level, false) {
			fp.levels = append(fp.levels, level)
		}
	}
	switch {
	case q.Loss:
		fp.lossColumn = 0
	case traffic.HasLoss(m) && add(q.DropAt, true):
		fp.lossColumn = len(fp.columns) - 1
	}
}

type finiteSampler struct {
	columns  []column
	samplers []*reversalSampler
	normals  [2]kernel.Normals // those of the value asked for, and a copy for each other column in turn
}

func (fp *finitePlan) newSampler() estimate.Sampler {
	s := &finiteSampler{columns: fp.columns, samplers: make([]*reversalSampler, len(fp.columns))}
	for i, c := range fp.columns {
		if c.reversal != nil {
			s.samplers[i] = c.reversal.newSampler(c.paths)
		}
	}
	return s
}

// Fill gives all the columns of a replication the same normal variates. Their
// errors then move together, which keeps the distribution smooth.
func (s *finiteSampler) Fill(ctx context.Context, rng *random.Stream, batch estimate.Batch) {
	for i := 0; i < len(batch[0]) && ctx.Err() == nil; i++ {
		s.normals[0].Seed(rng)
		for j, c := range s.columns {
			logValue := math.Inf(-1)
			s.normals[1] = s.normals[0]
			if c.reversal != nil {
				logValue = s.samplers[j].sample(rng, &s.normals[1])
			}
			batch[j][i] = c.logAnswer(logValue) - c.logUnit
		}
	}
}
