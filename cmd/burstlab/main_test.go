package main

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
)

// asProgram makes the test binary act as burstlab, for tests that need a process.
const asProgram = "BURSTLAB_TEST_AS_PROGRAM"

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
	}
	os.Exit(m.Run())
}

type outcome struct {
	status         int
	stdout, stderr string
}

func invoke(ctx context.Context, stdin, line string) outcome {
	var stdout, stderr strings.Builder
	status := execute(ctx, append([]string{}, strings.Fields(line)...), strings.NewReader(stdin), &stdout, &stderr)
	return outcome{status, stdout.String(), stderr.String()}
}

func succeed(t *testing.T, stdin, line string) string {
	t.Helper()
	o := invoke(t.Context(), stdin, line)
	if o.status != 0 {
		t.Fatalf("%s: status %d: %s", line, o.status, o.stderr)
	}
	return o.stdout
}

// lookUp follows a path such as points.0.p through JSON.
func lookUp(t *testing.T, text, path string) string {
	t.Helper()
	value := json.RawMessage(text)
	for step := range strings.SplitSeq(path, ".") {
		var object map[string]json.RawMessage
		var list []json.RawMessage
		if index, err := strconv.Atoi(step); err == nil && json.Unmarshal(value, &list) == nil && index < len(list) {
			value = list[index]
		} else if json.Unmarshal(value, &object) == nil && object[step] != nil {
			value = object[step]
		} else {
			t.Fatalf("the JSON has no %s", path)
		}
	}
	return string(value)
}

// Programs rely on these keys, so none may ever go.
func TestJSONKeys(t *testing.T) {
	trace := succeed(t, "", "generate --mean 10 --length 2048")
	for line, keys := range map[string]string{
		"run": "format p log10_p relative_std_error ci.0 ci.1 replications seconds estimator horizon stopped " +
			"warnings scenario.hurst seed version",
		"theory": "k_star lower_bound upper_bound envelope.time_scale envelope.lower_bound envelope.busy_period " +
			"envelope.dbaf_peak envelope.required_service",
		"theory --model onoff":         "decay_rate k_star",
		"size --precision 5%":          "value ci.1 theory_value",
		"sweep --vary buffer=50:200:2": "points.1.p points.1.scenario",
		"compare --replications 99":    "results.0.p results.3.estimator",
		"fit -": "samples mean sigma estimates.whittle.hurst estimates.whittle.std_error " +
			"estimates.wavelet.hurst warnings",
		"replay - --service 11 --buffer 1": "p max_queue",
		"export --screen paths":            "typical.0 scenario",
		"presets":                          "0.name",
	} {
		text := succeed(t, trace, line+" --json")
		for key := range strings.FieldsSeq(keys) {
			if lookUp(t, text, key) == "null" {
				t.Errorf("%s: %s is null", line, key)
			}
		}
	}
}

func TestBadInputGetsOneLineAndStatus2(t *testing.T) {
	t.Chdir(t.TempDir())
	for line, word := range map[string]string{
		"": "burstlab run", "rnu": "run?", "run --hurst 1": "below 1", "run --hurts 0.7": "--hurst?",
		"run strat": "start?", "run a b": "one preset",
		"run nothing/here.toml": "no such file", "run .": "directory", "run --workers x": "whole number",
		"run --workers -1": "from 1", "run --hurst": "needs an argument",
		"run --out x.pdf": ".svg", "run --out no/x.csv": "folder", "theory --out x.png": ".json",
		"size --target x": "target", "size --solve hurst": "buffer, delay, service or sources",
		"sweep": "vary", "sweep --vary buffer=1,2 --shard 3/2": "i/n", "sweep --vary buffer=1,2 --metric pp": "variance",
		"merge": "no shards", "merge x.json": "x.json",
		"generate --length 0": "from 1", "generate --length 1.5": "whole", "generate --format csv": "f64",
		"generate --model onoff --method hosking": "Gaussian",
		"fit": "one trace", "fit -": "standard input: ", "replay - --aggregate x": "aggregate", "export --view nice": "convergence",
		"presets strat": "start?", "help tarce": "trace?", "sweep --vary buffer=1,2 --target 1e-3": "--metric service",
		"run \x1b[2J.toml": "?[2J", "run --model \x1b[2J": "fgn",
	} {
		o := invoke(t.Context(), "", line)
		if o.status != exitBadInput || o.stdout != "" || strings.Count(o.stderr, "\n") != 1 ||
			!strings.Contains(o.stderr, word) || strings.Contains(o.stderr, "\x1b") {
			t.Errorf("%q: status %d, %q, want %q", line, o.status, o.stderr, word)
		}
	}
}

func TestRunTakesItsOwnJSONBack(t *testing.T) {
	first := succeed(t, "", "run --model farima --hurst 0.8 --service 1 --horizon 300 --seed 9 --json")
	if again := succeed(t, first, "run - --json"); lookUp(t, again, "p") != lookUp(t, first, "p") {
		t.Errorf("first %s, then %s", first, again)
	}
}

