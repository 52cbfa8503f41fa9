package gaussian

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/kernel"
	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/testkit"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// askFinite asks for the loss if the level is the buffer's size.
func askFinite(service, level, size float64) traffic.Question {
	q := ask(service, level, traffic.Steady)
	q.DropAt, q.Loss = size, level == size
	return q
}

// runFinite runs a finite buffer for some replications, and fails on any warning.
func runFinite(t *testing.T, m *Model, q traffic.Question, replications int64) (estimate.Summary, traffic.Findings) {
	t.Helper()
	q.Precision = 0.025
	plan := prepare(t, m, "bridge", q)
	got := run(t, plan, estimate.Goal{Seed: 5, Replications: replications})
	found := plan.Review(got)
	if warnings := slices.Concat(plan.Warnings, found.Warnings); len(warnings) > 0 {
		t.Errorf("warnings: %q", warnings)
	}
	if room := 4 * got.RelativeError; got.Log+room < plan.LogLower || got.Log-room > plan.LogUpper {
		t.Errorf("the logarithm %g is outside the bounds %v", got.Log, plan.Bounds)
	}
	return got, found
}

func TestThresholdAndLossFollowThePathIdentities(t *testing.T) {
	const drain, size, level, slots, nudge = 0.1, 6.0, 4.0, 60, 1e-7
	m, rng, g := FGN(0, 1, 0.7), random.New(1, 0), passageGrid{grid: evenGrid(1, slots), block: 1}
	var normals kernel.Normals
	normals.Seed(rng)
	for _, level := range []float64{0, level, size} {
		r, err := passageOf(t, m, askFinite(drain, level, size)).newReversal(t.Context(), g, 1)
		if err != nil {
			t.Fatal(err)
		}
		s, net := r.newSampler(1), make([]float64, slots)
		for i := range 300 {
			s.latest.draw(&normals)
			s.latest.twist(rng.Float64())
			sign := float64(1 - 2*(i%2))
			raised := func(rise float64) []float64 {
				for k := range net {
					net[k] = sign*s.latest.path[k] + s.latest.theta*s.latest.gamma[k] + rise*r.rho[k] - drain*float64(k+1)
				}
				return net
			}
			passes := func(rise float64) bool {
				return queue.ReversedLength(raised(rise), size) > level || queue.ReversedLoss(net, size) > 0
			}
			rise := s.threshold(sign)
			if passes(rise-nudge) || !passes(rise+nudge) {
				t.Fatalf("level %g is not first passed at a rise of %g", level, rise)
			}
			rise += rng.Exponential()
			if r.loss {
				if got, want := s.lost(sign, rise), queue.ReversedLoss(raised(rise), size); !(math.Abs(got-want) < 1e-9) {
					t.Fatalf("the loss is %g, not %g", got, want)
				}
			}
		}
	}
}

// forwardRun feeds paths to a finite buffer, and returns the logarithm and the
// relative error of its tail at each level, and then of the fraction lost.
func forwardRun(t *testing.T, m *Model, q traffic.Question, levels []float64) (logs, errors []float64) {
	const paths, length, warmUp = 60, 1 << 12, 1 << 9
	generator, rng, work := newGenerator(t, m, length), random.New(8, 0), make([]float64, length)
	means := make([][paths]float64, len(levels)+1)
	for path := range paths {
		generator.Start(rng)
		generator.Next(rng, work)
		queued := 0.0
		for slot, w := range work {
			offered := queue.Step(queued, w, q.Service)
			queued = min(offered, q.DropAt)
			if slot < warmUp {
				continue
			}
			for i := 0; i < len(levels) && queued > levels[i]; i++ {
				means[i][path] += 1.0 / (length - warmUp)
			}
			means[len(levels)][path] += (offered - queued) / m.mean / (length - warmUp)
		}
	}
	for _, values := range means {
		mean, deviation := stat.MeanStdDev(values[:], nil)
		logs, errors = append(logs, math.Log(mean)), append(errors, deviation/mean/math.Sqrt(paths))
	}
	return logs, errors
}

