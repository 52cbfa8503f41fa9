package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
)

// invokeQuoted is invoke for a line with quotes.
func invokeQuoted(t *testing.T, stdin, line string) outcome {
	t.Helper()
	words, err := sim.SplitWords(line)
	if err != nil {
		t.Fatal(err)
	}
	var stdout, stderr strings.Builder
	status := execute(t.Context(), words, strings.NewReader(stdin), &stdout, &stderr)
	return outcome{status, stdout.String(), stderr.String()}
}

func succeedQuoted(t *testing.T, line string) string {
	t.Helper()
	o := invokeQuoted(t, "", line)
	if o.status != 0 {
		t.Fatalf("%s: status %d: %s", line, o.status, o.stderr)
	}
	return o.stdout
}

func wantOneLine(t *testing.T, line, word string) {
	t.Helper()
	if o := invokeQuoted(t, "", line); o.status != exitBadInput || strings.Count(o.stderr, "\n") != 1 || !strings.Contains(o.stderr, word) {
		t.Errorf("%s: status %d, %q, want %q", line, o.status, o.stderr, word)
	}
}

// inProject moves to a new folder with "work/my trace.csv", which has two columns of
// values, and an empty work/out. It returns the trace's text.
func inProject(t *testing.T) string {
	t.Helper()
	t.Chdir(t.TempDir())
	var text strings.Builder
	text.WriteString("in,out\n")
	for i := range 300 {
		fmt.Fprintf(&text, "%d,%d\n", i*i%83, i*i*i%97)
	}
	if err := errors.Join(os.MkdirAll("work/out", 0o777), os.WriteFile("work/my trace.csv", []byte(text.String()), 0o666)); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

const sharedLink = `"work/my trace.csv" --model trace --column out --unit bits --slot 10ms --sources 4 --load 0.7 --buffer 5ms --replications 50 ` +
	`--with '"work/my trace.csv" --column in --sources 2' --with '--model onoff --peak 8kbit/s'`

func TestASharedLinkIsRepeatedFromItsFilesAndItsCommand(t *testing.T) {
	inProject(t)
	want := lookUp(t, succeedQuoted(t, "run --json --out work/out/r.json "+sharedLink), "p")
	opened, err := presets.Opener{}.Open(t.Context(), "work/out/r.json")
	if err == nil {
		err = report.SaveSetup("work/s.toml", opened.Setup)
	}
	if err != nil {
		t.Fatal(err)
	}
	command := strings.TrimPrefix(report.Command("run", opened.Setup.Scenario, "--json"), "burstlab ")
	if again := succeedQuoted(t, command); lookUp(t, again, "p") != want || lookUp(t, again, "scenario.unit") != `"bytes"` {
		t.Errorf("%s gives %s, want %s", command, lookUp(t, again, "p"), want)
	}
	if err := os.Rename("work", "moved"); err != nil {
		t.Fatal(err)
	}
	for _, saved := range []string{"moved/out/r.json", "moved/s.toml"} {
		if got := lookUp(t, succeedQuoted(t, "run --json "+saved), "p"); got != want {
			t.Errorf("%s gives %s, want %s", saved, got, want)
		}
	}
}

func TestATraceThatIsGoneOrChangedGetsOneLine(t *testing.T) {
	text := inProject(t)
	succeedQuoted(t, "run --out work/r.json "+sharedLink)
	if o := invokeQuoted(t, text, "run - --model trace --column in --out piped.json"); o.status != 0 {
		t.Fatal(o.stderr)
	}
	wantOneLine(t, "run piped.json", "standard input")
	if err := os.WriteFile("work/my trace.csv", []byte(text+"1,1\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	wantOneLine(t, "run work/r.json", "has changed")
	if err := os.Remove("work/my trace.csv"); err != nil {
		t.Fatal(err)
	}
	wantOneLine(t, "run work/r.json", "is not at")
}

func TestShardsInDifferentFoldersMergeAndKeepTheirTrace(t *testing.T) {
	inProject(t)
	for i, folder := range []string{"work/out", "."} {
		succeedQuoted(t, fmt.Sprintf("sweep --vary class2.sources=1,3 --shard %d/2 --out %s %s",
			i+1, filepath.Join(folder, "shard.json"), sharedLink))
	}
	succeedQuoted(t, "merge work/out/shard.json shard.json --out work/whole.json")
	merged, err := os.ReadFile("work/whole.json")
	if err != nil {
		t.Fatal(err)
	}
	if got, want := lookUp(t, string(merged), "points.1.p"),
		lookUp(t, succeedQuoted(t, "sweep --json work/whole.json"), "points.1.p"); got != want {
		t.Errorf("the merged point has %s, and the whole sweep %s", got, want)
	}
}

func TestEveryCommandTakesClasses(t *testing.T) {
	inProject(t)
	for _, command := range []string{
		"theory", "size --target 1e-3 --solve sources", "compare --time 50ms", "generate --length 5", "run --loss",
		"run --drop-at 100 --estimator crude",
		"export --screen paths --out x.csv", "export --screen traffic --out x.csv", "export --screen envelope --out x.csv",
		"sweep --vary sources=2,4 --metric service --target 1e-2",
	} {
		succeedQuoted(t, command+" "+sharedLink)
	}
}

func TestBadClassesGetOneLine(t *testing.T) {
	inProject(t)
	if err := os.WriteFile("typed.toml", []byte("model = \"trace\"\ntrace = \"work/my trace.csv\"\ntrace-flags = \"column 2\""),
		0o666); err != nil {
		t.Fatal(err)
	}
	for flags, word := range map[string]string{
		"--model trace": "needs a trace", "--with '--model trace'": "class 2", "--trace synthetic-video --sources 100001": "100000",
		"--with '--service 5'": "belongs to the link", "--with '--hurts 1'": "--hurst?", "--with ''": "preset or file",
		"--with '\"a'":        "quote",
		"--with '--column 2'": "has none", "--with nothing.txt": "neither", "--with '--hurst 2'": "class 2",
		"video-copies --with link": "10 ms",
		"video-copies --slot 1s":   "40 ms", "video-copies --model fgn": "fits it", strings.Repeat("--with start ", 9): "limit is 8",
		"--with '--model copula' --service 200 --estimator scan": "sum of these classes", "typed.toml": "--column 2",
	} {
		wantOneLine(t, "run "+flags, word)
	}
}
