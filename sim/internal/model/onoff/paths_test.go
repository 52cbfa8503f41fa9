package onoff

import (
	"math"
	"slices"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/traffic"
)

func pathsOf(t *testing.T, s scenario) (traffic.Paths, traffic.Question) {
	t.Helper()
	m, q := s.pose(t)
	paths, err := m.Paths(t.Context(), q, 1, 3)
	if err != nil {
		t.Fatal(err)
	}
	return paths, q
}

func TestPathsReachTheBuffer(t *testing.T) {
	for _, laws := range [][2]string{{lightOn, lightOff}, {paretoOn, lightOff}, {weibullOn, "pareto:alpha=2,mean=10"}} {
		paths, q := pathsOf(t, scenario{laws[0], laws[1], 200, 0.4, 1, traffic.Steady})
		if top := paths.Likely[int(paths.KStar)]; paths.Step != 1 || math.Abs(top/q.Buffer-1) > 1e-6 ||
			slices.Max(paths.Likely) > 1.001*top {
			t.Errorf("%v: the likely path is at %g in slot k*, and peaks at %g", laws, top, slices.Max(paths.Likely))
		}
		if len(paths.Typical) != 3 || len(paths.Overflowing) != 3 {
			t.Fatalf("%v: %d typical and %d overflowing paths", laws, len(paths.Typical), len(paths.Overflowing))
		}
		for i, path := range paths.Overflowing {
			if slices.Max(path) <= q.Buffer || slices.Max(paths.Typical[i]) > q.Buffer || len(path) != len(paths.Likely) {
				t.Errorf("%v: paths peak at %g and %g", laws, slices.Max(path), slices.Max(paths.Typical[i]))
			}
		}
	}
}

// Boots and Mandjes's Figures 2 to 6: with light tails all the sources conspire,
// and with heavy ones a few stay on throughout while the rest behave as usual.
func TestInsetsTellLightTailsFromHeavyOnes(t *testing.T) {
	const service = 0.37
	for on, heavy := range map[string]bool{lightOn: false, paretoOn: true, weibullOn: true} {
		paths, _ := pathsOf(t, scenario{on, lightOff, 200, service, 5, traffic.Steady})
		kStar, shares := int(paths.KStar), paths.Insets[0].Curves[0].Y
		// The path is symmetric in time, and its net rate falls through 0 at k*.
		if shares[kStar-1] < service || shares[kStar] > service || math.Abs(shares[kStar-1]-shares[0]) > 1e-9 ||
			shares[kStar/2] < service+0.02 {
			t.Errorf("%s: the share on goes from %g through %g to %g", on, shares[0], shares[kStar/2], shares[kStar-1])
		}
		if flat := shares[kStar/2]-shares[kStar/4] < 1e-4; flat == heavy {
			t.Errorf("%s: the share on is %g at k*/4 and %g at k*/2", on, shares[kStar/4], shares[kStar/2])
		}
		bursts, silences := paths.Insets[1].Curves, paths.Insets[2].Curves
		if throughout := len(bursts[0].Y) > kStar && bursts[0].Y[kStar-1] > 0.01; throughout != heavy ||
			bursts[0].Y[10] <= bursts[1].Y[10] {
			t.Errorf("%s: twisted bursts outlast 10 slots with probability %g, and k* %v", on, bursts[0].Y[10], throughout)
		}
		if ratio := silences[0].Y[10] / silences[1].Y[10]; ratio >= 1 || math.Abs(silences[1].Y[10]-math.Pow(0.9, 10)) > 1e-12 {
			t.Errorf("%s: the twist scales the chance of a long silence by %g", on, ratio)
		}
	}
}

func TestPathsAreOnlyTypicalWithoutALikeliestSlot(t *testing.T) {
	for _, s := range []scenario{{paretoOn, lightOff, 3, 1, 0, traffic.Steady}, {paretoOn, lightOff, 200, 0.4, 1e5, traffic.Steady}} {
		if paths, _ := pathsOf(t, s); len(paths.Typical) != 3 || paths.Likely != nil || !math.IsNaN(paths.KStar) {
			t.Errorf("%v: %d typical paths and k* = %g", s, len(paths.Typical), paths.KStar)
		}
	}
}
