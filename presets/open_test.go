package presets_test

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
)

func TestFaultsInNamesAreInputErrors(t *testing.T) {
	folder := t.TempDir()
	var opener presets.Opener
	for name, missing := range map[string]bool{"strat": true, filepath.Join(folder, "none.csv"): true, folder: false} {
		_, openErr := opener.Open(t.Context(), name)
		_, traceErr := opener.OpenTrace(t.Context(), name)
		for _, err := range []error{openErr, traceErr} {
			if _, refused := errors.AsType[*sim.InputError](err); !refused || errors.Is(err, fs.ErrNotExist) != missing {
				t.Errorf("%s: got %#v", name, err)
			}
		}
	}
	for _, err := range []error{opener.Set("aggregate", "x"), opener.Set("colour", "red"), opener.Set("difference", "no")} {
		if _, refused := errors.AsType[*sim.InputError](err); !refused {
			t.Errorf("got %#v", err)
		}
	}
}

func TestOpenTellsTracesFromScenarios(t *testing.T) {
	rows := func(format string) (text string) {
		for i := range 100 {
			text += fmt.Sprintf(format, i, 100+i*i%17)
		}
		return text
	}
	for _, c := range []struct {
		name, text string
		isTrace    bool
	}{
		{"a.csv", "# model = ASR9000\n" + rows("%d,%d\n"), true},
		{"a.txt", "model = ASR9000\nt bytes\n" + rows("%d %d\n"), true},
		{"a.json", rows(`{"t": %d, "format": 1, "scenario": "a", "bytes": %d}` + "\n"), true},
		{"a.json", `{"format": "x", "rows": [` + rows(`{"t": %d, "bytes": %d},`) + `{}]}`, true},
		{"a.json", `{"warnings": [], "format": 1, "scenario": {"model": "fgn"}}`, false},
		{"a.json", `{"points": [{"format": 1, "version": "1"}` + strings.Repeat(" ", 1<<20) + `], "scenario": {"model": "fgn"}}`, false},
		{"a.txt", "\ufeff# 1 remark\r\nmodel = \"fgn\" # the usual\r\n", false},
	} {
		opener := presets.Opener{Stdin: strings.NewReader(c.text), Model: "fgn"}
		path := filepath.Join(t.TempDir(), c.name)
		if err := os.WriteFile(path, []byte(c.text), 0o600); err != nil {
			t.Fatal(err)
		}
		for _, name := range []string{path, "-"} {
			if opened, err := opener.Open(t.Context(), name); err != nil || (opened.Fit != nil) != c.isTrace {
				t.Errorf("%.40q: fitted is %v, %v", c.text, opened.Fit != nil, err)
			}
		}
	}
}

func TestOpenExplainsTextAroundAResult(t *testing.T) {
	const result = "{\n  \"format\": 1,\n  \"version\": \"1\",\n  \"scenario\": {\"model\": \"fgn\"}\n}\n"
	for _, text := range []string{"```json\n" + result + "```\n", "// a remark\n" + result} {
		_, err := presets.Opener{Stdin: strings.NewReader(text)}.Open(t.Context(), "-")
		if _, refused := errors.AsType[*sim.InputError](err); !refused || !strings.Contains(err.Error(), "other text before it") {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

// openWithTrace opens a scenario whose folder has t.csv: 1,000 slots of 1 ms, with a mean of 3.
func openWithTrace(t *testing.T, scenario string) (sim.Scenario, error) {
	t.Helper()
	folder, trace := t.TempDir(), "time_s,bytes\n"
	for i := range 1000 {
		trace += fmt.Sprintf("%.3f,%d\n", float64(i)/1000, 2*(i%4))
	}
	for name, text := range map[string]string{"t.csv": trace, "s.toml": "load = 0.5\n" + scenario} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	opened, err := presets.Opener{}.Open(t.Context(), filepath.Join(folder, "s.toml"))
	return opened.Setup.Scenario, err
}

func TestAHandWrittenFileReadsItsTrace(t *testing.T) {
	for text, want := range map[string]float64{
		"trace = 't.csv'": 3, // the key implies the model, as the flag does
		"trace = 't.csv'\nslot = '10ms'\ntrace-flags = '--column bytes'":                     30,
		"mean = 1\nslot = '10ms'\n[[with]]\ntrace = 't.csv'\ntrace-flags = '--column bytes'": 31,
	} {
		s, err := openWithTrace(t, text)
		if mean, _, _ := s.Totals(); err != nil || mean != want {
			t.Errorf("%q has a mean of %v, want %v: %v", text, mean, want, err)
		}
	}
}

func TestASavedFileCannotNameADevice(t *testing.T) {
	if _, err := os.Stat(os.DevNull); err != nil || !filepath.IsAbs(os.DevNull) {
		t.Skip("the null device has no path here")
	}
	if _, err := openWithTrace(t, "trace = '"+os.DevNull+"'"); err == nil || !strings.Contains(err.Error(), "a device") {
		t.Errorf("got %v", err)
	}
}
