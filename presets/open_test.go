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
	for _, err := range []error{opener.Set("aggregate", "x"), opener.Set("colour", "red")} {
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
