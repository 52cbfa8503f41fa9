// Package widget holds the workbench's general controls: a line editor, a list's
// selection, and each kind of [Dialog]. None of them knows about queues.
package widget

import (
	tea "github.com/charmbracelet/bubbletea"

	"github.com/burstlab/burstlab/tui/internal/keys"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

// Dialog takes every key while it is open. It covers the screen from the bottom up.
type Dialog interface {
	Commands() []keys.Command
	View(p *paint.Painter, room paint.Size) []string
}

// Typable is a dialog that takes as text the keys that none of its commands has.
type Typable interface{ TypeKey(pressed tea.KeyMsg) }

var _, _ Typable = (*Prompt)(nil), (*List)(nil)

// Panel is a dialog that is only looked at, so that a screen's number may close it.
type Panel interface {
	Dialog
	Dismissible() bool
}

var _, _ Panel = (*page)(nil), (*List)(nil)

// Modal holds the one dialog that is open, if any is.
type Modal struct{ dialog Dialog }

// Open shows a dialog in place of any other.
func (m *Modal) Open(d Dialog) { m.dialog = d }

// Close removes the dialog.
func (m *Modal) Close() { m.dialog = nil }

// Dialog returns the open dialog, or nil.
func (m *Modal) Dialog() Dialog { return m.dialog }

// Press gives a key to the open dialog.
func (m *Modal) Press(pressed tea.KeyMsg) {
	if d := m.dialog; !keys.Dispatch(d.Commands(), pressed) {
		if t, takesText := d.(Typable); takesText {
			t.TypeKey(pressed)
		}
	}
}

// Dismiss closes the dialog as esc would, if it is a [Panel] that allows that, and reports whether it has.
func (m *Modal) Dismiss() bool {
	panel, is := m.dialog.(Panel)
	return is && panel.Dismissible() && keys.Dispatch(panel.Commands(), tea.KeyMsg{Type: tea.KeyEsc})
}

// Sheet is a box as high as its lines, within the room.
func Sheet(p *paint.Painter, title string, lines []string, room paint.Size) []string {
	return p.Box(paint.Frame{Title: title}, lines, room.Rows(min(room.Height, len(lines)+2)))
}

// Confirm asks a question, and calls yes or no once it has closed.
func (m *Modal) Confirm(title, text string, yes, no func()) {
	m.Open(&question{m, title, text, yes, no})
}

type question struct {
	modal       *Modal
	title, text string
	yes, no     func()
}

func (q *question) Commands() []keys.Command {
	return []keys.Command{
		keys.On("y", "yes", "", func() { q.modal.Close(); q.yes() }, "y", "Y"),
		keys.On("n", "no", "", func() { q.modal.Close(); q.no() }, "n", "N", "esc"),
	}
}

func (q *question) View(p *paint.Painter, room paint.Size) []string {
	return Sheet(p, q.title, p.Wrap(paint.Plain, q.text+" (y/n)", room.Inner().Width), room)
}

// ShowPage opens text to read, which scrolls if it is long. It is laid out anew
// for each frame, so it may follow a run.
func (m *Modal) ShowPage(title string, lines func(width int) []string) {
	m.Open(&page{modal: m, title: title, lines: lines})
}

type page struct {
	modal *Modal
	title string
	lines func(width int) []string
	first int // line in view
}

func (g *page) Commands() []keys.Command {
	return []keys.Command{
		keys.OnList("scroll", "", func(steps int) { g.first += steps }),
		keys.On("esc", "close", "", g.modal.Close, "esc", "enter", "q", "?", "w"),
	}
}

func (g *page) Dismissible() bool { return true }

func (g *page) View(p *paint.Painter, room paint.Size) []string {
	lines, rows := g.lines(room.Inner().Width), room.Inner().Height
	g.first = Clamp(g.first, len(lines)-rows+1)
	end := min(len(lines), g.first+rows)
	frame := paint.Frame{Title: g.title, BottomRight: p.In(paint.Faint, More(g.first, end, len(lines)))}
	return p.Box(frame, lines[g.first:end], room)
}
