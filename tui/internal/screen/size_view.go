package screen

import (
	"slices"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/chart"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

// View implements [Screen].
func (s *Size) View(p *paint.Painter, size paint.Size) []string {
	const frameRows, maxUsualRows = 2, 12
	frame := paint.Frame{Title: "Target " + s.sizing.Key.Target, BottomLeft: p.Hint("enter", "set "+s.in.Knob.Label) + "  " + p.Hint("t", "set target")}
	switch {
	case s.sizing.Err != nil:
		return readout(p, frame, p.Warnings(size.Inner().Width, s.sizing.Err.Error()), size)
	case s.sizing.Done:
		frame.TopRight = doneMark(p)
	default:
		frame.TopRight = p.In(paint.Faint, "working…")
	}
	summary, details := s.answer(p, size.Inner().Width)
	if size.Height < 2*goodChartHeight || (s.sizing.Done && len(s.curved.Curve) == 0) {
		return readout(p, frame, append(summary, details...), size)
	}
	// The box has a fixed share, so that the chart stays put, and more only to show a warning.
	box := size.Rows(min(max(min(2*size.Height/5, maxUsualRows), len(summary)+frameRows), size.Height-goodChartHeight))
	figures := []report.Figure{{}}
	if len(s.curved.Curve) > 0 {
		figures = figuresOf(report.Size(s.curved), "curve")
	}
	// The box names the target, so the title can leave room for the unit of the service.
	figures[0].Title = "Service against buffer"
	return append(readout(p, frame, append(summary, details...), box), chart.Stack(p, figures, size.Rows(size.Height-box.Height))...)
}

// answer is the sizing in words. The summary is what no user should miss: the
// value, its meaning, what the trace itself needs, and the warnings.
func (s *Size) answer(p *paint.Painter, width int) (summary, details []string) {
	if !s.sizing.Has {
		return nil, nil
	}
	z, ink := s.sizing.Value, paint.Strong
	if s.sizing.Stale {
		ink = paint.Faint
	}
	d := report.Size(z)
	summary = slices.Concat(
		p.Wrap(ink, d.Headline, width), p.Wrap(paint.Plain, d.Meaning, width),
		p.Wrap(paint.Of(report.Green), replayWords(z), width), p.Warnings(width, d.Warnings...),
	)
	return summary, append(p.Facts(d.Facts, width), p.Notes(width, d.Notes...)...)
}

// replayWords says what the trace needs with no model, or nothing if there is no trace.
func replayWords(z sim.Sizing) string {
	if !z.ReplayValue.Exists() {
		return ""
	}
	s, value := z.Scenario, float64(z.ReplayValue)
	need := s.ShowRate(value)
	switch z.Solve {
	case "sources":
		return "Copies of the trace itself allow " + report.Count(int64(value)) + "."
	case "buffer":
		need = s.ShowWork(value)
	case "delay":
		need = s.ShowSlots(value)
	}
	if s.Sources > 1 {
		return "Copies of the trace itself need " + need + "."
	}
	return "The trace itself needs " + need + "."
}