func TestFiniteBuffersMatchTheQueueRunForwards(t *testing.T) {
	for name, c := range map[string]link{
		"fgn":             {FGN(10, 2, 0.7), 10.4, 16},
		"load 1":          {FGN(10, 2, 0.6), 10, 12},
		"overload":        {FARIMA(10, 2, 0.7), 9.7, 14},
		"deep overload":   {FGN(10, 2, 0.6), 8, 10},
		"anti-persistent": {FARIMA(10, 2, 0.3), 10.05, 8},
		"alternating":     {AR1(10, 2, -0.9), 10.02, 7},
		"smooth":          {AR1(10, 2, 0.9), 10.5, 60},
		"sum":             {Sum(FGN(5, 1, 0.75), AR1(5, 2, 0.5)), 10.3, 20},
	} {
		t.Run(name, func(t *testing.T) {
			if testing.Short() && name != "overload" {
				t.Skip("too slow under the race detector")
			}
			q := askFinite(c.service, 0.75*c.buffer, c.buffer)
			got, found := runFinite(t, c.model, q, 300)
			logs, errors := forwardRun(t, c.model, q, found.Levels)
			at := slices.Index(found.Levels, q.Buffer)
			testkit.Agree(t, "P", got.Value, logs[at], errors[at])
			for i, level := range found.Levels {
				// The forward run's error vanishes where it never saw the queue below a level.
				testkit.Agree(t, fmt.Sprint("the tail at ", level), found.Tail[i], logs[i], max(errors[i], 1e-5))
			}
			testkit.Agree(t, "the loss", *found.Loss, logs[len(logs)-1], errors[len(logs)-1])
		})
	}
}

// A random walk with a small drain is a Brownian motion whose barriers each lie
// −ζ(½)/√(2π) further out (Siegmund, 1985).
const walkOvershoot = 0.5826

// These buffers need strides.
func TestFiniteRandomWalkIsExactAtAnyLoad(t *testing.T) {
	const mean, size = 5, 300
	m := FGN(mean, 1, 0.5)
	for _, drain := range []float64{0.01, 1e-12, -0.004} {
		t.Run(fmt.Sprint(drain), func(t *testing.T) {
			if testing.Short() && drain >= 0 {
				t.Skip("too slow under the race detector")
			}
			growth := math.Expm1(2 * drain * (size + 2*walkOvershoot))
			logTail := func(level float64) float64 { return math.Log(math.Expm1(2*drain*(size-level+walkOvershoot)) / growth) }
			got, found := runFinite(t, m, askFinite(mean+drain, 0.9*size, size), 300)
			testkit.Agree(t, "P", got.Value, logTail(0.9*size), 0)
			if len(found.Levels) != tailLevels {
				t.Fatalf("the levels are %v", found.Levels)
			}
			for i, level := range found.Levels {
				testkit.Agree(t, fmt.Sprint("the tail at ", level), found.Tail[i], logTail(level), 0)
			}
			got, _ = runFinite(t, m, askFinite(mean+drain, size, size), 200)
			testkit.Agree(t, "the loss", got.Value, math.Log(drain/growth/mean), 0)
		})
	}
}

func TestExtremeFiniteBuffersStayWithinTheirBounds(t *testing.T) {
	for name, c := range map[string]link{
		"H all but 1":      {FGN(10, 1, 1-1e-8), 11.45, 0.05},
		"H all but 0":      {FGN(10, 1, 1e-9), 10.5, 3},
		"H near 0, load 1": {FGN(10, 1, 0.01), 10, 300},
		"r all but 1":      {AR1(10, 1, 1-4e-8), 10 + 1e-8, 1e6},
		"r all but −1":     {AR1(10, 1, -1+4e-6), 10.001, 4},
		"no service":       {FGN(10, 1, 0.3), 0, 5e6},
		"no room":          {FARIMA(10, 1, 0.8), 11, 1e-9},
		"vast, load 1":     {FGN(10, 1, 0.7), 10, 1e30},
		"z of 10^4":        {FGN(10, 1, 0.7), 110, 1e8},
	} {
		if testing.Short() && c.buffer > 1 {
			continue
		}
		for _, level := range []float64{0.9 * c.buffer, c.buffer} {
			q := askFinite(c.service, level, c.buffer)
			q.Precision = 0.05
			plan := prepare(t, c.model, "bridge", q)
			got := run(t, plan, estimate.Goal{Replications: 8})
			doubted := len(plan.Warnings)+len(plan.Review(got).Warnings) > 0
			if room := 4*got.RelativeError + 1e-3; !doubted &&
				!(plan.LogLower-room <= got.Log && got.Log <= plan.LogUpper+room && room < 2) {
				t.Errorf("%s at level %g: the logarithm %g ± %g is outside %v", name, level, got.Log, got.RelativeError, plan.Bounds)
			}
		}
	}
}

func TestWhatAFiniteBufferCannotTellIsSaid(t *testing.T) {
	plan := prepare(t, FGN(0, 1, 0.2), "bridge", askFinite(1e-6, 290, 300))
	got := run(t, plan, estimate.Goal{Replications: 4})
	got.HalfWidth = 0.001
	found := plan.Review(got)
	if !found.Warnings.Has(warn.CodeStrideCorrection) {
		t.Errorf("the warnings are %q", found.Warnings)
	}
	if found.Loss != nil {
		t.Errorf("traffic with no mean has the loss %v", found.Loss)
	}
}
