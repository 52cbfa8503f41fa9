package tui

import (
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

// picker is the list of presets, narrowed by what is typed.
type picker struct {
	*model
	all             []presets.Preset
	filter          *editor
	selected, first int
}

func (m *model) pick(filter string) {
	all, err := presets.List()
	if err != nil {
		m.tell(err.Error())
		return
	}
	m.dialog = &picker{model: m, all: all, filter: newEditor(filter)}
}

func (p *picker) matches() []presets.Preset {
	words := strings.Fields(strings.ToLower(p.filter.text()))
	return slices.DeleteFunc(slices.Clone(p.all), func(preset presets.Preset) bool {
		text := strings.ToLower(preset.Name + " " + preset.Group + " " + preset.Setup.Title)
		return slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, word) })
	})
}

func (p *picker) commands() []command {
	return []command{
		onSteps("↑↓", "select", "", func(steps int) { p.selected = clamp(p.selected+steps, len(p.matches())) }, listSteps),
		on("enter", "open", "", p.choose),
		on("esc", "cancel", "", p.closeDialog),
	}
}

func (p *picker) choose() {
	if matches := p.matches(); len(matches) > 0 {
		p.closeDialog()
		p.open(presets.Opened{Name: matches[p.selected].Name, Setup: matches[p.selected].Setup})
	}
}

func (p *picker) press(pressed tea.KeyMsg) {
	if !dispatch(p.commands(), pressed) {
		p.filter.press(pressed)
		p.selected = 0
	}
}

func (p *picker) view(room paint.Size) []string {
	const aboutRows = 3
	inner, matches, nameWidth := room.Inner(), p.matches(), 0
	for _, preset := range p.all {
		nameWidth = max(nameWidth, len(preset.Name)+2)
	}
	lines := []string{p.In(paint.Faint, "Type to narrow: ") + p.filter.view(p.Painter, inner.Width-16)}
	if len(matches) == 0 {
		return p.Box(paint.Frame{Title: "Presets and lessons"}, append(lines, "", "No preset has that in its name or title."), room)
	}
	rows := max(1, inner.Height-aboutRows-2)
	from, to := window(&p.first, p.selected, len(matches), rows)
	for i, preset := range matches[from:to] {
		line := " " + p.Fit(preset.Name, nameWidth) + p.In(paint.Faint, preset.Setup.Title)
		if from+i == p.selected {
			line = p.In(paint.Accent, "›"+p.Fit(preset.Name, nameWidth)) + p.In(paint.Strong, preset.Setup.Title)
		}
		lines = append(lines, line)
	}
	lines = append(p.Block(lines, inner.Rows(rows+1)), p.In(paint.Faint, more(from, to, len(matches))))
	lines = append(lines, p.Wrap(paint.Plain, matches[p.selected].Setup.About, inner.Width)...)
	return p.Box(paint.Frame{Title: "Presets and lessons"}, lines[:min(len(lines), inner.Height)], room)
}
