package report

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/burstlab/burstlab/sim"
)

func TestTicksAreRound(t *testing.T) {
	for want, a := range map[string]Axis{
		"0 20 40 60 80 100":                  {Min: 3, Max: 97},
		"-0.2 -0.1 0 0.1 0.2":                {Min: -0.15, Max: 0.2},
		"0 50k 100k 150k":                    {Max: 150e3},
		"1e-9 1e-8 1e-7 1e-6":                {Min: -8.5, Max: -6, Log: true},
		"10 20 50 100":                       {Min: 1, Max: 2, Log: true},
		"5.0e-4 5.1e-4 5.2e-4 5.3e-4 5.4e-4": {Min: math.Log10(5.01e-4), Max: math.Log10(5.39e-4), Log: true},
		"1e-600 1e-400 1e-200 1":             {Min: -520, Log: true},
	} {
		var labels []string
		for _, tick := range a.Ticks(5) {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("%+v has ticks %s, want %s", a, got, want)
		}
	}
}

func TestAnEstimateShowsTheDigitsItHasEarned(t *testing.T) {
	for halfWidth, want := range map[sim.Number]string{0.3: "5.1e-04 ± 30%", 0.009: "5.12e-04 ± 0.90%", 0.0004: "5.1234e-04 ± 0.040%"} {
		if got := Brief(sim.Estimate{P: sim.Pow10(math.Log10(5.12341e-4)), HalfWidth: halfWidth}); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func saved(t *testing.T, d Document, name string) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	err := d.Save(path)
	text, errRead := os.ReadFile(path)
	if err := errors.Join(err, errRead); err != nil {
		t.Fatal(err)
	}
	return text
}

func TestAUsersTextStaysText(t *testing.T) {
	const name = `=SUM(A1)</text><script>&"`
	s, err := sim.Default("fgn")
	if err != nil {
		t.Fatal(err)
	}
	r, err := sim.Run(t.Context(), s, sim.Options[sim.Result]{})
	if err != nil {
		t.Fatal(err)
	}
	d := Runs([]string{name + "\x1b"}, []sim.Result{r})

	records, err := csv.NewReader(bytes.NewReader(saved(t, d, "a.csv"))).ReadAll()
	if err != nil || records[1][0] != "'"+name+"?" || records[1][1] != r.P.Text(-1) {
		t.Errorf("the CSV has %q (%v)", records, err)
	}
	var texts []string
	for decoder := xml.NewDecoder(bytes.NewReader(saved(t, d, "a.svg"))); ; {
		token, err := decoder.Token()
		if err != nil {
			if !errors.Is(err, io.EOF) || !slices.Contains(texts, name+"?") {
				t.Errorf("the SVG has %q (%v)", texts, err)
			}
			break
		}
		if text, is := token.(xml.CharData); is {
			texts = append(texts, string(text))
		}
	}
	if picture, err := png.DecodeConfig(bytes.NewReader(saved(t, d, "a.PNG"))); err != nil || picture.Width != 1890 {
		t.Errorf("the PNG is %d wide, want 16 cm at 300 dpi (%v)", picture.Width, err)
	}
}

func TestAFailedWriteLeavesTheOldFileWhole(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "old.csv")
	if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	err := save(path, Extensions(), func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 1<<16))
		return syscall.ENOSPC
	})
	text, _ := os.ReadFile(path)
	if files, _ := os.ReadDir(folder); !errors.Is(err, syscall.ENOSPC) || string(text) != "old" || len(files) != 1 {
		t.Errorf("error %v, with %d files and %d bytes left", err, len(files), len(text))
	}
}

func TestASCII(t *testing.T) {
	if got := ASCII("╭ μ ± 1% ≤ 2× … 世╮"); got != "+ mu +-1% <= 2x . ?+" {
		t.Errorf("got %s", got)
	}
}
