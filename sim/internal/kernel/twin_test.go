package kernel

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/random"
)

func uniforms(rng *random.Stream, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = 2*rng.Float64() - 1
	}
	return x
}

func choose[F any](twin bool, inGo, inUse F) F {
	if twin {
		return inGo
	}
	return inUse
}

// Each loop gets the same six random slices as its twin, and must leave them alike.
func TestLoopsAgreeWithTheirTwins(t *testing.T) {
	for name, call := range map[string]func(twin bool, x [6][]float64){
		"normals": func(twin bool, x [6][]float64) {
			var source Normals
			source.Seed(random.New(1, 2))
			choose(twin, normalsGo, normals)(&source.state, x[0], x[1])
			choose(twin, normalsGo, normals)(&source.state, x[2][NormalBlock:], x[1]) // an odd number of blocks
			choose(twin, normalsGo, normals)(&source.state, x[3], x[1])
		},
		"firstPass": func(twin bool, x [6][]float64) { choose(twin, firstPassGo, firstPass)(x[0], x[1]) },
		"radix4":    func(twin bool, x [6][]float64) { choose(twin, radix4Go, radix4)(x[0], x[1], x[2][:8], x[3]) },
		"radix2":    func(twin bool, x [6][]float64) { choose(twin, radix2Go, radix2)(x[0], x[1], x[2]) },
		"unfold": func(twin bool, x [6][]float64) {
			choose(twin, unfoldGo, unfold)(x[0][:len(x[0])/2], x[1], x[2], x[3], x[4], x[5])
		},
		"dot": func(twin bool, x [6][]float64) {
			for n := range min(len(x[0]), 70) {
				x[2][n] = choose(twin, dotGo, dot)(x[0][:n], x[1])
			}
		},
		"lattice":     func(twin bool, x [6][]float64) { choose(twin, latticeGo, Lattice)(x[0][1:], x[1][1:], 0.3) },
		"accumulate":  func(twin bool, x [6][]float64) { choose(twin, accumulateGo, Accumulate)(x[0]) },
		"covariances": func(twin bool, x [6][]float64) { choose(twin, covariancesGo, Covariances)(x[0], x[1], x[2], 0.3) },
		"affine":      func(twin bool, x [6][]float64) { choose(twin, affineGo, Affine)(x[0][1:], x[1], 0.3, 7) },
		"clearance": func(twin bool, x [6][]float64) {
			var least Minima
			x[1][5] = math.Inf(1)
			x[3][5] = 1
			choose(twin, clearanceGo, Clearance)(&least, x[0], x[1], x[2], x[3], 0.3)
			copy(x[1], slices.Concat(least[0][:], least[1][:]))
		},
		"sumExp": func(twin bool, x [6][]float64) {
			for i, scale := range []float64{1, 30, 1e6} {
				floats.Scale(scale, x[i])
				x[i][0] = math.Inf(-1)
				x[i][0], x[i][1] = choose(twin, sumExpGo, SumExp)(x[i])
			}
		},
	} {
		for _, n := range []int{16, 48, 4096} {
			var got, want [6][]float64
			for i := range got {
				got[i] = uniforms(random.New(3, uint64(i)), n)
				want[i] = slices.Clone(got[i])
			}
			call(false, got)
			call(true, want)
			for i := range got {
				if !floats.EqualApprox(got[i], want[i], 1e-12) {
					t.Errorf("%s at length %d: slice %d differs by %g", name, n, i, floats.Distance(got[i], want[i], math.Inf(1)))
				}
			}
		}
	}
}
