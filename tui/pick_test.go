package tui

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestPickingAModelAndALaw(t *testing.T) {
	u := newUser(t, "replications=100")
	u.goTo("model")
	u.press("enter")
	u.see("fgn ● normal work", "onoff sources that send in bursts")
	u.press("down", "down", "down", "down", "enter")
	if u.scenario().Model != "onoff" {
		t.Fatalf("the model is %s", u.scenario().Model)
	}

	u.goTo("on")
	u.press("enter", "weib", "enter")
	u.see("On law weibull")
	u.press("enter", "pareto:alpha=1.7,mean=4", "enter")
	u.see("On law pareto 1.7", "On mean 4")
	u.press("enter", "end", "enter")
	if !u.form.Editing() {
		t.Errorf("the last item should edit the law's parameters:\n%s", u.View())
	}

	u.press("esc", "home", "enter", "fgn", "enter")
	if s := u.scenario(); s.Model != "fgn" || s.Buffer != 50 || s.Service != 0.5 {
		t.Errorf("the first queue should be back: %v", s.Flags())
	}
}

func TestAnEstimatorThatDoesNotApplySaysWhy(t *testing.T) {
	u := newUser(t, "replications=100")
	u.goTo("estimator")
	u.press("enter")
	u.see("scan × needs the model copula", "one-run × needs the model onoff")
	u.press("scan", "enter")
	if u.modal.Dialog() == nil || u.scenario().Estimator != "auto" {
		t.Errorf("scan was taken:\n%s", u.View())
	}
	u.press("esc", "enter", "down", "down", "enter")
	u.see("Estimator uniform")
	u.press("home", "enter", "onoff", "enter", "down", "enter")
	u.see("splitting × needs a finite buffer")
}

func TestPickingAClass(t *testing.T) {
	u := newUser(t, "service=20", "mean=1", "replications=100")
	u.press("+", "down", "enter")
	u.see("Class 2 of 2", "Model farima")
	u.press("+", "onoff --sources 3", "enter")
	u.see("Class 3 of 3", "Model onoff", "Sources n 3")

	file := filepath.Join(t.TempDir(), "my voice.toml")
	if err := os.WriteFile(file, []byte("format = 1\nmodel = 'ar1'\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	u.press("+", "end", "enter", filepath.Dir(file), "enter", "down", "enter")
	u.see("Class 4 of 4", "Model ar1")
}

func TestAWarningNamesKnobsAndKeysInPlaceOfFlags(t *testing.T) {
	for text, want := range map[string]string{
		"It is too optimistic: use --model copula.":        "It is too optimistic: use Model copula.",
		"Keep it with --busiest 2h, or --time-column 3.":   "Keep it with Busiest 2h, or Time column 3 (press i).",
		"Add it with --with.":                              "Add it with the key +.",
		"The file a--slot.csv has H 0.7 -- or --whatever.": "The file a--slot.csv has H 0.7 -- or --whatever.",
	} {
		if got := inWorkbenchTerms(text); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestReadingATraceAgainKeepsTheQuestion(t *testing.T) {
	file := filepath.Join(t.TempDir(), "work.txt")
	var values strings.Builder
	for i := range 1000 {
		values.WriteString(string(rune('1'+i*i*i%977%9)) + "\n")
	}
	if err := os.WriteFile(file, []byte(values.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	u := newUserOf(t, file, "buffer=7")
	u.press("7", "i", "busiest", "enter", "soon", "enter")
	u.see("! ", "soon")
	u.press("esc", "i", "busiest", "enter", "600", "enter")
	u.see("Kept the busiest stretch")
	u.press("i")
	u.see("Busiest 600")
	if u.scenario().Buffer != 7 || u.session.screenName() != "history" {
		t.Errorf("the buffer is %v, on the screen %s", u.scenario().Buffer, u.session.screenName())
	}
}