func TestFromATraceToASize(t *testing.T) {
	t.Chdir(t.TempDir())
	trace := succeed(t, "", "generate --mean 100000 --sigma 20000 --hurst 0.7 --length 16384")
	succeed(t, trace, "fit - --slot 10ms --unit bytes --out fitted.toml")
	if text := succeed(t, "", "size fitted.toml --service 100Mbit/s --precision 10%"); !strings.Contains(text, "B for P") ||
		!strings.Contains(text, " ms") || !strings.Contains(text, "if H is") {
		t.Errorf("the sizing has no units, or no range of H:\n%s", text)
	}
}

func TestACounterThatWrapsBetweenMostReadings(t *testing.T) {
	var counter strings.Builder
	var total uint32
	for value := range strings.FieldsSeq(succeed(t, "", "generate --mean 3e9 --sigma 2e8 --hurst 0.5 --length 2000")) {
		work, _ := strconv.ParseFloat(value, 64)
		total += uint32(work)
		fmt.Fprintln(&counter, total)
	}
	if text := succeed(t, counter.String(), "fit -"); !strings.Contains(text, "--difference") {
		t.Errorf("there is no offer in %s", text)
	}
	mean, _ := strconv.ParseFloat(lookUp(t, succeed(t, counter.String(), "fit - --difference --json"), "mean"), 64)
	if math.Abs(mean-3e9) > 4*2e8/math.Sqrt(2000) {
		t.Errorf("the mean is %g, want 3e9", mean)
	}
}

func TestGenerateWritesTheSameValuesInBothFormats(t *testing.T) {
	const line = "generate --model mginf --marginal gamma --length 5 --paths 3"
	text, raw := strings.Fields(succeed(t, "", line)), []byte(succeed(t, "", line+" --format f64"))
	if len(text) != 15 || len(raw) != 8*15 {
		t.Fatalf("%d lines and %d bytes", len(text), len(raw))
	}
	for i, value := range text {
		if x, err := strconv.ParseFloat(value, 64); err != nil || math.Float64bits(x) != binary.LittleEndian.Uint64(raw[8*i:]) {
			t.Errorf("value %d differs", i)
		}
	}
}

func TestAnInterruptPrintsThePartialResult(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer time.AfterFunc(50*time.Millisecond, cancel).Stop()
	if o := invoke(ctx, "", "run --horizon 500 --precision 1e-6 --json"); o.status != exitInterrupted ||
		lookUp(t, o.stdout, "stopped") != `"interrupt"` {
		t.Errorf("status %d: %s", o.status, o.stdout)
	}
}

type failingWriter struct{ error }

func (w failingWriter) Write([]byte) (int, error) { return 0, w.error }

func TestAClosedPipeIsQuietAndAFullDiskIsNot(t *testing.T) {
	for _, command := range []string{"generate", "run", "presets"} {
		for fault, want := range map[error]int{syscall.EPIPE: 0, syscall.ENOSPC: exitFailure} {
			var stderr bytes.Buffer
			if status := execute(t.Context(), []string{command}, nil, failingWriter{fault}, &stderr); status != want ||
				(stderr.Len() > 0) != (want != 0) {
				t.Errorf("%s after %v: status %d, %q", command, fault, status, stderr.String())
			}
		}
	}
}

func TestEveryCommandHasExamplesAndCompletes(t *testing.T) {
	for command := range strings.FieldsSeq("run theory size sweep merge compare generate fit replay export presets") {
		if help := succeed(t, "", command+" --help"); !strings.Contains(help, "Examples:\n  burstlab "+command) {
			t.Errorf("%s has no example", command)
		} else if lines := strings.Count(help, "\n"); lines > 2*24 || help != succeed(t, "", "help "+command) {
			t.Errorf("%s has %d lines of help, or other help by the command", command, lines)
		}
	}
	if choices := succeed(t, "", "__complete run --estimator br"); !strings.Contains(choices, "bridge") {
		t.Errorf("completions: %s", choices)
	}
}

func TestHelpTopicsListEveryFlag(t *testing.T) {
	scenario, trace := succeed(t, "", "help scenario"), succeed(t, "", "help trace")
	for _, p := range sim.Parameters() {
		if !strings.Contains(scenario, " --"+p.Key+" ") {
			t.Errorf("help scenario lacks --%s", p.Key)
		}
	}
	for _, f := range presets.TraceFlags() {
		if !strings.Contains(trace, " --"+f.Name+" ") {
			t.Errorf("help trace lacks --%s", f.Name)
		}
	}
}

func TestTheLastValueOfAFlagCounts(t *testing.T) {
	if got := lookUp(t, succeed(t, "", "theory --hurst 0.6 --hurst 0.8 --json"), "scenario.hurst"); got != "0.8" {
		t.Errorf("H is %s", got)
	}
}
