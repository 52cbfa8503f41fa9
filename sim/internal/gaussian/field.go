package gaussian

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/kernel"
)

// nugget is the share added to each variance on a graded grid, so that rounding
// cannot spoil the factorisation of sums that are almost the same.
const nugget = 2e-14

// field is the joint law of the centred sums S_t at a grid's points. Its slices
// are padded to whole vectors, with finite values that mean nothing.
type field interface {
	variances() []float64

	// covariances returns Γ(·, j), in the scratch space if it must be computed.
	covariances(j int, scratch []float64) []float64

	// newDrawer returns a function that draws paths for one goroutine.
	newDrawer() func(*kernel.Normals) []float64

	// cost is the rough time to draw a path, in nanoseconds. It sizes batches.
	cost() int
}

func newField(ctx context.Context, m memory, g grid) (field, error) {
	if g.stride == 0 {
		return newGradedField(ctx, m, g)
	}
	c, err := newCirculant(ctx, m, g.stride, len(g.slots))
	if err != nil {
		return nil, err
	}
	n := kernel.Padded(len(g.slots))
	f := evenField{circulant: c, points: n, apart: make([]float64, 2*n+1)}
	for lag := 1; lag <= n; lag++ {
		v := m.variance(g.stride * float64(lag))
		f.apart[n-lag], f.apart[n+lag] = v, v
	}
	return f, ctx.Err()
}

// evenField draws the increments of an even grid by circulant embedding.
type evenField struct {
	*circulant
	points int
	apart  []float64 // v at each lag from −points to points
}

func (f evenField) variances() []float64 { return f.apart[f.points+1:] }

func (f evenField) covariances(j int, scratch []float64) []float64 {
	kernel.Covariances(scratch, f.variances(), f.apart[f.points-j:], f.variances()[j])
	return scratch
}

func (f evenField) newDrawer() func(*kernel.Normals) []float64 {
	increments := f.newNoise()
	return func(source *kernel.Normals) []float64 {
		path := increments.draw(source)[:f.points]
		kernel.Accumulate(path)
		return path
	}
}

func (f evenField) cost() int { return 4 * f.transform.Len() }

// gradedField draws the sums on any grid from their covariance's Cholesky factor.
type gradedField struct {
	diagonal []float64
	matrix   [][]float64
	factor   [][]float64 // row i has i + 1 entries
}

func newGradedField(ctx context.Context, m memory, g grid) (*gradedField, error) {
	n, padded := len(g.slots), kernel.Padded(len(g.slots))
	f := &gradedField{diagonal: make([]float64, padded), matrix: make([][]float64, n), factor: triangle(n)}
	for i, t := range g.slots {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		variance := m.variance(t)
		f.matrix[i] = make([]float64, padded)
		row := f.factor[i]
		for j, s := range g.slots[:i] {
			c := covariance(m, s, t, f.diagonal[j], variance)
			f.matrix[i][j], f.matrix[j][i] = c, c
			row[j] = (c - kernel.Dot(row[:j], f.factor[j])) / f.factor[j][j]
		}
		f.diagonal[i], f.matrix[i][i] = variance, variance*(1+nugget)
		row[i] = math.Sqrt(max(f.matrix[i][i]-kernel.Dot(row[:i], row), variance*nugget))
	}
	return f, nil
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
