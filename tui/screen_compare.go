package tui

import (
	"context"
	"slices"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/chart"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

// compareScreen races every estimator that applies.
type compareScreen struct {
	*bench
	race task[sim.Scenario, sim.Comparison]
}

func (c *compareScreen) follow() {
	s := c.setup.Scenario
	s.Estimator = "auto"
	c.race.follow(c.bench, s, func(ctx context.Context, opts sim.Options[sim.Comparison]) (sim.Comparison, error) {
		return sim.Compare(ctx, s, opts)
	})
}

func (c *compareScreen) hold(held bool) { c.race.hold(held) }

func (c *compareScreen) demandsProcessors() bool { return c.race.running() }

func (c *compareScreen) commands() []command { return nil }

func (c *compareScreen) document() (report.Document, bool) {
	return report.Compare(c.race.value), c.race.fresh()
}

func (c *compareScreen) view(size paint.Size) []string {
	if !c.race.has {
		return c.waiting("Compare", c.race.err, size)
	}
	d, _ := c.document()
	figure, width := d.Views[0].Figures[0], size.Inner().Width
	// In a narrow window the estimates go beside their intervals, and then the counts go.
	d.Table[0][3] = "runs"
	for _, column := range []int{1, 2} {
		if slices.ContainsFunc(c.table(d.Table), func(line string) bool { return c.Width(line) > width }) {
			dropColumn(d.Table, column, len(d.Table[0]))
		}
	}
	if d.Table[0][1] != "estimate" && width >= 48 {
		cells := make([][]string, len(figure.Y.Names))
		for i, e := range c.race.value.Results {
			cells[i] = []string{figure.Y.Names[i], report.Value(e.Estimate)}
		}
		figure.Y.Names = report.Align(cells)
	}
	// The chart takes what the table and a few lines under it leave.
	rows := len(figure.Y.Names)
	above := min(max(rows+2, size.Height-rows-6), max(12, 2*rows+4), 2*size.Height/3)
	lines := append(c.table(d.Table), c.remarks(d.Warnings, []string{"vs crude: how many times sooner it reaches any precision."}, width)...)
	frame := paint.Frame{Title: "Equal time: " + report.Seconds(c.race.value.SecondsEach) + " each", TopRight: c.In(paint.Of(report.Green), "done")}
	if n := c.race.value.Scenario.Replications; n > 0 {
		frame.Title = report.Count(n) + " replications each"
	}
	if c.race.running() {
		frame.TopRight = "racing…"
	}
	return append(chart.Draw(c.Painter, figure, size.Rows(above)), c.readout(frame, lines, size.Rows(size.Height-above))...)
}

// dropColumn takes a column out of the rows that have all of them.
func dropColumn(table [][]string, column, columns int) {
	for i, row := range table {
		if len(row) == columns {
			table[i] = slices.Delete(row, column, column+1)
		}
	}
}
