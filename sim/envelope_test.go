package sim_test

import (
	"math"
	"testing"

	"github.com/burstlab/burstlab/sim"
)

func envelopeOf(t *testing.T, flags string) sim.Envelope {
	t.Helper()
	theory, err := sim.Predict(t.Context(), scenarioOf(t, flags))
	if err != nil || theory.Envelope == nil {
		t.Fatalf("%s: no envelope (%v)", flags, err)
	}
	return *theory.Envelope
}

// The values are from an independent implementation.
func TestEnvelopeOfThreeComponents(t *testing.T) {
	e := envelopeOf(t, "--model mfbm --components 0.8:60,0.65:80,0.5:100 --mean 700 --service 760 --buffer 15000 "+
		"--epsilon 1e-3 --delta 1e-5")
	for want, got := range map[float64]sim.Number{
		793.2010595: e.TimeScale, 5.4053866e-6: sim.Number(e.LowerBound.Float64()), 571.0063254: e.BusyPeriod,
		13172.1819: e.DBAFPeak, 689.9118292: e.DBAFPeakTime, 737.7616434: e.RequiredService, 1300.339526: e.RequiredServiceTime,
	} {
		if !(math.Abs(float64(got)/want-1) < 1e-6) {
			t.Errorf("got %.10g, want %.10g", float64(got), want)
		}
	}
}

func TestEnvelopeAtTheSmallestEpsilon(t *testing.T) {
	const z, hurst, spare = 37.0470962993612, 0.9, 0.5 // the normal tail at z is 1e-300
	e := envelopeOf(t, "--hurst 0.9 --service 0.5 --epsilon 1e-300")
	peakTime := math.Pow(z*hurst/spare, 1/(1-hurst))
	for want, got := range map[float64]sim.Number{math.Pow(z/spare, 1/(1-hurst)): e.BusyPeriod,
		spare * peakTime * (1/hurst - 1): e.DBAFPeak} {
		if !(math.Abs(float64(got)/want-1) < 1e-6) {
			t.Errorf("got %.10g, want %.10g", float64(got), want)
		}
	}
}

func TestEveryModelHasAnEnvelope(t *testing.T) {
	for flags, approximate := range map[string]bool{
		"--model farima": false, "--model ar1": false, "--model mginf": true, "--model onoff --sources 50 --service 20": true,
	} {
		e := envelopeOf(t, flags)
		if e.Approximate != approximate || !(e.BusyPeriod >= 1 && e.DBAFPeak > 0 && e.RequiredService.Exists() && e.LowerBound.Exists()) {
			t.Errorf("%s: %+v", flags, e)
		}
	}
}

func TestOnlyTheInstantRateIsDelta(t *testing.T) {
	const delta = 0.01
	s := scenarioOf(t, "--epsilon 0.02 --delta 0.01 --replications 3000")
	a, err := sim.Allocate(t.Context(), s, false, sim.Options[sim.Allocation]{})
	if err != nil {
		t.Fatal(err)
	}
	if rate := a.NetPerInstant; math.Abs(rate.P.Float64()/delta-1) > 3*float64(rate.RelativeStdError) || rate.RelativeStdError > 0.06 {
		t.Errorf("A(t) − Ct is above ξ for %v ± %v of the time, want %v", rate.P, rate.RelativeStdError, delta)
	}
	for _, other := range []sim.Estimate{a.NetPerInterval, a.QueuePerInstant, a.QueuePerInterval} {
		if other.CI[0].Float64() <= delta {
			t.Errorf("a rate that theory does not promise is only %v", other.P)
		}
	}
	held, err := sim.Allocate(t.Context(), s, true, sim.Options[sim.Allocation]{})
	if err != nil || held.QueuePerInstant.P.Float64() >= a.QueuePerInstant.P.Float64() || held.MeanAllocation <= a.MeanAllocation {
		t.Errorf("held: crossed %v for a mean of %v; free: %v for %v (%v)",
			held.QueuePerInstant.P, held.MeanAllocation, a.QueuePerInstant.P, a.MeanAllocation, err)
	}
}
