package superposition

import (
	"math"
	"slices"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/model/gaussian"
	"github.com/burstlab/burstlab/sim/internal/model/mginf"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

func TestSharesFollowWhatEachClassBrings(t *testing.T) {
	trace, mapped := sawtooth(2000), func(n float64) Class { return mginf.NewMapped(10*n, 3*math.Sqrt(n), 0.6, 0.5, "gamma") }
	for name, c := range map[string]struct {
		classes            []Class
		spare, first, room float64
	}{
		"Gaussian, by variance": {[]Class{gaussian.FGN(50, 1, 0.7), gaussian.FGN(0, 2, 0.7)}, 3, 0.2, 1e-9},
		"copies, by number":     {[]Class{copiesOf(trace, 30), copiesOf(trace, 10)}, 120, 0.75, 0.08},
		"without a twist":       {[]Class{mapped(4), mapped(4)}, 10, 0.5, 0.12},
	} {
		m := New(c.classes...)
		q := traffic.Question{Service: m.Mean() + c.spare, Buffer: 2 * c.spare, Bias: 1, Precision: 0.1}
		paths, err := m.Paths(t.Context(), q, 1, 3)
		if err != nil || len(paths.Typical) != 3 || len(paths.Overflowing) != 3 {
			t.Fatalf("%s: %d typical and %d overflowing paths, %v", name, len(paths.Typical), len(paths.Overflowing), err)
		}
		for _, path := range paths.Overflowing {
			if slices.Max(path) <= q.Buffer {
				t.Errorf("%s: a path that should overflow reaches only %g", name, slices.Max(path))
			}
		}
		excess, found, err := MeanExcess(t.Context(), c.classes, q, paths.KStar, 1)
		if !found || err != nil {
			t.Fatalf("%s: no shares, %v", name, err)
		}
		if shares := excess.Shares(); math.Abs(shares[0]-c.first) > c.room || math.Abs(shares[0]+shares[1]-1) > 1e-9 {
			t.Errorf("%s: the shares are %.2f, want the first near %g", name, shares, c.first)
		}
	}
}
