package screen

import (
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/chart"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

// sizePanel is one of the things that can stand under the answer.
type sizePanel struct {
	name string
	draw func(*paint.Painter, paint.Size) []string
}

// View implements [Screen].
func (s *Size) View(p *paint.Painter, size paint.Size) []string {
	const frameRows, maxUsualRows, maxPanels = 2, 13, 2
	frame := paint.Frame{
		Title:      "Target " + s.sizing.Key.Target,
		BottomLeft: p.Hint("enter", "set "+s.in.Knob.Label) + "  " + p.Hint("t", "set target"),
	}
	switch {
	case s.sizing.Err != nil:
		return readout(p, frame, p.Warnings(size.Inner().Width, s.sizing.Err.Error()), size)
	case s.sizing.Done:
		frame.TopRight = doneMark(p)
	default:
		frame.TopRight = p.In(paint.Faint, "working…")
	}
	summary, details := s.answer(p, size.Inner().Width)
	panels := s.panels()
	if size.Height < 2*goodChartHeight || len(panels) == 0 {
		return readout(p, frame, append(summary, details...), size)
	}
	// The box has a fixed share, so that the charts stay put, and more only if the summary needs it.
	usual := min(2*size.Height/5, maxUsualRows)
	if s.sizing.Key.HasTrace() {
		usual = maxUsualRows
	}
	box := size.Rows(min(max(usual, len(summary)+frameRows), size.Height-goodChartHeight))
	lines := readout(p, frame, append(summary, details...), box)
	shown := min(len(panels), maxPanels, max(1, (size.Height-box.Height)/(goodChartHeight+1)))
	for i, panel := range panels[:shown] {
		lines = append(lines, panel.draw(p, size.Rows((size.Height-len(lines))/(shown-i)))...)
	}
	return lines
}

// answer is the sizing in words. The summary is what no user should miss: the value and
// the plan, what each means, and the warnings.
func (s *Size) answer(p *paint.Painter, width int) (summary, details []string) {
	if !s.sizing.Has {
		return nil, nil
	}
	ink := paint.Strong
	if s.sizing.Stale {
		ink = paint.Faint
	}
	d := report.Size(s.sizing.Value)
	summary = slices.Concat(
		p.Wrap(ink, d.Headline, width), p.Wrap(paint.Plain, d.Meaning, width),
		p.Wrap(paint.Of(report.Green), d.Advice, width), p.Doubts(width, d.Warnings...),
	)
	facts := slices.DeleteFunc(d.Facts, func(f report.Fact) bool { return f.Label == "parts need" }) // they have a chart
	if d.Advice != "" {
		return summary, append(p.Notes(width, d.Notes...), p.Facts(facts, width)...) // the first says what the plan leaves out
	}
	return summary, append(p.Facts(facts, width), p.Notes(width, d.Notes...)...)
}

// panels returns those that the question has, starting from the one that the user chose.
// Until the present sizing has one, the last sizing's stands in for it.
func (s *Size) panels() (panels []sizePanel) {
	table := func(name, title string, rows [][]string) {
		if rows != nil || !s.sizing.Done {
			panels = append(panels, sizePanel{name, func(p *paint.Painter, size paint.Size) []string {
				return p.Box(paint.Frame{Title: title}, p.Table(rows), size)
			}})
		}
	}
	if slices.ContainsFunc(s.sizing.Key.Scenario.Classes(), func(class sim.Scenario) bool { return class.Priority > 0 }) {
		table("levels", "Delay of each level, at the target", s.levels)
	}
	if s.sizing.Key.Solve == "delay" {
		table("delays", "Delay by share of the time", s.delays)
	}
	figure := func(name string, figures []report.Figure) {
		if len(figures) == 0 && s.sizing.Done {
			return
		}
		panels = append(panels, sizePanel{name, func(p *paint.Painter, size paint.Size) []string {
			if len(figures) == 0 {
				return placeholder(p, "", nil, size)
			}
			f := figures[0]
			f.Title, _, _ = strings.Cut(f.Title, " for ") // the box names the target, and the title needs room for the unit
			return chart.Draw(p, holding(s.in.Axes, s.sizing.Done)(f), size)
		}})
	}
	if s.sizing.Key.HasTrace() {
		figure("parts", s.parts)
	}
	figure("curve", s.curve)
	first := max(0, slices.IndexFunc(panels, func(p sizePanel) bool { return p.name == s.firstPanel }))
	return slices.Concat(panels[first:], panels[:first])
}

// keepPanels takes from the present sizing what it has so far.
func (s *Size) keepPanels() {
	var d report.Document
	var levels, delays [][]string
	if z := s.sizing.Value; s.sizing.Has {
		d, levels, delays = report.Size(z), report.LevelTable(z), report.DelayTable(z)
	}
	final := s.sizing.Done || !s.sizing.Has
	if parts := figuresOf(d, "parts"); parts != nil || final {
		s.parts = parts
	}
	if curve := figuresOf(d, "curve"); curve != nil || final {
		s.curve = curve
	}
	if levels != nil || final {
		s.levels = levels
	}
	if delays != nil || final {
		s.delays = delays
	}
}
