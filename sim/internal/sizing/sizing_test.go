package sizing

import (
	"context"
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/fit"
	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/scenario/scenariotest"
	"github.com/burstlab/burstlab/sim/internal/simulate"
	"github.com/burstlab/burstlab/sim/internal/solve"
	"github.com/burstlab/burstlab/sim/internal/testkit"
	"github.com/burstlab/burstlab/sim/internal/trace"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// spiked is white noise of mean 100 and deviation 10 with one slot of 400, which a
// Gaussian model cannot follow. It is shared, as a fit takes some tenths of a second.
var spiked = sync.OnceValues(func() (*fit.Fit, error) {
	ctx := context.Background()
	s, err := scenariotest.Parse("--hurst 0.5 --mean 100 --sigma 10 --service 200")
	if err != nil {
		return nil, err
	}
	values, err := simulate.Sample(ctx, s, simulate.Generation{Length: 1000, Paths: 1})
	if err != nil {
		return nil, err
	}
	values[600] = 400
	t, err := fit.NewTrace(ctx, trace.Series{Values: values})
	if err != nil {
		return nil, err
	}
	return t.Fit(ctx, fit.Options{})
})

// requestFor sizes a model of the spiked trace for a target of 1e-5.
func requestFor(t *testing.T, model, key, flags string) Request {
	t.Helper()
	f, err := spiked()
	if err != nil {
		t.Fatal(err)
	}
	c, err := f.Model(model)
	if err != nil {
		t.Fatal(err)
	}
	s, err := c.Scenario.Assign(testkit.Settings("--precision 0.2 " + flags))
	if err != nil {
		t.Fatal(err)
	}
	return Request{Problem: solve.Problem{Scenario: s, Key: key, LogTarget: math.Log(1e-5)}, Fit: f}
}

func sized(t *testing.T, r Request, progress func(Result)) Result {
	t.Helper()
	z, err := Size(t.Context(), r, simulate.Options{}, progress)
	if err != nil || z.Stop != simulate.ByPrecision {
		t.Fatalf("stopped by %q, %v", z.Stop, err)
	}
	return z
}

func TestNeverRecommendsLessThanTheTraceNeeds(t *testing.T) {
	r := requestFor(t, "fgn", "buffer", "--service 150")
	longest := queue.Replay(t.Context(), r.Fit.Values, 150, math.Inf(1)).Longest
	z := sized(t, r, func(partial Result) {
		if partial.Value < longest || partial.Stop != simulate.Running {
			t.Errorf("a partial result has %v, and stopped by %q", partial.Value, partial.Stop)
		}
	})
	if z.Replay != longest || !(z.Model < longest/2) || z.Value != longest || z.Solved.Buffer() != longest || !(z.Plan > longest) {
		t.Errorf("the trace needs %v: got %v from %v and %v, with a plan of %v", longest, z.Value, z.Model, z.Replay, z.Plan)
	}
	if len(z.Parts) != 32 || len(z.AtHurst) != 2 || !z.Warnings.Has(warn.CodeSpike) || z.Warnings.Has(warn.CodeCaveat) {
		t.Errorf("got %d parts, %v at other H, and %q", len(z.Parts), z.AtHurst, z.Warnings)
	}
}

// One spike among quiet sources needs 300 more than their mean, where a Gaussian
// model with its variance needs under 100.
func TestCopiesOfTheTraceLimitTheSources(t *testing.T) {
	if testing.Short() {
		t.Skip("it makes many runs")
	}
	z := sized(t, requestFor(t, "fgn", "sources", "--service 750 --buffer 10"), nil)
	if z.Model != 6 || z.Replay != 4 || z.Value != 4 || z.Solved.Sources != 4 || z.Warnings.Has(warn.CodeFewTraceBursts) {
		t.Errorf("got %v from %v and %v, with %q", z.Value, z.Model, z.Replay, z.Warnings)
	}
	z = sized(t, requestFor(t, "fgn", "sources", "--service 250 --buffer 10"), nil)
	if z.Model != 1 || !math.IsNaN(z.Value) {
		t.Errorf("on a link that the spike overflows, got %v from %v, with %q", z.Value, z.Model, z.Notes)
	}
}

func TestTraceAnswersWhereTheModelCannotSee(t *testing.T) {
	z := Result{Problem: solve.Problem{Scenario: scenariotest.New(t, ""), Key: "buffer"}, Replay: 70}
	z.recommend(solve.Solution{Value: math.NaN(), Warnings: warn.List{warn.TargetTooRare()}})
	z.qualify(solve.Solution{Value: 70, Warnings: warn.List{warn.FewTraceBursts()}})
	if z.Value != 70 || z.Solved.Buffer() != 70 || !slices.Equal(z.Warnings, warn.List{warn.NoModelAnswer(), warn.FewTraceBursts()}) {
		t.Errorf("got %v with %q", z.Value, z.Warnings)
	}
}

// White noise of deviation 1 has P(Q > b) ≈ exp(−2μ(b + 0.583)) where μ is small
// (Siegmund's approximation). The formula that sketches the curve is a fifth short of that.
func TestCurveIsSketchedAndThenSimulated(t *testing.T) {
	r := Request{Problem: solve.Problem{Scenario: scenariotest.New(t, "--hurst 0.5 --buffer 100 --precision 0.2"),
		Key: "service", LogTarget: math.Log(1e-4)}, Curve: true}
	var sketch []Point
	z := sized(t, r, func(partial Result) {
		if sketch == nil {
			sketch = partial.Curve
		}
	})
	var buffers []float64
	for i, p := range z.Curve {
		buffers = append(buffers, p.Level.Value)
		// A run's 10% in P is 1.1% in the service.
		want := -r.LogTarget / 2 / (p.Level.Value + 0.583)
		if p.Approximate || !sketch[i].Approximate || !math.IsNaN(p.Replay) || (p.Level.Value >= 10 && math.Abs(p.Model/want-1) > 0.05) {
			t.Errorf("got %+v after %+v, want %v", p, sketch[i], want)
		}
	}
	if !slices.Equal(buffers, []float64{3, 10, 30, 100, 300, 1000, 3000}) {
		t.Errorf("got the buffers %v", buffers)
	}
}

// Only the spike overflows a buffer this large, so the trace needs 400 − b.
func TestCurveHasTheTracesOwnBeside(t *testing.T) {
	r := requestFor(t, "fgn", "service", "--buffer 30")
	r.Curve = true
	z := sized(t, r, nil)
	at := slices.IndexFunc(z.Curve, func(p Point) bool { return p.Level.Value == 100 })
	if at < 0 || math.Abs(z.Curve[at].Replay-300) > 0.5 {
		t.Errorf("got %+v", z.Curve)
	}
}

func TestInterruptLeavesWhatWasFound(t *testing.T) {
	r := requestFor(t, "fgn", "service", "--buffer 30")
	r.Curve = true
	ctx, cancel := context.WithCancel(t.Context())
	z, err := Size(ctx, r, simulate.Options{}, func(partial Result) {
		if len(partial.Curve) > 0 {
			cancel()
		}
	})
	cancel()
	if err != nil || z.Stop != simulate.ByInterrupt || math.IsNaN(z.Value) || !z.Curve[0].Approximate || !(z.Plan > z.Value) {
		t.Errorf("got %v, stopped by %q, with %q and %v", z.Value, z.Stop, z.Warnings, err)
	}
}
