package gaussian

import (
	"context"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/kernel"
	"github.com/burstlab/burstlab/sim/internal/random"
)

func prepareCrude(ctx context.Context, b *barrier, g grid, _ float64) (estimate.Plan, error) {
	f, err := newJointLaw(ctx, b.covariance, g)
	if err != nil {
		return estimate.Plan{}, err
	}
	levels := b.levels(g, len(f.variances()))
	scale := slices.Repeat([]float64{1}, len(levels))
	return estimate.Plan{
		NewSampler: func() estimate.Sampler {
			return &crudeSampler{grid: g, levels: levels, scale: scale, draw: f.newDrawer()}
		},
		BatchSize: batchSize(f.cost()),
		Counting:  true,
	}, nil
}

// crudeSampler counts the paths that cross.
type crudeSampler struct {
	grid
	levels, scale []float64
	draw          func(*kernel.Normals) []float64
	normals       kernel.Normals
	minima        kernel.Minima
}

func (s *crudeSampler) Fill(_ context.Context, rng *random.Stream, batch estimate.Batch) {
	s.normals.Seed(rng)
	for i := range batch[0] {
		kernel.Clearance(&s.minima, s.draw(&s.normals), s.levels, s.scale, s.scale, 0)
		clearance := s.byColumn(&s.minima[0])
		for c, column := range batch {
			column[i] = math.Inf(-1)
			if clearance[c] < 0 {
				column[i] = 0
			}
		}
	}
}

// byColumn reduces the minima of each lane to those over all of a grid's
// points, and over its coarse ones.
func (g grid) byColumn(lanes *[kernel.Lanes]float64) [2]float64 {
	even, odd := min(lanes[0], lanes[2]), min(lanes[1], lanes[3])
	if g.coarse(0) {
		return [2]float64{min(even, odd), even}
	}
	return [2]float64{min(even, odd), odd}
}
