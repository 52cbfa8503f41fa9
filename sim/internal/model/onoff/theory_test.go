package onoff

import (
	"math"
	"slices"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	lightOn, lightOff = "geometric:mean=5", "geometric:mean=10"
	paretoOn          = "pareto:alpha=2.5,scale=6.707"
	weibullOn         = "weibull:shape=0.4,rate=0.7688"
	longRangeOn       = "pareto:alpha=1.4,mean=5"
	clockwork         = "weibull:shape=10,mean=4"
)

func TestTheoryMatchesTheTables(t *testing.T) {
	// exp(−nI), in the order of the cells.
	asymptotes := []float64{5.227e-3, 1.232e-6, 6.471e-11, 6.688e-3, 1.965e-5, 8.859e-8, 1.310e-2, 4.911e-4, 2.745e-5}
	for i, c := range tableCells(t) {
		m, q := c.pose(t, 200)
		for _, q.Horizon = range []int64{q.Horizon, traffic.Steady} {
			theory := theoryOf(t, m, q)
			if rate := figure(theory, "decay_rate"); theory.KStar != c.KStar || math.Abs(rate-c.DecayRate) > 1e-7 {
				t.Errorf("%s: k* = %g and I = %.8f, want %g and %.7f", c.Name, theory.KStar, rate, c.KStar, c.DecayRate)
			}
			if want := math.Log(asymptotes[i]); math.Abs(theory.LogAsymptote-want) > 5e-4 ||
				math.Abs(theory.LogRefined-want+math.Log(200)/2) > 5e-4 {
				t.Errorf("%s: asymptote %g, refined to %g", c.Name, math.Exp(theory.LogAsymptote), math.Exp(theory.LogRefined))
			}
			if logP := math.Log(c.P); !(theory.LogLower < logP && logP < theory.LogUpper && theory.LogUpper < logP+7) {
				t.Errorf("%s: bounds %v round log P = %g", c.Name, theory.Bounds, logP)
			}
		}
	}
}

// A cell's horizon is the paper's k0. For Weibull laws a better tangent than
// the paper's exists, so the test is also the rule's own promise.
func TestHorizonMatchesTheTables(t *testing.T) {
	for _, c := range tableCells(t) {
		m, q := c.pose(t, 200)
		theory := theoryOf(t, m, q)
		k0 := figure(theory, "k0")
		if gap := k0 - float64(q.Horizon); gap > 1 || gap < -1 && m.laws[stateOn].kind != weibull {
			t.Errorf("%s: k0 = %g, want %d", c.Name, k0, q.Horizon)
		}
		p, _ := m.newProblem(q)
		left, at := 0.0, saddle{}
		for k := int64(k0) + 1; k < 2*int64(k0); k++ {
			at, _ = p.saddleAt(t.Context(), k, at)
			left += math.Exp(-p.n*at.rate - theory.LogRefined)
		}
		if left > paperBias || left < paperBias/3 {
			t.Errorf("%s: k0 = %g leaves out a share of %g", c.Name, k0, left)
		}
		same, err := m.HorizonFor(t.Context(), q, paperBias)
		if longer, _ := m.HorizonFor(t.Context(), q, paperBias/100); err != nil || same != k0 || longer <= k0 {
			t.Errorf("%s: k0 = %g, then %g and %g: %v", c.Name, k0, same, longer, err)
		}
	}
}

func TestLikeliestSlotIsTheLeastOfAll(t *testing.T) {
	for _, s := range []scenario{
		{"zeta:rho=1.6", "zeta:rho=1.1", 150, 0.27, 0.1, 60},
		{"geometric:mean=1", "weibull:shape=3,mean=6", 7, 0.3, 0.9, 60},
		{"pareto:alpha=1.1,mean=3", "geometric:mean=1.3", 1, 0.7738, 0.0689, 60},
		{"weibull:shape=10,mean=12", "pareto:alpha=1.1,mean=3", 7, 0.87626, 0.098488, 60},
		{"geometric:mean=1.3", clockwork, 1, 0.26, 0.89, 60},
		{clockwork, clockwork, 200, 0.51, 1.5, 60},
	} {
		m, q := s.pose(t)
		theory := theoryOf(t, m, q)
		kStar, rate := exactLikeliest(t, s)
		if got := figure(theory, "decay_rate"); theory.KStar != float64(kStar) || math.Abs(got/rate-1) > 1e-6 {
			t.Errorf("%v: k* = %g and I = %g, want %d and %g", s, theory.KStar, got, kStar, rate)
		}
	}
}

// Near a load of 1 the work is nearly Brownian, with a variance per slot of
// σ² = p(1 − p)(1 + r)/(1 − r). Then k* = b/g, I = 2bg/σ² and θ = 2g/σ².
func TestHeavyTrafficTendsToBrownianMotion(t *testing.T) {
	const spare, buffer, variance = 0.0005, 2, 2.0 / 9 * 1.7 / 0.3
	m, q := scenario{lightOn, lightOff, 200, 1.0/3 + spare, buffer, traffic.Steady}.pose(t)
	theory := theoryOf(t, m, q)
	got := []float64{theory.KStar, figure(theory, "decay_rate"), figure(theory, "theta")}
	want := []float64{buffer / spare, 2 * buffer * spare / variance, 2 * spare / variance}
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a/b-1) < 0.01 }) {
		t.Errorf("k*, I and θ are %v, want %v", got, want)
	}
}

func TestPeakRateIsOnlyAUnit(t *testing.T) {
	const peak = 1500.1
	m, q := scenario{paretoOn, lightOff, 200, 0.4, 0.5, 98}.pose(t)
	scaled, scaledQ := New(m.laws[stateOn], m.laws[stateOff], peak, 200), q
	scaledQ.Service, scaledQ.Buffer = peak*q.Service, peak*q.Buffer
	if a, b := figure(theoryOf(t, m, q), "theta"), figure(theoryOf(t, scaled, scaledQ), "theta"); math.Abs(a/b/peak-1) > 1e-9 {
		t.Errorf("θ is %g at a peak of 1 and %g at %g", a, b, peak)
	}
	a, b := simulate(t, prepared(t, m, mixture.Name, q), to(0.2)), simulate(t, prepared(t, scaled, mixture.Name, scaledQ), to(0.2))
	if math.Abs(a.Log-b.Log) > 1e-9 {
		t.Errorf("log P is %g at a peak of 1 and %g at %g", a.Log, b.Log, peak)
	}
}

// The bound knows nothing of the recursions, which give each slot's probability
// for a single source.
func TestDistantBoundsHold(t *testing.T) {
	const horizon = 150
	for _, laws := range [][2]string{{lightOn, lightOff}, {"weibull:shape=0.7,mean=3", "pareto:alpha=3,mean=10"},
		{"pareto:alpha=9,mean=2", clockwork}} {
		m, q := scenario{laws[0], laws[1], 1, 0.75, 3, traffic.Steady}.pose(t)
		p, _ := m.newProblem(q)
		bounds, err := p.distantBounds(t.Context(), 1, math.Inf(-1))
		if err != nil || bounds.after(horizon-1) > -3 {
			t.Fatalf("%v: the bound is %g: %v", laws, bounds.after(horizon-1), err)
		}
		for k, masses := range exactWork(m, horizon) {
			tail := 0.0
			for a := int(p.minOverflow(int64(k))); a <= k; a++ {
				tail += masses[a]
			}
			if k > 1 && math.Log(tail) > bounds.after(int64(k-1)) {
				t.Errorf("%v: slot %d has log P = %g, over its bound of %g", laws, k, math.Log(tail), bounds.after(int64(k-1)))
			}
		}
	}
}
