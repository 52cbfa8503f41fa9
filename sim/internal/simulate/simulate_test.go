package simulate

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/scenario/scenariotest"
	"github.com/burstlab/burstlab/sim/internal/testkit"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

func runOf(t *testing.T, flags string) Outcome {
	t.Helper()
	o, err := Run(t.Context(), scenariotest.New(t, flags), Options{Workers: 1})
	if err != nil {
		t.Fatal(err)
	}
	return o
}

func theoryOf(t *testing.T, flags string) traffic.Theory {
	t.Helper()
	theory, err := Theory(t.Context(), scenariotest.New(t, flags))
	if err != nil {
		t.Fatal(err)
	}
	return theory
}

func TestTheQuestionIsPutInTotals(t *testing.T) {
	// For fGn, k* = bH/(μ(1 − H)), which is 100 here.
	const link = "--hurst 0.5 --sources 4 --per-source --service 0.5 --buffer 50 --bias 0.8 --precision 0.2 --seed 3 --horizon "
	for horizon, want := range map[string]int64{"steady": traffic.Steady, "70": 70, "1.5k*": 150} {
		s := scenariotest.New(t, link+horizon)
		q, err := unboundedQuestion(t.Context(), s, s.TotalTraffic())
		if err != nil || q != (traffic.Question{Service: 2, Buffer: 200, Horizon: want, Bias: 0.8, Precision: 0.2, Seed: 3}) {
			t.Errorf("horizon %s: %+v, error %v", horizon, q, err)
		}
	}
}

// With no buffer, the work lost in a slot is its excess over the service. For a
// normal slot that is σ(φ(z) − zΦ̄(z)).
func TestABufferOfSizeZeroLosesEachSlotsExcess(t *testing.T) {
	const mean, z = 10, 1.5
	want := (math.Exp(-z*z/2)/math.Sqrt(2*math.Pi) - z*math.Erfc(z/math.Sqrt2)/2) / mean
	for _, estimator := range []string{"auto", "crude"} {
		o := runOf(t, "--mean 10e-6 --sigma 1e-6 --service 11.5e-6 --buffer 0 --loss --precision 0.05 --estimator "+estimator)
		testkit.Agree(t, estimator, o.Value, math.Log(want), 0)
		wantCodes(t, estimator, o.Warnings)
	}
}

func TestAFiniteBufferSaysWhyItHasNoLoss(t *testing.T) {
	for flags, want := range map[string]bool{"": true, "--estimator crude": true, "--mean 2 --service 2.5": false,
		"--mean 1 --service 1.5 --loss": false} {
		o := runOf(t, "--buffer 3 --drop-at 5 --replications 4 "+flags)
		noted := slices.ContainsFunc(o.Plan.Notes, func(note string) bool { return strings.Contains(note, "left out") })
		if noted != want || (o.Findings.Loss == nil) != want {
			t.Errorf("%q: notes %q, loss %v", flags, o.Plan.Notes, o.Findings.Loss)
		}
	}
}

func TestAutoPrefersTheModelsOwnEstimatorForAFiniteBuffer(t *testing.T) {
	for flags, want := range map[string]string{
		"--buffer 3": "bridge", "--buffer 3 --estimator crude": "crude", "--model onoff": "mixture",
		"--model onoff --estimator splitting":                    "splitting",
		"--model mginf --marginal gamma --buffer 0 --service 20": "mixture",
	} {
		if _, got, err := prepare(t.Context(), scenariotest.New(t, flags+" --drop-at 12")); err != nil || got != want {
			t.Errorf("%q: %s, error %v", flags, got, err)
		}
	}
}

func TestAnotherEstimatorCarriesACheckAsSharpAsItself(t *testing.T) {
	o := runOf(t, "--buffer 8 --horizon 50 --estimator uniform --precision 0.02")
	if o.Check == nil || o.Check.RelativeError > checkErrorShare*o.Value.RelativeError ||
		o.Check.Log == runOf(t, "--buffer 8 --horizon 50").Value.Log {
		t.Fatalf("%+v is checked by %+v", o.Value, o.Check)
	}
	testkit.Agree(t, "the check", *o.Check, o.Value.Log, o.Value.RelativeError)
	if o.Stop != ByPrecision || runOf(t, "--replications 2").Stop != ByReplications {
		t.Errorf("stopped by %q", o.Stop)
	}
}

func TestCheckpointsAreFewAndEndAtTheResult(t *testing.T) {
	o := runOf(t, "--buffer 1 --horizon 8 --estimator crude --replications 400000")
	if last := o.Convergence[len(o.Convergence)-1]; last != (Checkpoint{400000, o.Value}) || len(o.Convergence) < 10 {
		t.Fatalf("%d checkpoints end at %+v", len(o.Convergence), last)
	}
	for i := range len(o.Convergence) - 2 {
		if before, after := o.Convergence[i].Replications, o.Convergence[i+1].Replications; 100*after < 105*before {
			t.Errorf("checkpoints at %d and %d", before, after)
		}
	}
}

