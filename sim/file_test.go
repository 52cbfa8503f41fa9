package sim_test

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/burstlab/burstlab/sim"
)

func TestAScenarioFileAsPeopleSaveIt(t *testing.T) {
	const clean = "format = 1\nmodel = \"fgn\"\nhurst = 0.8\nbuffer = 2000\nper-source = true\n"
	want := scenarioOf(t, "--hurst 0.8 --buffer 2000 --per-source")
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{
		clean, wide, "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"), "# caf\xe9\n" + clean,
		"Model = fgn\nHurst = 0,8 # measured\nbuffer = “2 000”\nper_source = yes",
	} {
		if got, err := sim.ReadSetup(strings.NewReader(text)); err != nil || got.Scenario != want {
			t.Errorf("%q gives %v (%v)", text, got.Scenario.Flags(), err)
		}
	}
}

func TestBadScenarioFilesAreRefused(t *testing.T) {
	for text, word := range map[string]string{
		"": "empty", "format = 2": "newer", "hurts = 0.7": "hurst", "hurst = 0.7\nhurst = 0.8": "once", "[queue]\nbuffer = 1": "section",
		"hurst = [": "line 1", "screen = \"sweeep\"": "sweep", "[[step]]\nhurst = 0.7": "step 1", `{"p": 1}`: "scenario",
		`{"scenario": `: "damaged",
	} {
		_, err := sim.ReadSetup(strings.NewReader(text))
		wantRefusal(t, err, word)
	}
}

func TestALessonsStepsBuildOnEachOther(t *testing.T) {
	u, err := sim.ReadSetup(strings.NewReader("title = \"a\\u001b[2Jb\"\nhurst = 0.8\n[[step]]\ntext = " +
		"\"One\"\nbuffer = 9\n[[step]]\ntext = \"Two\"\nscreen = \"paths\""))
	if err != nil || len(u.Steps) != 2 {
		t.Fatal(u.Steps, err)
	}
	if last := u.Steps[1].Setup; last.Scenario.Hurst != 0.8 || last.Scenario.Buffer != 9 || last.Screen != "paths" ||
		strings.ContainsRune(u.Title, '\x1b') {
		t.Errorf("the last step is %+v", last)
	}
}

// The files in testdata/format1 were saved by the first release, and must open
// whole in every later one.
func TestFilesOfFormat1Open(t *testing.T) {
	want := scenarioOf(t, "--model onoff --on pareto:alpha=2.5,mean=5 --sources 200 --per-source --service 0.4 "+
		"--buffer 0.5 --horizon 60 --precision 0.1 --seed 7")
	for _, name := range []string{"scenario.toml", "result.json", "sweep.json"} {
		text, err := os.ReadFile("testdata/format1/" + name)
		if err != nil {
			t.Fatal(err)
		}
		if u, err := sim.ReadSetup(bytes.NewReader(text)); err != nil || u.Scenario != want {
			t.Errorf("%s gives %v (%v)", name, u.Scenario.Flags(), err)
		}
		if series, err := sim.ReadSeries(bytes.NewReader(text)); name == "sweep.json" && (err != nil || series.Finished() != 2) {
			t.Errorf("%s has %d points (%v)", name, series.Finished(), err)
		}
	}
}

func FuzzReadSetup(f *testing.F) {
	f.Add("model = \"onoff\"\non = \"zeta:rho=1.5\"\nvary = \"buffer=1:2:3\"\n[[step]]\ntext = \"x\"")
	f.Add(`{"format": 1, "scenario": {"model": "mfbm", "components": "0.9:1"}}`)
	f.Fuzz(func(t *testing.T, text string) {
		u, err := sim.ReadSetup(strings.NewReader(text))
		if err != nil {
			wantRefusal(t, err)
		} else if err := u.Scenario.Validate(); err != nil {
			t.Errorf("an invalid scenario was accepted: %v", err)
		}
	})
}
