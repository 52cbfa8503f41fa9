package tui

import (
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
)

// miss checks that the window has none of the texts.
func (u user) miss(texts ...string) {
	u.tb.Helper()
	for _, text := range texts {
		if strings.Contains(u.text(), text) {
			u.tb.Errorf("%q shows:\n%s", text, u.View())
		}
	}
}

func TestEveryScreenIsThere(t *testing.T) {
	u := newUser(t)
	for _, name := range sim.Screens() {
		if u.screens[name].Screen == nil {
			t.Fatalf("there is no screen %s", name)
		}
		u.see(strings.ToUpper(name[:1]) + name[1:])
	}
}

func TestTheFirstScreenSaysWhatItsNumberMeans(t *testing.T) {
	newUser(t).see("done", "The queue is above 50 in about 1 slot of 1,900.", "fewer replications than crude",
		"Work is measured from its mean")
}

func TestADoubtedAnswerClaimsNoGain(t *testing.T) {
	u := newUser(t, "estimator=uniform", "horizon=500", "bias=3", "replications=1000")
	u.see("done", "! ")
	u.miss("than crude")
}

func TestTheFormFoldsWhatIsAtItsDefault(t *testing.T) {
	u := newUser(t, "horizon=500")
	u.see("Model fgn", "Estimator", "Hurst H", "Service μ", "Buffer b", "Sources n", "Bias", "Horizon 500", "more")
	u.miss("Seed", "Precision")
	u.goTo("seed")
	u.see("Precision")
	// A row that leaves its default stays where it is until the fold closes, and then stays in view.
	u.press("right", "k")
	if u.form.Selected().Key != "replications" {
		t.Errorf("above the seed is %s", u.form.Selected().Key)
	}
	u.press("home")
	u.see("Seed 2")
	u.miss("Precision")
}

func TestARowStaysAsItReturnsToItsDefault(t *testing.T) {
	u := newUser(t, "seed=2")
	u.goTo("seed")
	u.press("left", "k")
	u.see("Seed 1")
}

func TestJAndKSelect(t *testing.T) {
	u := newUser(t)
	u.press("jjk")
	if u.form.Selected().Key != "service" {
		t.Errorf("selected %s", u.form.Selected().Key)
	}
}

func TestRedoFollowsUndoUntilSomethingElseChanges(t *testing.T) {
	u := newUser(t)
	for _, step := range []struct {
		key   string
		hurst float64
	}{{"right", 0.71}, {"right", 0.72}, {"u", 0.71}, {"u", 0.7}, {"u", 0.7}, {"r", 0.71}, {"r", 0.72}, {"u", 0.71},
		{"n", 0.71}, {"r", 0.71}} {
		u.press(step.key)
		if u.scenario().Hurst != step.hurst {
			t.Fatalf("after %s H is %v, want %v", step.key, u.scenario().Hurst, step.hurst)
		}
	}
	u.see("nothing to redo")
}

func TestCopyingTheCommandOfEachScreen(t *testing.T) {
	u := newUser(t, "hurst=0.8", "replications=100")
	var copied string
	u.toClipboard = func(text string) { copied = text }
	const flags = " --model fgn --hurst 0.8 --replications 100"
	for screen, want := range map[string]string{
		"1": "burstlab run" + flags, "4": "burstlab sweep" + flags + " --vary buffer=10:150:15", "5": "burstlab compare" + flags,
	} {
		u.press(screen)
		_, cmd := u.Update(keyOf("c"))
		cmd()
		if copied != want {
			t.Errorf("screen %s copied %q, want %q", screen, copied, want)
		}
		u.see(want)
		u.press("esc")
	}
}

func TestTheGlossaryLeadsWithTheTermsOnTheScreen(t *testing.T) {
	u := newUser(t)
	u.see("done")
	u.press("g", "bridge")
	u.see("bridge ● The default estimator", "works out exactly")
	u.press("esc", "g", "dbaf")
	u.see("DBAF Dynamic buffer allocation")
}