func TestRunningOutOfTimeIsAWarningButAnInterruptIsNot(t *testing.T) {
	for cause, want := range map[error][]warn.Code{context.DeadlineExceeded: {warn.CodeTimeRanOut}, context.Canceled: nil} {
		ctx, cancel := context.WithCancelCause(t.Context())
		o, err := Run(ctx, scenariotest.New(t, "--horizon 100 --precision 1e-6"), Options{Progress: func(o Outcome) {
			if o.Summary.Replications > 100 {
				cancel(cause)
			}
		}})
		wantCodes(t, cause.Error(), o.Warnings, want...)
		if err != nil || (o.Stop == ByTime) != (want != nil) {
			t.Errorf("%v: stopped by %q, error %v", cause, o.Stop, err)
		}
	}
}

func TestWorkWithNoPartialResultSaysThatTimeRanOut(t *testing.T) {
	wait := func(ctx context.Context) error { <-ctx.Done(); return ctx.Err() }
	if err := Within(t.Context(), scenariotest.New(t, "--time 1ms"), nil, wait); !IsRefusal(err) ||
		!strings.Contains(err.Error(), "time 1ms ran out") {
		t.Errorf("at the limit: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := within(ctx, time.Hour, nil, wait); !errors.Is(err, context.Canceled) {
		t.Errorf("after an interrupt: %v", err)
	}
}

func TestASmallerRelativeBiasNeedsALongerHorizon(t *testing.T) {
	k0 := func(bias string) float64 {
		figures := theoryOf(t, "--model onoff --sources 200 --service 80 --buffer 100 --relative-bias "+bias).Figures
		return figures[slices.IndexFunc(figures, func(f traffic.Figure) bool { return f.Key == "k0" })].Value
	}
	if usual, strict := k0("5%"), k0("0.01%"); !(strict > usual) {
		t.Errorf("k0 is %g at 5%%, and %g at 0.01%%", usual, strict)
	}
}

func TestOnlyTheUpperBoundCarriesOverToAFiniteBuffer(t *testing.T) {
	unbounded, finite, overloaded := theoryOf(t, ""), theoryOf(t, "--drop-at 60"), theoryOf(t, "--drop-at 60 --mean 1")
	if finite.LogUpper != unbounded.LogUpper || !math.IsInf(finite.LogLower, -1) || math.IsInf(unbounded.LogLower, -1) ||
		overloaded.LogUpper != 0 {
		t.Errorf("bounds %v unbounded, %v finite and %v overloaded", unbounded.Bounds, finite.Bounds, overloaded.Bounds)
	}
}

func TestPathsStayWithinAFiniteBuffer(t *testing.T) {
	for _, flags := range []string{"--buffer 28 --drop-at 30", "--mean 1 --service 1.5 --buffer 30 --loss",
		"--mean 1 --buffer 20 --drop-at 30"} {
		paths, err := Paths(t.Context(), scenariotest.New(t, flags), 5)
		if err != nil || slices.Max(slices.Concat(paths.Overflowing...)) != 30 {
			t.Errorf("%s: error %v, or the paths do not top out at 30", flags, err)
		}
	}
	path := []float64{0, 2, 5, 4, 1, 0, 1}
	dropExcess(path, 3)
	if !slices.Equal(path, []float64{0, 2, 3, 2, 0, 0, 1}) {
		t.Errorf("a buffer of 3 gives %v", path)
	}
}

// The rough tail of a finite buffer is a time average.
func TestTheRoughTailAgreesWithARun(t *testing.T) {
	const flags = "--model mginf --marginal gamma --hurst 0.55 --sigma 5 --service 27 --buffer 5"
	tail := TailEstimator{Scenario: scenariotest.New(t, flags+" --service 40 --drop-at 1e6"), Batches: 10000}
	got, err := tail.Estimate(t.Context(), 27, 5)
	if err != nil {
		t.Fatal(err)
	}
	testkit.Agree(t, "the time average", runOf(t, flags+" --horizon 100 --precision 0.1").Value, got.Log, 0.01)
	// A visit above 800 would last 10 slots, and none in 2^19 slots limits them to 3.
	got, err = tail.Estimate(t.Context(), 100, 800)
	if err != nil || got.Seen() || math.Abs(got.LogHigh-math.Log(30.0/(1<<19))) > 1e-9 {
		t.Errorf("a level out of sight gives %+v, error %v", got, err)
	}
	unbounded := TailEstimator{Scenario: scenariotest.New(t, flags), Batches: 10000}
	got, err = unbounded.Estimate(t.Context(), 10, 5)
	if err != nil || got != estimate.Unseen() {
		t.Errorf("an unstable queue gives %+v, error %v", got, err)
	}
	tail.sample = nil
	got, err = tail.Estimate(testkit.NewFuse(t, 0), 27, 5)
	if err != nil || got.Seen() {
		t.Errorf("an interrupt gives %+v, error %v", got, err)
	}
}
