package main

// One question, one answer: flags, a saved file, a result's JSON, the repeat command,
// export and the workbench must all ask the same thing.

import (
	"encoding/json"
	"io"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
)

// asked is the question that a sizing's JSON records.
type asked struct {
	Scenario sim.Scenario
	Solve    string
	Target   sim.Magnitude
}

func (q asked) String() string {
	return report.Command("size", q.Scenario, "--solve", q.Solve, "--target", q.Target.String())
}

func wordsOf(t *testing.T, line string) []string {
	t.Helper()
	words, err := sim.SplitWords(line)
	if err != nil {
		t.Fatal(err)
	}
	return words
}

// askedBy runs a command line that prints a sizing, and returns its question or its refusal.
func askedBy(t *testing.T, line string) (q asked, refusal string) {
	t.Helper()
	var stdout, stderr strings.Builder
	if execute(t.Context(), wordsOf(t, line+" --json"), nil, &stdout, &stderr) != 0 {
		return q, stderr.String()
	}
	if err := json.Unmarshal([]byte(stdout.String()), &q); err != nil {
		t.Fatal(err)
	}
	return q, ""
}

// workbenchOf is what the workbench would open on.
func workbenchOf(t *testing.T, line string) (presets.Opened, error) {
	t.Helper()
	a := &app{stdout: io.Discard, stderr: io.Discard}
	root := a.rootCommand()
	root.SetContext(t.Context())
	if err := root.ParseFlags(wordsOf(t, line)); err != nil {
		t.Fatal(err)
	}
	opened, err := a.load(root, root.Flags().Args())
	if err != nil {
		return opened, err
	}
	return forWorkbench(root, opened)
}

// checkRoutes reports whether the flags ask a valid question.
func checkRoutes(t *testing.T, flags string) bool {
	t.Helper()
	// The question is recorded however soon the search is stopped.
	flags += " --time 1ms"
	want, refusal := askedBy(t, "size "+flags+" --out result.json")
	opened, err := workbenchOf(t, flags)
	if refusal != "" || err != nil {
		return false
	}
	if err := report.SaveSetup("saved.toml", opened.Setup); err != nil {
		t.Fatal(err)
	}
	routes := []string{"export --screen size " + flags, strings.TrimPrefix(opened.SizeCommand(), "burstlab "), "size result.json"}
	if opened.Fit == nil { // a saved fit is a model without its trace, and is sized as precisely as any other
		routes = append(routes, "size saved.toml")
	}
	for _, route := range routes {
		if got, refusal := askedBy(t, route); got != want {
			t.Errorf("size %s\nasks %v\nbut %s\nasks %v %s", flags, want, route, got, refusal)
		}
	}
	return true
}

func TestEveryRouteAsksTheSameQuestion(t *testing.T) {
	t.Chdir(t.TempDir())
	choices := [][]string{
		{
			"--model fgn --mean 4 --hurst 0.8", "--model farima --mean 3", "--model mfbm --mean 3", "--model copula",
			"--model onoff --on pareto:alpha=1.7,mean=4", "--model mginf --mean 20", "--trace synthetic-video",
		},
		{"--slot 40ms", "--slot 40ms --unit bytes", ""},
		{"--load 0.7", "--load 0.55", "--service 1e6"},
		{"--buffer 30", "--buffer 90ms", "--buffer 2.5slots", "--delay 3", "--delay 100ms", ""},
		{"", "", "--sources 7", "--sources 3 --per-source"},
		{"", "", "--growth 30%"},
		{"", "", "", "--horizon 30", "--horizon '0.5k*'", "--drop-at 2s", "--drop-at 1e9", "--loss"},
		{"", "", "", "--with '--hurst 0.6 --mean 2 --growth 10%'"},
		{"", "", "", "--ahead '--mean 0.5 --sigma 0.2'", "--ahead '--mean 0.2 --priority 3' --with '--mean 0.1' --ahead '--mean 0.3'"},
		{"", "--target 1e-3", "--target 0.5%"},
		{"", "", "--solve buffer", "--solve service", "--solve sources", "--solve delay"},
		{"", "--precision 5% --seed 3"},
	}
	const cases = 40
	rng, valid := rand.New(rand.NewPCG(18, 1)), 0
	for range cases {
		var flags []string
		for _, choice := range choices {
			flags = append(flags, choice[rng.IntN(len(choice))])
		}
		if checkRoutes(t, strings.Join(flags, " ")) {
			valid++
		}
	}
	if valid < cases/2 {
		t.Errorf("only %d of %d questions were valid", valid, cases)
	}
}

func TestEveryRouteAsksTheSameOfATrace(t *testing.T) {
	inFolderWithTrace(t)
	for _, flags := range []string{
		"--buffer 20ms", "--service 80Mbit/s --precision 1%", "--model trace --delay 30ms --growth 20% --sources 3",
		"--model trace --capacity trace.txt --ahead 'trace.txt --growth -80%' --growth -50% --delay 1s --solve sources",
		"--capacity 'trace.txt --from 1s' --growth -50%",
	} {
		if !checkRoutes(t, "trace.txt --slot 10ms "+flags) {
			t.Errorf("%s is refused", flags)
		}
	}
}

func TestABufferInAFileStaysATime(t *testing.T) {
	t.Chdir(t.TempDir())
	file := "mean = 10\nservice = 11\nslot = \"10ms\"\nbuffer = \"20ms\"\nsolve = \"service\"\nprecision = 0.2\n"
	if err := os.WriteFile("link.toml", []byte(file), 0o600); err != nil {
		t.Fatal(err)
	}
	if got := lookUp(t, succeed(t, "", "size link.toml --json"), "delay_seconds"); got != "0.02" {
		t.Errorf("the link was sized for a delay of %s s", got)
	}
}

func TestSolvingForAGivenValueIsPointedOut(t *testing.T) {
	for flags, want := range map[string]bool{
		"--buffer 20": true, "--buffer 20 --solve buffer": false, "--service 1": false, "--delay 20 --service 1": true, "--delay 20": false,
	} {
		var z struct{ Notes []string }
		if err := json.Unmarshal([]byte(succeed(t, "", "size --time 1ms --json "+flags)), &z); err != nil {
			t.Fatal(err)
		}
		if got := slices.ContainsFunc(z.Notes, func(note string) bool { return strings.Contains(note, "--solve") }); got != want {
			t.Errorf("%s: the notes are %q", flags, z.Notes)
		}
	}
}
