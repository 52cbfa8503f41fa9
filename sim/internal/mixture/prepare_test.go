package mixture_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/testkit"
)

const paretoSources = "--model onoff --sources 40 --on pareto:alpha=1.6,mean=4 --off geometric:mean=8"

func TestAnImpossibleOverflowIsExactlyZero(t *testing.T) {
	for _, flags := range []string{" --service 20 --buffer 0", " --service 11 --buffer 90 --horizon 10",
		" --service 21 --buffer 3 --loss"} {
		m, q := pose(t, lightSources+flags)
		plan, err := mixture.Prepare(t.Context(), m, q)
		theory, theoryErr := mixture.Theory(t.Context(), m, q)
		if err != nil || theoryErr != nil || !plan.Exact || !math.IsInf(plan.LogUpper, -1) || theory.Bounds != plan.Bounds {
			t.Errorf("%s: %+v and %+v: %v, %v", flags, plan.Bounds, theory.Bounds, err, theoryErr)
		}
	}
	// One unit less, and all the sources on throughout will do.
	m, q := pose(t, lightSources+" --service 11 --buffer 89 --horizon 10")
	plan, err := mixture.Prepare(t.Context(), m, q)
	if err != nil {
		t.Fatal(err)
	}
	testkit.Agree(t, "all on", run(t, plan, 0.05).Value, 20*math.Log(math.Pow(0.8, 9)/3), 0)
}

func TestABufferOutOfReachIsRefused(t *testing.T) {
	for _, flags := range []string{" --service 16 --buffer 1e6", " --service 16 --buffer 1e6 --loss",
		" --service 16 --buffer 1e15", " --service 16 --buffer 150000"} {
		m, q := pose(t, paretoSources+flags)
		_, err := m.Prepare(t.Context(), mixture.Name, q)
		if _, refused := errors.AsType[*input.Error](err); !refused || !strings.Contains(err.Error(), "use a smaller buffer") {
			t.Errorf("%s: error %v", flags, err)
		}
	}
}

func TestEveryBiasKeepsAFiniteBuffersAnswer(t *testing.T) {
	tail, _ := testkit.Chain{Moves: testkit.GeometricMoves(20, 5, 10), Service: 9, DropAt: 12}.Solve()
	m, q := pose(t, lightSources+" --service 9 --buffer 10 --drop-at 12")
	for _, q.Bias = range []float64{0, 0.5, 1.5} {
		testkit.Agree(t, "biased", run(t, prepared(t, m, q), 0.08).Value, math.Log(tail[10]), 0)
	}
}

// Pairs are what makes the estimator quick, and a mistake in forming them could
// leave it unbiased but no better than single paths.
func TestPairsLowerTheVariance(t *testing.T) {
	m, q := pose(t, paretoSources+" --service 22 --buffer 40 --horizon 100")
	q.Precision = 0.01
	// Sixteen independent paths, of a relative variance near 7, would give 0.44.
	if got := runTo(t, prepared(t, m, q), estimate.Goal{Seed: 1, Replications: 300}); got.RelativeVariance() > 0.2 {
		t.Errorf("a replication has a relative variance of %g", got.RelativeVariance())
	}
}

func TestReplicationsDoNotAllocateOnceWarm(t *testing.T) {
	for _, flags := range []string{paretoSources + " --service 20 --buffer 9 --loss",
		"--model mginf --mean 9 --hurst 0.7 --r1 0.5 --service 15 --buffer 5 --drop-at 9"} {
		m, q := pose(t, flags)
		plan := prepared(t, m, q)
		sampler, batch := plan.NewSampler(), testkit.NewBatch(plan.Plan, 5)
		rng := random.New(1, 0)
		if count := testing.AllocsPerRun(5, func() { rng.Seed(1, 0); sampler.Fill(t.Context(), rng, batch) }); count > 0 {
			t.Errorf("%s: %g allocations a batch", flags, count)
		}
	}
}

func TestSetUpStopsWhereverItIsCancelled(t *testing.T) {
	m, q := pose(t, paretoSources+" --service 22 --buffer 10")
	finite := q
	finite.DropAt = 20
	for name, call := range map[string]func(context.Context) error{
		"theory":    func(ctx context.Context) error { _, err := mixture.Theory(ctx, m, q); return err },
		"finite":    func(ctx context.Context) error { _, err := mixture.Prepare(ctx, m, finite); return err },
		"overflows": func(ctx context.Context) error { _, err := mixture.Overflows(ctx, m, q, 30, 1, 2); return err },
	} {
		testkit.StopsWhereverCancelled(t, name, call)
	}
}

func TestOverflowsAreDrawnGivenAnOverflow(t *testing.T) {
	const slots, count = 30, 60
	m, q := pose(t, lightSources+" --service 11 --buffer 20")
	overflows, err := mixture.Overflows(t.Context(), m, q, slots, 1, count)
	if err != nil || len(overflows) != count {
		t.Fatalf("%d paths: %v", len(overflows), err)
	}
	overshoot := 0.0
	for _, o := range overflows {
		path := queue.Path(o.Total, q.Service)
		if len(o.Total) != slots || len(o.Classes) != 1 || !slices.Equal(o.Classes[0], o.Total) ||
			floats.Sum(o.Total[:o.Slot])-q.Service*float64(o.Slot) <= q.Buffer {
			t.Fatalf("%+v does not overflow in its slot: %v", o, path)
		}
		net := 0.0
		highest := 0.0
		for _, work := range o.Total {
			net += work - q.Service
			highest = max(highest, net)
		}
		overshoot += (highest - q.Buffer) / count
	}
	// The tail falls by 0.73 a unit, so the mean overshoot is 3.7. Twisted paths,
	// left unweighted, overshoot by about three times that.
	if math.Abs(overshoot-3.7) > 1.6 {
		t.Errorf("the paths overshoot by %g on average", overshoot)
	}
}
