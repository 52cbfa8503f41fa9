package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim/report"
)

const quickLink = " --service 30 --buffer 1 --unit bytes"

// TestNoCommandReplacesItsInput takes the commands from the program, so that a new one
// with --out is tried too.
func TestNoCommandReplacesItsInput(t *testing.T) {
	trace := writeTrace(t, "t.csv")
	const copies = "t.csv --model trace --sources 2 --replications 16" + quickLink
	err := errors.Join(
		os.Mkdir("results", 0o700), os.Link("t.csv", "linked.csv"),
		os.WriteFile("s.toml", []byte("model = \"trace\"\ntrace = \"t.csv\"\n"), 0o600),
		os.WriteFile("w.toml", []byte("model = \"fgn\"\n[[with]]\nmodel = \"trace\"\ntrace = \"t.csv\"\n"), 0o600),
	)
	if err != nil {
		t.Fatal(err)
	}
	succeed(t, "", "run --out results/own.json "+copies)
	succeed(t, "", "run --mean 10 --replications 16 --with t.csv --out results/class.json"+quickLink)
	succeed(t, "", "sweep --vary buffer=1,2 --out results/sweep.json "+copies)

	traces := []string{"t.csv", "./results/../t.csv", "linked.csv", "- < t.csv", "- | t.csv"}
	scenarios := slices.Concat(traces, []string{
		"s.toml", "w.toml --with none", "results/own.json", "results/class.json", "--trace t.csv", "--with t.csv",
		"--ahead t.csv", "--capacity t.csv",
	})
	needs := map[string]string{
		"replay": quickLink, "sweep": " --vary buffer=1,2 --replications 16", "size": " --target 1e-2 --precision 50%",
		"run": " --replications 16", "export": " --replications 16", "compare": " --replications 16 --time 20ms",
	}
	for _, cmd := range new(app).rootCommand().Commands() {
		inputs := scenarios
		switch {
		case cmd.Flags().Lookup("out") == nil:
			continue
		case cmd.Name() == "merge":
			inputs = []string{"results/sweep.json"}
		case strings.HasSuffix(cmd.Use, " TRACE"):
			inputs = traces
		}
		for _, input := range inputs {
			line := cmd.Name() + " --out t.csv" + needs[cmd.Name()] + " " + input
			var stdin io.Reader
			if before, redirected := strings.CutSuffix(line, " < t.csv"); redirected {
				line, stdin = before, openFile(t, "t.csv")
			} else if before, piped := strings.CutSuffix(line, " | t.csv"); piped {
				line, stdin = before+" --model fgn", strings.NewReader(trace)
			}
			var stderr strings.Builder
			status := execute(t.Context(), strings.Fields(line), stdin, io.Discard, &stderr)
			kept, _ := os.ReadFile("t.csv")
			if status != exitBadInput || !strings.Contains(stderr.String(), "would be lost") || string(kept) != trace {
				t.Fatalf("%s: status %d, %d bytes left: %s", line, status, len(kept), stderr.String())
			}
		}
	}
	// Other data of the same length may replace it.
	succeed(t, strings.ReplaceAll(trace, "3", "4"), "fit - --model fgn --out t.csv")
}

func openFile(t *testing.T, name string) *os.File {
	t.Helper()
	file, err := os.Open(name)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = file.Close() })
	return file
}

func TestAPipeWithANameIsAnInputToo(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("it names a pipe by its descriptor")
	}
	trace := writeTrace(t, "t.csv")
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = r.Close() }()
	go func() {
		_, _ = io.WriteString(w, trace[:len(trace)/2]) // as head would
		_ = w.Close()
	}()
	o := invoke(t.Context(), "", fmt.Sprintf("fit /dev/fd/%d --model fgn --out t.csv", r.Fd()))
	if kept, _ := os.ReadFile("t.csv"); o.status != exitBadInput || string(kept) != trace || o.stdout == "" {
		t.Errorf("status %d, %d bytes left: %s", o.status, len(kept), o.stderr)
	}
}

func TestOddNamesSurviveASavedResultAndTheRepeatCommand(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("other systems refuse such names")
	}
	for _, name := range []string{"a\tb.csv", "caf\xe9 100%'s.csv", "\x1b[2J.csv"} {
		writeTrace(t, name)
		for _, source := range [][]string{{name, "--model", "trace"}, {"--mean", "1", "--with", `"` + name + `"`}} {
			args := slices.Concat([]string{"run", "--replications", "16", "--out", "r.json"}, source, strings.Fields(quickLink))
			var printed strings.Builder
			if status := execute(t.Context(), args, nil, io.Discard, &printed); status != 0 {
				t.Fatalf("%q: %s", args, printed.String())
			}
			saved, err := presets.Opener{}.Open(t.Context(), "r.json")
			if err != nil {
				t.Fatalf("%q: %v", args, err)
			}
			repeat := report.Command("run", saved.Setup.Scenario)
			words, err := exec.Command("sh", "-c", `burstlab() { printf '%s\000' "$@"; }; `+repeat).Output()
			again := strings.Split(strings.TrimSuffix(string(words), "\x00"), "\x00")
			if err != nil || repeat != report.Printable(repeat) || execute(t.Context(), again, nil, io.Discard, &printed) != 0 {
				t.Errorf("%q: %s gave %q, %v: %s", args, repeat, again, err, printed.String())
			}
		}
	}
}
