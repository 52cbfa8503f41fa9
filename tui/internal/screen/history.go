package screen

import (
	"fmt"
	"slices"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/chart"
	"github.com/burstlab/burstlab/tui/internal/keys"
	"github.com/burstlab/burstlab/tui/internal/paint"
	"github.com/burstlab/burstlab/tui/internal/widget"
)

// HistoryHost is what the History screen may change.
type HistoryHost interface {
	SetScenario(s sim.Scenario)
	SetScreen(name string)
}

// History lists the finished runs, and draws the pinned ones, or else the latest, on a common axis.
type History struct {
	host     HistoryHost
	log      runLog
	selected widget.Selection
}

// NewHistory returns an empty History screen.
func NewHistory(host HistoryHost) *History { return &History{host: host} }

// Add records a finished run.
func (s *History) Add(r sim.Result) { s.log.add(r) }

// Sync implements [Screen].
func (s *History) Sync(Input) { s.selected.Move(0, len(s.log.runs)) }

// SetPaused implements [Screen]. It has no work.
func (s *History) SetPaused(bool) {}

// Commands implements [Screen].
func (s *History) Commands() []keys.Command {
	if len(s.log.runs) == 0 {
		return nil
	}
	at := s.selected.Index
	chosen := &s.log.runs[at]
	return []keys.Command{
		keys.OnList("select", "select a run", func(steps int) { s.selected.Move(steps, len(s.log.runs)) }),
		keys.On("m", "pin", "pin it, to compare and export", func() { chosen.pinned = !chosen.pinned }),
		keys.On("enter", "restore", "restore its scenario", func() {
			s.host.SetScenario(chosen.Scenario)
			s.host.SetScreen("estimate")
			s.selected = widget.Selection{}
		}),
		keys.On("d", "delete", "delete it from the list", func() { s.log.runs = slices.Delete(s.log.runs, at, at+1) }, "d", "delete"),
	}
}

// Document implements [Screen]. It is the pinned runs, or all of them if none is.
func (s *History) Document() (report.Document, bool) {
	runs := s.log.pinned()
	if len(runs) == 0 {
		runs = s.log.runs
	}
	if len(runs) == 0 {
		return report.Document{}, false
	}
	return runsDocument(runs), true
}

// View implements [Screen].
func (s *History) View(p *paint.Painter, size paint.Size) []string {
	const frameAndHeading, chartFrame = 3, 4
	runs := s.log.runs
	if len(runs) == 0 {
		return p.Box(paint.Frame{Title: "Finished runs"}, []string{p.In(paint.Faint, "Each run that finishes is kept here.")}, size)
	}
	if size.Height < 2*chart.LeastHeight {
		return s.list(p, size)
	}
	// The list takes what it needs, up to half, and the chart has the rest.
	above := min(len(runs)+frameAndHeading, size.Height/2)
	below := size.Rows(size.Height - above)
	drawn, title := s.log.pinned(), "Pinned runs"
	if len(drawn) == 0 {
		drawn, title = runs, "The latest runs"
	}
	figure := runsDocument(drawn[:min(len(drawn), below.Height-chartFrame)]).Views[0].Figures[0]
	figure.Title = title
	return append(s.list(p, size.Rows(above)), chart.Draw(p, figure, below)...)
}

func (s *History) list(p *paint.Painter, size paint.Size) []string {
	runs := s.log.runs
	from, to := s.selected.Window(len(runs), size.Inner().Height-1)
	table, among := [][]string{{"   run", "estimate", "time", "what differs"}}, scenarios(runs)
	for i, r := range runs[from:to] {
		marks, estimate := []rune("  "), report.Brief(r.Estimate)
		if from+i == s.selected.Index {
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
	lines := p.Table(table)
	if at := 1 + s.selected.Index - from; at >= 1 && at < len(lines) {
		lines[at] = p.In(paint.Accent, lines[at])
	}
	return p.Box(paint.Frame{Title: "Finished runs", BottomRight: p.In(paint.Faint, widget.More(from, to, len(runs)))}, lines, size)
}
