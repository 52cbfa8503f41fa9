package sim_test

import (
	"bytes"
	"context"
	"testing"

	"github.com/burstlab/burstlab/sim"
)

const traceOptimism = "too optimistic"

// traceCheckVerdicts fits fgn, and sizes a buffer from the scenario as a file carries it.
func traceCheckVerdicts(t *testing.T, trace *sim.Trace, optimistic bool) {
	t.Helper()
	fit := traceMust(trace.Fit(t.Context(), "fgn"))(t)
	var file bytes.Buffer
	if err := (sim.Setup{Scenario: fit.Scenario}).WriteTOML(&file); err != nil {
		t.Fatal(err)
	}
	s := traceMust(sim.ReadSetup(&file))(t).Scenario
	z := traceMust(sim.Size(t.Context(), traceWith(t, s, "precision=0.1"), sim.Pow10(-4), "buffer", sim.Options[sim.Sizing]{}))(t)
	if traceSays(fit.Warnings, traceOptimism) != optimistic || traceSays(z.Warnings, traceOptimism) != optimistic {
		t.Errorf("fit warns %q, and size %q", fit.Warnings, z.Warnings)
	}
	if ends := z.HurstRange; len(ends) != 2 || !(ends[0].Value < z.Value && z.Value < ends[1].Value) {
		t.Errorf("the buffer is %v, and at the ends of H's interval %v", z.Value, ends)
	}
}

func TestKnownWhittleFitIsTooOptimistic(t *testing.T) {
	traceCheckVerdicts(t, traceKnown(t, traceEthernet, sim.TraceOptions{}), true)
}

func TestFitAndSizeWarnOfOptimism(t *testing.T) {
	traceSkipIfShort(t)
	traceCheckVerdicts(t, traceDrawn(t, "mginf", "mean=10 sigma=30 marginal=lognormal", 4000), true)
	traceCheckVerdicts(t, traceDrawn(t, "fgn", "mean=10", 1000), false)
}

func TestSizeSaysWhenItCouldNotCheck(t *testing.T) {
	fit := traceMust(traceDrawn(t, "fgn", "mean=10", 200).Fit(t.Context(), ""))(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	unchecked := traceWith(t, fit.Scenario, "mean=9.9") // the fit's own verdict is remembered
	z := traceMust(sim.Size(ctx, unchecked, sim.Pow10(-4), "buffer", sim.Options[sim.Sizing]{}))(t)
	if !traceSays(z.Warnings, "not checked") {
		t.Errorf("got %q", z.Warnings)
	}
}
