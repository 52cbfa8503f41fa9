package presets_test

import (
	"errors"
	"io/fs"
	"path/filepath"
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
