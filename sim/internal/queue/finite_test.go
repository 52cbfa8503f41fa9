package queue_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/model/gaussian"
	"github.com/burstlab/burstlab/sim/internal/model/mginf"
	"github.com/burstlab/burstlab/sim/internal/model/onoff"
	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/testkit"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// The exact values of the reference cases finite-common and finite-rare.
const commonP, rareP = 0.0002773672, 8.436753e-10

// system is traffic and a finite queue.
type system struct {
	model                   traffic.Model
	service, buffer, dropAt float64
}

// method is a way to simulate a system.
type method struct {
	estimator, subset string
	bias              float64
}

var (
	auto     = method{"auto", traffic.ByQueue, 1}
	crude    = method{"crude", traffic.ByQueue, 1}
	byQueue  = method{"splitting", traffic.ByQueue, 1}
	byBursts = method{"splitting", traffic.ByBursts, 1}
)

func sources(t *testing.T, count int64, peak float64, on, off string) *onoff.Model {
	t.Helper()
	onLaw, onErr := onoff.ParseLaw(on)
	offLaw, offErr := onoff.ParseLaw(off)
	if err := errors.Join(onErr, offErr); err != nil {
		t.Fatal(err)
	}
	return onoff.New(onLaw, offLaw, peak, count)
}

// geometric is the reference cases' traffic.
func geometric(t *testing.T, peak float64) *onoff.Model {
	t.Helper()
	return sources(t, 20, peak, "geometric:mean=5", "geometric:mean=10")
}

func (s system) tryPrepare(ctx context.Context, m method) (traffic.Plan, string, error) {
	q := traffic.Question{Service: s.service, Buffer: s.buffer, Bias: m.bias, Precision: 0.01, DropAt: s.dropAt, Seed: 1}
	return queue.PrepareForward(ctx, s.model, q, m.estimator, m.subset)
}

func (s system) prepare(t *testing.T, m method) (traffic.Plan, string) {
	t.Helper()
	plan, estimator, err := s.tryPrepare(t.Context(), m)
	if err != nil {
		t.Fatal(err)
	}
	return plan, estimator
}

// outcome is what a run found.
type outcome struct {
	estimate.Summary
	traffic.Findings
	estimator string
}

func (s system) run(t *testing.T, m method, replications int64) outcome {
	t.Helper()
	plan, estimator := s.prepare(t, m)
	summary, _, err := estimate.Run(t.Context(), plan.Plan, estimate.Goal{Seed: 1, Replications: replications})
	if err != nil {
		t.Fatal(err)
	}
	findings := plan.Review(summary)
	findings.Warnings = slices.Concat(plan.Warnings, findings.Warnings)
	return outcome{summary, findings, estimator}
}

func (o outcome) warns(words string) bool {
	return slices.ContainsFunc(o.Warnings, func(w warn.Warning) bool { return strings.Contains(w.Text, words) })
}

func (o outcome) speedUp() float64 {
	for _, f := range o.Figures {
		if f.Key == "speed_up" {
			return f.Value
		}
	}
	return math.NaN()
}

// checkValue wants an estimate that is both precise and right.
func checkValue(t *testing.T, name string, got estimate.Value, want float64) {
	t.Helper()
	const solverError = 2.5e-5 // of the exact values, which come from iteration and quadrature
	testkit.Agree(t, name, got, math.Log(want), solverError)
}

func skipIfShort(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("needs a long run")
	}
}

func TestLindleyRecursion(t *testing.T) {
	if got, want := queue.Path([]float64{5, 1, 0, -3, 2.5}, 2), []float64{0, 3, 2, 0, 0, 0.5}; !slices.Equal(got, want) {
		t.Errorf("path %v, want %v", got, want)
	}
}

