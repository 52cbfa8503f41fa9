package tui

import (
	"slices"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/chart"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

// pathsScreen sets typical queue paths beside those that overflow.
type pathsScreen struct {
	*bench
	paths task[sim.Scenario, report.Document]
}

func (p *pathsScreen) follow() { followPaths(p.bench, &p.paths, 3) }

func (p *pathsScreen) hold(bool) {}

func (p *pathsScreen) commands() []command { return p.viewCommand(p.paths.value) }

func (p *pathsScreen) document() (report.Document, bool) {
	return p.shown(p.paths.value), p.paths.fresh()
}

func (p *pathsScreen) view(size paint.Size) []string {
	if !p.paths.has {
		return p.waiting("Queue paths", p.paths.err, size)
	}
	const rowsForSeveral = 14
	figures := slices.Clone(p.shown(p.paths.value).Views[0].Figures)
	for i, f := range figures {
		// In a few rows, further paths only tangle with the first.
		if len(f.Rules) > 0 && size.Height/len(figures) < rowsForSeveral {
			figures[i].Series = slices.DeleteFunc(slices.Clone(f.Series), func(s report.Series) bool { return s.Style == report.Line })
		}
	}
	return chart.Stack(p.Painter, figures, size)
}
