package sim_test

import (
	"encoding/json"
	"math"
	"reflect"
	"testing"
	"time"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/internal/scenario"
)

// forEachField calls visit with a copy of a struct for each exported field, nested ones
// included, in which that field alone is not zero. Fields of other kinds are left to the caller.
func forEachField[T comparable](visit func(name string, changed T)) {
	var walk func(name string, path []int, kind reflect.Type)
	walk = func(name string, path []int, kind reflect.Type) {
		var changed T
		switch field := reflect.ValueOf(&changed).Elem().FieldByIndex(path); {
		case kind.Kind() == reflect.Struct:
			for inner := range kind.Fields() {
				if inner.IsExported() {
					walk(name+"."+inner.Name, append(path[:len(path):len(path)], inner.Index...), inner.Type)
				}
			}
			return
		case field.CanFloat():
			field.SetFloat(0.25)
		case field.CanInt():
			field.SetInt(1)
		case kind.Kind() == reflect.String:
			field.SetString("text")
		case kind.Kind() == reflect.Bool:
			field.SetBool(true)
		}
		visit(name, changed)
	}
	walk("", nil, reflect.TypeFor[T]())
}

func TestTheAdapterDropsNoField(t *testing.T) {
	forEachField(func(name string, s sim.Scenario) {
		if sim.Flatten(sim.Spec(s)) != s {
			t.Errorf("the public field %s is dropped", name)
		}
	})
	forEachField(func(name string, s scenario.Scenario) {
		if sim.Spec(sim.Flatten(s)) != s {
			t.Errorf("the typed field %s is dropped", name)
		}
	})
	// These have the fields that reflection cannot set.
	for _, flags := range []string{"--model trace --trace synthetic-video --load 0.5 --delay 80ms",
		"--model onoff --buffer 3slots --drop-at 5slots"} {
		s := traceMust(scenarioOf(t, flags).WithClasses(scenarioOf(t, "--hurst 0.8")))(t)
		if spec := sim.Spec(s); sim.Flatten(spec) != s || spec.Trace != s.Trace || len(spec.Classes()) != 1 {
			t.Errorf("%s comes back as %v", flags, sim.Flatten(spec).Flags())
		}
	}
}

func TestATimeFollowsTheServiceUntilAProgramSetsAField(t *testing.T) {
	s := scenarioOf(t, "--slot 10ms --service 5 --buffer 40ms")
	faster := traceMust(s.Apply(map[string]string{"service": "10"}))(t)
	if s.Buffer != 20 || faster.Buffer != 40 {
		t.Errorf("40 ms is %v at a service of 5, and %v at 10", s.Buffer, faster.Buffer)
	}
	s.Service = 10
	if _, _, buffer := s.Totals(); buffer != 20 {
		t.Errorf("the field Buffer holds 20, and the question has %v", buffer)
	}

	s = s.WithDelay(3)
	s.Service = 20
	if slots, asked := s.Delay(); slots != 3 || !asked {
		t.Errorf("a delay of 3 slots has become %v, %v", slots, asked)
	}
	s.Buffer = 100
	if slots, asked := s.Delay(); slots != 5 || asked {
		t.Errorf("a buffer of 100 at a service of 20 is %v slots, and asks for a delay: %v", slots, asked)
	}
}

func TestAMultipleOfKStarIsTheSameHorizonInTheEnvelope(t *testing.T) {
	scaled := scenarioOf(t, "--horizon 0.2k*")
	inSlots := scaled
	inSlots.HorizonScale, inSlots.Horizon = 0, resultOf(t, scaled).Horizon
	got, want := traceMust(sim.Predict(t.Context(), scaled))(t), traceMust(sim.Predict(t.Context(), inSlots))(t)
	if *got.Envelope != *want.Envelope || got.Envelope.LowerBound.Log10() > got.UpperBound.Log10() {
		t.Errorf("the envelope's lower bound is %v, and with the horizon in slots %v; the upper bound is %v",
			got.Envelope.LowerBound, want.Envelope.LowerBound, got.UpperBound)
	}
}

func TestAFitFromJSONRefusesWhatNeedsItsTrace(t *testing.T) {
	ctx := t.Context()
	trace := traceMust(sim.NewTrace(ctx, "short", measurements()[:200], time.Second, ""))(t)
	fitted := traceMust(trace.Fit(ctx, "fgn"))(t)
	var fit sim.Fit
	if err := json.Unmarshal(traceMust(json.Marshal(fitted))(t), &fit); err != nil || fit.Scenario != fitted.Scenario {
		t.Fatalf("the scenario comes back as %v (%v)", fit.Scenario.Flags(), err)
	}
	s, goal := fit.Scenario, sim.Goal{Target: sim.Pow10(-3), Solve: "service", Fit: &fit}
	for _, err := range []error{
		errorOf(fit.Model("fgn")), errorOf(fit.ModelOn("fgn", s)), errorOf(fit.Assign(ctx, nil)), errorOf(fit.Check(ctx, s)),
		errorOf(fit.Survey(ctx, s)), errorOf(fit.Trace().Replay(ctx, s)), errorOf(fit.Trace().Fit(ctx, "")),
		errorOf(sim.SizeLink(ctx, s, goal, sim.Options[sim.Sizing]{})),
	} {
		wantRefusal(t, err, "JSON")
	}
}

func errorOf[T any](_ T, err error) error { return err }

func TestNewTraceChecksItsValues(t *testing.T) {
	ctx := t.Context()
	wantRefusal(t, errorOf(sim.NewTrace(ctx, "", nil, 0, "")), "0 values")
	wantRefusal(t, errorOf(sim.NewTrace(ctx, "", []float64{1, math.NaN()}, 0, "")), "value 2")
	wantRefusal(t, errorOf(sim.NewTrace(ctx, "", []float64{1}, -time.Second, "")), "slot")
	wantRefusal(t, errorOf(sim.NewTrace(ctx, "", []float64{1}, 0, "bits")), "bits")

	work := []float64{1000, 3000}
	trace := traceMust(sim.NewTrace(ctx, "", work, 2*time.Millisecond, "bytes"))(t)
	work[1] = 0 // the trace has a copy
	s := trace.Scenario()
	s.Service = 0
	if r := traceMust(trace.Replay(ctx, s))(t); s.ShowRate(trace.Mean) != "8 Mbit/s" || r.MaxQueue != 4000 {
		t.Errorf("the mean is %s, and the work %v", s.ShowRate(trace.Mean), r.MaxQueue)
	}
}
