package main

import (
	"io"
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

func TestOutNeverReplacesItsInput(t *testing.T) {
	trace := writeTrace(t, "v.csv")
	redirected, err := os.Open("v.csv")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = redirected.Close() }()
	for name, c := range map[string]struct {
		stdin   io.Reader
		input   string
		printed bool // a pipe's source is known only once it has been read
	}{"by name": {nil, "v.csv", false}, "redirected": {redirected, "-", false}, "piped": {strings.NewReader(trace), "-", true}} {
		var stdout, stderr strings.Builder
		status := execute(t.Context(), []string{"fit", c.input, "--out", "./v.csv"}, c.stdin, &stdout, &stderr)
		if kept, _ := os.ReadFile("v.csv"); status != exitBadInput || string(kept) != trace || (stdout.Len() > 0) != c.printed {
			t.Fatalf("%s: status %d, %d bytes left: %s", name, status, len(kept), stderr.String())
		}
	}
	// Other data of the same length may replace it.
	succeed(t, strings.ReplaceAll(trace, "3", "4"), "fit - --out v.csv")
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
	if svg, _ := os.ReadFile("a.svg"); answer == "" || !strings.Contains(string(svg), answer) || !strings.Contains(string(svg), "Queue paths") {
		t.Errorf("the figure lacks %q or the paths", answer)
	}
}

func TestASavedResultFindsItsTraceAndNeverReplacesIt(t *testing.T) {
	trace := writeTrace(t, "v.csv")
	if err := os.Mkdir("results", 0o700); err != nil {
		t.Fatal(err)
	}
	const link = " --service 30 --buffer 1 --replications 16 --unit bytes"
	succeed(t, "", "run v.csv --model trace --sources 2 --out results/own.json"+link)
	succeed(t, "", "run --mean 10 --with v.csv --out results/class.json"+link)
	for _, source := range []string{"results/own.json", "results/class.json", "--trace v.csv" + link, "--with v.csv" + link} {
		o := invoke(t.Context(), "", "run --out v.csv "+source)
		if kept, _ := os.ReadFile("v.csv"); o.status != exitBadInput || !strings.Contains(o.stderr, "would be lost") || string(kept) != trace {
			t.Fatalf("%s: status %d, %d bytes left: %s", source, o.status, len(kept), o.stderr)
		}
	}
}
