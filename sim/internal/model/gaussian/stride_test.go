package gaussian

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/testkit"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

func figure(t *testing.T, figures []traffic.Figure, key string) float64 {
	t.Helper()
	at := slices.IndexFunc(figures, func(f traffic.Figure) bool { return f.Key == key })
	if at < 0 {
		t.Fatalf("no figure %q in %v", key, figures)
	}
	return figures[at].Value
}

func wantWarning(t *testing.T, warnings warn.List, words string) {
	t.Helper()
	if !strings.Contains(fmt.Sprint(warnings), words) {
		t.Errorf("no warning says %q: %q", words, warnings)
	}
}

// agreeCorrected allows the stride correction the error that it owns up to,
// and returns its logarithm.
func agreeCorrected(t *testing.T, m *Model, plan traffic.Plan, got estimate.Summary, logWant, wantError float64) float64 {
	t.Helper()
	correction := math.Log(figure(t, plan.Review(got).Figures, "stride_correction"))
	testkit.Agree(t, "P", got.Value, logWant, wantError+m.covariance.correctionError*correction/4)
	return correction
}

// The grids are far coarser than any that would be chosen, so that there is much to correct.
func TestStrideCorrectionMatchesUnstridedRuns(t *testing.T) {
	const horizon = 1024
	for name, c := range map[string]link{
		"fgn":             {FGN(0, 1, 0.7), 1.5, 150},
		"anti-persistent": {FGN(0, 1, 0.3), 0.02, 15},
		"farima":          {FARIMA(0, 1, 0.6), 0.7, 100},
		"mfbm":            {MultipleFBM(0, []Component{{0.85, 0.2}, {0.5, 2}}), 1, 100},
		"ar1":             {AR1(0, 1, 0.7), 0.6, 120},
		"alternating":     {AR1(0, 1, -0.5), 0.05, 15},
	} {
		q, goal := ask(c.service, c.buffer, horizon), estimate.Goal{Precision: precision(0.015)}
		want := run(t, prepare(t, c.model, "bridge", q), goal)
		b, err := c.model.barrierOf(q)
		if err != nil {
			t.Fatal(err)
		}
		for kind, g := range map[string]grid{"even": evenGrid(16, horizon/16), "graded": gradedGrid(b.newProfile(windowBlocks), 48)} {
			t.Run(name+"/"+kind, func(t *testing.T) {
				var plan traffic.Plan
				plan.Plan, err = prepareBridge(t.Context(), b, g, 1)
				if err != nil {
					t.Fatal(err)
				}
				b.correct(&plan, b.assessGrid(g, b.newProfile(windowBlocks)))
				got := run(t, plan, estimate.Goal{Seed: 1, Precision: goal.Precision})
				if correction := agreeCorrected(t, c.model, plan, got, want.Log, want.RelativeError); correction < 0.1 && !testing.Short() {
					t.Errorf("a correction of %g tests nothing", correction)
				}
			})
		}
	}
}

func TestStridedRandomWalkIsExact(t *testing.T) {
	const drain, buffer = 0.002, 800
	q := ask(drain, buffer, traffic.Steady)
	// Siegmund's corrected diffusion moves the barrier by −ζ(½)/√(2π), and errs by O(drain³).
	want := -2 * drain * (buffer + 0.5826)
	for estimator, asked := range map[string]float64{"bridge": 0.02, "uniform": 0.1, "crude": 0.19} {
		t.Run(estimator, func(t *testing.T) {
			if testing.Short() && estimator != "bridge" {
				t.Skip("too slow under the race detector")
			}
			plan := prepare(t, randomWalk, estimator, q)
			agreeCorrected(t, randomWalk, plan, run(t, plan, estimate.Goal{Precision: precision(asked)}), want, 0)
		})
	}
}

// By self-similarity, slots λ times shorter leave P alone but for the crossings
// that they add, which are few when k* is large and the path smooth.
func TestLikeliestTimeOfAHundredMillionSlots(t *testing.T) {
	const hurst, lambda, drain, buffer = 0.95, 1e6, 4.0, 21.0
	m, goal := FGN(0, 1, hurst), estimate.Goal{Precision: precision(0.01)}
	want := run(t, prepare(t, m, "bridge", ask(drain, buffer, traffic.Steady)), goal)
	plan := prepare(t, m, "bridge", ask(drain*math.Pow(lambda, hurst-1), buffer*math.Pow(lambda, hurst), traffic.Steady))
	if kStar := lambda * buffer * hurst / (drain * (1 - hurst)); math.Abs(plan.KStar/kStar-1) > 1e-5 || plan.Stride < 1e5 {
		t.Errorf("k* is %g, not %g, with a stride of %d", plan.KStar, kStar, plan.Stride)
	}
	goal.Seed = 1
	got := run(t, plan, goal)
	agreeCorrected(t, m, plan, got, want.Log, want.RelativeError)
	if warnings := slices.Concat(plan.Warnings, plan.Review(got).Warnings); len(warnings) > 0 {
		t.Errorf("warnings: %q", warnings)
	}
}

func TestDoubtfulStridesAreWarnedOf(t *testing.T) {
	plan := prepare(t, FGN(0, 1, 0.2), "bridge", ask(1e-6, 300, traffic.Steady))
	wantWarning(t, plan.Review(run(t, plan, estimate.Goal{Precision: 0.15})).Warnings, "correction for skipped slots")

	// Here nearly all overflow is on odd slots, which a stride could miss altogether.
	plan = prepare(t, AR1(0, 1, -0.999999), "bridge", ask(1e-5, 8, traffic.Steady))
	wantWarning(t, plan.Warnings, "only a lower bound")
	if got := run(t, plan, estimate.Goal{Replications: 40}); !(got.LogHigh >= plan.LogLower) {
		t.Errorf("log P = %g is below the bound %g", got.Log, plan.LogLower)
	}
}
