package tui

import (
	"fmt"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

// View implements [tea.Model].
func (m *model) View() string {
	const leastWidth, leastHeight = 36, 9
	if m.size.Width < leastWidth || m.size.Height < leastHeight {
		return strings.Join(m.Block(m.glimpse(), m.size), "\n")
	}
	room := m.size.Rows(m.size.Height - 2)
	body := m.body(room)
	if m.dialog != nil {
		over := m.dialog.view(room)
		body = append(body[:max(0, len(body)-len(over))], over...)
	}
	return strings.Join(slices.Concat([]string{m.header()}, body[:room.Height], []string{m.footer()}), "\n")
}

// glimpse is all that a tiny window shows.
func (m *model) glimpse() []string {
	lines := []string{"working…"}
	if m.estimate.has {
		lines = m.Wrap(paint.Strong, report.Brief(m.estimate.value.Estimate), m.size.Width)
		lines = append(lines, m.remarks(m.estimate.value.Warnings, nil, m.size.Width)...)
	}
	return slices.Insert(lines, 1, m.form.strip(m.size.Width)...)
}

func (m *model) body(room paint.Size) []string {
	// The other screens have tables, which need the room more than the form does.
	leastFormWidth := 78
	if m.screenIndex() == 0 {
		leastFormWidth = 60
	}
	above := m.banner.view(room)
	room = room.Rows(room.Height - len(above))
	switch width := formWidth(room.Width); {
	case !m.usesForm():
		return append(above, m.Block(m.screen().view(room), room)...)
	case m.formHidden || room.Width < leastFormWidth:
		strip := m.form.strip(room.Width)
		strip = strip[:min(len(strip), room.Height/2)]
		room = room.Rows(room.Height - len(strip))
		return slices.Concat(above, m.screen().view(room), m.Block(strip, room.Rows(len(strip))))
	default:
		return append(above, paint.Beside(m.form.view(room.Columns(width)), m.screen().view(room.Columns(room.Width-width)))...)
	}
}

func formWidth(total int) int {
	switch {
	case total >= 120:
		return 34
	case total >= 78:
		return 27
	}
	return 24
}

// header names every screen if it can, or else the one in view.
func (m *model) header() string {
	var line string
	for _, gap := range []string{"  ", "", "brief"} {
		line = m.In(paint.Strong, "burstlab") + strings.TrimSuffix(gap, "brief")
		for i, name := range sim.Screens() {
			number, title := fmt.Sprint(i+1), strings.ToUpper(name[:1])+name[1:]
			switch {
			case i == m.screenIndex():
				line += " " + m.In(paint.Accent, "["+number+" "+title+"]")
			case gap == "brief":
				line += " " + m.In(paint.Faint, number)
			default:
				line += " " + gap[:len(gap)/2] + m.In(paint.Faint, number) + " " + title + gap[:len(gap)/2]
			}
		}
		if m.Width(line) <= m.size.Width {
			break
		}
	}
	return m.Fit(line, m.size.Width)
}

func (m *model) footer() string {
	always := m.In(paint.Accent, "?") + " help  " + m.In(paint.Accent, "q") + " quit"
	commands := m.commands()
	switch {
	case m.notice != "":
		return m.Fit(m.In(paint.Strong, m.notice), m.size.Width)
	case m.dialog != nil:
		commands, always = m.dialog.commands(), ""
	case m.form.editor != nil:
		commands, always = m.form.editCommands(), ""
	}
	hints := m.hints(commands)
	if m.paused {
		hints = slices.Insert(hints, 0, m.In(paint.Warning, "PAUSED"))
	}
	room := m.size.Width - m.Width(always)
	return m.Fit(m.Join(room-2, "  ", hints...), room) + always
}
