package gaussian

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/testkit"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// With H = 0.8, these questions get every slot and a graded grid.
var (
	wholeQuestion  = ask(0.3, 5, 100)
	gradedQuestion = ask(0.2, 100, traffic.Steady)
	lossQuestion   = askFinite(5.2, 100, 100) // for a mean of 5, with resampled prefixes
)

func TestReplicationsAllocateNothing(t *testing.T) {
	plans := map[string]traffic.Plan{"the loss": prepare(t, FGN(5, 1, 0.6), "bridge", lossQuestion)}
	for estimator := range methods {
		plans[estimator+" on every slot"] = prepare(t, FGN(0, 1, 0.8), estimator, wholeQuestion)
		plans[estimator+" on a graded grid"] = prepare(t, FGN(0, 1, 0.8), estimator, gradedQuestion)
	}
	for name, plan := range plans {
		sampler, rng, batch := plan.NewSampler(), random.New(1, 0), make(estimate.Batch, 1+plan.ExtraColumns)
		for c := range batch {
			batch[c] = make([]float64, 3)
		}
		if allocations := testing.AllocsPerRun(3, func() { sampler.Fill(t.Context(), rng, batch) }); allocations > 0 {
			t.Errorf("%s allocates %g times", name, allocations)
		}
	}
}

func TestAFiniteBufferGivesTheSameNumbersOnAnyWorkers(t *testing.T) {
	plan := prepare(t, FGN(5, 1, 0.6), "bridge", lossQuestion)
	one, many := run(t, plan, estimate.Goal{Workers: 1, Replications: 12}), run(t, plan, estimate.Goal{Workers: 4, Replications: 12})
	if !slices.Equal(one.Columns, many.Columns) {
		t.Errorf("one worker gives %v, and four give %v", one.Columns, many.Columns)
	}
}

// The values are the pure Go kernel's, so any other must agree with it to rounding.
func TestASeedGivesTheSameNumbersOnAnyKernelAndWorkers(t *testing.T) {
	for estimator, want := range map[string][2]float64{
		"bridge":     {-1.027887507, -1.097800605},
		"uniform":    {-1.017294981, -1.106744925},
		"dominating": {-1.077272029, -1.156303662},
		"crude":      {-1.469675970, -1.237874356},
	} {
		for i, q := range []traffic.Question{wholeQuestion, gradedQuestion} {
			plan := prepare(t, FGN(0, 1, 0.8), estimator, q)
			plan.BatchSize = 16
			for _, workers := range []int{1, 8} {
				if got := run(t, plan, estimate.Goal{Seed: 9, Workers: workers, Replications: 100}); !(math.Abs(got.Log-want[i]) < 1e-7) {
					t.Errorf("%s at horizon %d on %d workers: log P is %.9f, not %.9f", estimator, q.Horizon, workers, got.Log, want[i])
				}
			}
		}
	}
}

func TestSetUpStopsWhereverItsContextEnds(t *testing.T) {
	m := FGN(0, 1, 0.8)
	preparing := func(estimator string, q traffic.Question) func(context.Context) error {
		return func(ctx context.Context) error {
			_, err := m.Prepare(ctx, estimator, q)
			return err
		}
	}
	for name, setUp := range map[string]func(context.Context) error{
		"circulant": preparing("bridge", ask(0.01, 1000, 1<<15)),
		"graded":    preparing("crude", gradedQuestion),
		"finite":    preparing("bridge", askFinite(0.2, 90, 100)),
		"Hosking":   preparing("uniform", ask(0.01, 1000, 500)),
		"generators": func(ctx context.Context) error {
			_, err := m.Generators(ctx, 1<<16)
			return err
		},
	} {
		const plenty = 1 << 30
		counted := testkit.NewFuse(t, plenty)
		if err := setUp(counted); err != nil {
			t.Fatal(err)
		}
		looks := plenty - counted.Left
		if looks < 8 {
			t.Errorf("%s looks at its context only %d times", name, looks)
		}
		for _, after := range []int{0, looks / 4, looks / 2, looks - 1} {
			ctx := testkit.NewFuse(t, after)
			if err := setUp(ctx); !errors.Is(err, context.Canceled) || ctx.Left < -8 {
				t.Errorf("%s, ended at look %d of %d, went on for %d more and returned %v", name, after, looks, -ctx.Left, err)
			}
		}
	}
}

func TestExtremeSettingsStayWithinTheirBounds(t *testing.T) {
	for name, c := range map[string]struct {
		model    *Model
		question traffic.Question
	}{
		"H all but 1":      {FGN(0, 1, 1-1e-8), ask(1.45, 0.05, traffic.Steady)},
		"d all but ½":      {FARIMA(0, 1, 1-5e-9), ask(0, 0, 4e9)},
		"H all but 0":      {FGN(0, 1, 1e-9), ask(0.5, 3, traffic.Steady)},
		"r all but 1":      {AR1(0, 1, 1-4e-8), ask(1e-8, 0.2, 1e11)},
		"r all but −1":     {AR1(0, 1, -1+4e-6), ask(-44, 0.4, 4e7)},
		"certain overflow": {FGN(0, 1, 0.3), ask(-1, 5, 1e15)},
		"z of 10^4":        {FGN(0, 1, 0.7), ask(100, 1e8, traffic.Steady)},
	} {
		plan := prepare(t, c.model, "bridge", c.question)
		got := run(t, plan, estimate.Goal{Replications: 40})
		if room := 4*got.RelativeError + 1e-3; !(plan.LogLower-room <= got.Log && got.Log <= plan.LogUpper+room) || room > 1 {
			t.Errorf("%s: log P = %g ± %g is outside %v", name, got.Log, got.RelativeError, plan.Bounds)
		}
	}
}

func TestWhatIsOutOfReachIsRefused(t *testing.T) {
	m, errs := FGN(0, 1, 0.7), make([]error, 8)
	_, errs[0] = m.Prepare(t.Context(), "mixture", wholeQuestion)
	_, errs[1] = m.Prepare(t.Context(), "bridge", ask(1e9, 1e9, traffic.Steady))
	_, errs[2] = FGN(0, 1e-200, 0.7).Theory(t.Context(), wholeQuestion)
	_, errs[3] = m.Generators(t.Context(), maxCirculantLength+1)
	_, errs[4] = m.Hosking().Generators(t.Context(), maxHoskingLength+1)
	_, errs[5] = m.Prepare(t.Context(), "uniform", askFinite(1, 5, 10))
	_, errs[6] = m.Prepare(t.Context(), "bridge", askFinite(1e9, 1e9, 2e9))
	_, errs[7] = m.Prepare(t.Context(), "bridge", askFinite(1, 5, 1e60))
	for i, err := range errs {
		if _, refused := errors.AsType[*input.Error](err); !refused {
			t.Errorf("case %d gives %v", i, err)
		}
	}
}