func TestDistributionAndLossMatchTheChain(t *testing.T) {
	skipIfShort(t)
	moves := testkit.GeometricMoves(20, 5, 10)
	for name, c := range map[string]struct {
		model   traffic.Model
		chain   testkit.Chain
		unit    float64
		methods []method
	}{
		"on/off":     {geometric(t, 1), testkit.Chain{Moves: moves, Service: 9, DropAt: 17}, 1, []method{crude, byQueue, byBursts}},
		"tenths":     {geometric(t, 0.1), testkit.Chain{Moves: moves, Service: 9, DropAt: 17}, 0.1, []method{crude, byQueue}},
		"overloaded": {geometric(t, 1), testkit.Chain{Moves: moves, Service: 6, DropAt: 25}, 1, []method{auto}},
		"flows": {mginf.New(4, 0.6, 1e-9), testkit.Chain{Moves: testkit.PoissonMoves(4, 25), Service: 5, DropAt: 12},
			1, []method{crude, byQueue}},
	} {
		tail, loss := c.chain.Solve()
		s := system{c.model, c.unit * float64(c.chain.Service), c.unit * 7, c.unit * float64(c.chain.DropAt)}
		for _, m := range c.methods {
			got, label := s.run(t, m, 120), name+" by "+m.estimator+" "+m.subset
			checkValue(t, label, got.Value, tail[7])
			checkValue(t, label+", loss", *got.Loss, loss)
			if len(got.Levels) != len(tail) || len(got.Warnings) > 0 {
				t.Errorf("%s: levels %v, warnings %q", label, got.Levels, got.Warnings)
			}
			for i, level := range got.Levels {
				checkValue(t, label+", a level", got.Tail[i], tail[int(math.Round(level/c.unit))])
			}
		}
	}
}

func TestTheLossCanBeTheEstimate(t *testing.T) {
	skipIfShort(t)
	_, loss := testkit.Chain{Moves: testkit.GeometricMoves(20, 5, 10), Service: 9, DropAt: 15}.Solve()
	for _, estimator := range []string{"crude", "splitting"} {
		q := traffic.Question{Service: 9, Buffer: 15, DropAt: 15, Loss: true, Bias: 1, Seed: 1}
		plan, _, err := queue.PrepareForward(t.Context(), geometric(t, 1), q, estimator, traffic.ByQueue)
		if err != nil {
			t.Fatal(err)
		}
		got, _, err := estimate.Run(t.Context(), plan.Plan, estimate.Goal{Seed: 1, Replications: 60})
		if found := plan.Review(got); err != nil || *found.Loss != got.Value || len(found.Warnings) > 0 {
			t.Errorf("%s: the estimate %v and the loss %v, with warnings %v, error %v",
				estimator, got.Value, *found.Loss, found.Warnings, err)
		}
		checkValue(t, estimator, got.Value, loss)
	}
}

// Such a buffer is never empty, so it loses just what the service cannot carry.
func TestAVastOverloadedBufferLosesTheExcessOfItsLoad(t *testing.T) {
	got := system{mginf.New(21, 0.95, 0.5), 20, 1e13, 1e14}.run(t, crude, 2)
	if loss := math.Exp(got.Loss.Log); math.Abs(loss-1.0/21) > 1e-12 {
		t.Errorf("the loss is %g, want 1/21", loss)
	}
}

func TestGaussianTrafficMatchesLindleysEquation(t *testing.T) {
	want := gaussianTail(-0.3, 5, 2)
	got := system{gaussian.FGN(3, 1, 0.5), 3.3, 2, 5}.run(t, auto, 40)
	checkValue(t, "P(Q > 2)", got.Value, want)
	centred := system{gaussian.FGN(0, 1, 0.5), 0.3, 2, 5}.run(t, auto, 40)
	checkValue(t, "P(Q > 2) at a mean of 0", centred.Value, want)
	if got.Loss == nil || centred.Loss != nil {
		t.Errorf("losses %v and %v: want one only where the work is positive", got.Loss, centred.Loss)
	}
}

func TestAutoSplitsWhereItPays(t *testing.T) {
	skipIfShort(t)
	tail, _ := testkit.Chain{Moves: testkit.GeometricMoves(20, 5, 10), Service: 11, DropAt: 150}.Solve()
	if math.Abs(tail[10]/commonP-1) > 1e-6 || math.Abs(tail[50]/rareP-1) > 1e-6 {
		t.Fatalf("the chain gives %g and %g, unlike the references", tail[10], tail[50])
	}
	for _, c := range []struct {
		buffer, leastSpeedUp float64
		estimator            string
	}{{0, 0, "crude"}, {10, 5, "splitting"}, {50, 1e5, "splitting"}} {
		got := system{geometric(t, 1), 11, c.buffer, 150}.run(t, auto, 200)
		checkValue(t, "P(Q > b)", got.Value, tail[int(c.buffer)])
		if got.estimator != c.estimator || got.speedUp() < c.leastSpeedUp || len(got.Warnings) > 0 {
			t.Errorf("buffer %g: %s with a speed-up of %g, warnings %q", c.buffer, got.estimator, got.speedUp(), got.Warnings)
		}
	}
}

