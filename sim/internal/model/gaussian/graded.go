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
	leastNugget   = 2e-14
	largestNugget = 2e-8

	// band is the number of rows that use an earlier row while it is in the cache.
	band = 8
)

// gradedField draws the sums on any grid from their covariance's Cholesky factor.
type gradedField struct {
	diagonal []float64
	matrix   [][]float64
	factor   [][]float64 // row i has i + 1 entries
}

func newGradedField(ctx context.Context, m memory, g grid) (*gradedField, error) {
	n, padded := len(g.slots), kernel.Padded(len(g.slots))
	f := &gradedField{diagonal: make([]float64, padded), matrix: make([][]float64, n), factor: triangle(n)}
	store := make([]float64, n*padded)
	for i, t := range g.slots {
		f.diagonal[i], f.matrix[i] = m.variance(t), store[i*padded:][:padded]
	}
	for from := 0; from < n && ctx.Err() == nil; from += band {
		to := min(from+band, n)
		for j := range to {
			for i := max(from, j+1); i < to; i++ {
				c := covariance(m, g.slots[j], g.slots[i], f.diagonal[j], f.diagonal[i])
				f.matrix[i][j], f.matrix[j][i] = c, c
			}
		}
	}
	for nugget := leastNugget; nugget < largestNugget && ctx.Err() == nil; nugget *= 30 {
		if f.factorise(ctx, nugget) {
			return f, nil
		}
	}
	return nil, cmp.Or(ctx.Err(), input.Errorf(
		"the slots of this traffic are too nearly alike to simulate %.1e of them; move hurst or r1 away from its limit, or shorten the horizon", g.last()))
}

// factorise adds a share to each variance, and reports whether that was enough
// for the factorisation to finish.
func (f *gradedField) factorise(ctx context.Context, nugget float64) bool {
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

func (f *gradedField) variances() []float64 { return f.diagonal }

func (f *gradedField) covariances(j int, _ []float64) []float64 { return f.matrix[j] }

func (f *gradedField) newDrawer() func(*kernel.Normals) []float64 {
	blocks := (len(f.factor) + kernel.NormalBlock - 1) / kernel.NormalBlock
	white, path := make([]float64, blocks*kernel.NormalBlock), make([]float64, len(f.diagonal))
	return func(source *kernel.Normals) []float64 {
		source.Fill(white, ones)
		for i, row := range f.factor {
			// The padding is zeros, and whole vectors are quicker.
			path[i] = kernel.Dot(row[:kernel.Padded(i+1)], white)
		}
		return path
	}
}

func (f *gradedField) cost() int { return len(f.factor) * (8 + len(f.factor)/24) }
