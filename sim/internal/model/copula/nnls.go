package copula

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// simplexLeastSquares minimises |Ax − b| over the x ≥ 0 that sum to 1, for rows
// of about unit size. The sum is one more row, of overwhelming weight.
func simplexLeastSquares(a *mat.Dense, b []float64) []float64 {
	const sumWeight = 1e3
	rows, columns := a.Dims()
	whole := mat.NewDense(rows+1, columns, nil)
	whole.Copy(a)
	whole.SetRow(rows, slices.Repeat([]float64{sumWeight}, columns))
	x := nonNegativeLeastSquares(whole, mat.NewVecDense(rows+1, append(slices.Clip(b), sumWeight)))
	floats.Scale(1/floats.Sum(x), x)
	return x
}

// nonNegativeLeastSquares minimises |Ax − b| over x ≥ 0 by Lawson and Hanson's
// active set method, which gonum lacks. A has at least as many rows as columns.
func nonNegativeLeastSquares(a *mat.Dense, b *mat.VecDense) []float64 {
	const minGradient = 1e-10
	_, columns := a.Dims()
	x := make([]float64, columns)
	// Each pass frees one column. The limit only guards against cycling by rounding.
	for range 4 * columns {
		var residual mat.VecDense
		residual.MulVec(a, mat.NewVecDense(columns, x))
		residual.SubVec(b, &residual)
		var free []int
		best, steepest := -1, minGradient
		for j := range x {
			if x[j] > 0 {
				free = append(free, j)
			} else if gradient := mat.Dot(a.ColView(j), &residual) / mat.Norm(a.ColView(j), 2); gradient > steepest {
				best, steepest = j, gradient
			}
		}
		if best < 0 {
			break
		}
		descend(a, b, x, append(free, best))
	}
	return x
}

// descend moves x to the least-squares solution on the free columns, dropping
// each column that reaches 0 on the way.
func descend(a *mat.Dense, b *mat.VecDense, x []float64, free []int) {
	for len(free) > 0 {
		part := mat.NewDense(b.Len(), len(free), nil)
		for i, j := range free {
			part.SetCol(i, mat.Col(nil, j, a))
		}
		var solution mat.VecDense
		if solution.SolveVec(part, b) != nil {
			return // the newest column adds nothing to the others
		}
		step, blocked := 1.0, -1
		for i, j := range free {
			if to := solution.AtVec(i); to < 0 && x[j] < step*(x[j]-to) {
				step, blocked = x[j]/(x[j]-to), i
			}
		}
		for i, j := range free {
			x[j] = math.Max(0, x[j]+step*(solution.AtVec(i)-x[j]))
		}
		if blocked < 0 {
			return
		}
		x[free[blocked]] = 0
		free = slices.Delete(free, blocked, blocked+1)
	}
}