func TestSplittingKeepsItsMeanAtOtherBiases(t *testing.T) {
	skipIfShort(t)
	for bias, replications := range map[float64]int64{0: 3000, 0.5: 600, 1.2: 20} {
		got := system{geometric(t, 1), 11, 10, 150}.run(t, method{"splitting", traffic.ByQueue, bias}, replications)
		checkValue(t, "P(Q > 10)", got.Value, commonP)
	}
}

func TestTooMuchSplittingIsBoundedAndFlagged(t *testing.T) {
	skipIfShort(t)
	if got := (system{geometric(t, 1), 11, 50, 150}).run(t, method{"splitting", traffic.ByQueue, 10},
		2); !got.warns("used up their work") || got.speedUp() > 0 {
		t.Errorf("warnings %q, speed-up %g", got.Warnings, got.speedUp())
	}
}

// With a buffer that is hardly ever full, importance sampling of the unbounded queue is a reference.
func TestSplittingAgreesWithImportanceSamplingUnderHeavyTails(t *testing.T) {
	skipIfShort(t)
	for _, s := range []system{
		{sources(t, 20, 1, "pareto:alpha=2.5,mean=5", "geometric:mean=10"), 11, 30, 1000},
		{mginf.New(5, 0.6, 0.5), 9, 10, 1000},
	} {
		plan, err := s.model.Prepare(t.Context(), "mixture",
			traffic.Question{Service: s.service, Buffer: s.buffer, Bias: 1, Precision: 0.03})
		if err != nil {
			t.Fatal(err)
		}
		want, _, err := estimate.Run(t.Context(), plan.Plan, estimate.Goal{Seed: 1, Precision: 0.03})
		if err != nil {
			t.Fatal(err)
		}
		checkValue(t, "P(Q > b)", s.run(t, byQueue, 100).Value, math.Exp(want.Log))
	}
}

func TestAkinAndTownsendsSystem(t *testing.T) {
	skipIfShort(t)
	model := sources(t, 150, 1, "zeta:rho=1.6", "zeta:rho=1.1")
	got := system{model, 40, 10, 800}.run(t, auto, 100)
	checkValue(t, "P(Q > 0)", got.Tail[0], 0.036)
	if got.estimator != "crude" {
		t.Errorf("auto picks %s, which does not pay here", got.estimator)
	}
}

func TestASpeedUpBelowOneIsReported(t *testing.T) {
	if got := (system{geometric(t, 1), 7, 0, 10}).run(t, byBursts, 40).speedUp(); !(got > 0 && got < 1) {
		t.Errorf("speed-up %g for a common event", got)
	}
}

func TestWarningsAreRaised(t *testing.T) {
	skipIfShort(t)
	for _, c := range []struct {
		system
		method
		replications int64
		words        string
	}{
		{system{mginf.New(20, 0.7, 0.5), 20, 100, 1e12}, crude, 1, "not settled"},
		{system{mginf.New(0.01, 0.7, 0.5), 1, 3, 10}, byQueue, 2000, "not settled"},
		{system{gaussian.FGN(0, 1, 0.7), 0.5, 500, 600}, auto, 1, "too rare for crude"},
		{system{mginf.New(20, 0.7, 0.5), 27, 1e9, 1e12}, auto, 1, "did not reach"},
	} {
		if got := c.run(t, c.method, c.replications); !got.warns(c.words) {
			t.Errorf("warnings %q, want one with %q", got.Warnings, c.words)
		}
	}
}

// The scenario layer judges the weights of every estimator, so this goes through it.
func TestAFewReplicationsCarryingTheEstimateAreFlagged(t *testing.T) {
	skipIfShort(t)
	s, err := sim.Default("mginf")
	if err != nil {
		t.Fatal(err)
	}
	s.Mean, s.Hurst, s.R1, s.Estimator = 20, 0.7, 0.5, "splitting"
	s.Load, s.Service, s.Buffer, s.DropAt, s.Replications = 0, 42, 30, 100, 40
	r, err := sim.Run(t.Context(), s, sim.Options[sim.Result]{})
	if err != nil || r.Estimator != "splitting" || !strings.Contains(strings.Join(r.Warnings, " "), "carry the estimate") {
		t.Errorf("%s gives warnings %q, error %v", r.Estimator, r.Warnings, err)
	}
}

