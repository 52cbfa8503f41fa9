package onoff

import (
	"fmt"
	"math"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/testkit"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

var estimators = []string{crude, oneRun, someRuns, manyRuns, mixture.Name}

// small is a queue whose every path can be counted, with totals in tenths.
type small struct {
	on, off                  string
	sources                  int64
	service, buffer, horizon int
}

func (s small) pose(tb testing.TB) (m *Model, q traffic.Question, logP float64) {
	tb.Helper()
	m = New(lawOf(tb, s.on), lawOf(tb, s.off), 1, s.sources)
	q = traffic.Question{Service: 0.1 * float64(s.service), Buffer: 0.1 * float64(s.buffer), Horizon: int64(s.horizon), Bias: 1}
	return m, q, math.Log(exactOverflow(m, s.service, s.buffer, s.horizon))
}

func TestEveryEstimatorMatchesEnumeration(t *testing.T) {
	for _, s := range []small{
		{"pareto:alpha=1.5,mean=2", "weibull:shape=0.5,mean=9", 2, 12, 16, 7},
		{"zeta:rho=2.5", "zeta:rho=1.6", 1, 6, 18, 12},
		{"geometric:mean=1", "pareto:alpha=2,mean=4", 2, 7, 15, 7},
		{"weibull:shape=2,mean=3", lightOff, 3, 20, 0, 5},
		{lightOn, "geometric:mean=1", 1, 5, 20, 12}, // overloaded
	} {
		m, q, logP := s.pose(t)
		for _, estimator := range estimators {
			plan := prepared(t, m, estimator, q)
			testkit.Agree(t, fmt.Sprint(s, estimator), simulate(t, plan, to(0.03)).Value, logP, 0)
			if logP < plan.LogLower || logP > plan.LogUpper {
				t.Errorf("%v: bounds %v round log P = %g", s, plan.Bounds, logP)
			}
		}
	}
}

// The queue is small and overflow fairly common, so that even a poor twist sees
// all the ways to it.
func TestEveryBiasGivesTheSameAnswer(t *testing.T) {
	m, q, logP := small{"pareto:alpha=1.5,mean=4", "weibull:shape=0.7,mean=9", 3, 12, 20, 5}.pose(t)
	for _, estimator := range estimators[1:] {
		for _, q.Bias = range []float64{0, 0.5, 2, 4} {
			testkit.Agree(t, fmt.Sprint(estimator, " at bias ", q.Bias), simulate(t, prepared(t, m, estimator, q), to(0.05)).Value, logP, 0)
		}
	}
}

func TestBiasScalesTheTwist(t *testing.T) {
	c := tableCells(t)[0]
	m, q := c.pose(t, 200)
	for _, estimator := range estimators[1:] {
		share := 0.0
		for _, q.Bias = range []float64{0.3, 0.7, 1.3} {
			got := simulate(t, prepared(t, m, estimator, q), to(0.18))
			testkit.Agree(t, fmt.Sprint(estimator, " at bias ", q.Bias), got.Value, math.Log(c.P), 0)
			before := share
			share = float64(got.Hits) / float64(got.Replications)
			if share <= before {
				t.Errorf("%s at bias %g hits in %g of replications, after %g", estimator, q.Bias, share, before)
			}
		}
	}
}

// In floating point, 200·(b + 0.4k) falls on either side of the whole number.
func TestAWholeLevelMustBeExceeded(t *testing.T) {
	m, _ := scenario{lightOn, lightOff, 200, 0.4, 0, 1}.pose(t)
	for hundredths := range 300 {
		buffer := float64(hundredths) * 0.01
		p, _ := m.newProblem(traffic.Question{Service: 200 * (0.1 + 0.3), Buffer: 200 * buffer})
		for _, k := range []int64{1, 7, 5000} {
			if want := float64(int64(2*hundredths) + 80*k + 1); p.minOverflow(k) != want {
				t.Fatalf("buffer %g needs %g in slot %d, want %g", buffer, p.minOverflow(k), k, want)
			}
		}
	}
}

// One slot's overflow is a binomial tail, here near 1e-4000.
func TestAMillionSourcesMatchTheBinomialTail(t *testing.T) {
	const n, level = 1_000_000, 400_000
	m, q := scenario{weibullOn, lightOff, n, 0.3, 0.1, 1}.pose(t)
	logFactorial := func(k int) float64 {
		value, _ := math.Lgamma(float64(k + 1))
		return value
	}
	logP := math.Inf(-1)
	for k := level + 1; k < level+200; k++ {
		logP = estimate.LogAdd(logP, logFactorial(n)-logFactorial(k)-logFactorial(n-k)+
			float64(k)*math.Log(m.share(stateOn))+float64(n-k)*math.Log(m.share(stateOff)))
	}
	testkit.Agree(t, "mixture", simulate(t, prepared(t, m, mixture.Name, q), to(0.05)).Value, logP, 0)
}

// The mixture's windows and its cut-off are short of the horizon here.
func TestMixtureMatchesCountingOverALongHorizon(t *testing.T) {
	m, q := scenario{longRangeOn, "weibull:shape=0.6,mean=10", 20, 0.5, 0.6, 300}.pose(t)
	counted, mixed := simulate(t, prepared(t, m, crude, q), to(0.11)), prepared(t, m, mixture.Name, q)
	if mixed.Counting {
		t.Error("the mixture has no twist")
	}
	testkit.Agree(t, "mixture", simulate(t, mixed, to(0.04)).Value, counted.Log, counted.RelativeError)
}

func TestReplicationsDoNotAllocate(t *testing.T) {
	for _, laws := range [][2]string{{lightOn, lightOff}, {paretoOn, "weibull:shape=0.7,mean=10"}} {
		m, q := scenario{laws[0], laws[1], 200, 0.4, 0.2, 30}.pose(t)
		for _, estimator := range estimators {
			plan := prepared(t, m, estimator, q)
			sampler, batch, rng := plan.NewSampler(), testkit.NewBatch(plan.Plan, 4), random.New(1, 0)
			if count := testing.AllocsPerRun(5, func() { sampler.Fill(t.Context(), rng, batch) }); count > 0 {
				t.Errorf("%v: %s allocates %g times a batch", laws, estimator, count)
			}
		}
	}
}
