package gaussian

import (
	"cmp"
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/kernel"
)

const (
	// The nugget is a share added to each variance, so that rounding cannot
	// spoil the factorisation of sums that are almost the same.
	minNugget    = 2e-14
	maxNugget    = 2e-8
	nuggetGrowth = 30 // from one attempt to the next

	// band is the number of rows that use an earlier row while it is in the cache.
	band = 8
)

// choleskyLaw draws the sums on any grid from their covariance's Cholesky factor.
type choleskyLaw struct {
	diagonal []float64
	matrix   [][]float64
	factor   [][]float64 // row i has i + 1 entries
}

func newCholeskyLaw(ctx context.Context, c *covariance, g grid) (*choleskyLaw, error) {
	n, padded := len(g.slots), kernel.Padded(len(g.slots))
	f := &choleskyLaw{diagonal: make([]float64, padded), matrix: make([][]float64, n), factor: triangle(n)}
	store := make([]float64, n*padded)
	for i, t := range g.slots {
		f.diagonal[i], f.matrix[i] = c.variance(t), store[i*padded:][:padded]
	}
	for from := 0; from < n && ctx.Err() == nil; from += band {
		to := min(from+band, n)
		for j := range to {
			for i := max(from, j+1); i < to; i++ {
				gamma := c.ofSums(g.slots[j], g.slots[i], f.diagonal[j], f.diagonal[i])
				f.matrix[i][j], f.matrix[j][i] = gamma, gamma
			}
		}
	}
	for nugget := minNugget; nugget < maxNugget && ctx.Err() == nil; nugget *= nuggetGrowth {
		if f.factorise(ctx, nugget) {
			return f, nil
		}
	}
	return nil, cmp.Or(ctx.Err(), input.Errorf(
		"the slots of this traffic are too nearly alike to simulate %.1e of them; move hurst or r1 away from its limit, "+
			"or shorten the horizon", g.last()))
}

// factorise adds a share to each variance, and reports whether that was enough
// for the factorisation to finish.
func (f *choleskyLaw) factorise(ctx context.Context, nugget float64) bool {
	for from := 0; from < len(f.factor); from += band {
		to := min(from+band, len(f.factor))
		for j, earlier := range f.factor[:to] {
			if j >= from {
				f.matrix[j][j] = f.diagonal[j] * (1 + nugget)
				left := f.matrix[j][j] - kernel.Dot(earlier[:j], earlier)
				if !(left > f.diagonal[j]*nugget/2) || ctx.Err() != nil {
					return false
				}
				earlier[j] = math.Sqrt(left)
			}
			for i := max(from, j+1); i < to; i++ {
				f.factor[i][j] = (f.matrix[i][j] - kernel.Dot(f.factor[i][:j], earlier)) / earlier[j]
			}
		}
	}
	return true
}

// triangle returns rows of 1 to n entries, one after another in memory, each
// starting on a whole vector.
func triangle(n int) [][]float64 {
	rows, store := make([][]float64, n), make([]float64, n*(n+2*kernel.Lanes)/2)
	for i := range rows {
		rows[i], store = store[:i+1], store[kernel.Padded(i+1):]
	}
	return rows
}

func (f *choleskyLaw) variances() []float64 { return f.diagonal }

func (f *choleskyLaw) covariances(j int, _ []float64) []float64 { return f.matrix[j] }

func (f *choleskyLaw) newDrawer() func(*kernel.Normals) []float64 {
	white, path := f.newBuffers()
	return func(source *kernel.Normals) []float64 {
		source.Fill(white, ones)
		f.correlate(path[:len(f.factor)], white)
		return path
	}
}

// newBuffers returns room for a path's innovations and for its sums.
func (f *choleskyLaw) newBuffers() (white, path []float64) {
	blocks := (len(f.factor) + kernel.NormalBlock - 1) / kernel.NormalBlock
	return make([]float64, blocks*kernel.NormalBlock), make([]float64, len(f.diagonal))
}

// correlate turns standard innovations into a path's first sums.
func (f *choleskyLaw) correlate(sums, white []float64) {
	for i := range sums {
		// The padding is zeros, and whole vectors are quicker.
		sums[i] = kernel.Dot(f.factor[i][:kernel.Padded(i+1)], white)
	}
}

// cost is the rough time, in nanoseconds, to draw a path: a variate and a dot product for each point.
func (f *choleskyLaw) cost() int { return len(f.factor) * (8 + len(f.factor)/24) }
