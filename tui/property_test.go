package tui

import (
	"context"
	"runtime"
	"strings"
	"testing"
	"time"
	"unicode"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"
	"pgregory.net/rapid"

	"github.com/burstlab/burstlab/presets"
)

func TestNoKeysOrResizesPanicOrDrawOutsideTheWindow(t *testing.T) {
	t.Chdir(t.TempDir())
	keys := strings.Fields(`up down down down left right right shift+right shift+left enter enter esc esc esc tab space backspace home end
		1 2 3 4 5 6 7 8 j k r g c B t + - v v h x y a b m d , . [ ] u n f w ? p l z s o 0.9 -1 1e-300 1e30 nan 世界 é`)
	rapid.Check(t, func(rt *rapid.T) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		m := modelOf(ctx, t, rapid.SampledFrom(presets.Names()).Draw(rt, "preset"))
		*m.painter = *colourPainter(rapid.Bool().Draw(rt, "ascii"))
		size := tea.WindowSizeMsg{Width: 80, Height: 24}
		for range 80 {
			switch rapid.IntRange(0, 7).Draw(rt, "event") {
			case 5:
				size = tea.WindowSizeMsg{Width: rapid.IntRange(0, 30).Draw(rt, "width") * 7,
					Height: rapid.IntRange(0, 60).Draw(rt, "height")}
			case 6:
				size = tea.WindowSizeMsg{Width: rapid.IntRange(30, 84).Draw(rt, "width"), Height: rapid.IntRange(6, 26).Draw(rt, "height")}
			case 7:
				time.Sleep(4 * time.Millisecond) // so that there are results to draw
				m.Update(tickMsg{})
			default:
				m.Update(keyOf(rapid.SampledFrom(keys).Draw(rt, "key")))
			}
			m.Update(size)
			if fault := faultIn(m, size); fault != "" {
				rt.Fatalf("at %v, %s:\n%s", size, fault, m.View())
			}
		}
	})
}

func faultIn(m *model, size tea.WindowSizeMsg) string {
	view := ansi.Strip(m.View())
	lines := strings.Split(view, "\n")
	switch {
	case len(lines) != max(size.Height, 1):
		return "the height is wrong"
	case strings.Contains(view, "NaN") || strings.Contains(view, "internal fault"):
		return "a fault shows"
	case m.painter.ASCII && strings.ContainsFunc(view, func(r rune) bool { return r > unicode.MaxASCII }):
		return "it is not ASCII"
	}
	for _, line := range lines {
		if ansi.StringWidth(line) != size.Width && size.Height > 0 {
			return "the width is wrong in " + line
		}
	}
	return ""
}

func TestHoldingAnArrowLeaksNothing(t *testing.T) {
	const presses = 1800 // a minute's worth
	u := newUser(t)
	u.goTo("seed")
	measure := func() (goroutines int, heap int64) {
		u.see("done", "overflowing")
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return runtime.NumGoroutine(), int64(stats.HeapAlloc)
	}
	goroutines, heap := measure()
	for range presses {
		u.press("right")
	}
	deadline := time.Now().Add(patience)
	for g, h := measure(); g > goroutines || h > heap+(4<<20); g, h = measure() {
		if time.Now().After(deadline) {
			t.Fatalf("goroutines went from %d to %d, and the heap from %d to %d", goroutines, g, heap, h)
		}
	}
}
