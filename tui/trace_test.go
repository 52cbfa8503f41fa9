package tui

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/sim"
)

// writeGenerated saves a path of a model in a file, with one line for the work of each slot.
func writeGenerated(tb testing.TB, name, model string, settings map[string]string, length int64, line func(work float64) string) string {
	tb.Helper()
	s, err := sim.Default(model)
	if err == nil {
		s, err = s.Assign(settings)
	}
	var lines strings.Builder
	if err == nil {
		err = sim.Generate(tb.Context(), s, sim.Generation{Length: length, Paths: 1}, func(work []float64) error {
			for _, w := range work {
				lines.WriteString(line(w) + "\n")
			}
			return nil
		})
	}
	path := filepath.Join(tb.TempDir(), name)
	if err := cmp.Or(err, os.WriteFile(path, []byte(lines.String()), 0o600)); err != nil {
		tb.Fatal(err)
	}
	return path
}

// writeCounter saves the running total of some fGn with H 0.7 and a mean of 10.
func writeCounter(t *testing.T) (path string) {
	t.Helper()
	total := 0.0
	return writeGenerated(t, "my counter.txt", "fgn", map[string]string{"mean": "10"}, 2048, func(work float64) string {
		total += work
		return fmt.Sprintf("%.3f", total)
	})
}

func TestFromATraceToALink(t *testing.T) {
	if testing.Short() {
		t.Skip("it fits and sizes")
	}
	u := newUser(t)
	u.press("o", filepath.Dir(writeCounter(t))+"/my c", "tab", "enter")
	u.see("has no times", "enter skip")
	u.press("enter")
	u.see("running total")
	u.press("y")
	u.see("[8 Size]", "counter.txt", "enter set Buffer b t set target")

	u.press("enter", "25", "enter", "t", "1e-3", "enter")
	u.see("the queue is above 25 in at most 1 slot of 1,000.", "headroom", "What each part needs")
	u.press("v")
	u.see("Service against buffer")
	u.press("a", "6")
	if math.Abs(u.scenario().Service-10.65) > 0.3 || u.scenario().Precision != 0.01 {
		t.Errorf("adopted a service of %v at the precision %v, want about the 10.65 that the source needs, at 0.01",
			u.scenario().Service, u.scenario().Precision)
	}
	u.see("Whittle, fGn", "score")
	u.miss("too optimistic")

	// Another model keeps the link, and the check against the trace follows the knobs.
	link := u.scenario()
	u.press("home", "enter", "farima", "enter")
	if u.scenario().Model != "farima" || u.scenario().Service != link.Service || u.scenario().Buffer != 25 {
		t.Errorf("the other model is %v", u.scenario().Flags())
	}
	u.goTo("sigma")
	u.press("enter", "0.3", "enter")
	u.see("too optimistic")

	// What stays on the terminal names the trace, and only what has changed since its fit.
	u.press("8")
	u.await("the sizing", func() bool { d, has := u.screen().Document(); return has && d.Meaning != "" })
	want := fmt.Sprintf("counter.txt' --difference --model farima --service %v --buffer 25 --sigma 0.3 --target 1e-3 --solve service\n",
		link.Service)
	if summary := u.summary(); !strings.HasPrefix(summary, "service = ") || !strings.HasSuffix(summary, want) {
		t.Errorf("the summary is\n%s\nwant a sizing, and a command that ends in\n%s", summary, want)
	}
}

func TestSizingAPlainModel(t *testing.T) {
	u := newUser(t)
	u.press("8", "t", "7.75e-13", "enter")
	u.see("for P(Q > b) ≤ 7.75e-13", "done", "Service against buffer", "enter set Hurst H")
	u.press("a")
	if u.scenario().Buffer < 495 || u.scenario().Buffer > 505 {
		t.Errorf("the buffer is %v, want 500", u.scenario().Buffer)
	}
	u.see("done")
	u.press("t", "2", "enter")
	u.see("is not a probability")
	u.press("esc")
	u.see("Target 7.75e-13")
}

func TestABufferGivenAsADelayGrowsWithTheService(t *testing.T) {
	u := newUser(t)
	u.goTo("slot")
	u.press("enter", "10ms", "enter")
	u.goTo("buffer")
	u.press("enter", "1s", "enter", "8", "x", "x", "x")
	u.await("the sizing", func() bool { d, has := u.screen().Document(); return has && d.Meaning != "" })
	if summary := u.summary(); strings.Count(summary, "--buffer") != 1 || !strings.Contains(summary, "--buffer 1s") {
		t.Errorf("the command does not give the buffer as the delay alone:\n%s", summary)
	}
	u.press("a")
	if s := u.scenario(); s.Service < 0.6 || math.Abs(s.Buffer/s.Service-100) > 0.1 || !slices.Contains(s.Flags(), "1s") {
		t.Errorf("adopted a buffer of %v at a service of %v, want 100 slots of a service above 0.6", s.Buffer, s.Service)
	}
	u.goTo("buffer")
	u.press("right")
	if flags := u.scenario().Flags(); !slices.Contains(flags, "1.1s") {
		t.Errorf("the buffer has been turned, and is no longer a time: %v", flags)
	}
}

// writeTrace saves some slots of skewed traffic with long memory.
func writeTrace(tb testing.TB, length int64) (path string) {
	tb.Helper()
	settings := map[string]string{"marginal": "gamma", "mean": "25000", "sigma": "15000", "hurst": "0.8", "load": "0.5"}
	return writeGenerated(tb, "link.txt", "copula", settings, length, func(work float64) string { return fmt.Sprintf("%.0f", work) })
}
