package copula

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/testkit"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

type referenceCase struct {
	testkit.Reference
	spec     Spec
	question traffic.Question
}

// referenceCases reads the copula's references, all of which are lognormal.
func referenceCases(tb testing.TB) (cases []referenceCase) {
	for _, r := range testkit.References(tb, "") {
		words := strings.Fields(r.Args)
		if !slices.Contains(words, "copula") || slices.Contains(words, "--with") {
			continue
		}
		flag := func(name string) float64 {
			x, _ := strconv.ParseFloat(words[slices.Index(words, "--"+name)+1], 64) // 0 if it is absent
			return x
		}
		c := referenceCase{r, Spec{Marginal: Lognormal, Mean: flag("mean"), Sigma: flag("sigma"), Hurst: flag("hurst"), Sources: 1},
			traffic.Question{Service: flag("service"), Buffer: flag("buffer"), DropAt: flag("drop-at"),
				Loss: slices.Contains(words, "--loss")}}
		if c.question.Loss {
			c.question.DropAt = c.question.Buffer
		}
		cases = append(cases, c)
	}
	if len(cases) == 0 {
		tb.Fatal("there is no reference case")
	}
	return cases
}

func TestScanAgreesWithTheReferences(t *testing.T) {
	for _, c := range referenceCases(t) {
		if !testing.Short() {
			c.question.Precision = 0.03
		}
		got := run(t, c.spec, Scan, c.question)
		testkit.Agree(t, c.Name, got.Value, math.Log(c.P), c.RelativeStdError)
		if len(got.warnings()) > 0 || got.RelativeVariance() > 6 {
			t.Errorf("%s has the relative variance %.1f and the warnings %v", c.Name, got.RelativeVariance(), got.warnings())
		}
	}
}

// Independent exponential slots overflow by several separate spikes, which needs
// the tilts, and close to a load of 1 they need blocks.
func TestScanAgreesWithTheExactQueue(t *testing.T) {
	skipIfShort(t)
	for _, c := range []struct {
		service, buffer float64
		blocks          bool
	}{{2, 25, false}, {1.1, 40, false}, {1.001, 3000, true}} {
		got := run(t, exponential, Scan, traffic.Question{Service: c.service, Buffer: c.buffer})
		testkit.Agree(t, fmt.Sprint(c), got.Value, logExponentialTail(c.service, c.buffer), 0)
		if blocks := got.plan.Stride > 1; blocks != c.blocks || got.RelativeVariance() > 40 {
			t.Errorf("%v has the stride %d and the relative variance %.0f", c, got.plan.Stride, got.RelativeVariance())
		}
	}
}

func TestBlocksAgreeWithSingleSlotsUnderLongMemory(t *testing.T) {
	skipIfShort(t)
	m := New(Spec{Marginal: Lognormal, Mean: 1, Sigma: 1, Hurst: 0.8, Sources: 1})
	p, err := m.newProblem(t.Context(), traffic.Question{Service: 2, Buffer: 200, Precision: 0.05})
	if err != nil {
		t.Fatal(err)
	}
	var values []estimate.Value
	for _, b := range []blocking{{stride: 1}, p.blocking(16, p.profile())} {
		blocked := p.inBlocks(b)
		s, mix, w, err := newDesign(blocked, blocked.profile()).build(t.Context(), 1)
		if err != nil {
			t.Fatal(err)
		}
		proposal := mix.newProposal(mix.defended(w, evenShare))
		plan := estimate.Plan{NewSampler: func() estimate.Sampler { return s.newSampler(proposal) }, BatchSize: 16,
			ExtraColumns: columnTail + tailLevels - 1}
		values = append(values, finish(t, traffic.Plan{Plan: plan}, estimate.Goal{Precision: 0.06}).Value)
	}
	testkit.Agree(t, "blocks of 16", values[1], values[0].Log, values[0].RelativeError)
}

func TestOneRunGivesTheWholeTail(t *testing.T) {
	got := run(t, exponential, Scan, traffic.Question{Service: 2, Buffer: 8, Precision: 0.05})
	if len(got.Levels) != tailLevels || got.Loss != nil {
		t.Fatalf("the levels are %v, and the loss %v", got.Levels, got.Loss)
	}
	for i, level := range got.Levels {
		testkit.Agree(t, fmt.Sprint("level ", level), got.Tail[i], logExponentialTail(2, level), 0)
	}
}

