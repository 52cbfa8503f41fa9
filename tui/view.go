package tui

import (
	"slices"
	"strconv"
	"strings"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

// View implements [tea.Model].
func (m *model) View() string {
	const minWidth, minHeight = 36, 9 // for a header, a footer and a box
	if m.size.Width < minWidth || m.size.Height < minHeight {
		return strings.Join(m.painter.Block(m.tinyView(), m.size), "\n")
	}
	room := m.room()
	body := m.body(room)
	if d := m.modal.Dialog(); d != nil {
		over := d.View(m.painter, room)
		body = append(body[:max(0, len(body)-len(over))], over...)
	}
	return strings.Join(slices.Concat([]string{m.header()}, body[:room.Height], []string{m.footer()}), "\n")
}

// room is what the header and the footer leave.
func (m *model) room() paint.Size { return m.size.Rows(m.size.Height - 2) }

// tinyView is the estimate, the selected knob and any warnings.
func (m *model) tinyView() []string {
	p, width, lines := m.painter, m.size.Width, []string{"working…"}
	if r := m.estimate.Value; m.estimate.Has {
		lines = append(p.Wrap(paint.Strong, report.Brief(r.Estimate), width), p.Doubts(width, r.Warnings...)...)
	}
	return slices.Insert(lines, 1, m.form.Strip(p, width)...)
}

// The window widths at which the form changes.
const (
	narrowWindow   = 60 // below this it is one line on every screen
	standardWindow = 78 // below this, on the screens with tables, which need the room more
	wideWindow     = 120
)

func (m *model) body(room paint.Size) []string {
	p, minWidth := m.painter, standardWindow
	if m.session.screenName() == "estimate" {
		minWidth = narrowWindow
	}
	above := m.lesson.view(p, room)
	room = room.Rows(room.Height - len(above))
	switch width := formWidth(room.Width); {
	case !m.usesForm():
		return append(above, p.Block(m.screen().View(p, room), room)...)
	case m.formHidden || room.Width < minWidth:
		strip := m.form.Strip(p, room.Width)
		strip = strip[:min(len(strip), room.Height/2)]
		room = room.Rows(room.Height - len(strip))
		return slices.Concat(above, m.screen().View(p, room), p.Block(strip, room.Rows(len(strip))))
	default:
		return append(above, paint.Beside(m.form.View(p, room.Columns(width)), m.screen().View(p, room.Columns(room.Width-width)))...)
	}
}

func formWidth(window int) int {
	const narrow, standard, wide = 24, 27, 34
	switch {
	case window >= wideWindow:
		return wide
	case window >= standardWindow:
		return standard
	}
	return narrow
}

// header is the fullest one that fits. At the least it names the screen in view.
func (m *model) header() string {
	p := m.painter
	brand := p.In(paint.Strong, "burstlab")
	var named, numbered []string
	for i, name := range sim.Screens() {
		number, title := strconv.Itoa(i+1), capitalised(name)
		long, short := p.In(paint.Faint, number)+" "+title, p.In(paint.Faint, number)
		if name == m.session.screenName() {
			long = p.In(paint.Accent, "["+number+" "+title+"]")
			short = long
		}
		named, numbered = append(named, long), append(numbered, short)
	}
	for _, line := range []string{brand + "   " + strings.Join(named, "   "), brand + " " + strings.Join(named, " "),
		" " + strings.Join(named, " ")} {
		if p.Width(line) <= m.size.Width {
			return p.Fit(line, m.size.Width)
		}
	}
	return p.Fit(brand+" "+strings.Join(numbered, " "), m.size.Width)
}

func capitalised(word string) string { return strings.ToUpper(word[:1]) + word[1:] }

// footer is a notice, or else as many of the keys that matter now as fit.
func (m *model) footer() string {
	const gap = "  "
	p := m.painter
	commands, always := m.commands(), strings.Join([]string{p.Hint("g", "terms"), p.Hint("?", "help"), p.Hint("q", "quit")}, gap)
	switch {
	case m.session.notice != "":
		return p.Fit(p.In(paint.Strong, m.session.notice), m.size.Width)
	case m.modal.Dialog() != nil:
		commands, always = m.modal.Dialog().Commands(), ""
	case m.form.Editing():
		commands, always = m.form.Commands(), ""
	}
	line, room := "", m.size.Width-p.Width(always)
	if m.session.paused {
		line = p.In(paint.Warning, "PAUSED") + gap
	}
	for _, c := range commands {
		if help := c.Help(); help.Desc != "" {
			hint := p.Hint(help.Key, help.Desc) + gap
			if p.Width(line+hint) > room {
				break
			}
			line += hint
		}
	}
	return p.Fit(line, room) + always
}
