package gaussian

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/kernel"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/testkit"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// passageOf returns a question's passage, for traffic whose sigma is 1.
func passageOf(t *testing.T, m *Model, q traffic.Question) *passage {
	t.Helper()
	f, err := m.newFiniteBuffer(t.Context(), q)
	if err != nil {
		t.Fatal(err)
	}
	return f.newPassage(q.Buffer, q.Loss, 0.01)
}

// valueOn estimates a passage's value from so many paths on a given grid.
func valueOn(t *testing.T, p *passage, g passageGrid, paths int64) estimate.Value {
	t.Helper()
	r, err := p.newReversal(t.Context(), g, 1)
	if err != nil {
		t.Fatal(err)
	}
	fp := finitePlan{columns: []column{{passage: p, reversal: r, paths: 1}}}
	return run(t, traffic.Plan{Plan: estimate.Plan{NewSampler: fp.newSampler, BatchSize: 100}}, estimate.Goal{Replications: paths}).Value
}

// The blocks' peak gaps change the loss by a quarter. The exact value is that of
// TestFiniteRandomWalkIsExactAtAnyLoad.
func TestAQueueOfBlocksLosesTheSameWork(t *testing.T) {
	const drain, size, block = 0.1, 30, 4
	p := passageOf(t, randomWalk, askFinite(drain, size, size))
	got := valueOn(t, p, passageGrid{grid: evenGrid(block, int(p.horizon/block)), block: block}, 10000)
	testkit.Agree(t, "the work lost", got, math.Log(drain/math.Expm1(2*drain*(size+2*walkOvershoot))), 0)
}

// The grids are far coarser than any that would be chosen, so that there is much to correct.
func TestShiftedBarriersMatchUnstridedRuns(t *testing.T) {
	if testing.Short() {
		t.Skip("too slow under the race detector")
	}
	for name, c := range map[string]link{
		"fgn":             {FGN(0, 1, 0.75), 2, 80},
		"anti-persistent": {FGN(0, 1, 0.3), 0.05, 15},
		"ar1":             {AR1(0, 1, 0.7), 0.6, 60},
	} {
		for _, loss := range []bool{false, true} {
			level := c.buffer
			if !loss {
				level *= 0.8
			}
			p := passageOf(t, c.model, askFinite(c.service, level, c.buffer))
			g := p.chooseGrid(0.05, []int{32})
			want := valueOn(t, p, passageGrid{grid: evenGrid(1, int(p.horizon)), block: 1}, 3000)
			testkit.Agree(t, fmt.Sprint(name, ", loss ", loss), valueOn(t, p, g, 10000), want.Log, want.RelativeError+g.uncertainty/4)
			if g.uncertainty < 0.005 {
				t.Errorf("%s: a grid whose uncertainty is %g tests nothing", name, g.uncertainty)
			}
		}
	}
}

// Each path is tied down at its end, so that its maximum is seldom near either end.
func TestPeakGapsMatchSimulatedPaths(t *testing.T) {
	const length, stride, paths = 1024, 8, 1000
	for name, m := range map[string]*Model{"rough": FGN(0, 1, 0.2), "fgn": FGN(0, 1, 0.85), "farima": FARIMA(0, 1, 0.7),
		"ar1": AR1(0, 1, 0.5)} {
		generator, rng, sums, gaps := newGenerator(t, m, length), random.New(2, 0), make([]float64, length), make([]float64, paths)
		for i := range gaps {
			generator.Start(rng)
			generator.Next(rng, sums)
			kernel.Accumulate(sums)
			var peaks [stride]float64 // of each of the grids with that stride
			for k, sum := range sums {
				peaks[k%stride] = max(peaks[k%stride], sum-sums[length-1]*float64(k+1)/length)
			}
			gaps[i] = slices.Max(peaks[:]) - stat.Mean(peaks[:], nil)
		}
		mean, deviation := stat.MeanStdDev(gaps, nil)
		got := (&peakGaps{covariance: m.covariance}).at(stride)
		if allowed := 4*deviation/math.Sqrt(paths) + m.covariance.gapError()*mean; !(math.Abs(got-mean) <= allowed) {
			t.Errorf("%s: the gap is %.4f, not %.4f ± %.4f", name, got, mean, allowed)
		}
	}
}
