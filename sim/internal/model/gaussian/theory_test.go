package gaussian

import (
	"math"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

func theory(t *testing.T, m *Model, q traffic.Question) traffic.Theory {
	t.Helper()
	found, err := m.Theory(t.Context(), q)
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func TestTheoryMatchesASearchOfEverySlot(t *testing.T) {
	for name, d := range definitions() {
		for _, q := range []traffic.Question{ask(4, 30, 5000), ask(3.1, 60, 300), ask(2, 500, 200), ask(5, 0, 50)} {
			largest, sum := math.Inf(-1), math.Inf(-1)
			for k := 1.0; k <= float64(q.Horizon); k++ {
				logP := estimate.LogNormalTail((q.Buffer + (q.Service-testMean)*k) / math.Sqrt(d.Variance(k)))
				largest, sum = max(largest, logP), estimate.LogAdd(sum, logP)
			}
			got := theory(t, d.Model, q)
			if !(math.Abs(got.LogLower-largest) <= 1e-9*(1-largest)) {
				t.Errorf("%s, %v: the lower bound is %.12g, not %.12g", name, q, got.LogLower, largest)
			}
			// Only Slepian's inequality can improve on Σ p_k.
			if !d.covariance.convex && got.LogUpper < min(sum, 0)-1e-9*math.Abs(sum) || d.covariance.convex && got.LogUpper > sum+0.2 {
				t.Errorf("%s, %v: the upper bound is %g, and log Σ p is %g", name, q, got.LogUpper, sum)
			}
		}
	}
}

func TestTwistedMeanAndAsymptoteFollowHuang(t *testing.T) {
	const mean, sigma, hurst, service, buffer = 1, 2, 0.8, 1.5, 400
	m, q, spare := FGN(mean, sigma, hurst), ask(service, buffer, 100), service-mean
	for _, q.Bias = range []float64{0, 1, 2.5} {
		want := q.Bias*spare/hurst - spare
		for _, figures := range [][]traffic.Figure{theory(t, m, q).Figures, prepare(t, m, "uniform", q).Figures} {
			if got := figure(t, figures, "twisted_mean"); !(math.Abs(got-want) < 1e-6) {
				t.Errorf("at bias %g, m* is %g, not %g", q.Bias, got, want)
			}
		}
	}
	kStar := buffer * hurst / (spare * (1 - hurst))
	level := buffer + spare*kStar
	if got, want := theory(t, m, q).LogAsymptote, -level*level/(2*m.Variance(kStar)); !(math.Abs(got/want-1) < 1e-12) {
		t.Errorf("the asymptote is %g, not %g", got, want)
	}
}

// A Brownian motion passes a falling line after time t with a known
// probability, which a walk with many small steps all but shares.
func TestTruncationBoundsWhatLiesBeyondTheHorizon(t *testing.T) {
	const drain, buffer = 0.05, 100
	q := ask(drain, buffer, traffic.Steady)
	for _, q.Precision = range []float64{0.01, 0.0001} {
		plan := prepare(t, randomWalk, "bridge", q)
		k := float64(plan.Horizon)
		beyond := math.Exp(-2*drain*buffer)*normalTail((drain*k-buffer)/math.Sqrt(k)) - normalTail((drain*k+buffer)/math.Sqrt(k))
		allowed := logCramerLundberg(drain, buffer) + math.Log(steadyTruncation*q.Precision)
		if !(math.Log(beyond) < plan.LogTruncation && plan.LogTruncation < allowed) {
			t.Errorf("the bound %g past slot %g is not between %g and %g", plan.LogTruncation, k, math.Log(beyond), allowed)
		}
	}
	if plan := prepare(t, randomWalk, "bridge", ask(drain, buffer, 100)); !math.IsInf(plan.LogTruncation, -1) || plan.Horizon != 100 {
		t.Errorf("a horizon of 100 became %d, with a truncation of %g", plan.Horizon, plan.LogTruncation)
	}
	wantWarning(t, prepare(t, FGN(0, 1, 0.999), "bridge", ask(1, 1, traffic.Steady)).Warnings, "only a lower bound")
}

func TestOverflowingPathsPassTheBufferAtKStar(t *testing.T) {
	for _, buffer := range []float64{0, 50, 1e6} {
		paths, err := FGN(1, 2, 0.7).Paths(t.Context(), ask(2, buffer, traffic.Steady), 1, 5)
		if err != nil {
			t.Fatal(err)
		}
		at := int(math.Ceil(paths.KStar / paths.Step))
		if level := paths.Likely[at]; math.Abs(level-buffer) > 1e-9*(1+buffer) {
			t.Errorf("the likeliest path is at %g, not %g", level, buffer)
		}
		for i, path := range paths.Overflowing {
			if typical := paths.Typical[i]; !(path[at] > buffer) || len(typical) != len(path) || buffer > 0 && typical[at] > buffer {
				t.Errorf("with buffer %g, an overflowing path is at %g and a typical one at %g", buffer, path[at], typical[at])
			}
		}
	}
}
