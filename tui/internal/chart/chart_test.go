package chart

import (
	"io"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/charmbracelet/lipgloss"
	"github.com/charmbracelet/x/ansi"

	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

var (
	dots  = paint.New(lipgloss.NewRenderer(io.Discard), false)
	boxes = func() *paint.Painter {
		p := *dots
		p.Braille = false
		return &p
	}()
	painters = map[string]*paint.Painter{"dots": dots, "boxes": boxes}
)

// drawn returns the plot of a figure, to look at cell by cell.
func drawn(t *testing.T, p *paint.Painter, f report.Figure, height int) plot {
	t.Helper()
	const width = 40
	l, fits := newLayout(p, f, paint.Size{Width: width, Height: height})
	if !fits {
		t.Fatalf("the figure does not fit %d×%d", width, height)
	}
	l.draw(l.figure)
	return l.plot
}

// count is the number of cells in a row that meet a condition.
func (c *canvas) count(row int, meets func(cell) bool) (n int) {
	for column := range c.Width {
		if meets(*c.at(column, row)) {
			n++
		}
	}
	return n
}

func in(colour report.Colour) func(cell) bool {
	return func(c cell) bool { return c.ink == paint.Of(colour) }
}

func series(style report.Style, colour report.Colour, ys ...float64) report.Series {
	s := report.Series{Style: style, Colour: colour, Y: ys}
	for i := range ys {
		s.X = append(s.X, float64(i))
	}
	return s
}

func figure(series ...report.Series) report.Figure { return report.Figure{Series: series} }

func TestAPeakNarrowerThanAColumnShows(t *testing.T) {
	s := report.Series{X: make([]float64, 1001), Y: make([]float64, 1001)}
	for i := range s.X {
		s.X[i] = float64(i)
	}
	s.Y[503] = 4
	f := report.Figure{Title: "Peak", X: report.Axis{Label: "t"}, Series: []report.Series{s}}
	for p, want := range map[*paint.Painter]string{boxes: `
╭ Peak ───────────────────────╮
│    4 ┤         ╭╮           │
│      │         ││           │
│    2 ┤         ││           │
│      │         ││           │
│    0 ┤─────────╯╰────────── │
╰ t ────0────────500─────1000─╯`, dots: `
╭ Peak ───────────────────────╮
│    4 ┤          ⢰           │
│      │          ⢸           │
│    2 ┤          ⢸           │
│      │          ⢸           │
│    0 ┤⠐⠒⠒⠒⠒⠒⠒⠒⠒⠒⠚⠒⠒⠒⠒⠒⠒⠒⠒⠒⠒ │
╰ t ────0────────500─────1000─╯`} {
		if got := "\n" + strings.Join(Draw(p, f, paint.Size{Width: 31, Height: 7}), "\n"); got != want {
			t.Errorf("got%s", got)
		}
	}
}

func TestLabelsSitWhereTheirValuesAre(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		a := report.Axis{Log: rng.IntN(2) == 0, Min: 20*rng.Float64() - 15}
		a.Max = a.Min + math.Pow(10, 4*rng.Float64()-2.5)
		rows := 2 + rng.IntN(40)
		s := verticalScale(a, rows)
		if len(s.ticks) < 2 || !s.holds(s.cell(a.Min)) || !s.holds(s.cell(a.Max)) {
			t.Fatalf("%+v in %d rows: %+v lacks labels or data", a, rows, s)
		}
		for _, tick := range s.ticks {
			value, err := strconv.ParseFloat(strings.NewReplacer("k", "e3", "M", "e6", "G", "e9", "T", "e12").Replace(tick.Label), 64)
			if a.Log {
				value = math.Log10(value)
			}
			if off := math.Abs(s.at(value) - float64(s.cell(tick.At))); err != nil || off > 0.126 {
				t.Fatalf("%+v in %d rows: %s is %.2f rows from its value (%v)", a, rows, tick.Label, off, err)
			}
		}
	}
}

func TestACurveKeepsItsColourOverAnArea(t *testing.T) {
	for name, p := range painters {
		plot := drawn(t, p, figure(series(report.Area, report.Orange, 4, 4), series(report.Heavy, report.Violet, 2, 2)), 7)
		if violet, orange := plot.count(2, in(report.Violet)), plot.count(3, in(report.Orange)); violet != plot.Width ||
			orange != plot.Width {
			t.Errorf("%s: of %d cells, %d have the curve's colour and %d the area's", name, plot.Width, violet, orange)
		}
	}
}

func TestAreasStartAtZero(t *testing.T) {
	for name, p := range painters {
		plot := drawn(t, p, figure(series(report.Area, report.Blue, 2, 2, -2, -2)), 7)
		for _, c := range []struct {
			column, row int
			filled      bool
		}{{1, 3, true}, {1, 1, false}, {plot.Width - 2, 1, true}, {plot.Width - 2, 3, false}} {
			if got := plot.at(c.column, c.row).glyph; (got != 0) != c.filled {
				t.Errorf("%s: column %d, row %d has %q", name, c.column, c.row, got)
			}
		}
		plot = drawn(t, p, figure(series(report.Area, report.Blue, 0, 0, 0)), 7)
		if plot.count(0, in(report.Blue)) != plot.Width || plot.count(1, in(report.Blue)) > 0 {
			t.Errorf("%s: an empty queue is not a line at zero", name)
		}
	}
}

