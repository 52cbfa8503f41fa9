package scenario_test

import (
	"strings"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/scenario/scenariotest"
)

func find(t *testing.T, key string) scenario.Parameter {
	t.Helper()
	p, err := scenario.Find(key)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestAnArrowTakesOneRoundStep(t *testing.T) {
	for _, c := range []struct {
		flags, key string
		steps      int
		want       string
	}{
		{"", "hurst", 2, "--hurst 0.72"},
		{"--hurst 0.98", "hurst", 5, "--hurst 0.99"},
		{"--mean 100 --service 110", "service", 1, "--service 111 --mean 100"},
		{"--mean 100 --service 100.001", "service", 1, "--service 100.1 --mean 100"},
		{"--mean 10 --sources 10 --service 110", "mean", 1, "--service 110 --sources 10 --mean 10.1"},
		{"--mean 10 --load 0.5", "mean", 1, "--load 0.5 --mean 11"},
		{"", "horizon", 1, "--horizon 500"},
		{"--horizon 1", "horizon", -1, ""},
		{"--horizon 2k*", "horizon", 1, "--horizon 2.2k*"},
		{"", "drop-at", 1, "--drop-at 100"},
		{"--drop-at 55", "drop-at", -1, ""},
		{"--estimator uniform", "drop-at", 1, "--drop-at 100"},
		{"--sources 10 --drop-at 60", "per-source", 1, "--service 0.05 --buffer 5 --sources 10 --per-source --drop-at 6"},
		{"", "delta", -1, "--delta 1e-04"},
		{"", "estimator", -1, "--estimator crude"},
		{"--time 2s", "time", 1, "--time 5s"},
		{"--model copula", "peak", 1, "--peak 400"},
	} {
		s, err := find(t, c.key).Nudge(scenariotest.New(t, c.flags), c.steps)
		if got := strings.Join(s.Flags()[2:], " "); err != nil || got != c.want {
			t.Errorf("%s of %q by %d: %q (%v), want %q", c.key, c.flags, c.steps, got, err, c.want)
		}
	}
}

func TestASuggestedSweepSurroundsTheValue(t *testing.T) {
	for _, c := range [][2]string{
		{"", "buffer=10:150:9"}, {"--drop-at 60", "buffer=10:57:9"}, {"--drop-at 60", "drop-at=52.5:120:9:log"},
		{"--mean 10 --service 14", "service=11:18:9"}, {"--mean 10 --service 28 --sources 2", "mean=5:12:9"},
		{"--sources 40", "sources=10:80:9"}, {"", "horizon=25:2000:9:log"}, {"", "seed=1:15:9"}, {"", "sigma=0.5:2:9:log"},
		{"--precision 0.6", "precision=0.3:0.9:9:log"}, {"--drop-at 60", "estimator=bridge,crude"},
	} {
		key, _, _ := strings.Cut(c[1], "=")
		if got, err := find(t, key).SuggestAxis(scenariotest.New(t, c[0]), 9); err != nil || got != c[1] {
			t.Errorf("%q suggests %s (%v), want %s", c[0], got, err, c[1])
		}
	}
}

func TestTheArrowsVisitEveryModelAndKeepTheMethod(t *testing.T) {
	s := scenariotest.New(t, "--precision 0.2 --estimator uniform")
	names := scenario.ModelNames()
	for _, want := range append(names[1:], names[0]) {
		next, err := find(t, "model").Nudge(s, 1)
		if err != nil || next.Model != want || next.Precision != 0.2 ||
			(next.Estimator == "uniform") != (s.Estimator == "uniform" && next.Gaussian()) {
			t.Fatalf("from %s: %v (%v)", s.Model, next.Flags(), err)
		}
		s = next
	}
}

// On/off sources must have a peak, and a copula must not inherit it as a cap.
func TestThePeakStaysWithinItsFamily(t *testing.T) {
	s, err := scenariotest.New(t, "--model onoff --peak 2 --service 500").Apply(map[string]string{"model": "copula"})
	if err != nil || s.Peak != 0 {
		t.Errorf("the copula's peak is %g (%v)", s.Peak, err)
	}
	if _, err := scenariotest.Parse("--model onoff --peak none"); err == nil {
		t.Error("on/off sources were accepted with no peak")
	}
}
