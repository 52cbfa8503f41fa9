package tui

import (
	"cmp"
	"context"
	"io"
	"strconv"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/tui/internal/screen"
)

// BenchmarkRate reports the replications that the real workbench makes in a
// second, as a share of those made without it.
func BenchmarkRate(b *testing.B) {
	for name, size := range map[string]tea.WindowSizeMsg{"80x24": {Width: 80, Height: 24}, "200x60": {Width: 200, Height: 60}} {
		b.Run(name, func(b *testing.B) {
			var shown, headless int64
			for b.Loop() {
				ctx, cancel := context.WithCancel(b.Context())
				m := modelOf(ctx, b, presets.Default, "horizon=500", "precision=1e-6", "time=1s")
				*m.painter = *colourPainter(false)
				r, err := sim.Run(ctx, m.session.Setup.Scenario, sim.Options[sim.Result]{})
				if err != nil {
					b.Fatal(err)
				}
				m.Update(size)
				quitWhenDone := tea.WithFilter(func(_ tea.Model, msg tea.Msg) tea.Msg {
					m.Update(nil)
					if m.estimate.Done {
						return tea.QuitMsg{}
					}
					return msg
				})
				if _, err := tea.NewProgram(m, tea.WithInput(nil), tea.WithOutput(io.Discard), quitWhenDone).Run(); err != nil {
					b.Fatal(err)
				}
				cancel()
				shown, headless = shown+m.estimate.Value.Replications, headless+r.Replications
			}
			b.ReportMetric(float64(shown)/float64(headless), "of-headless")
		})
	}
}

// BenchmarkFirstEstimate reports the time from a key to a drawn estimate, in the
// frames of a display at 60 Hz.
func BenchmarkFirstEstimate(b *testing.B) {
	for name, settings := range map[string][]string{
		"fgn": nil, "fgn-0.95": {"hurst=0.95", "buffer=1e7"}, "onoff": {"model=onoff", "service=80", "sources=200",
			"buffer=100", "precision=0.05"}, "mginf": {"service=27", "mean=20", "model=mginf", "horizon=200", "precision=0.05"},
	} {
		b.Run(name, func(b *testing.B) {
			u := newUser(b, settings...)
			u.goTo("seed")
			var waited time.Duration
			for b.Loop() {
				start := time.Now()
				u.press("right")
				u.View()
				u.await("an estimate", func() bool { return u.estimate.Fresh() })
				u.View()
				waited += time.Since(start)
				u.settle()
			}
			b.ReportMetric(60*waited.Seconds()/float64(b.N), "frames")
		})
	}
}

// BenchmarkFrame reports the cost of one update and one view of each screen, of
// which there are at most 15 in a second.
func BenchmarkFrame(b *testing.B) {
	for i, name := range sim.Screens() {
		b.Run(name, func(b *testing.B) {
			u := newUser(b, "replications=500")
			u.see("done", "overflowing")
			u.press(strconv.Itoa(i + 1))
			u.await(name, func() bool { _, has := u.screen().Document(); return has })
			*u.painter = *colourPainter(false)
			for b.Loop() {
				u.Update(tea.WindowSizeMsg{Width: 160, Height: 45})
				u.View()
			}
		})
	}
}

// BenchmarkSizeKnob turns a knob on the Size screen, with ten minutes of synthetic traffic open.
// It reports the frames until a first answer is drawn. It reports the time until the answer is
// final, and until the curve is too, as shares of the time of the first sizing, without its fit.
// The share final/opening counts the reading and the fit too, as a user who opens the trace waits for them.
func BenchmarkSizeKnob(b *testing.B) {
	path, seed := writeTrace(b, 60000), 0
	for _, c := range []struct{ name, knob, setting string }{
		{"delay", "delay", "delay=2"}, {"buffer", "buffer", "buffer=2e5"}, {"growth", "growth", "delay=2"},
	} {
		b.Run(c.name, func(b *testing.B) {
			seed++ // so that nothing is remembered from the last case
			opened := time.Now()
			u := newUserOf(b, path, c.setting, "seed="+strconv.Itoa(seed))
			_, _, first := u.timeSizing(time.Now())
			opening := time.Since(opened)
			u.goTo(c.knob)
			var drawn, final, whole time.Duration
			for b.Loop() {
				start := time.Now()
				u.press("right")
				d, f, w := u.timeSizing(start)
				drawn, final, whole = drawn+d, final+f, whole+w
			}
			turns := float64(b.N)
			b.ReportMetric(60*drawn.Seconds()/turns, "frames")
			b.ReportMetric(final.Seconds()/turns/first.Seconds(), "final/first")
			b.ReportMetric(final.Seconds()/turns/opening.Seconds(), "final/opening")
			b.ReportMetric(whole.Seconds()/turns/first.Seconds(), "curve/first")
			b.ReportMetric(1000*first.Seconds(), "first-ms")
		})
	}
}

// timeSizing returns the times at which an answer is first drawn, at which it last changes, and at which all is done.
func (u user) timeSizing(start time.Time) (drawn, final, whole time.Duration) {
	size, headline := u.screen().(*screen.Size), ""
	u.await("the sizing", func() bool {
		u.View()
		if d, has := size.Document(); has && d.Meaning != "" && d.Headline != headline {
			headline, final = d.Headline, time.Since(start)
			drawn = cmp.Or(drawn, final)
		}
		return !size.NeedsProcessors()
	})
	return drawn, final, time.Since(start)
}
