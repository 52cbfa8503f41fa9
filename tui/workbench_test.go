package tui

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/charmbracelet/x/exp/teatest"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
)

func TestTurningHShowsANewEstimate(t *testing.T) {
	m := modelOf(t.Context(), t, presets.Default)
	s := m.session.Setup.Scenario
	program := teatest.NewTestModel(t, m, teatest.WithInitialTermSize(80, 24))
	for _, hurst := range []float64{0.7, 0.71} {
		s.Hurst = hurst
		want, err := sim.Run(t.Context(), s, sim.Options[sim.Result]{})
		if err != nil {
			t.Fatal(err)
		}
		teatest.WaitFor(t, program.Output(), func(screen []byte) bool {
			return bytes.Contains(screen, []byte(report.Brief(want.Estimate)))
		}, teatest.WithDuration(patience))
		program.Send(keyOf(map[float64]string{0.7: "right", 0.71: "q"}[hurst]))
	}
	program.WaitFinished(t, teatest.WithFinalTimeout(patience))
	if summary := m.summary(); !strings.Contains(summary, "burstlab run --model fgn --hurst 0.71") ||
		!strings.Contains(m.View(), "at H 0.7 ") {
		t.Errorf("left with:\n%s\n%s", m.View(), summary)
	}
}

func TestABadValueIsExplainedAndTheGoodOneStays(t *testing.T) {
	u := newUser(t)
	u.press("enter", "1", "enter")
	u.see("hurst 1 is out of")
	u.press("0,8", "enter")
	if u.scenario().Hurst != 0.8 || strings.Contains(u.View(), "out of") {
		t.Errorf("H is %v:\n%s", u.scenario().Hurst, u.View())
	}
	u.press("u")
	if u.scenario().Hurst != 0.7 {
		t.Errorf("undo leaves H at %v", u.scenario().Hurst)
	}
}

func TestAnIdleWorkbenchAsksForNoTicks(t *testing.T) {
	u := newUser(t)
	u.see("done", "overflowing")
	if _, cmd := u.Update(keyOf("down")); cmd != nil {
		t.Error("the estimate screen scheduled something")
	}
	u.press("3")
	u.see("Queue under its DBAF")
	chart := func() string { return strings.Join(strings.Split(u.View(), "\n")[2:14], "\n") }
	first := chart()
	if _, cmd := u.Update(tickMsg{}); cmd == nil || chart() == first {
		t.Error("the envelope does not scroll")
	}
	u.press(",")
	if _, cmd := u.Update(tickMsg{}); cmd != nil || chart() != first {
		t.Errorf("a step back does not pause the envelope where it began:\n%s\n%s", first, chart())
	}
}

func TestBrowsingModelsLosesNothing(t *testing.T) {
	u := newUser(t, "buffer=77")
	u.press("home", "left")
	u.see("a queue of its own")
	u.press("left", "right", "right")
	if u.scenario().Buffer != 77 {
		t.Errorf("back at %v", u.scenario().Flags())
	}
}

func TestSolvingForAKnob(t *testing.T) {
	u := newUser(t)
	u.press("down", "down", "z", "7.75e-13", "enter")
	u.see("use this value", "by the lower bound")
	u.press("enter")
	if u.scenario().Buffer < 495 || u.scenario().Buffer > 505 {
		t.Errorf("the buffer is %v, want 500", u.scenario().Buffer)
	}
}

func TestOneKeyTakesTheBestBias(t *testing.T) {
	u := newUser(t, "estimator=uniform", "buffer=20", "horizon=200", "bias=0.3", "replications=1500")
	u.goTo("bias")
	u.press("4", "x", "bias=0.4,1,1.8", "enter")
	u.see("Normalised variance against", "done")
	u.press("b")
	if u.scenario().Bias != 1 || !strings.Contains(u.View(), "done") {
		t.Errorf("the bias is %v:\n%s", u.scenario().Bias, u.View())
	}
}

func TestHistoryPinsAndRestores(t *testing.T) {
	u := newUser(t)
	u.settle()
	u.press("right")
	u.settle()
	u.press("7", "m", "down", "m")
	u.see("Pinned runs", "#1 H 0.7 ", "#2 H 0.71")
	u.press("enter")
	if u.scenario().Hurst != 0.7 {
		t.Errorf("restored H %v", u.scenario().Hurst)
	}
}

func TestSavingAsksBeforeItOverwrites(t *testing.T) {
	path := filepath.Join(t.TempDir(), "mine.toml")
	u := newUser(t, "hurst=0.8")
	u.press("s", path, "enter", "right", "s", "enter")
	u.see("Overwrite")
	u.press("n", "esc", "o", path, "enter")
	u.await("the file", func() bool { return u.modal.Dialog() == nil })
	if u.scenario().Hurst != 0.8 {
		t.Errorf("the file has H %v", u.scenario().Hurst)
	}
}

func TestEveryScreenOfEveryModelExports(t *testing.T) {
	models := map[string][]string{
		"fgn": {"horizon=100"}, "onoff": {"model=onoff", "service=8", "sources=20", "buffer=5", "horizon=20"},
		"mginf": {"service=27", "mean=20", "model=mginf", "horizon=20"}, "finite": {"buffer=5", "drop-at=10"},
		"copula": {"service=2", "mean=1", "model=copula", "buffer=5"}, "loss": {"service=2", "mean=1", "buffer=5", "loss=true"},
	}
	for name, settings := range models {
		u := newUser(t, append(settings, "replications=100")...)
		u.session.Setup.Sweep.Vary, u.session.Setup.Target = "seed=1,2", "0.01"
		for i, screen := range sim.Screens() {
			u.settle()
			u.press(fmt.Sprint(i + 1))
			u.await(screen, func() bool { d, has := u.screen().Document(); return has && len(d.Views) > 0 })
			for _, extension := range []string{".csv", ".json", ".svg"} {
				path := filepath.Join(t.TempDir(), screen+extension)
				u.press("e", path, "enter")
				if text, err := os.ReadFile(path); err != nil || len(text) < 50 || bytes.Contains(text, []byte("NaN")) {
					t.Fatalf("%s, %s: %d bytes (%v)\n%s", name, path, len(text), err, u.View())
				}
			}
		}
	}
}
