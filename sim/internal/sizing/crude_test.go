package sizing

import (
	"math"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/scenario/scenariotest"
)

func TestCopiesAnswerAtOnceWhereCrudeSimulationCouldNot(t *testing.T) {
	r := requestFor(t, "copula", "service", "--buffer 5")
	var err error
	r.Scenario, err = r.Scenario.WithClasses(scenariotest.New(t, "--hurst 0.5 --mean 100 --sigma 10 --service 200"))
	if err != nil {
		t.Fatal(err)
	}
	r.LogTarget = math.Log(1e-7)
	// The spike of 400, less the buffer, comes on top of the other class's mean.
	if z := sized(t, r, nil); z.Runs != 0 || !math.IsNaN(z.Model) || z.Value != z.Replay || !(z.Value > 495 && z.Value < 550) {
		t.Errorf("got %v from %v and %v, after %d runs of the model", z.Value, z.Model, z.Replay, z.Runs)
	}
	r.LogTarget = math.Log(1e-3)
	if tooRareForCrude(r.Problem) {
		t.Error("a target of 1e-3 counts as too rare")
	}
}
