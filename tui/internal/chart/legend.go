package chart

import (
	"strings"

	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

const (
	legendGap      = "  "
	maxLegendLines = 2
)

var lineSamples = [...]rune{report.Line: '─', report.Heavy: '━', report.Dashed: '╌', report.Dotted: '·'}

// legendEntries returns a sample and a name for each series. A lone curve needs none, as the
// title names it, unless it is dashed like a limit or marks a fault.
func (l layout) legendEntries() (entries []string) {
	areas, legend := 0, l.figure.Legend()
	if len(legend) == 1 && legend[0].Marker < report.Cross && legend[0].Style != report.Dashed {
		return nil
	}
	for _, s := range legend {
		if s.Style == report.Area {
			areas++
		}
		entries = append(entries, l.In(paint.Of(s.Colour), string(l.sample(s, areas > 1)))+" "+s.Name)
	}
	return entries
}

// sample stands for a series in the legend. Without colour, an area in front of another is known by lying low.
func (l layout) sample(s report.Series, inFront bool) rune {
	tall, low, band := '▆', '▂', '░'
	if l.braille {
		tall, low, band = '⣿', '⣤', '⢕'
	}
	switch {
	case int(s.Style) < len(lineSamples):
		return lineSamples[s.Style]
	case s.Style == report.Area && inFront:
		return low
	case s.Style == report.Area:
		return tall
	case s.Style == report.Band:
		return band
	}
	return markers[s.Marker]
}

// splitLegend fills up to maxLines lines with entries, until the rest fit in the room that the frame has for them.
func (l layout) splitLegend(room, maxLines int) (lines []string, inFrame string) {
	entries := l.legendEntries()
	for len(lines) < maxLines && l.Width(strings.Join(entries, legendGap)) > max(room, 0) {
		taken := 1
		for taken < len(entries) && l.Width(strings.Join(entries[:taken+1], legendGap)) <= l.size.Inner().Width {
			taken++
		}
		lines, entries = append(lines, strings.Join(entries[:taken], legendGap)), entries[taken:]
	}
	return lines, l.Join(room, legendGap, entries...)
}

// tightLegend goes beside the title if it can. A chart with rows to spare gives them up
// to keep the vertical axis's name there; one with few does so only to keep every entry.
func (l layout) tightLegend() (lines []string, inFrame string) {
	const spareRowsPerLine = 3
	room, spare := l.size.Width-edgeWidth-l.Width(l.figure.Title), l.size.Height-LeastHeight
	if spare < spareRowsPerLine {
		return l.splitLegend(room, min(spare, 1))
	}
	return l.splitLegend(room-l.Width(l.verticalName()+legendGap), min(spare/spareRowsPerLine, maxLegendLines))
}
