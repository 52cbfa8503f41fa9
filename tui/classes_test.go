package tui

import "testing"

func TestAddingEditingAndRemovingAClass(t *testing.T) {
	u := newUser(t, "service=2", "mean=1", "precision=0.1")
	u.press("+", "--model nothing", "enter")
	u.see("Add a class", "! with")
	u.press("esc", "+", "--model fgn --mean 3 --hurst 0.6", "enter")
	u.see("Class 2 of 2", "Hurst H 0.6", "its service has grown")
	if service := u.scenario().Service; service != 5 {
		t.Errorf("the service is %v, want the old spare capacity of 1 over a mean of 4", service)
	}

	u.press("down", "down", "right")
	if u.scenario().Hurst != 0.7 || u.scenario().Classes()[0].Hurst != 0.61 {
		t.Errorf("turning the second class's H gives %v", u.scenario().Flags())
	}
	u.press("2")
	u.see("Who causes the overflow", "fgn H 0.61:")

	u.press("home", "right")
	u.see("Class 1 of 2", "Hurst H 0.7")
	u.press("-")
	u.see("The first class stays")
	u.press("left", "-")
	if len(u.scenario().Classes()) != 0 {
		t.Errorf("the class is still there: %v", u.scenario().Flags())
	}
	u.miss("Class")
	u.press("u")
	if len(u.scenario().Classes()) != 1 {
		t.Errorf("undo gives %v", u.scenario().Flags())
	}
}

func TestOneKeyShowsTheMultiplexingGain(t *testing.T) {
	u := newUser(t, "service=2", "mean=1", "precision=0.2")
	u.press("4", "m", "t", "1e-3", "enter")
	u.see("against Sources n", "mean rate", "for P(Q > b) ≤ 0.001")
	u.press("c")
	u.see("--metric service --target 1e-3")
	u.press("esc", "m")
	u.see("against Buffer b")
}