func TestOpenListsFilesAndEntersFolders(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.Mkdir("work", 0o700); err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{"a.toml": "hurst = 0.6", ".hidden": "", "work/b c.toml": "hurst = 0.9"} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	u := newUser(t)
	u.press("o")
	u.see("a.toml work" + separator)
	u.miss(".hidden")
	u.press("down", "down", "enter")
	u.see("b c.toml")
	u.press("down", "enter")
	u.see("Hurst H 0.9")
}

func TestOpenTakesFlagsWhoseValuesHoldEqualsSigns(t *testing.T) {
	path, opener, err := parseOpen(`my trace.csv --column 'a=b' --unit=bits`)
	if err != nil || path != "my trace.csv" || opener.Trace.Column != "a=b" || opener.Trace.Unit != "bits" {
		t.Errorf("read %q with %+v (%v)", path, opener.Trace, err)
	}
}

func TestTheFooterHasTheKeysOfItsScreen(t *testing.T) {
	u := newUser(t, "replications=100")
	u.settle()
	for screen, hints := range map[string][]string{
		"1": {"select", "turn", "type", "lessons", "presets"}, "2": {"view", "turn"}, "3": {"view", "hold peak"},
		"4": {"cursor", "adopt", "vary"}, "7": {"pin", "restore", "export"},
	} {
		u.press(screen)
		u.await("the footer of screen "+screen, func() bool {
			return !slices.ContainsFunc(hints, func(hint string) bool { return !strings.Contains(u.footer(), hint) })
		})
		if strings.Contains(u.footer(), "lessons") != (screen == "1") {
			t.Errorf("screen %s has the footer %s", screen, u.footer())
		}
	}
}

func TestTheSweepsCursorStartsAtTheFormsValue(t *testing.T) {
	u := newUser(t, "replications=100")
	u.press("4")
	u.see("▼ Buffer b 50")
}

func TestALargeWindowGoesToTheCharts(t *testing.T) {
	u := newUser(t, "replications=100")
	u.Update(tea.WindowSizeMsg{Width: 160, Height: 45})
	u.settle()
	u.press("5")
	u.see("Intervals on a common axis", "Time to reach ±1%")
	u.press("7")
	lines := strings.Split(u.View(), "\n")
	if at := slices.IndexFunc(lines, func(line string) bool {
		return strings.Contains(line, "The latest runs")
	}); at < 0 || at > len(lines)/2 {
		t.Errorf("History's chart starts at line %d:\n%s", at, u.View())
	}
}

func TestAnASCIILessonNamesTheArrowKeys(t *testing.T) {
	u := newUserOf(t, "lesson-queue")
	u.painter.ASCII = true
	u.press("]")
	u.see("Press left 5 times")
}

func TestNoLineOfTheHelpIsCut(t *testing.T) {
	u := newUserOf(t, "lesson-queue")
	for i := range sim.Screens() {
		u.press(strconv.Itoa(i+1), "?")
		u.miss("…")
		u.press("end")
		u.see("the link that meets a target")
		u.miss("…")
		u.press("esc")
	}
}

func TestAScreensNumberClosesAPanel(t *testing.T) {
	for _, panel := range []string{"c", "?", "w", "g", "l"} {
		u := newUser(t, "replications=100")
		u.press(panel, "7")
		if u.modal.Dialog() != nil || u.session.screenName() != "history" {
			t.Errorf("after %s and 7:\n%s", panel, u.View())
		}
	}
	// Where text is being typed, a digit is part of it.
	u := newUser(t, "replications=100")
	u.press("p", "fig7")
	u.see("huang-fig7")
	u.press("esc", "s", "7")
	u.see("Save the scenario")
}

func TestASweepsFloorAndTheoryGoIntoItsExportAndItsCommand(t *testing.T) {
	u := newUserOf(t, "long-memory")
	u.press("esc")
	u.see("d lowers the floor done", "bounds")
	exported := func() report.Figure {
		d, _ := u.screen().Document()
		return d.Views[0].Figures[0].Ranged()
	}
	usual := exported().Y.Min
	u.press("D", "h")
	f := exported()
	if usual != -12 || f.Y.Min != -8 || slices.ContainsFunc(f.Series, func(s report.Series) bool { return s.Aside }) {
		t.Errorf("the floor went from %g to %g, with the series %v", usual, f.Y.Min, f.Legend())
	}
	u.press("c")
	u.see("--floor 1e-08 --no-theory")
}
