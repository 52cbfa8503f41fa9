package chart

import (
	"io"
	"math"
	"strings"
	"testing"

	"github.com/charmbracelet/lipgloss"
	"github.com/charmbracelet/x/ansi"

	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

var plain = paint.New(lipgloss.NewRenderer(io.Discard), false)

func TestAPeakNarrowerThanAColumnShows(t *testing.T) {
	s := report.Series{X: make([]float64, 1001), Y: make([]float64, 1001)}
	for i := range s.X {
		s.X[i] = float64(i)
	}
	s.Y[503] = 4
	got := strings.Join(Draw(plain, report.Figure{Title: "Peak", X: report.Axis{Label: "t"}, Series: []report.Series{s}}, paint.Size{Width: 31, Height: 7}), "\n")
	const want = `╭ Peak ───────────────────────╮
│    4 ┤         ╭╮           │
│      │         ││           │
│    2 ┤         ││           │
│      │         ││           │
│    0 ┤─────────╯╰────────── │
╰───────0────────500────── t ─╯`
	if got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestAwkwardValuesFillTheirBoxExactly(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for _, values := range [][]float64{
		nil, {0}, {3, 3, 3}, {nan, nan}, {inf, 1, -inf, 2}, {1e-320, 2e-320}, {-1e300, 1e300}, {1e15, 1e15 + 1}, {-1e17, -1e17}, {-500.001, -500}, {0, -1e-12},
	} {
		for style := report.Line; style <= report.Breach; style++ {
			for _, size := range []paint.Size{{}, {Width: 9, Height: 4}, {Width: 40, Height: 8}, {Width: 90, Height: 25}} {
				for _, log := range []bool{false, true} {
					f := report.Figure{
						X: report.Axis{Log: log}, Y: report.Axis{Log: log}, Rules: []report.Rule{{Name: "k*", At: nan, Vertical: true}},
						Series: []report.Series{{Style: style, X: values, Y: values, Low: values, High: values}},
					}
					lines := Draw(plain, f, size)
					if text := strings.Join(lines, ""); len(lines) != size.Height || ansi.StringWidth(text) != size.Width*size.Height || strings.Contains(text, "NaN") {
						t.Fatalf("%v in style %d at %v:\n%s", values, style, size, strings.Join(lines, "\n"))
					}
				}
			}
		}
	}
}
