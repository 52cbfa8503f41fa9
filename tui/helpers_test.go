package tui

import (
	"context"
	"io"
	"strings"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/lipgloss"
	"github.com/muesli/termenv"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/tui/internal/paint"
	"github.com/burstlab/burstlab/tui/internal/task"
)

// patience bounds a wait for something that should take milliseconds.
const patience = time.Minute

// modelOf opens a preset or a file, with settings such as "hurst=0.8" laid over it.
func modelOf(ctx context.Context, tb testing.TB, name string, settings ...string) *model {
	tb.Helper()
	opened, err := presets.Opener{}.Open(ctx, name)
	if err != nil {
		tb.Fatal(err)
	}
	for _, setting := range settings {
		key, value, _ := strings.Cut(setting, "=")
		opened.Setup.Scenario, err = opened.Setup.Scenario.Apply(map[string]string{key: value})
		if err != nil {
			tb.Fatal(err)
		}
	}
	return newModel(task.NewRunner(ctx, 0), paint.New(lipgloss.NewRenderer(io.Discard), false), func(string) {}, opened)
}

func colourPainter(ascii bool) *paint.Painter {
	r := lipgloss.NewRenderer(io.Discard)
	r.SetColorProfile(termenv.ANSI256)
	return paint.New(r, ascii)
}

// user drives a model at 80×24 as Bubble Tea would, but in the test's goroutine.
type user struct {
	*model
	tb testing.TB
}

func newUser(tb testing.TB, settings ...string) user {
	tb.Helper()
	return newUserOf(tb, presets.Default, settings...)
}

func newUserOf(tb testing.TB, name string, settings ...string) user {
	tb.Helper()
	u := user{modelOf(tb.Context(), tb, name, settings...), tb}
	u.Update(tea.WindowSizeMsg{Width: 80, Height: 24})
	return u
}

var namedKeys = map[string]tea.KeyType{
	"up": tea.KeyUp, "down": tea.KeyDown, "left": tea.KeyLeft, "right": tea.KeyRight, "enter": tea.KeyEnter,
	"esc": tea.KeyEsc, "tab": tea.KeyTab,
	"space": tea.KeySpace, "backspace": tea.KeyBackspace, "end": tea.KeyEnd, "home": tea.KeyHome,
	"shift+right": tea.KeyShiftRight, "shift+left": tea.KeyShiftLeft,
}

func keyOf(name string) tea.KeyMsg {
	if kind, named := namedKeys[name]; named {
		return tea.KeyMsg{Type: kind}
	}
	return tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(name)}
}

// press takes named keys, and text to type.
func (u user) press(keys ...string) {
	for _, name := range keys {
		u.Update(keyOf(name))
	}
}

// await takes updates until a condition holds.
func (u user) await(what string, holds func() bool) {
	u.tb.Helper()
	for deadline := time.After(patience); !holds(); u.Update(task.UpdateMsg{}) {
		woken, listen := make(chan tea.Msg, 1), u.runner.Listen()
		go func() { woken <- listen() }()
		select {
		case <-woken:
		case <-deadline:
			u.tb.Fatalf("%s never came:\n%s", what, u.View())
		}
	}
}

// see waits until the screen has all the texts.
func (u user) see(texts ...string) {
	u.tb.Helper()
	for _, text := range texts {
		u.await(text, func() bool { return strings.Contains(u.text(), text) })
	}
}

// text is what the window says, with its lines joined. The form comes after the
// screen beside it, so that a wrapped sentence of either reads on.
func (u user) text() string {
	var left, right []string
	for line := range strings.Lines(u.View()) {
		if cells, edge := []rune(line), formWidth(u.size.Width); len(cells) > edge && strings.ContainsRune("│╮╯", cells[edge-1]) {
			left, line = append(left, string(cells[:edge])), string(cells[edge:])
		}
		right = append(right, line)
	}
	return strings.Join(strings.Fields(strings.ReplaceAll(strings.Join(append(right, left...), " "), "│", " ")), " ")
}

func (u user) scenario() sim.Scenario { return u.session.Setup.Scenario }

// goTo selects a knob with the arrows.
func (u user) goTo(key string) {
	u.tb.Helper()
	u.press("home")
	for range sim.Parameters() {
		if u.form.Selected().Key == key {
			return
		}
		u.press("down")
	}
	u.tb.Fatalf("the form has no %s:\n%s", key, u.View())
}

func (u user) settle() {
	u.tb.Helper()
	u.await("the estimate", func() bool { return u.estimate.Done })
}
