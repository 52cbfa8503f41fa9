package copula

import (
	"math"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/model/gaussian"
	"github.com/burstlab/burstlab/sim/internal/model/superposition"
	"github.com/burstlab/burstlab/sim/internal/testkit"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

func TestMixtureMatchesTheClosedForm(t *testing.T) {
	got := run(t, exponential, mixture.Name, traffic.Question{Service: 3, Buffer: 15})
	testkit.Agree(t, "D/M/1", got.Value, logExponentialTail(3, 15), 0)
}

func TestMixtureAgreesWithScan(t *testing.T) {
	pareto, many, capped := Spec{Marginal: Pareto, Mean: 100, Sigma: 100, Hurst: 0.7, Sources: 1}, lognormal, lognormal
	many.Sigma, many.Sources, capped.Peak = 200, 30, 250
	for name, c := range map[string]struct {
		Spec
		traffic.Question
	}{
		"a long rise":     {lognormal, traffic.Question{Service: 260, Buffer: 2000}},
		"one spike":       {pareto, traffic.Question{Service: 3000, Buffer: 1e5, Horizon: 50}},
		"many sources":    {many, traffic.Question{Service: 9000, Buffer: 2e4}},
		"a peak":          {capped, traffic.Question{Service: 220, Buffer: 200}},
		"a finite buffer": {lognormal, traffic.Question{Service: 300, Buffer: 500, DropAt: 600}},
		"the loss":        {lognormal, traffic.Question{Service: 400, Buffer: 600, DropAt: 600, Loss: true}},
	} {
		want := run(t, c.Spec, Scan, c.Question)
		testkit.Agree(t, name, run(t, c.Spec, mixture.Name, c.Question).Value, want.Log, want.RelativeError)
	}
}

// In one slot the answer is an integral. Either class alone may overflow the queue, and
// the Pareto law has no exponential moment.
func TestASpikeBesideGaussianTrafficMatchesTheIntegral(t *testing.T) {
	const mean, sigma, service, step = 100, 4000, 25000, 0.005
	index, want := 1+math.Sqrt2, 0.0
	for z := -8.0; z < 12; z += step {
		work := mean * (1 - 1/index) * math.Pow(normalTail(z), -1/index)
		want += step * normalDensity(z) * normalTail((service-mean-work)/sigma)
	}
	link := superposition.New(New(Spec{Marginal: Pareto, Mean: mean, Sigma: mean, Hurst: 0.7, Sources: 1}), gaussian.FGN(mean, sigma, 0.7))
	plan, err := link.Prepare(t.Context(), mixture.Name, traffic.Question{Service: service, Horizon: 1, Bias: 1, Precision: 0.1})
	if err != nil {
		t.Fatal(err)
	}
	testkit.Agree(t, "the sum", finish(t, plan, estimate.Goal{Seed: 1, Precision: 0.1}).Value, math.Log(want), 0)
	// The approximate cumulant must give no bound. What is left is that one class passes half of the service.
	either := math.Pow(mean*(1-1/index)/(service/2), index) + normalTail((service/2-mean)/float64(sigma))
	if !math.IsInf(plan.LogLower, -1) || math.Abs(plan.LogUpper-math.Log(either)) > 1e-4 {
		t.Errorf("got the bounds %+v, want only an upper one of %g", plan.Bounds, math.Log(either))
	}
}