func TestScanAgreesWithCrude(t *testing.T) {
	skipIfShort(t)
	fitted := Spec{Marginal: Fitted, Mean: 3, Sigma: 5, Hurst: 0.7, Sources: 3, Quantiles: QuantilesOf("excess=4 0:0 1:4 2:20"),
		Memory: MemoryOf("hurst=0.7 0.2 0 0.5 0.3")}
	for name, c := range map[string]struct {
		Spec
		traffic.Question
	}{
		"one slot":      {lognormal, traffic.Question{Service: 150, Buffer: 50, Horizon: 1}},
		"short horizon": {lognormal, traffic.Question{Service: 130, Buffer: 600, Horizon: 11}},
		"overload":      {lognormal, traffic.Question{Service: 90, Buffer: 6000, Horizon: 128}},
		"tie at the peak": {Spec{Marginal: Lognormal, Mean: 1, Sigma: 2, Hurst: 0.7, Peak: 2, Sources: 1},
			traffic.Question{Service: 1.9, Buffer: 0.2, Horizon: 3}},
		"steady": {fitted, traffic.Question{Service: 14, Buffer: 100}},
		"heavy tail": {Spec{Marginal: Pareto, Mean: 1, Sigma: 1, Hurst: 0.3, Sources: 1},
			traffic.Question{Service: 1.5, Buffer: 3, Horizon: 100}},
	} {
		c.Precision = 0.05
		want := run(t, c.Spec, mixture.Crude, c.Question)
		testkit.Agree(t, name, run(t, c.Spec, Scan, c.Question).Value, want.Log, want.RelativeError)
		if room := 4 * want.RelativeError; want.Log < want.plan.LogLower-room || want.Log > want.plan.LogUpper+room {
			t.Errorf("%s: %g is outside the bounds %+v", name, want.Log, want.plan.Bounds)
		}
	}
}

func TestFiniteBuffersAgreeWithAForwardRun(t *testing.T) {
	skipIfShort(t)
	const paths, length, warmUp, level, limit = 200, 1 << 12, 1 << 9, 300, 500
	s := lognormal
	s.Hurst = 0.65
	for _, service := range []float64{90, 100, 125} {
		above, lost := make([]float64, paths), make([]float64, paths)
		for i := range paths {
			q := 0.0
			for slot, work := range draw(t, s, length, uint64(i)) {
				offered := queue.Step(q, work, service)
				q = min(offered, limit)
				if slot >= warmUp && q > level {
					above[i]++
					lost[i] += (offered - q) / s.Mean
				}
			}
		}
		agree := func(name string, got estimate.Value, sums []float64) {
			mean, deviation := stat.MeanStdDev(sums, nil)
			testkit.Agree(t, fmt.Sprint(name, " at service ", service), got, math.Log(mean/(length-warmUp)),
				deviation/mean/math.Sqrt(paths))
		}
		got := run(t, s, Scan, traffic.Question{Service: service, Buffer: level, DropAt: limit, Precision: 0.03})
		agree("P", got.Value, above)
		agree("the loss beside P", *got.Loss, lost)
		agree("the loss", run(t, s, Scan,
			traffic.Question{Service: service, Buffer: limit, DropAt: limit, Loss: true, Precision: 0.03}).Value, lost)
	}
}

func TestEveryBiasGivesTheSameAnswer(t *testing.T) {
	skipIfShort(t)
	variances := map[float64]float64{}
	for _, bias := range []float64{1e-9, 0.7, 1, 1.2} {
		got := run(t, exponential, Scan, traffic.Question{Service: 2, Buffer: 8, Bias: bias, Precision: 0.15})
		testkit.Agree(t, fmt.Sprint("bias ", bias), got.Value, logExponentialTail(2, 8), 0)
		variances[bias] = got.RelativeVariance()
	}
	if variances[1e-9] < 5*variances[1] {
		t.Errorf("the bias makes too little difference to the relative variances %v", variances)
	}
}