func TestBoundsComeFromTheUnboundedQueue(t *testing.T) {
	plan, _ := system{geometric(t, 1), 11, 50, 150}.prepare(t, crude)
	if upper := math.Exp(plan.LogUpper); upper < rareP || upper > 1000*rareP {
		t.Errorf("upper bound %g for %g", upper, rareP)
	}
	plan, _ = system{geometric(t, 1), 20, 0, 150}.prepare(t, auto)
	if !plan.Exact || !math.IsInf(plan.LogLower, -1) || len(plan.Notes) == 0 {
		t.Errorf("a queue that cannot fill: exact %t, log P %g, notes %q", plan.Exact, plan.LogLower, plan.Notes)
	}
}

func TestMethodsThatDoNotApplyAreRefused(t *testing.T) {
	for words, c := range map[string]struct {
		model traffic.Model
		method
	}{
		"use auto, crude or splitting": {geometric(t, 1), method{"mixture", traffic.ByQueue, 1}},
		"needs on/off or M/G/∞":        {gaussian.FGN(0, 1, 0.7), byQueue},
		"needs on/off sources":         {mginf.New(5, 0.7, 0.5), byBursts},
		"too many for subset bursts":   {sources(t, 20_000, 0.001, "geometric:mean=5", "geometric:mean=10"), byBursts},
	} {
		_, _, err := system{c.model, 7, 1, 5}.tryPrepare(t.Context(), c.method)
		if _, refused := errors.AsType[*input.Error](err); !refused || !strings.Contains(err.Error(), words) {
			t.Errorf("error %v, want a refusal with %q", err, words)
		}
	}
}

func TestASeedGivesTheSameNumbersOnAnyWorkers(t *testing.T) {
	s := system{sources(t, 10, 1, "pareto:alpha=2.5,mean=5", "geometric:mean=10"), 6, 5, 15}
	for _, m := range []method{crude, byQueue, byBursts} {
		var summaries [2]estimate.Summary
		for i, workers := range []int{1, 3} {
			plan, _ := s.prepare(t, m)
			var err error
			summaries[i], _, err = estimate.Run(t.Context(), plan.Plan,
				estimate.Goal{Seed: 1, Workers: workers, Replications: 5 * int64(plan.BatchSize)})
			if err != nil {
				t.Fatal(err)
			}
		}
		if !reflect.DeepEqual(summaries[0], summaries[1]) {
			t.Errorf("%v: %v on one worker and %v on three", m, summaries[0].Value, summaries[1].Value)
		}
	}
}

func TestReplicationsDoNotAllocate(t *testing.T) {
	skipIfShort(t)
	bursty, flows := sources(t, 10, 1, "pareto:alpha=2.5,mean=5", "geometric:mean=10"), mginf.New(3, 0.7, 0.5)
	for _, c := range []struct {
		model traffic.Model
		method
	}{{bursty, crude}, {bursty, byQueue}, {bursty, byBursts}, {flows, crude}, {flows, byQueue}, {gaussian.FGN(3, 1, 0.7), crude}} {
		plan, _ := system{c.model, 6, 5, 15}.prepare(t, c.method)
		sampler, rng, batch := plan.NewSampler(), random.New(1, 0), make(estimate.Batch, 1+plan.ExtraColumns)
		for column := range batch {
			batch[column] = make([]float64, 10)
		}
		fill := func() { rng.Seed(1, 0); sampler.Fill(t.Context(), rng, batch) }
		if allocations := testing.AllocsPerRun(1, fill); allocations > 0 {
			t.Errorf("%T by %v: %g allocations in a batch", c.model, c.method, allocations)
		}
	}
}

func TestSetUpStopsSoonAfterItsContextEnds(t *testing.T) {
	s := system{mginf.New(5, 0.6, 0.5), 11, 15, 100}
	for _, m := range []method{crude, auto} {
		whole := testkit.NewFuse(t, math.MaxInt)
		if _, _, err := s.tryPrepare(whole, m); err != nil {
			t.Fatal(err)
		}
		for end := 0; end < math.MaxInt-whole.Left; end = 2*end + 1 {
			ctx := testkit.NewFuse(t, end)
			if _, _, err := s.tryPrepare(ctx, m); !errors.Is(err, context.Canceled) || ctx.Left < -64 {
				t.Errorf("%s, cancelled at look %d: error %v after %d more", m.estimator, end, err, -ctx.Left)
			}
		}
	}
}
