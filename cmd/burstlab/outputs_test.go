package main

import (
	"os"
	"strings"
	"testing"
)

func writeTrace(t *testing.T, name string) (trace string) {
	t.Helper()
	t.Chdir(t.TempDir())
	trace = succeed(t, "", "generate --mean 10 --length 2048")
	if err := os.WriteFile(name, []byte(trace), 0o600); err != nil {
		t.Fatal(err)
	}
	return trace
}

func TestExportReachesEveryViewOfATrace(t *testing.T) {
	writeTrace(t, "世.txt")
	for view, column := range map[string]string{"replay": "shuffled", "estimates": "hurst", "marginal": "series"} {
		succeed(t, "", "export 世.txt --replications 32 --screen traffic --out a.csv --view "+view)
		if text, _ := os.ReadFile("a.csv"); !strings.Contains(string(text), column) {
			t.Errorf("%s has no column %s", view, column)
		}
	}
	if o := invoke(t.Context(), "", "export 世.txt --view nice"); o.status != exitBadInput || !strings.Contains(o.stderr, "replay") {
		t.Errorf("status %d: %s", o.status, o.stderr)
	}
	if o := invoke(t.Context(), "", "export 世.txt --view estimates --out a.png"); o.status != 0 || !strings.Contains(o.stderr, "font") {
		t.Errorf("the font lacks the trace's name, but: status %d: %s", o.status, o.stderr)
	}
}

func TestExportDrawsASizing(t *testing.T) {
	t.Chdir(t.TempDir())
	text := succeed(t, "", "export --screen size --precision 20% --out a.svg")
	if svg, _ := os.ReadFile("a.svg"); !strings.Contains(text, "1e-06") || !strings.Contains(string(svg), "1e-06") {
		t.Errorf("the target is missing from the figure, or from:\n%s", text)
	}
}

func TestEstimatesExportHasTheAnswerAndThePaths(t *testing.T) {
	t.Chdir(t.TempDir())
	headline, _, _ := strings.Cut(succeed(t, "", "export --ascii=false --precision 10% --out a.svg"), "\n")
	_, answer, _ := strings.Cut(headline, " = ")
	if svg, _ := os.ReadFile("a.svg"); answer == "" || !strings.Contains(string(svg), answer) ||
		!strings.Contains(string(svg), "Queue paths") {
		t.Errorf("the figure lacks %q or the paths", answer)
	}
}
