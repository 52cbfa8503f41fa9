package report

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim"
)

// Paths presents queue paths. Its views are "both", "overflow", "typical",
// "together" and, where the model has them, "cause" and "laws".
func Paths(p sim.Paths) Document {
	s, figures := p.Scenario, newPathFigures(p)
	d := Document{Headline: "Queue paths for " + overflowEvent(s), encode: jsonOf(p), subject: &subject{scenario: s}}
	d.repeatCaveat(s)
	d.add("likeliest time k*", showSlots(s, p.KStar))
	if p.KStar.Exists() {
		d.findings = "An overflow most likely takes k* = " + showSlots(s, p.KStar) + " to build up."
	}
	for _, class := range p.Shares {
		share := fmt.Sprintf("%.0f%% of the excess work", 100*max(class.Share, 0))
		d.add(Printable(class.Name), share)
		d.findings = strings.TrimSpace(d.findings + " " + class.Name + " brings " + share + ".")
	}
	d.Views = []View{
		{"both", []Figure{figures.typical, figures.overflow}},
		{"overflow", []Figure{figures.overflow}},
		{"typical", []Figure{figures.typical}},
		{"together", []Figure{figures.together}},
	}
	var insets []Figure
	for _, inset := range p.Insets {
		f := Figure{Title: inset.Title, X: Axis{Label: inset.XLabel, Tight: inset.XLabel == "slots"},
			Y: Axis{Label: inset.YLabel, Log: inset.LogY}}
		f.curves(Heavy, inset.Curves)
		insets = append(insets, f)
	}
	if len(insets) > 0 {
		d.Views = append(d.Views, View{"cause", []Figure{insets[0], figures.overflow}})
	}
	if len(insets) > 1 {
		d.Views = append(d.Views, View{"laws", insets[1:]})
	}
	return d
}

// pathFigures show the typical paths, the paths that overflow, and one of each kind together.
type pathFigures struct{ typical, overflow, together Figure }

func newPathFigures(p sim.Paths) pathFigures {
	s := p.Scenario
	_, _, buffer := s.Totals()
	typical := pathSeries("typical", Blue, p.Step, p.Typical)
	overflowing := pathSeries("overflowing", Orange, p.Step, p.Overflowing)
	likely := Series{Name: "most likely", Style: Heavy, Colour: Violet}.along(p.Step, p.Likely)
	figure := func(title string, series ...Series) Figure {
		f := Figure{Title: title, X: slotAxis(s), Y: workAxis(s, "queue")}
		f.Rules = []Rule{{Name: totalSymbol(s, "b"), At: buffer}}
		f.X.Tight = true // or a path would seem to drop to 0 at its end
		f.show(series...)
		f.Y.Max = queueAxisTop(buffer, f.Series)
		if asksDelay(s) && !s.FirstCome() {
			return asWaits(f, s)
		}
		return f
	}
	figures := pathFigures{
		typical:  figure("Typical paths", typical...),
		overflow: figure("Paths that overflow", append(slices.Clip(overflowing), likely)...),
		together: figure("Queue paths", slices.Concat(overflowing[:min(1, len(overflowing))], typical)...),
	}
	figures.overflow.Rules = append(figures.overflow.Rules, Rule{Name: "k*", At: float64(p.KStar), Vertical: true})
	return figures
}

// asWaits turns a figure of paths into time. Unless a link is first come at a constant speed,
// the paths for a delay are the wait times the mean service, which is no queue that one could see.
func asWaits(f Figure, s sim.Scenario) Figure {
	_, service, _ := s.Totals()
	scale := 1 / service
	f.Y.Label = "delay, slots"
	if s.Slot > 0 {
		scale, f.Y.Label = scale*s.Slot.Seconds()*1000, "delay, ms"
	}
	f.Y.Max, f.Rules = scale*f.Y.Max, []Rule{{Name: "d", At: scale * f.Rules[0].At}}
	f.Series = slices.Clone(f.Series)
	for i, series := range f.Series {
		f.Series[i].Y = floats.ScaleTo(make([]float64, len(series.Y)), scale, series.Y)
	}
	return f
}

// pathSeries fills the first path, and draws the others as lines.
func pathSeries(name string, colour Colour, step float64, paths [][]float64) (series []Series) {
	for _, path := range paths {
		series = append(series, Series{Name: name, Colour: colour}.along(step, path))
		series[0].Style = Area
	}
	return series
}

// queueAxisTop leaves room above the buffer, and holds the paths. It stops short of one
// that would press the buffer's level onto the axis: a chart marks what it cuts off.
func queueAxisTop(buffer float64, paths []Series) float64 {
	const minBuffers, maxBuffers = 1.25, 8
	top := minBuffers * buffer
	for _, path := range paths {
		top = max(top, slices.Max(path.Y))
	}
	if buffer > 0 && top > maxBuffers*buffer {
		// The filled path is the one that the eye follows, so it stays whole.
		return max(maxBuffers*buffer, slices.Max(paths[0].Y))
	}
	return top
}
