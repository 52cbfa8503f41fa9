package tui

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/chart"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

// historyScreen lists the finished runs, and sets the pinned ones side by side.
type historyScreen struct {
	*bench
	selected, first int
}

func (h *historyScreen) follow() { h.selected = clamp(h.selected, len(h.history.runs)) }

func (h *historyScreen) hold(bool) {}

func (h *historyScreen) commands() []command {
	if len(h.history.runs) == 0 {
		return nil
	}
	at := clamp(h.selected, len(h.history.runs))
	chosen := &h.history.runs[at]
	return []command{
		onSteps("↑↓", "select", "select a run", func(steps int) { h.selected = clamp(h.selected+steps, len(h.history.runs)) }, listSteps),
		on("m", "pin", "pin it, to compare and export", func() { chosen.pinned = !chosen.pinned }),
		on("enter", "restore", "restore its scenario", func() {
			h.change(chosen.Scenario)
			h.setup.Screen, h.setup.View, h.selected = "", "", 0
		}),
		on("d", "delete", "delete it from the list", func() {
			h.history.runs = slices.Delete(h.history.runs, at, at+1)
		}, "d", "delete"),
	}
}

func (h *historyScreen) pinned() []run {
	return slices.DeleteFunc(slices.Clone(h.history.runs), func(r run) bool { return !r.pinned })
}

func scenarios(runs []run) []sim.Scenario {
	all := make([]sim.Scenario, len(runs))
	for i, r := range runs {
		all[i] = r.Scenario
	}
	return all
}

func (r run) name(among []sim.Scenario) string {
	return cmp.Or(strings.Join(describe(r.Scenario, among), ", "), r.Scenario.Model)
}

// document is the pinned runs, or all of them if none is.
func (h *historyScreen) document() (report.Document, bool) {
	runs := h.pinned()
	if len(runs) == 0 {
		runs = h.history.runs
	}
	if len(runs) == 0 {
		return report.Document{}, false
	}
	among := scenarios(runs)
	names, results := make([]string, len(runs)), make([]sim.Result, len(runs))
	for i, r := range runs {
		names[i], results[i] = fmt.Sprintf("#%d %s", r.number, r.name(among)), r.Result
	}
	return report.Runs(names, results), true
}

func (h *historyScreen) view(size paint.Size) []string {
	runs := h.history.runs
	if len(runs) == 0 {
		return h.Box(paint.Frame{Title: "Finished runs"}, []string{h.In(paint.Faint, "Each run that finishes is kept here.")}, size)
	}
	var below []string
	if pins := len(h.pinned()); pins > 0 {
		d, _ := h.document()
		figure := d.Views[0].Figures[0]
		figure.Title = "Pinned runs"
		below = chart.Draw(h.Painter, figure, size.Rows(min(max(pins+2, 4), size.Height/2)))
	}
	size = size.Rows(size.Height - len(below))
	from, to := window(&h.first, h.selected, len(runs), size.Inner().Height-1)
	table, among := [][]string{{"   run", "P(Q > b)", "time", "what differs"}}, scenarios(runs)
	for i, r := range runs[from:to] {
		marks, estimate := []rune("  "), report.Brief(r.Estimate)
		if from+i == h.selected {
			marks[0] = '›'
		}
		if r.pinned {
			marks[1] = '●'
		}
		if len(r.Warnings) > 0 {
			estimate += " !"
		}
		table = append(table, []string{fmt.Sprintf("%s #%d", string(marks), r.number), estimate, report.Seconds(r.Seconds), r.name(among)})
	}
	lines := h.table(table)
	if at := 1 + h.selected - from; at >= 1 && at < len(lines) {
		lines[at] = h.In(paint.Accent, lines[at])
	}
	return append(h.Box(paint.Frame{Title: "Finished runs", BottomRight: h.In(paint.Faint, more(from, to, len(runs)))}, lines, size), below...)
}
