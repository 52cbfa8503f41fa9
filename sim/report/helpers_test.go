package report

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/sim"
)

func magnitudeOf(x float64) sim.Magnitude { return sim.Pow10(math.Log10(x)) }

// must returns a function that gives the value, or fails the test with the error.
func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

// lossy are settings that ask for the fraction lost.
const lossy = "loss=true mean=10 service=11"

// scenario is the default one, with settings such as "hurst=0.8 buffer=10".
func scenario(t *testing.T, settings string) sim.Scenario {
	t.Helper()
	byKey := map[string]string{}
	for setting := range strings.FieldsSeq(settings) {
		key, value, _ := strings.Cut(setting, "=")
		byKey[key] = value
	}
	return must(must(sim.Default("fgn"))(t).Apply(byKey))(t)
}

func estimateOf(log10P float64) sim.Estimate {
	return sim.Estimate{P: sim.Pow10(log10P), CI: [2]sim.Magnitude{sim.Pow10(log10P - 0.01), sim.Pow10(log10P + 0.01)}, HalfWidth: 0.023}
}

// result is a made-up result, so that a test can choose its numbers.
func result(t *testing.T, settings string, log10P float64) sim.Result {
	t.Helper()
	return sim.Result{
		Estimate: estimateOf(log10P), Estimator: "bridge", Replications: 1000, Gain: magnitudeOf(200),
		Record: sim.Record{Scenario: scenario(t, settings)},
	}
}

func saved(t *testing.T, d Document, name string) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := d.Save(path); err != nil {
		t.Fatal(err)
	}
	return must(os.ReadFile(path))(t)
}

// savedColumns returns the columns of a document's CSV, by name.
func savedColumns(t *testing.T, d Document) map[string][]string {
	t.Helper()
	records := must(csv.NewReader(bytes.NewReader(saved(t, d, "a.csv"))).ReadAll())(t)
	columns := map[string][]string{}
	for _, record := range records[1:] {
		for i, name := range records[0] {
			columns[name] = append(columns[name], record[i])
		}
	}
	return columns
}

// savedTexts returns the pieces of text in a document's SVG, which must be well formed.
func savedTexts(t *testing.T, d Document) (texts []string) {
	t.Helper()
	for decoder := xml.NewDecoder(bytes.NewReader(saved(t, d, "a.svg"))); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts
		}
		if text, is := must(token, err)(t).(xml.CharData); is && len(bytes.TrimSpace(text)) > 0 {
			texts = append(texts, string(text))
		}
	}
}

func wantAll(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, words := range wanted {
		if !strings.Contains(text, words) {
			t.Errorf("%q is missing from:\n%s", words, text)
		}
	}
}
