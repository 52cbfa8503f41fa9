package kernel

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/random"
)

// Each loop gets the same two random slices as its twin, and must return the same.
func TestScanLoopsAgreeWithTheirTwins(t *testing.T) {
	queue := func(limit float64) func(bool, []float64, []float64) []float64 {
		return func(twin bool, x, y []float64) []float64 {
			choose(twin, lindleyGo, Lindley)(y, x, 0.7, limit)
			return y
		}
	}
	for name, call := range map[string]func(twin bool, x, y []float64) []float64{
		"interpolate": func(twin bool, x, y []float64) []float64 {
			// The positions run from −2 to 6, past both ends.
			choose(twin, interpolateGo, Interpolate)(y[1:], x, []Segment{{1, 2}, {3, 0}, {3, 7}, {10, 1}}, 4, 2)
			return y
		},
		"addDifference": func(twin bool, x, y []float64) []float64 {
			choose(twin, addDifferenceGo, AddDifference)(y[1:], x, x[1:], 0.3)
			return y
		},
		"selectAbove": func(twin bool, x, y []float64) (selected []float64) {
			for _, threshold := range []float64{-3, 1, 1.7, 3} {
				dst := make([]float64, len(x))
				selected = append(selected, dst[:choose(twin, selectAboveGo, selectAbove)(dst, x, y, threshold)]...)
			}
			return selected
		},
		"evens": func(twin bool, x, y []float64) []float64 {
			both := slices.Concat(x, y)
			choose(twin, evensGo, Evens)(both[:len(x)], both)
			return both
		},
		"lindley, finite":    queue(1.2),
		"lindley, unbounded": queue(math.Inf(1)),
		"countAbove": func(twin bool, x, _ []float64) []float64 {
			return []float64{float64(choose(twin, countAboveGo, CountAbove)(x, x[1]))}
		},
	} {
		for _, n := range []int{4, 16, 44, 4096} {
			x, y := uniforms(random.New(3, 0), n), uniforms(random.New(3, 1), n)
			if got, want := call(false, slices.Clone(x), slices.Clone(y)), call(true, x, y); !floats.EqualApprox(got, want, 1e-12) {
				t.Errorf("%s at length %d differs from its twin", name, n)
			}
		}
	}
}

func TestPeriodicTransformMatchesItsDefinition(t *testing.T) {
	for _, period := range []int{32, 256} {
		p, err := NewPeriodic(t.Context(), period)
		if err != nil {
			t.Fatal(err)
		}
		u, buffer, got := uniforms(random.New(4, 0), period), p.NewBuffer(), make([]float64, period)
		p.LoadPeriod(buffer, u)
		p.TransformPeriod(t.Context(), got, buffer)
		for j := range got {
			want := 0.0
			for k := range u {
				sin, cos := math.Sincos(2 * math.Pi * float64(j*k) / float64(period))
				want += u[k] * (cos + sin)
			}
			if math.Abs(got[j]-want) > 1e-10 {
				t.Fatalf("period %d: x_%d is %g, not %g", period, j, got[j], want)
			}
		}
	}
}
