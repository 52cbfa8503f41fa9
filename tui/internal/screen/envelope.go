package screen

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/chart"
	"github.com/burstlab/burstlab/tui/internal/keys"
	"github.com/burstlab/burstlab/tui/internal/paint"
	"github.com/burstlab/burstlab/tui/internal/task"
)

// EnvelopeHost is what the Envelope screen may change.
type EnvelopeHost interface {
	ViewSetter
	Pause()
}

type envelopeKey struct {
	scenario sim.Scenario
	held     bool
}

// Envelope scrolls a queue under its DBAF, and counts the crossings.
type Envelope struct {
	runner     task.Runner
	host       EnvelopeHost
	view       string
	axes       *chart.Steady
	allocation task.Task[envelopeKey, sim.Allocation]
	held       bool // ξ stays at its peak until the restart
	scrolled   int  // columns
}

// NewEnvelope returns the Envelope screen.
func NewEnvelope(runner task.Runner, host EnvelopeHost) *Envelope {
	return &Envelope{runner: runner, host: host}
}

// Sync implements [Screen].
func (s *Envelope) Sync(in Input) {
	s.view, s.axes = in.Setup.View, in.Axes
	key := envelopeKey{in.Setup.Scenario, s.held}
	s.allocation.Sync(s.runner, key, func(ctx context.Context, opts sim.Options[sim.Allocation]) (sim.Allocation, error) {
		return sim.Allocate(ctx, key.scenario, key.held, opts)
	})
}

// SetPaused implements [Screen].
func (s *Envelope) SetPaused(paused bool) { s.allocation.SetPaused(paused) }

// Animating implements [Animated]. Only the live view scrolls.
func (s *Envelope) Animating() bool {
	return s.allocation.Has && s.view != "single" && s.view != "arrivals"
}

// Advance implements [Animated].
func (s *Envelope) Advance() { s.scrolled++ }

// Commands implements [Screen].
func (s *Envelope) Commands() []keys.Command {
	hint := "hold peak"
	if s.held {
		hint = "release"
	}
	step := func(columns int) {
		s.host.Pause()
		s.scrolled = max(0, s.scrolled+columns)
	}
	d, _ := s.Document()
	return append(nextViewCommand(s.host, d.Views),
		keys.On("h", hint, "hold ξ at its peak, or not", func() { s.held = !s.held }).HintIf(s.Animating()),
		keys.OnSteps(", .", "step", "pause, and step back or on", step, map[string]int{",": -1, ".": 1}).HintIf(s.Animating()),
	)
}

// Document implements [Screen].
func (s *Envelope) Document() (report.Document, bool) {
	if !s.allocation.Has {
		return report.Document{}, false
	}
	return showing(report.Envelope(s.allocation.Value), s.view), s.allocation.Fresh()
}

// View implements [Screen].
func (s *Envelope) View(p *paint.Painter, size paint.Size) []string {
	if !s.allocation.Has {
		return placeholder(p, "Envelope", s.allocation.Err, size)
	}
	d, _ := s.Document()
	a, width := s.allocation.Value, captionWidth(size)
	lines := p.Wrap(paint.Plain, fmt.Sprintf("ξ peaks at %s; the busy period is %s.",
		roundWork(a, a.Envelope.DBAFPeak), roundSlots(a, a.Envelope.BusyPeriod)), width)
	if s.Animating() {
		lines = slices.Concat(p.Table(d.Table), p.Notes(width, d.Notes...), p.Wrap(paint.Plain, allocationCost(a), width))
	}
	below := size.Rows(min(len(lines), 2*size.Height/5))
	above := size.Rows(size.Height - below.Height)
	figure := d.Views[0].Figures[0]
	if s.Animating() {
		figure = s.scrolling(p, above)
	} else {
		figure = holding(s.axes, s.allocation.Fresh())(figure)
	}
	return append(chart.Draw(p, figure, above), caption(p, lines, below)...)
}

// allocationCost sets the buffer that the DBAF takes against the fixed one.
func allocationCost(a sim.Allocation) string {
	_, _, buffer := a.Scenario.Totals()
	return fmt.Sprintf("Allocation: mean %s, peak %s; fixed buffer %s",
		roundWork(a, a.MeanAllocation), roundWork(a, a.PeakAllocation), a.Scenario.ShowWork(buffer))
}

func roundWork(a sim.Allocation, x sim.Number) string {
	if !x.Exists() {
		return "…"
	}
	return a.Scenario.ShowWork(threeDigits(x))
}

func roundSlots(a sim.Allocation, x sim.Number) string { return a.Scenario.ShowSlots(threeDigits(x)) }

func threeDigits(x sim.Number) float64 {
	rounded, _ := strconv.ParseFloat(fmt.Sprintf("%.3g", float64(x)), 64) // it was just printed
	return rounded
}

// scrolling gives every column the same number of points, so that the picture
// moves without shimmering, and keeps one vertical range for the whole path.
func (s *Envelope) scrolling(p *paint.Painter, size paint.Size) report.Figure {
	const minColumnsPerInterval, intervalsInView = 20, 4
	a := s.allocation.Value
	frame := report.LiveQueue(a, 0, 0)
	frame.Y.Max = usualCeiling(a)
	frame.Y = holding(s.axes, s.allocation.Fresh())(frame).Y
	columns := chart.Columns(p, frame, size)
	each := int(math.Ceil(a.Interval / a.Stride / float64(max(minColumnsPerInterval, columns/intervalsInView))))
	from := s.scrolled % max(1, len(a.Queue)/each-columns) * each
	f := report.LiveQueue(a, from, columns*each)
	f.X.Min = (float64(from) + float64(each+1)/2) * a.Stride
	f.X.Max, f.Y = f.X.Min+float64((columns-1)*each)*a.Stride, frame.Y
	return f
}

// usualCeiling is a height that holds the allocation nine tenths of the time, and
// one whole ξ unless a finite buffer caps it, with some room above.
// The chart marks the rare peaks that it cuts.
func usualCeiling(a sim.Allocation) float64 {
	const samples, headroom = 997, 1.25 // a prime count does not fall into step with the restarts
	heights := make([]float64, samples)
	for i := range heights {
		heights[i] = a.Allocated[i*len(a.Allocated)/samples]
	}
	slices.Sort(heights)
	return headroom * min(max(heights[samples*9/10], float64(a.Envelope.DBAFPeak)), float64(a.PeakAllocation))
}
