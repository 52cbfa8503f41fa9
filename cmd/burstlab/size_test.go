package main

import (
	"encoding/json"
	"os"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/sim/report"
)

// inFolderWithTrace moves to a new folder that holds skewed traffic as trace.txt.
func inFolderWithTrace(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("each command fits a trace")
	}
	t.Chdir(t.TempDir())
	trace := succeed(t, "", "generate --model copula --mean 10000 --sigma 12000 --service 20000 --length 600")
	if err := os.WriteFile("trace.txt", []byte(trace), 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestSizeOfATraceAloneFindsTheBufferAndSaysWhatItAssumed(t *testing.T) {
	inFolderWithTrace(t)
	if out := succeed(t, "", "size trace.txt --target 1e-2"); !strings.HasPrefix(out, "buffer = ") ||
		!strings.Contains(out, "give your link's with --service") {
		t.Errorf("got %s", out)
	}
}

func TestSizeFindsThePartOfATracesLinkThatIsNotGiven(t *testing.T) {
	inFolderWithTrace(t)
	for flags, want := range map[string]string{"--buffer 50ms": "service", "--service 80Mbit/s": "buffer"} {
		var z struct {
			Solve        string
			Value, Plan  float64
			ModelValue   float64 `json:"model_value"`
			ReplayValue  float64 `json:"replay_value"`
			DelaySeconds float64 `json:"delay_seconds"`
			Range        [2]float64
			Notes        []string
			Scenario     struct{ Precision float64 }
		}
		if err := json.Unmarshal([]byte(succeed(t, "", "size trace.txt --slot 10ms --unit bytes --json "+flags)), &z); err != nil {
			t.Fatal(err)
		}
		if z.Solve != want || z.Value != max(z.ModelValue, z.ReplayValue) || z.Range != [2]float64{z.Value, z.Plan} || z.Plan <= z.Value ||
			z.Scenario.Precision != 0.1 || strings.Contains(strings.Join(z.Notes, ""), "starting point") {
			t.Errorf("%s: got %+v", flags, z)
		}
		if held := z.DelaySeconds > 0.04999 && z.DelaySeconds < 0.05001; held != (want == "service") {
			t.Errorf("%s: the delay is %v s", flags, z.DelaySeconds)
		}
	}
}

func TestSizeOfATraceInWordsAndAsAFigure(t *testing.T) {
	inFolderWithTrace(t)
	text := succeed(t, "", "size trace.txt --slot 10ms --unit bytes --model fgn --solve service --out curve.svg")
	for _, want := range []string{"Mbit/s for P(Q > b) ≤ 1e-06; plan for ", "fgn model", "trace itself",
		"17,000× rarer", "give yours with --buffer"} {
		if !strings.Contains(text, want) && !strings.Contains(text, report.ASCII(want)) {
			t.Errorf("the text lacks %q:\n%s", want, text)
		}
	}
	if figure, err := os.ReadFile("curve.svg"); err != nil || len(figure) == 0 {
		t.Errorf("got %d bytes of a figure, %v", len(figure), err)
	}
}

func TestHoskingGetsTheGaussianFitOfATrace(t *testing.T) {
	inFolderWithTrace(t)
	if got, want := succeed(t, "", "generate trace.txt --method hosking --length 8"),
		succeed(t, "", "generate trace.txt --method hosking --length 8 --model fgn"); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
