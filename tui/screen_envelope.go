package tui

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/chart"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

type envelopeKey struct {
	scenario sim.Scenario
	held     bool
}

// envelopeScreen scrolls a queue under its DBAF, and counts the crossings.
type envelopeScreen struct {
	*bench
	allocation task[envelopeKey, sim.Allocation]
	atPeak     bool
	scrolled   int // columns
}

func (e *envelopeScreen) follow() {
	key := envelopeKey{e.setup.Scenario, e.atPeak}
	e.allocation.follow(e.bench, key, func(ctx context.Context, opts sim.Options[sim.Allocation]) (sim.Allocation, error) {
		return sim.Allocate(ctx, key.scenario, key.held, opts)
	})
}

func (e *envelopeScreen) hold(held bool) { e.allocation.hold(held) }

// live reports whether the view is the one that scrolls.
func (e *envelopeScreen) live() bool {
	return e.allocation.has && e.setup.View != "single" && e.setup.View != "arrivals"
}

func (e *envelopeScreen) advance(columns int) { e.scrolled = max(0, e.scrolled+columns) }

func (e *envelopeScreen) commands() []command {
	word := "hold peak"
	if e.atPeak {
		word = "release"
	}
	d, _ := e.document()
	return append(e.viewCommand(d),
		on("h", word, "hold ξ at its peak, or let it fall", func() { e.atPeak = !e.atPeak }),
		onSteps(", .", "step", "pause, and step back or on", func(steps int) { e.paused = true; e.advance(steps) }, map[string]int{",": -1, ".": 1}),
	)
}

func (e *envelopeScreen) document() (report.Document, bool) {
	if !e.allocation.has {
		return report.Document{}, false
	}
	return e.shown(report.Envelope(e.allocation.value)), e.allocation.fresh()
}

func (e *envelopeScreen) view(size paint.Size) []string {
	if !e.allocation.has {
		return e.waiting("Envelope", e.allocation.err, size)
	}
	d, _ := e.document()
	lines := e.readings(d, size.Inner().Width)
	below := min(len(lines)+2, size.Height-chart.LeastHeight-2)
	if below < 5 {
		below = 0
	}
	above := size.Rows(size.Height - below)
	figure := d.Views[0].Figures[0]
	if e.live() {
		figure = e.scrolling(above)
	}
	frame := paint.Frame{Title: "Time above it", TopRight: "busy period " + d.Facts[0].Value}
	return append(chart.Draw(e.Painter, figure, above), e.readout(frame, lines, size.Rows(below))...)
}

// readings are the crossing rates, what theory says of them, and what they cost in buffer.
func (e *envelopeScreen) readings(d report.Document, width int) []string {
	a := e.allocation.value
	_, _, buffer := a.Scenario.Totals()
	amount := func(x sim.Number) string {
		if !x.Exists() {
			return "…"
		}
		rounded, _ := strconv.ParseFloat(fmt.Sprintf("%.3g", x), 64) // it was just printed
		return a.Scenario.ShowWork(rounded)
	}
	cost := fmt.Sprintf("Allocation: mean %s, peak %s; fixed b %s", amount(a.MeanAllocation), amount(a.PeakAllocation), amount(sim.Number(buffer)))
	return slices.Concat(e.table(d.Table), e.Wrap(paint.Faint, d.Notes[0], width), e.Wrap(paint.Plain, cost, width))
}

// scrolling gives every column the same number of points, so that the picture
// moves without shimmering, and keeps one vertical range for the whole path.
func (e *envelopeScreen) scrolling(size paint.Size) report.Figure {
	const columnsPerInterval, sampled = 20, 997
	a := e.allocation.value
	var heights []float64
	for i := range sampled {
		heights = append(heights, a.Allocated[i*len(a.Allocated)/sampled])
	}
	slices.Sort(heights)
	frame := report.LiveQueue(a, 0, 0)
	frame.Y.Max = max(1.2*heights[sampled*9/10], 1.3*float64(a.Envelope.DBAFPeak))
	columns := chart.Columns(e.Painter, frame, size)
	each := int(math.Ceil(a.Interval / a.Stride / float64(max(columnsPerInterval, columns/4))))
	from := e.scrolled % max(1, len(a.Queue)/each-columns) * each
	f := report.LiveQueue(a, from, columns*each)
	f.X.Min = (float64(from) + float64(each+1)/2) * a.Stride
	f.X.Max, f.Y = f.X.Min+float64((columns-1)*each)*a.Stride, frame.Y
	return f
}