func TestScanWarnsWhereItIsUnsure(t *testing.T) {
	skipIfShort(t)
	for code, c := range map[warn.Code]struct {
		Spec
		traffic.Question
	}{
		warn.CodeShortRing: {Spec{Marginal: Lognormal, Mean: 1, Sigma: 1, Hurst: 0.99, Sources: 1},
			traffic.Question{Service: 2, Buffer: 10}},
		warn.CodeCoarseBlocks: {Spec{Marginal: Lognormal, Mean: 1, Sigma: 1, Hurst: 0.99, Sources: 1},
			traffic.Question{Service: 2, Buffer: 1000}},
		warn.CodePoorWindows:    {exponential, traffic.Question{Service: 5, Buffer: 200}},
		warn.CodeBeyondMarginal: {exponential, traffic.Question{Service: 1000, Buffer: 1}},
	} {
		c.Bias, c.Precision = 1, 0.1
		plan, err := New(c.Spec).Prepare(t.Context(), Scan, c.Question)
		if err != nil {
			t.Fatal(err)
		}
		replications := max((1<<19)*plan.Stride/plan.Horizon, 2)
		if got := finish(t, plan, estimate.Goal{Replications: replications}).warnings(); !got.Has(code) {
			t.Errorf("%v lacks %s", got, code)
		}
	}
}

func TestPilotLengthensAShortRing(t *testing.T) {
	p, err := New(lognormal).newProblem(t.Context(), traffic.Question{Service: 150, Buffer: 3000, Precision: 0.1})
	if err != nil {
		t.Fatal(err)
	}
	d := newDesign(p, p.profile())
	d.period = minPeriod
	if _, err := d.train(t.Context(), traffic.Question{Bias: 1}); err != nil || d.period < 4*minPeriod {
		t.Errorf("the ring has %d slots, and the error is %v", d.period, err)
	}
}

func TestSamplersDoNotAllocate(t *testing.T) {
	for _, estimator := range []string{Scan, mixture.Crude} {
		plan, err := New(exponential).Prepare(t.Context(), estimator, traffic.Question{Service: 2, Buffer: 15, Bias: 1, Precision: 0.1})
		if err != nil {
			t.Fatal(err)
		}
		sampler, batch, rng, ctx := plan.NewSampler(), newBatch(plan), random.New(1, 0), t.Context()
		if allocations := testing.AllocsPerRun(3, func() { sampler.Fill(ctx, rng, batch) }); allocations > 0 {
			t.Errorf("%s allocates %g times a batch", estimator, allocations)
		}
	}
}

func newBatch(plan traffic.Plan) estimate.Batch {
	batch := make(estimate.Batch, 1+plan.ExtraColumns)
	for c := range batch {
		batch[c] = make([]float64, plan.BatchSize)
	}
	return batch
}

func TestSetUpStopsWithItsContext(t *testing.T) {
	s := exponential
	s.Sources = 2
	for looks := 0; looks < 300; looks = 2*looks + 1 {
		fuse := testkit.NewFuse(t, looks)
		_, err := New(s).Prepare(fuse, Scan, traffic.Question{Service: 3, Buffer: 25, Bias: 1, Precision: 0.1})
		if !errors.Is(err, context.Canceled) || fuse.Left < -20 {
			t.Errorf("after %d looks the error is %v, %d looks later", looks, err, -fuse.Left)
		}
	}
}

func TestPathsShowAnOverflow(t *testing.T) {
	const count = 5
	for _, q := range []traffic.Question{{Service: 260, Buffer: 2000}, {Service: 125, Buffer: 1e5},
		{Service: 90, Buffer: 3000, Horizon: 20}} {
		paths, err := New(lognormal).Paths(t.Context(), q, 1, count)
		if err != nil || len(paths.Typical) != count || len(paths.Overflowing) != count {
			t.Fatalf("%+v has %d and %d paths, and the error %v", q, len(paths.Typical), len(paths.Overflowing), err)
		}
		for i, path := range paths.Overflowing {
			if typical := paths.Typical[i]; slices.Max(path) <= q.Buffer || slices.Max(typical) > q.Buffer || len(path) != len(typical) {
				t.Errorf("%+v: paths of %d and %d points reach %g and %g",
					q, len(path), len(typical), slices.Max(path), slices.Max(typical))
			}
		}
		near(t, "the likely path at k*", paths.Likely[int(paths.KStar/paths.Step)]/q.Buffer, 1, 0.01)
	}
}