func TestClippingIsMarked(t *testing.T) {
	for name, p := range painters {
		for _, style := range []report.Style{report.Line, report.Area, report.Marks} {
			for _, c := range []struct {
				peak         float64
				above, below bool
			}{{3, false, false}, {9, true, false}, {-9, false, true}} {
				f := figure(series(style, report.Blue, 1, c.peak, 1))
				f.Y.Max = 4
				text := strings.Join(Draw(p, f, paint.Size{Width: 40, Height: 7}), "\n")
				if strings.ContainsRune(text, clippedAbove) != c.above || strings.ContainsRune(text, clippedBelow) != c.below {
					t.Errorf("%s, a peak of %g:\n%s", name, c.peak, text)
				}
			}
		}
	}
}

func TestTheoryIsAnUnbrokenLineHoweverSteep(t *testing.T) {
	for name, p := range painters {
		for _, style := range []report.Style{report.Dashed, report.Dotted} {
			plot := drawn(t, p, figure(series(style, report.Green, append(make([]float64, 100), 10, 10)...)), 13)
			for row := range plot.Height {
				if plot.count(row, in(report.Green)) == 0 {
					t.Errorf("%s: style %d skips row %d", name, style, row)
				}
			}
		}
	}
}

func TestBrailleIsOnlyWhereItIsWanted(t *testing.T) {
	ascii := paint.New(lipgloss.NewRenderer(io.Discard), true)
	ascii.Braille = true
	for _, c := range []struct {
		p                *paint.Painter
		wholeCells, want bool
	}{{dots, false, true}, {dots, true, false}, {boxes, false, false}, {ascii, false, false}} {
		f := figure(series(report.Line, report.Blue, 1, 3, 2))
		f.WholeCells = c.wholeCells
		text := strings.Join(Draw(c.p, f, paint.Size{Width: 40, Height: 7}), "\n")
		if strings.ContainsFunc(text, func(r rune) bool { return cell{glyph: r}.dotted() }) != c.want || strings.Contains(text, "?") {
			t.Errorf("want Braille %t:\n%s", c.want, text)
		}
	}
}

// BenchmarkDraw draws three paths of 2,000 points as the largest usual window shows them.
func BenchmarkDraw(b *testing.B) {
	path := make([]float64, 2000)
	for i := range path {
		path[i] = 50 + 40*math.Sin(float64(i)/99) + 5*math.Sin(float64(i))
	}
	f := figure(series(report.Area, report.Orange, path...), series(report.Line, report.Blue, path...),
		series(report.Heavy, report.Violet, path...))
	for name, p := range painters {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Draw(p, f, paint.Size{Width: 126, Height: 43})
			}
		})
	}
}

func TestAwkwardValuesFillTheirBoxExactly(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for _, values := range [][]float64{
		nil, {0}, {3, 3, 3}, {nan, nan}, {inf, 1, -inf, 2}, {1e-320, 2e-320}, {-1e300, 1e300}, {1e15, 1e15 + 1},
		{-1e17, -1e17}, {-500.001, -500}, {0, -1e-12},
	} {
		for style := report.Line; style <= report.Breach; style++ {
			for _, size := range []paint.Size{{}, {Width: 9, Height: 4}, {Width: 40, Height: 8}, {Width: 90, Height: 25}} {
				for _, log := range []bool{false, true} {
					f := report.Figure{
						X: report.Axis{Log: log}, Y: report.Axis{Log: log}, Rules: []report.Rule{{Name: "k*", At: nan, Vertical: true}},
						Series: []report.Series{{Style: style, X: values, Y: values, Low: values, High: values}},
					}
					for _, p := range painters {
						lines := Draw(p, f, size)
						if text := strings.Join(lines, ""); len(lines) != size.Height ||
							ansi.StringWidth(text) != size.Width*size.Height || strings.Contains(text, "NaN") {
							t.Fatalf("%v in style %d at %v:\n%s", values, style, size, strings.Join(lines, "\n"))
						}
					}
				}
			}
		}
	}
}

func TestALegendStaysWholeInASmallChart(t *testing.T) {
	f := figure(series(report.Heavy, report.Blue, 1, 2), series(report.Dashed, report.Green, 2, 2))
	f.Title, f.Series[0].Name, f.Series[1].Name = "A title that takes most of the room", "arrivals", "service"
	for height := LeastHeight + 1; height <= roomyHeight; height++ {
		if text := strings.Join(Draw(dots, f, paint.Size{Width: 53, Height: height}), "\n"); !strings.Contains(text,
			"━ arrivals  ╌ service") {
			t.Errorf("\n%s", text)
		}
	}
}

func TestAnIntervalShowsOnlyIfItIsLongerThanItsMarker(t *testing.T) {
	for halfWidth, want := range map[float64]bool{0.1: false, 1: true} {
		s := series(report.Marks, report.Blue, 1.5)
		s.Low, s.High = []float64{1.5 - halfWidth}, []float64{1.5 + halfWidth}
		f := figure(s)
		f.Y.Max = 4
		if text := strings.Join(Draw(dots, f, paint.Size{Width: 40, Height: 7}), "\n"); strings.ContainsAny(text, "┬┴") != want {
			t.Errorf("\n%s", text)
		}
	}
}

func TestLongNamesLeaveRoomForTheScale(t *testing.T) {
	f := report.Figure{X: report.Axis{Label: "P(Q > b)", Min: 1, Max: 2}, Y: report.Axis{Names: []string{"dominating  5.401e-04"}}}
	if lines := Draw(dots, f, paint.Size{Width: 53, Height: 7}); !strings.Contains(lines[6], "P(Q > b)") ||
		!strings.Contains(lines[6], "2.0") {
		t.Errorf("the axis is %s", lines[6])
	}
}
